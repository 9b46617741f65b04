// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <algorithm>
#include <numeric>

#include "parallel/threads.h"
#include "system/matrix_data.h"

namespace dealpw::internal
{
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
            if (factored.empty())
              terms[term].matrix->apply(x, y);
            else
              factored[term]->apply(x, y);
          }
      });
    return products;
  }


  std::vector<Term>
  MatrixData::expanded_terms() const
  {
    std::vector<Term> result = terms;
    std::unordered_map<const void *, std::size_t> firsts;
    for (std::size_t t = 0; t < factored.size(); ++t)
      firsts.try_emplace(factored[t].get(), t);
    parallel_for(factored.size(), [&](const std::size_t t) {
      if (firsts.at(factored[t].get()) == t)
        result[t].matrix = factored[t]->expanded();
    });
    for (std::size_t t = 0; t < factored.size(); ++t)
      result[t].matrix = result[firsts.at(factored[t].get())].matrix;
    return result;
  }
} // namespace dealpw::internal
