// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <numeric>

#include "algebra/blas.h"
#include "algebra/symmetric_elimination.h"
#include "algebra/threaded_blas.h"
#include "parallel/threads.h"
#include "solvers/direct/multifrontal.h"

namespace dealpw::internal
{
  namespace
  {
    /** Where some unknowns are among the ascending `rows`. */
    Multifrontal::Unknowns
    places_among(const Multifrontal::Unknowns &rows,
                 Multifrontal::Unknowns some)
    {
      for (unsigned int &i : some)
        i = std::lower_bound(rows.begin(), rows.end(), i) - rows.begin();
      return some;
    }


    /** Add the end of `source` to the lower triangle of `target`. Only the
     * lower triangle is read if the places ascend. */
    template <typename Source, typename Entry>
    void
    extend_and_add(const Dense<Source> &source,
                   const Multifrontal::Unknowns &places,
                   const MatrixView<Entry> &target)
    {
      const std::size_t n = places.size();
      const std::size_t skipped = source.rows - n;
      const bool ascend = std::is_sorted(places.begin(), places.end());
      if constexpr (n_parts<Source> <= n_parts<Entry>)
        for (std::size_t j = 0; j < n; ++j)
          {
            const Source *const from = source.column(skipped + j) + skipped;
            Entry *const to = target.column(places[j]);
            for (std::size_t i = ascend ? j : 0; i < n; ++i)
              to[places[i]] += from[i];
          }
    }


    Matrix
    rows_of(const ConstView &x, const Multifrontal::Unknowns &rows)
    {
      Matrix result(rows.size(), x.columns);
      for (std::size_t j = 0; j < x.columns; ++j)
        for (std::size_t i = 0; i < rows.size(); ++i)
          result(i, j) = x(rows[i], j);
      return result;
    }


    /** One front's share of L⁻¹x for Op::plain, or of L⁻ᵀx. */
    template <typename Entry>
    void
    apply_panel(const Dense<Entry> &panel, const Op op, const View &x)
    {
      const VectorsWithEntry<Entry> all(x);
      const std::size_t n = panel.columns;
      const auto below = panel.row_range(n, panel.rows - n);
      const auto pivots = all.row_range(0, n);
      const auto others = all.row_range(n, below.rows);
      if (op == Op::transpose)
        multiply<Entry>(-1, below, op, others, 1, pivots);
      triangular_solve<Entry>(Side::left, panel.square(0, n), op, pivots);
      if (op == Op::plain)
        multiply<Entry>(-1, below, op, pivots, 1, others);
      all.write_back();
    }


    /** y -= Ax on the given rows. */
    template <typename Entry>
    void
    subtract_product(const Dense<Entry> &a,
                     const Multifrontal::Unknowns &rows,
                     const ConstView &x,
                     const View &y)
    {
      for (std::size_t c = 0; c < x.columns; ++c)
        for (std::size_t j = 0; j < rows.size(); ++j)
          {
            Complex sum = 0;
            for (std::size_t i = 0; i < rows.size(); ++i)
              sum += a(i, j) * x(rows[i], c);
            y(rows[j], c) -= sum;
          }
    }
  } // namespace


  Multifrontal::Multifrontal(std::vector<Unknowns> given, const Unknowns &ends)
    : unknowns(std::move(given))
    , fronts(ends.size())
  {
    const auto front_of = [&](const unsigned int unknown) -> Front & {
      return fronts[std::upper_bound(ends.begin(), ends.end(), unknown) -
                    ends.begin()];
    };
    for (std::size_t m = 0; m < unknowns.size(); ++m)
      front_of(*std::min_element(unknowns[m].begin(), unknowns[m].end()))
        .matrices.push_back(m);

    std::vector<std::size_t> last_front(ends.back(), ends.size());
    for (std::size_t f = 0; f < fronts.size(); ++f)
      {
        Front &front = fronts[f];
        front.n_pivots = ends[f] - (f > 0 ? ends[f - 1] : 0);
        front.rows.resize(front.n_pivots);
        std::iota(front.rows.begin(),
                  front.rows.end(),
                  ends[f] - front.n_pivots);
        const auto include = [&](const Unknowns &list) {
          for (const unsigned int i : list)
            if (i >= ends[f] && std::exchange(last_front[i], f) != f)
              front.rows.push_back(i);
        };
        for (const std::size_t m : front.matrices)
          include(unknowns[m]);
        for (const std::size_t child : front.children)
          {
            include(fronts[child].rows);
            front.work += fronts[child].work;
          }
        std::sort(front.rows.begin(), front.rows.end());
        front.work += std::pow(front.rows.size(), 2) *
                      static_cast<double>(front.n_pivots + 20);
        if (front.rows.size() > front.n_pivots)
          front_of(front.rows[front.n_pivots]).children.push_back(f);
      }
  }


  double
  Multifrontal::bytes() const
  {
    double entries = 0;
    double largest = 0;
    for (const Unknowns &list : unknowns)
      entries += std::pow(list.size(), 2);
    for (const Front &front : fronts)
      {
        entries += static_cast<double>(front.rows.size() * front.n_pivots);
        largest = std::max(largest, std::pow(front.rows.size(), 2));
      }
    return sizeof(Complex) * (entries + 4 * largest);
  }


  void
  Multifrontal::factorize(std::vector<AnyMatrix> given)
  {
    matrices = std::move(given);
    std::vector<AnyMatrix> complements(fronts.size());
    const auto run = [&](const std::vector<std::size_t> &list) {
      for (auto f = list.rbegin(); f != list.rend(); ++f)
        {
          Front &front = fronts[*f];
          bool stays_real = true;
          for (const std::size_t m : front.matrices)
            stays_real = stays_real && is_real(matrices[m]);
          for (const std::size_t child : front.children)
            stays_real = stays_real && is_real(complements[child]);
          complements[*f] = stays_real ?
                              eliminate_group<double>(front, complements) :
                              eliminate_group<Complex>(front, complements);
        }
    };

    // Small subtrees get a thread each. The first list has the fronts above
    // them, which get all threads.
    const double most_work = fronts.back().work / (4. * n_threads());
    std::vector<std::vector<std::size_t>> lists(1);
    std::vector<std::size_t> list_of(fronts.size());
    for (std::size_t f = fronts.size(); f-- > 0;)
      {
        if (list_of[f] == 0 && fronts[f].work < most_work)
          {
            list_of[f] = lists.size();
            lists.emplace_back();
          }
        lists[list_of[f]].push_back(f);
        for (const std::size_t child : fronts[f].children)
          list_of[child] = list_of[f];
      }
    parallel_for(lists.size() - 1,
                 [&](const std::size_t i) { run(lists[i + 1]); });
    const SerialBlas serial_blas;
    const ThreadedBlas threaded_blas(most_work > 1e9 ? n_threads() : 1);
    run(lists[0]);
  }


  template <typename Entry>
  AnyMatrix
  Multifrontal::eliminate_group(Front &front,
                                std::vector<AnyMatrix> &complements) const
  {
    Dense<Entry> sum = zeros<Entry>(front.rows.size(), front.rows.size());
    const auto include = [&](const AnyMatrix &matrix, Unknowns rows) {
      const Unknowns places = places_among(front.rows, std::move(rows));
      std::visit([&](const auto &own) { extend_and_add(own, places, sum); },
                 matrix);
    };
    for (const std::size_t m : front.matrices)
      include(matrices[m], unknowns[m]);
    for (const std::size_t child : front.children)
      {
        const Unknowns &rows = fronts[child].rows;
        include(std::exchange(complements[child], {}),
                {rows.data() + fronts[child].n_pivots,
                 rows.data() + rows.size()});
      }

    eliminate(sum, front.n_pivots, 1e-10);
    for (std::size_t j = 0; j < front.n_pivots; ++j)
      front.inverse_pivots.emplace_back(1. / std::exchange(sum(j, j), 1));
    front.panel = copy_of(sum.column_range(0, front.n_pivots));
    return sum;
  }


  void
  Multifrontal::substitute(const View &x) const
  {
    const auto visit = [&](const Front &front, const Op op) {
      const Matrix own = rows_of(x, front.rows);
      std::visit([&](const auto &panel) { apply_panel(panel, op, own); },
                 front.panel);
      for (std::size_t j = 0; j < x.columns; ++j)
        for (std::size_t i = 0; i < own.rows; ++i)
          x(front.rows[i], j) = op == Op::plain && i < front.n_pivots ?
                                  own(i, j) * front.inverse_pivots[i] :
                                  own(i, j);
    };
    for (const Front &front : fronts)
      visit(front, Op::plain);
    for (auto front = fronts.rbegin(); front != fronts.rend(); ++front)
      visit(*front, Op::transpose);
  }


  double
  Multifrontal::solve(const View &x, const double tolerance) const
  {
    const SerialBlas serial_blas;
    const Matrix right_sides = copy_of(x);
    substitute(x);
    double change = 1;
    for (unsigned int step = 0; step < 8 && change > tolerance; ++step)
      {
        const Matrix correction = copy_of(right_sides);
        for (std::size_t m = 0; m < matrices.size(); ++m)
          std::visit(
            [&](const auto &a) {
              subtract_product(a, unknowns[m], x, correction);
            },
            matrices[m]);
        substitute(correction);
        add(1, correction, x);

        change = 0;
        for (std::size_t j = 0; j < x.columns; ++j)
          {
            const View own = correction.column_range(j, 1);
            const double square = real_dot(own, own);
            if (!std::isfinite(square))
              return 1;
            if (const View whole = x.column_range(j, 1); square > 0)
              change =
                std::max(change, std::sqrt(square / real_dot(whole, whole)));
          }
      }
    return change;
  }
} // namespace dealpw::internal
