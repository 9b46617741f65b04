// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/utilities.h>

#ifdef DEAL_II_WITH_ZLIB
#  include <zlib.h>
#endif

#include <cstdint>
#include <cstring>

#include "base/text.h"
#include "output/vtu_encoding.h"

namespace dealpw::internal
{
  namespace
  {
    using Bytes = std::vector<unsigned char>;

    Bytes
    size_words(const std::vector<std::size_t> &sizes)
    {
      const std::vector<std::uint32_t> words(sizes.begin(), sizes.end());
      Bytes bytes(4 * words.size());
      std::memcpy(bytes.data(), words.data(), bytes.size());
      return bytes;
    }


    std::string
    encoded(const void *const data,
            const std::size_t size,
            [[maybe_unused]] const bool repeats)
    {
      using dealii::Utilities::encode_base64;
      const auto *const first = static_cast<const unsigned char *>(data);
#ifdef DEAL_II_WITH_ZLIB
      z_stream stream{};
      if (deflateInit2(&stream,
                       Z_BEST_SPEED,
                       Z_DEFLATED,
                       15,
                       9,
                       repeats ? Z_DEFAULT_STRATEGY : Z_HUFFMAN_ONLY) != Z_OK)
        throw std::bad_alloc();
      Bytes packed(deflateBound(&stream, size));
      stream.next_in = const_cast<unsigned char *>(first);
      stream.avail_in = size;
      stream.next_out = packed.data();
      stream.avail_out = packed.size();
      const int status = deflate(&stream, Z_FINISH);
      packed.resize(stream.total_out);
      deflateEnd(&stream);
      if (status != Z_STREAM_END)
        refuse("cannot compress the VTU file");

      // One block, its size, that of the last block, and its compressed size.
      return encode_base64(size_words({1, size, size, packed.size()})) +
             encode_base64(packed);
#else
      Bytes bytes = size_words({size});
      bytes.insert(bytes.end(), first, first + size);
      return encode_base64(bytes);
#endif
    }


    template <typename Number>
    std::string
    data_array(const char *const type,
               const std::string &name,
               const std::vector<Number> &values,
               const bool repeats)
    {
      return join("<DataArray type=\"",
                  type,
                  name.empty() ? "\" NumberOfComponents=\"3" :
                                 "\" Name=\"" + name,
                  "\" format=\"binary\">\n") +
             encoded(values.data(), values.size() * sizeof(Number), repeats) +
             "\n</DataArray>\n";
    }
  } // namespace


  std::string
  vtu_header()
  {
    return "<?xml version=\"1.0\"?>\n"
           "<VTKFile type=\"UnstructuredGrid\" version=\"0.1\""
#ifdef DEAL_II_WITH_ZLIB
           " compressor=\"vtkZLibDataCompressor\""
#endif
#ifdef DEAL_II_WORDS_BIGENDIAN
           " byte_order=\"BigEndian\">\n"
#else
           " byte_order=\"LittleEndian\">\n"
#endif
           "<UnstructuredGrid>\n";
  }


  std::string
  vtu_footer()
  {
    return "</UnstructuredGrid>\n</VTKFile>\n";
  }


  template <typename Number>
  std::string
  vtu_array(const std::string &name,
            const std::vector<Number> &values,
            const bool repeats)
  {
    return data_array(sizeof(Number) == 4 ? "Float32" : "Float64",
                      name,
                      values,
                      repeats);
  }


  std::string
  vtu_piece_start(const std::vector<GridSize> &grids)
  {
    constexpr std::uint8_t quadrilateral = 9;
    constexpr std::uint8_t hexahedron = 12;
    const bool is_flat = grids.front()[2] == 1;
    std::vector<std::uint32_t> corners;
    std::vector<std::uint32_t> ends;
    unsigned int n_points = 0;
    for (const auto &[nx, ny, nz] : grids)
      {
        for (unsigned int k = 0; k < std::max(1U, nz - 1); ++k)
          for (unsigned int j = 0; j + 1 < ny; ++j)
            for (unsigned int i = 0; i + 1 < nx; ++i)
              {
                for (unsigned int up = 0; up < (is_flat ? 1 : 2); ++up)
                  for (const unsigned int step : {0U, 1U, nx + 1, nx})
                    corners.push_back(n_points + i + nx * (j + ny * (k + up)) +
                                      step);
                ends.push_back(corners.size());
              }
        n_points += nx * ny * nz;
      }
    const std::vector<std::uint8_t> types(ends.size(),
                                          is_flat ? quadrilateral : hexahedron);
    return join("<Piece NumberOfPoints=\"",
                n_points,
                "\" NumberOfCells=\"",
                ends.size(),
                "\">\n<Cells>\n") +
           data_array("Int32", "connectivity", corners, true) +
           data_array("Int32", "offsets", ends, true) +
           data_array("UInt8", "types", types, true) + "</Cells>\n";
  }


  std::string
  pvd_collection(const std::vector<std::pair<double, std::string>> &files)
  {
    std::string text = "<?xml version=\"1.0\"?>\n"
                       "<VTKFile type=\"Collection\" version=\"0.1\">\n"
                       "<Collection>\n";
    for (const auto &[time, name] : files)
      text += join("<DataSet timestep=\"",
                   rounded(time, 14),
                   "\" file=\"",
                   name,
                   "\"/>\n");
    return text + "</Collection>\n</VTKFile>\n";
  }


  template std::string
  vtu_array(const std::string &, const std::vector<float> &, bool);
  template std::string
  vtu_array(const std::string &, const std::vector<double> &, bool);
} // namespace dealpw::internal
