#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "assembly/matrix_data.h"
#include "parallel/threads.h"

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
    return &indices[place_of(block) * 2 * block_size];
  }


  void
  DofMap::rotate(const std::vector<Block> &cells,
                 const Op op,
                 const View &matrix) const
  {
    for (std::size_t c = 0; c < cells.size() && !rotations.empty(); ++c)
      if (const auto &rotation = rotations[place_of(cells[c])])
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
    return sort_keys.size() * block_size;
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


  void
  MatrixData::compress()
  {
    fail_together(dofs->communicator, [&] {
      if (!complaint.empty())
        throw Error("FaceBlockMatrix::add() was given " + complaint + ".");
    });
    places = {};

    std::unordered_map<const HermitianMatrix *, std::size_t> numbers;
    std::vector<std::size_t> matrix_of_term(terms.size());
    for (std::size_t t = 0; t < terms.size(); ++t)
      matrix_of_term[t] =
        numbers.try_emplace(terms[t].matrix.get(), numbers.size())
          .first->second;
    term_of_panel.resize(terms.size());
    std::iota(term_of_panel.begin(), term_of_panel.end(), 0U);
    std::stable_sort(term_of_panel.begin(),
                     term_of_panel.end(),
                     [&](const auto a, const auto b) {
                       return matrix_of_term[a] < matrix_of_term[b];
                     });

    std::vector<std::vector<Block>> panels(terms.size());
    for (std::size_t i = 0; i < panels.size(); ++i)
      panels[i] = terms[term_of_panel[i]].blocks;
    exchange =
      BlockExchange(dofs->communicator, dofs->sort_keys.size(), panels);
    fail_together(dofs->communicator, [&] {
      if (exchange.layout().back() != dofs->n_owned())
        throw Error(
          "The matrix is singular, because no term touches one of the cells.");
    });
    is_compressed = true;
  }


  void
  MatrixData::check_compressed() const
  {
    if (!is_compressed)
      throw Error(
        "Call FaceBlockMatrix::compress() before you use the matrix.");
  }


  Matrix
  MatrixData::apply_terms(const Matrix &panels) const
  {
    constexpr std::size_t most_in_batch = 256;
    Matrix products = exchange.make_panels(panels.columns);
    parallel_ranges(
      terms.size(), [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t first = begin, last = begin; first < end; first = last)
          {
            const SharedHermitian &matrix = terms[term_of_panel[first]].matrix;
            while (last < end && last - first < most_in_batch &&
                   terms[term_of_panel[last]].matrix == matrix)
              ++last;
            matrix->apply(exchange.run(panels, first, last - first),
                          exchange.run(products, first, last - first));
          }
      });
    return products;
  }
} // namespace dealpw::internal
