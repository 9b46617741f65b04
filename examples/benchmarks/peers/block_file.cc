// SPDX-License-Identifier: LGPL-2.1-or-later

#include <fstream>

#include "block_file.h"

namespace dealpw::peers
{
  namespace
  {
    /** The block size, and the lengths of the pattern and the right side. */
    using Header = std::array<std::size_t, 3>;

    template <typename Array>
    std::streamsize
    bytes(const Array &array)
    {
      return array.size() * sizeof(typename Array::value_type);
    }

    template <typename Array>
    void
    read_array(std::istream &in, Array &array)
    {
      in.read(reinterpret_cast<char *>(array.data()), bytes(array));
      require(in.good(), "The matrix file is missing or too short.");
    }

    template <typename Array>
    void
    write_array(std::ostream &out, const Array &array)
    {
      out.write(reinterpret_cast<const char *>(array.data()), bytes(array));
    }

    double
    norm_squared(const std::vector<Complex> &vector)
    {
      double sum = 0;
      for (const Complex entry : vector)
        sum += std::norm(entry);
      return sum;
    }
  } // namespace


  BlockFile
  BlockFile::open(const std::string &path)
  {
    std::ifstream in(path, std::ios::binary);
    Header header{};
    read_array(in, header);
    BlockFile file{path,
                   header[0],
                   std::vector<Cells>(header[1]),
                   std::vector<Complex>(header[2])};
    read_array(in, file.pattern);
    read_array(in, file.rhs);
    return file;
  }


  void
  BlockFile::write(const Visitor &fill) const
  {
    std::ofstream out(path, std::ios::binary);
    write_array(out, Header{block_size, pattern.size(), rhs.size()});
    write_array(out, pattern);
    write_array(out, rhs);
    std::vector<Complex> block;
    for (std::size_t b = 0; b < pattern.size(); ++b)
      {
        block.assign(block_size * block_size, 0.);
        fill(b, block);
        write_array(out, block);
      }
    out.close();
    require(out.good(), "Cannot write " + path + ".");
  }


  void
  BlockFile::for_each_block(const Visitor &visit) const
  {
    std::ifstream in(path, std::ios::binary);
    in.seekg(bytes(Header{}) + bytes(pattern) + bytes(rhs));
    std::vector<Complex> block(block_size * block_size);
    for (std::size_t b = 0; b < pattern.size(); ++b)
      {
        read_array(in, block);
        visit(b, block);
      }
  }


  double
  BlockFile::relative_residual(const std::vector<Complex> &solution) const
  {
    const std::size_t p = block_size;
    std::vector<Complex> residual = rhs;
    for_each_block([&](const std::size_t b, const std::vector<Complex> &block) {
      const std::size_t row = pattern[b][0] * p;
      const std::size_t column = pattern[b][1] * p;
      for (std::size_t j = 0; j < p; ++j)
        for (std::size_t i = 0; i < p; ++i)
          {
            const Complex entry = block[j * p + i];
            residual[row + i] -= entry * solution[column + j];
            if (row != column)
              residual[column + j] -= std::conj(entry) * solution[row + i];
          }
    });
    return std::sqrt(norm_squared(residual) / norm_squared(rhs));
  }


  std::size_t
  BlockFile::n_cells() const
  {
    return rhs.size() / block_size;
  }
} // namespace dealpw::peers
