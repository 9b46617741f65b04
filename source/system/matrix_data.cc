// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <algorithm>
#include <numeric>

#include "parallel/threads.h"
#include "system/matrix_data.h"

namespace dealpw::internal
{
  void
  MatrixData::compress()
  {
    fail_together(dofs->communicator, [&] {
      if (!first_error.empty())
        throw Error("FaceBlockMatrix::add() was given " + first_error + ".");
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
