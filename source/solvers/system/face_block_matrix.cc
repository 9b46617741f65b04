// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/face_block_matrix.h>

#include <algorithm>

#include "algebra/factorizations.h"
#include "algebra/real_or_complex.h"
#include "solvers/system/matrix_data.h"

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  namespace
  {
    /**
     * Set the blocks of `term` to those that `dof_indices` cover. Return, for
     * each of their real unknowns in order, its row in the user's matrix.
     */
    std::vector<std::size_t>
    match_blocks(MatrixData &data,
                 const std::vector<types::global_dof_index> &dof_indices,
                 Term &term)
    {
      const DofMap &dofs = *data.dofs;
      if (dofs.block_size == 0)
        throw Error(
          "a term for a matrix that is not over an FE_PlaneWave space");
      if (data.places.empty())
        {
          for (const auto index : dofs.indices)
            data.places.emplace_back(index, data.places.size());
          std::sort(data.places.begin(), data.places.end());
        }

      std::map<std::size_t, std::size_t> row_of_place;
      for (std::size_t row = 0; row < dof_indices.size(); ++row)
        {
          const auto found =
            std::lower_bound(data.places.begin(),
                             data.places.end(),
                             std::pair(dof_indices[row], std::size_t{0}));
          if (found == data.places.end() || found->first != dof_indices[row])
            throw Error("an index that is on no locally owned or ghost cell");
          row_of_place[found->second] = row;
        }

      const std::size_t per_block = std::size_t{2} * dofs.block_size;
      std::vector<std::size_t> rows;
      for (const auto &[place, row] : row_of_place)
        {
          if (term.blocks.empty() ||
              term.blocks.back() < dofs.blocks[place / per_block])
            term.blocks.push_back(dofs.blocks[place / per_block]);
          rows.push_back(row);
        }
      if (rows.empty() || rows.size() != dof_indices.size() ||
          rows.size() != term.blocks.size() * per_block)
        throw Error("indices that are not those of whole cells, each once");
      return rows;
    }


    /**
     * The Hermitian matrix of which `real` is the real form, in the solvers'
     * basis. In the real form, an entry a + ib is the block [a -b; b a].
     */
    SharedHermitian
    complex_form(const FullMatrix<double> &real,
                 const std::vector<std::size_t> &rows,
                 const DofMap &dofs,
                 const std::vector<Block> &blocks)
    {
      if (real.m() != rows.size() || real.n() != rows.size())
        throw Error("a matrix whose size is not the number of indices");

      const Matrix matrix(rows.size() / 2, rows.size() / 2);
      const auto entry = [&](const std::size_t i, const std::size_t j) {
        return real(rows[i], rows[j]);
      };
      double defect = 0;
      for (std::size_t j = 0; j < matrix.columns; ++j)
        for (std::size_t i = 0; i < matrix.rows; ++i)
          {
            matrix(i, j) = {entry(2 * i, 2 * j), entry(2 * i + 1, 2 * j)};
            defect +=
              std::norm(matrix(i, j) - Complex(entry(2 * i + 1, 2 * j + 1),
                                               -entry(2 * i, 2 * j + 1))) +
              std::norm(matrix(i, j) -
                        Complex(entry(2 * j, 2 * i), entry(2 * j, 2 * i + 1)));
          }
      const double tolerance = 1e-10 * std::sqrt(real_dot(matrix, matrix));
      if (!(std::sqrt(defect) <= tolerance))
        throw Error(
          "a matrix that is not finite, or not the real form of a Hermitian "
          "one. Treat "
          "the components as Re u and Im u, and use complex-linear operators");

      dofs.rotate(blocks, Op::plain, matrix);
      auto result = is_nearly_real(matrix) ?
                      std::make_shared<HermitianMatrix>(real_part_of(matrix)) :
                      std::make_shared<HermitianMatrix>(matrix);
      add(tolerance, identity(matrix.rows), matrix);
      if (tolerance > 0 && !try_cholesky(matrix))
        throw Error("a matrix that is not positive semidefinite");
      return result;
    }
  } // namespace


  FaceBlockMatrix::FaceBlockMatrix(std::shared_ptr<MatrixData> data)
    : shared_data(std::move(data))
  {
  }


  void
  FaceBlockMatrix::add(const std::vector<types::global_dof_index> &dof_indices,
                       const FullMatrix<double> &term)
  {
    MatrixData &data = data_for_writing();
    try
      {
        Term complex_term;
        const auto rows = match_blocks(data, dof_indices, complex_term);
        complex_term.matrix =
          complex_form(term, rows, *data.dofs, complex_term.blocks);
        data.terms.push_back(std::move(complex_term));
      }
    catch (const Error &error)
      {
        // add() is not collective, so compress() throws this on all ranks.
        if (data.first_error.empty())
          data.first_error = error.what();
      }
  }


  void
  FaceBlockMatrix::compress()
  {
    data_for_writing().compress();
  }


  void
  FaceBlockMatrix::apply(const ArrayView<double> &dst,
                         const ArrayView<const double> &src) const
  {
    const MatrixData &data = this->data();
    fail_together(data.dofs->communicator, [&] { data.check_compressed(); });
    data.dofs->transform(src, dst, [&](const ConstView &x) {
      return data.apply(x);
    });
  }


  void
  FaceBlockMatrix::initialize_dof_vector(VectorType &vector) const
  {
    vector.reinit(data().dofs->owned_dofs, data().dofs->communicator);
  }


  types::global_dof_index
  FaceBlockMatrix::m() const
  {
    return data().dofs->owned_dofs.size();
  }


  types::global_dof_index
  FaceBlockMatrix::n() const
  {
    return m();
  }


  const MatrixData &
  FaceBlockMatrix::data() const
  {
    return *shared_data;
  }


  MatrixData &
  FaceBlockMatrix::data_for_writing()
  {
    if (shared_data.use_count() > 1)
      shared_data = std::make_shared<MatrixData>(*shared_data);
    shared_data->is_compressed = false;
    return *shared_data;
  }
} // namespace dealpw
