// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "parallel/threads.h"
#include "solvers/system/terms.h"

namespace dealpw::internal
{
  namespace
  {
    /** y = Ax, without the parts of A between segments of this length that are
     * zero. */
    template <typename Entry>
    void
    apply_by_segments(const HermitianMatrix &matrix,
                      const std::size_t length,
                      const View &x,
                      const View &y)
    {
      set_zero(y);
      const VectorsWithEntry<Entry> source(x);
      const VectorsWithEntry<Entry> target(y);
      const Dense<Entry> part(length, length);
      for (std::size_t j = 0; j < matrix.size(); j += length)
        for (std::size_t i = j; i < matrix.size(); i += length)
          {
            set_zero(part);
            matrix.add_block_to(1, i, j, part);
            if (real_dot(part, part) == 0)
              continue;
            multiply(1,
                     part,
                     Op::plain,
                     source.row_range(j, length),
                     1,
                     target.row_range(i, length));
            if (i > j)
              multiply(1,
                       part,
                       Op::adjoint,
                       source.row_range(i, length),
                       1,
                       target.row_range(j, length));
          }
      target.write_back();
    }
  } // namespace


  const void *
  MatrixData::matrix_address(const std::size_t term) const
  {
    if (factored.empty())
      return terms[term].matrix.get();
    return factored[term].get();
  }


  void
  MatrixData::compress()
  {
    fail_together(dofs->communicator, [&] {
      if (!first_error.empty())
        throw Error("FaceBlockMatrix::add() was given " + first_error + ".");
    });
    places = {};

    std::unordered_map<const void *, std::size_t> numbers;
    std::vector<std::size_t> matrix_of_term(terms.size());
    for (std::size_t t = 0; t < terms.size(); ++t)
      matrix_of_term[t] =
        numbers.try_emplace(matrix_address(t), numbers.size()).first->second;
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
  MatrixData::apply(const ConstView &x) const
  {
    const Matrix products = apply_terms(exchange.gather(x));
    return exchange.sum(products);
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
            const std::size_t term = term_of_panel[first];
            while (last < end && last - first < most_in_batch &&
                   matrix_address(term_of_panel[last]) == matrix_address(term))
              ++last;
            const View x = exchange.run(panels, first, last - first);
            const View y = exchange.run(products, first, last - first);
            if (!factored.empty())
              factored[term]->apply(x, y);
            else if (const HermitianMatrix &matrix = *terms[term].matrix;
                     n_segments == 1 || dofs->block_size < 16 * n_segments ||
                     x.columns < 3)
              matrix.apply(x, y);
            else
              (matrix.is_real() ?
                 apply_by_segments<double> :
                 apply_by_segments<Complex>)(matrix,
                                             dofs->block_size / n_segments,
                                             x,
                                             y);
          }
      });
    return products;
  }


  std::vector<Term>
  MatrixData::expanded_terms() const
  {
    std::vector<Term> result = terms;
    if (factored.empty())
      return result;
    const auto matrices = map_terms(*this, [&](const std::size_t t) {
      return factored[t]->expanded();
    });
    for (std::size_t t = 0; t < terms.size(); ++t)
      result[t].matrix = matrices[t];
    return result;
  }
} // namespace dealpw::internal
