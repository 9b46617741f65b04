// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/utilities.h>

#ifdef DEAL_II_WITH_ZLIB
#  include <zlib.h>
#endif

#include <cstdint>
#include <cstring>
#include <sstream>

#include "base/text.h"
#include "io/models/number_array.h"
#include "io/output/vtu_encoding.h"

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
  } // namespace


  PackedPart
  PackedPart::of_bytes(const void *const data,
                       const std::size_t size,
                       [[maybe_unused]] const bool repeats)
  {
    const auto *const first = static_cast<const unsigned char *>(data);
#ifdef DEAL_II_WITH_ZLIB
    // Raw deflate blocks that end on a whole byte can be joined into one
    // stream.
    z_stream stream{};
    if (deflateInit2(&stream,
                     Z_BEST_SPEED,
                     Z_DEFLATED,
                     -15,
                     9,
                     repeats ? Z_DEFAULT_STRATEGY : Z_HUFFMAN_ONLY) != Z_OK)
      throw std::bad_alloc();
    Bytes packed(deflateBound(&stream, size) + 16);
    stream.next_in = const_cast<unsigned char *>(first);
    stream.avail_in = size;
    stream.next_out = packed.data();
    stream.avail_out = packed.size();
    const bool is_done =
      deflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_out > 0;
    deflateEnd(&stream);
    if (!is_done)
      refuse("cannot compress the VTU file");
    return {{packed.data(), packed.data() + stream.total_out},
            size,
            adler32(1, first, size)};
#else
    return {{first, first + size}, size};
#endif
  }


  std::string
  vtu_array(const std::string &attributes, std::vector<PackedPart> parts)
  {
    using dealii::Utilities::encode_base64;
    std::size_t size = 0;
    for (const PackedPart &part : parts)
      size += part.size;
#ifdef DEAL_II_WITH_ZLIB
    Bytes bytes{0x78, 0x01};
    uLong checksum = 1;
    for (PackedPart &part : parts)
      {
        bytes.insert(bytes.end(), part.bytes.begin(), part.bytes.end());
        checksum = adler32_combine(checksum,
                                   part.checksum,
                                   static_cast<z_off_t>(part.size));
        part = {};
      }

    // An empty last block and the checksum end the stream.
    bytes.insert(bytes.end(), {0x03, 0x00});
    for (const unsigned int shift : {24, 16, 8, 0})
      bytes.push_back(checksum >> shift & 0xFF);

    // One block, its size, that of the last block, and its compressed size.
    const std::string header =
      encode_base64(size_words({1, size, size, bytes.size()}));
#else
    Bytes bytes = size_words({size});
    for (const PackedPart &part : parts)
      bytes.insert(bytes.end(), part.bytes.begin(), part.bytes.end());
    const std::string header;
#endif
    return "<DataArray " + attributes + " format=\"binary\">\n" + header +
           encode_base64(bytes) + "\n</DataArray>\n";
  }


  std::string
  vtu_header()
  {
    return join("<?xml version=\"1.0\"?>\n"
                "<VTKFile type=\"UnstructuredGrid\" version=\"0.1\""
#ifdef DEAL_II_WITH_ZLIB
                " compressor=\"vtkZLibDataCompressor\""
#endif
                " byte_order=\"",
                host_is_big_endian ? "Big" : "Little",
                "Endian\">\n<UnstructuredGrid>\n");
  }


  std::string
  vtu_footer()
  {
    return "</UnstructuredGrid>\n</VTKFile>\n";
  }


  std::size_t
  n_cells_in(const GridSize &grid)
  {
    return std::size_t{grid[0] - 1} * (grid[1] - 1) * std::max(1U, grid[2] - 1);
  }


  std::array<PackedPart, 3>
  vtu_cells(const std::vector<GridSize> &grids,
            const std::size_t n_earlier_points,
            const std::size_t n_earlier_cells)
  {
    constexpr std::uint8_t quadrilateral = 9;
    constexpr std::uint8_t hexahedron = 12;
    const bool is_flat = grids.front()[2] == 1;
    std::vector<std::uint32_t> corners;
    std::vector<std::uint32_t> ends;
    std::size_t n_points = n_earlier_points;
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
                ends.push_back(n_earlier_cells * (is_flat ? 4 : 8) +
                               corners.size());
              }
        n_points += nx * ny * nz;
      }
    const std::vector<std::uint8_t> types(ends.size(),
                                          is_flat ? quadrilateral : hexahedron);
    return {{PackedPart::of(corners, true),
             PackedPart::of(ends, true),
             PackedPart::of(types, true)}};
  }


  std::string
  pvd_collection(const std::vector<std::pair<double, std::string>> &files)
  {
    std::ostringstream text;
    dealii::DataOutBase::write_pvd_record(text, files);
    return text.str();
  }
} // namespace dealpw::internal
