// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/config.h>

#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>

#ifdef DEAL_II_WITH_ZLIB
#  include <zlib.h>
#endif

#include "io/meshes/formats.h"
#include "io/meshes/vtk_arrays.h"

namespace dealpw::internal
{
  namespace
  {
    using Xml = boost::property_tree::ptree;

    std::string
    attribute(const Xml &element,
              const std::string &name,
              const std::string &otherwise = "")
    {
      return element.get<std::string>("<xmlattr>." + name, otherwise);
    }


    /** Unlike deal.II's decoder, this goes on after padding: VTK encodes an
     * array's header and its data one after the other. */
    std::string
    from_base64(const std::string_view text)
    {
      constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      std::string bytes;
      unsigned int bits = 0;
      unsigned int n_bits = 0;
      for (const char c : text)
        if (const std::size_t digit = digits.find(c); digit < digits.size())
          {
            bits = bits << 6 | digit;
            n_bits += 6;
            if (n_bits >= 8)
              bytes += static_cast<char>(bits >> (n_bits -= 8));
          }
        else if (c == '=')
          n_bits = 0;
        else if (!trim({&c, 1}).empty())
          refuse("its base64 data is damaged");
      return bytes;
    }


    std::string
    inflated([[maybe_unused]] const std::string_view block,
             [[maybe_unused]] const std::size_t size)
    {
#ifdef DEAL_II_WITH_ZLIB
      // No block grows by more than this factor.
      std::string bytes(std::min(size, 1032 * block.size()), '\0');
      uLongf length = bytes.size();
      if (uncompress(reinterpret_cast<Bytef *>(bytes.data()),
                     &length,
                     reinterpret_cast<const Bytef *>(block.data()),
                     block.size()) != Z_OK ||
          length != size)
        refuse("its compressed data is damaged");
      return bytes;
#else
      refuse("it is compressed, but deal.II was built without zlib");
#endif
    }


    /** Boost's parser calls itself for each level, and would overflow the
     * stack. */
    void
    refuse_deep_nesting(const std::string &xml)
    {
      int depth = 0;
      for (std::size_t i = 0; i + 1 < xml.size(); ++i)
        if (xml.compare(i, 2, "</") == 0 || xml.compare(i, 2, "/>") == 0)
          depth = std::max(0, depth - 1);
        else if (xml[i] == '<' && xml[i + 1] != '!' && ++depth > 100)
          refuse("its XML elements are nested too deeply");
    }


    class VtuReader
    {
    public:
      explicit VtuReader(const std::string_view bytes)
      {
        // Appended data may be raw bytes, which are not XML.
        const std::size_t tag = bytes.find("<AppendedData");
        std::string xml(bytes.substr(0, tag));
        if (tag != std::string_view::npos)
          {
            const std::size_t start = bytes.find('_', tag);
            const std::size_t end = bytes.rfind("</AppendedData>");
            if (end == std::string_view::npos || start > end)
              refuse("its appended data has no end; is the file truncated?");
            appended = bytes.substr(start + 1, end - start - 1);
            xml.append(bytes.substr(tag, start - tag))
              .append(bytes.substr(end));
          }
        xml = decode_text(xml);
        refuse_deep_nesting(xml);
        try
          {
            std::istringstream in(xml);
            boost::property_tree::read_xml(in, document);
          }
        catch (const boost::property_tree::xml_parser_error &error)
          {
            refuse("line ",
                   error.line(),
                   ": ",
                   error.message(),
                   " in its XML; is the file truncated?");
          }
      }

      VtkArrays
      read() const
      {
        const Xml &grid = child(root(), "UnstructuredGrid");
        if (grid.count("Piece") > 1)
          refuse("has several pieces, which share no nodes; merge them");
        const Xml &piece = child(grid, "Piece");

        VtkArrays arrays;
        arrays.points = values(child(child(piece, "Points"), "DataArray"));
        for (const auto &[tag, array] : child(piece, "Cells"))
          if (const std::string name = attribute(array, "Name");
              name == "connectivity")
            arrays.connectivity = values(array);
          else if (name == "offsets")
            arrays.offsets = values(array);
          else if (name == "types")
            arrays.types = values(array);
        if (piece.count("CellData") > 0)
          for (const auto &[tag, array] : child(piece, "CellData"))
            if (is_name_of_ids(attribute(array, "Name")))
              arrays.ids = values(array);
        return arrays;
      }

    private:
      static const Xml &
      child(const Xml &parent, const char *const name)
      {
        if (parent.count(name) == 0)
          refuse("has no XML element <", name, ">");
        return parent.get_child(name);
      }

      const Xml &
      root() const
      {
        return child(document, "VTKFile");
      }

      Scanner
      binary_scanner(const std::string_view bytes) const
      {
        return Scanner(bytes,
                       attribute(root(), "byte_order") == "BigEndian" ?
                         Scanner::Encoding::big_endian :
                         Scanner::Encoding::little_endian);
      }

      /** The data after a header with its size, or with its blocks' sizes. */
      std::string
      unpacked(const std::string_view stored) const
      {
        const BinaryType size =
          vtk_number_type(attribute(root(), "header_type", "UInt32"));
        const std::string compressor = attribute(root(), "compressor");
        Scanner in = binary_scanner(stored);
        if (compressor.empty())
          return std::string(in.bytes(in.integer(size)));
        if (compressor != "vtkZLibDataCompressor")
          refuse(in_quotes(compressor),
                 " is not supported; save the file with zlib or uncompressed");

        // The number of blocks, their size, and that of the last if it is less.
        const std::vector<long> head = in.integers(3, size);
        const std::vector<long> lengths = in.integers(head[0], size);
        std::string bytes;
        for (std::size_t i = 0; i < lengths.size(); ++i)
          {
            const std::size_t length =
              head[i + 1 == lengths.size() && head[2] > 0 ? 2 : 1];
            if (length > (std::size_t{1} << 31) - bytes.size())
              refuse("an array is larger than the limit of 2 GiB");
            bytes += inflated(in.bytes(lengths[i]), length);
          }
        return bytes;
      }

      std::string
      binary_data(const Xml &array) const
      {
        if (attribute(array, "format") != "appended")
          return unpacked(from_base64(array.data()));
        Scanner in(appended);
        const std::string offset = attribute(array, "offset");
        const std::string_view stored =
          appended.substr(in.bytes(Scanner(offset).integer()).size());
        return attribute(child(root(), "AppendedData"), "encoding") == "raw" ?
                 unpacked(stored) :
                 unpacked(from_base64(stored));
      }

      std::vector<double>
      values(const Xml &array) const
      {
        return in_context("the array " + in_quotes(attribute(array, "Name")),
                          [&] {
                            const BinaryType type =
                              vtk_number_type(attribute(array, "type"));
                            std::vector<double> result;
                            if (attribute(array, "format") == "ascii")
                              for (Scanner in(array.data()); !in.at_end();)
                                result.push_back(in.number(type));
                            else
                              {
                                const std::string bytes = binary_data(array);
                                result.resize(bytes.size() / type.size);
                                Scanner in = binary_scanner(bytes);
                                for (double &value : result)
                                  value = in.number(type);
                              }
                            return result;
                          });
      }

      Xml document;
      std::string_view appended;
    };
  } // namespace


  ElementMesh
  parse_vtu(const std::string_view bytes)
  {
    return VtuReader(bytes).read().to_elements();
  }
} // namespace dealpw::internal
