// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <algorithm>

#include "algebra/blas.h"
#include "solvers/system/dof_map.h"

namespace dealpw::internal
{
  std::size_t
  DofMap::place_of(const Block &block) const
  {
    return std::lower_bound(blocks.begin(), blocks.end(), block) -
           blocks.begin();
  }


  const DofMap::Index *
  DofMap::indices_of(const Block &block) const
  {
    const std::size_t place = place_of(block);
    return &indices[starts.empty() ? place * 2 * block_size : starts[place]];
  }


  void
  DofMap::rotate(const std::vector<Block> &list,
                 const Op op,
                 const View &matrix) const
  {
    for (std::size_t c = 0; c < list.size() && !rotations.empty(); ++c)
      if (const auto &rotation = rotations[place_of(list[c])])
        {
          rotation->apply(Side::left,
                          op,
                          matrix.row_range(c * block_size, block_size));
          rotation->apply(Side::right,
                          op == Op::plain ? Op::adjoint : Op::plain,
                          matrix.column_range(c * block_size, block_size));
        }
  }


  void
  DofMap::rotate_owned(const Op op, const View &column) const
  {
    for (std::size_t c = 0; c < sort_keys.size() && !rotations.empty(); ++c)
      if (const auto &rotation = rotations[first_owned + c])
        rotation->apply(Side::left,
                        op,
                        column.row_range(c * block_size, block_size));
  }


  std::size_t
  DofMap::n_owned() const
  {
    return owned_dofs.n_elements() / 2;
  }


  void
  DofMap::check_size(const std::size_t vector_size) const
  {
    if (vector_size != 2 * n_owned())
      throw Error("A vector has " + std::to_string(vector_size) +
                  " entries on a rank that owns " +
                  std::to_string(2 * n_owned()) +
                  " unknowns. Make it with "
                  "FaceBlockMatrix::initialize_dof_vector(), or from "
                  "the DoFHandler's locally owned unknowns.");
  }


  void
  DofMap::read(const dealii::ArrayView<const double> &vector,
               const View &column) const
  {
    auto *const parts = reinterpret_cast<double *>(column.data);
    if (positions.empty())
      std::copy(vector.begin(), vector.end(), parts);
    for (std::size_t i = 0; i < positions.size(); ++i)
      parts[i] = vector[positions[i]];
    rotate_owned(Op::plain, column);
  }


  void
  DofMap::write(const View &column,
                const dealii::ArrayView<double> &vector) const
  {
    rotate_owned(Op::adjoint, column);
    const auto *const parts = reinterpret_cast<const double *>(column.data);
    if (positions.empty())
      std::copy_n(parts, vector.size(), vector.begin());
    for (std::size_t i = 0; i < positions.size(); ++i)
      vector[positions[i]] = parts[i];
  }


  void
  DofMap::transform(const dealii::ArrayView<const double> &src,
                    const dealii::ArrayView<double> &dst,
                    const std::function<Matrix(const ConstView &)> &map) const
  {
    fail_together(communicator, [&] {
      check_size(src.size());
      check_size(dst.size());
    });
    const SerialBlas serial_blas;
    const Matrix vector(n_owned(), 1);
    read(src, vector);
    write(map(vector), dst);
  }
} // namespace dealpw::internal
