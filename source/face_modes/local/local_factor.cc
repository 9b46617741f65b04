// SPDX-License-Identifier: LGPL-2.1-or-later

#include <functional>
#include <numeric>

#include "algebra/factorizations.h"
#include "algebra/wide_vectors.h"
#include "face_modes/local/local_factor.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    using Front = Dissection::Front;

    /** A front after its elimination, whose Schur complement waits for the
     * front of the next larger box. */
    struct Waiting
    {
      const Front *front;
      const std::vector<unsigned int> *functionals;
      AnyMatrix matrix;
    };


    /** Put a tile's matrix into the real or imaginary parts of its front. */
    template <typename Entry>
    void
    copy_tile(const RealMatrix &part,
              const std::size_t which,
              const Front &front,
              const std::size_t n_shapes,
              const MatrixView<Entry> &matrix)
    {
      const std::vector<unsigned int> &offsets = front.in_tile;
      for (std::size_t j = 0; j < offsets.size() && part.rows > 0; ++j)
        {
          const double *const source = part.data + n_shapes * offsets[j];
          double *const target =
            reinterpret_cast<double *>(matrix.column(j)) + which;
          for (std::size_t i = j; i < offsets.size(); ++i)
            target[n_parts<Entry> * i] = source[offsets[i]];
        }
    }


    template <typename Source, typename Entry>
    void
    add_at(const MatrixView<Source> &source,
           const std::vector<unsigned int> &places,
           const MatrixView<Entry> &matrix)
    {
      if constexpr (n_parts<Source> <= n_parts<Entry>)
        {
          // The places mostly follow each other, so they are added in runs.
          thread_local std::vector<std::size_t> run_ends;
          run_ends.clear();
          for (std::size_t i = 1; i <= places.size(); ++i)
            if (i == places.size() || places[i] != places[i - 1] + 1)
              run_ends.push_back(i);

          auto first_run = run_ends.begin();
          for (std::size_t j = 0; j < places.size(); ++j)
            {
              first_run += *first_run == j ? 1 : 0;
              std::size_t i = j;
              for (auto end = first_run; end != run_ends.end(); i = *end++)
                {
                  const Source *const from = source.column(j) + i;
                  Entry *const to = matrix.column(places[j]) + places[i];
                  const std::size_t count = *end - i;
#pragma omp simd
                  for (std::size_t k = 0; k < count; ++k)
                    to[k] += from[k];
                }
            }
        }
    }


    template <typename Entry>
    void
    add_half(const Waiting &half,
             const Front &front,
             const std::vector<unsigned int> &functionals,
             const MatrixView<Entry> &matrix)
    {
      thread_local std::vector<unsigned int> places;
      places = half.front->in_parent;
      auto found = functionals.begin();
      for (const unsigned int row : *half.functionals)
        {
          found = std::find(found, functionals.end(), row);
          places.push_back(front.nodes.size() + (found - functionals.begin()));
        }
      std::visit(
        [&](const auto &source) {
          add_at(source.square(half.front->n_pivots, places.size()),
                 places,
                 matrix);
        },
        half.matrix);
    }


    /** A node's column of C enters the front that eliminates the node. */
    template <typename Entry>
    void
    add_functionals(const LocalProblem &problem,
                    const Front &front,
                    const MatrixView<Entry> &matrix)
    {
      const Triple &counts = problem.dissection->n_nodes;
      for (std::size_t j = 0; j < front.n_pivots; ++j)
        {
          Entry *target = matrix.column(j) + front.nodes.size();
          const auto add_column = [&](const RealMatrix &rows,
                                      const std::size_t column) {
            for (std::size_t i = 0; i < rows.rows; ++i)
              target[i] += rows(i, column);
          };
          const unsigned int node = front.nodes[j];
          add_column(problem.dissection->sketch_rows, node);
          target += sketches::count;

          for (unsigned int f = 0; front.faces >> f != 0; ++f)
            if ((front.faces >> f & 1) != 0)
              {
                const unsigned int row = node / counts[0];
                Triple index{
                  {node % counts[0], row % counts[1], row / counts[1]}};
                Triple on_face = counts;
                on_face[f / 2] = 1;
                if (std::exchange(index[f / 2], 0) ==
                    f % 2 * (counts[f / 2] - 1))
                  add_column(problem.face_rows[f], flat_index(index, on_face));
                target += problem.face_rows[f].rows;
              }
          for (std::size_t pin = 0; pin < problem.pins.size(); ++pin)
            if (problem.pins[pin].index == node)
              {
                matrix(j, j) += problem.pins[pin].amount;
                target[pin] += 1;
              }
        }
    }


    /** The values of a vector on the nodes and functionals of a front. The real
     * and imaginary parts are apart, so that the loops fill wide registers. */
    struct FrontValues
    {
      void
      read(const Front &front,
           const std::vector<Complex> &on_nodes,
           const std::vector<unsigned int> &functionals,
           const std::vector<Complex> &on_functionals)
      {
        const std::size_t n = front.nodes.size();
        real.resize(n + functionals.size());
        imaginary.resize(real.size());
        for (std::size_t i = 0; i < real.size(); ++i)
          set(i,
              i < n ? on_nodes[front.nodes[i]] :
                      on_functionals[functionals[i - n]]);
      }

      void
      set(const std::size_t i, const Complex &value)
      {
        real[i] = value.real();
        imaginary[i] = value.imag();
      }

      Complex
      operator[](const std::size_t i) const
      {
        return {real[i], imaginary[i]};
      }

      std::vector<double> real;
      std::vector<double> imaginary;
    };


    /** x = D⁻¹L⁻¹x on the pivots, and their updates on the rest. */
    template <typename Entry>
    [[gnu::always_inline]] inline void
    substitute_forward(const MatrixView<Entry> &panel, FrontValues &x)
    {
      double *const real = x.real.data();
      double *const imaginary = x.imaginary.data();
      for (std::size_t j = 0; j < panel.columns; ++j)
        if (const Complex value = x[j]; value != 0.)
          {
            const auto *const column =
              reinterpret_cast<const double *>(panel.column(j));
            const double a = value.real();
            const double b = value.imag();
#pragma omp simd
            for (std::size_t i = j + 1; i < panel.rows; ++i)
              {
                real[i] -= column[n_parts<Entry> * i] * a;
                imaginary[i] -= column[n_parts<Entry> * i] * b;
                if constexpr (n_parts<Entry> == 2)
                  {
                    real[i] += column[2 * i + 1] * b;
                    imaginary[i] -= column[2 * i + 1] * a;
                  }
              }
            x.set(j, value / panel(j, j));
          }
    }


    /** x = L⁻ᵀx on the pivots. */
    template <typename Entry>
    [[gnu::always_inline]] inline void
    substitute_backward(const MatrixView<Entry> &panel, FrontValues &x)
    {
      const double *const real = x.real.data();
      const double *const imaginary = x.imaginary.data();
      for (std::size_t j = panel.columns; j-- > 0;)
        {
          const auto *const column =
            reinterpret_cast<const double *>(panel.column(j));
          double a = 0;
          double b = 0;
#pragma omp simd reduction(+ : a, b)
          for (std::size_t i = j + 1; i < panel.rows; ++i)
            if constexpr (n_parts<Entry> == 2)
              {
                a += column[2 * i] * real[i] - column[2 * i + 1] * imaginary[i];
                b += column[2 * i] * imaginary[i] + column[2 * i + 1] * real[i];
              }
            else
              {
                a += column[i] * real[i];
                b += column[i] * imaginary[i];
              }
          x.set(j, x[j] - Complex(a, b));
        }
    }


    DEALPW_WIDE_VECTORS void
    substitute(const AnyMatrix &panel, const bool is_forward, FrontValues &x)
    {
      if (const auto *const real = std::get_if<RealMatrix>(&panel))
        is_forward ? substitute_forward(*real, x) :
                     substitute_backward(*real, x);
      else if (const auto *const complex = std::get_if<Matrix>(&panel))
        is_forward ? substitute_forward(*complex, x) :
                     substitute_backward(*complex, x);
    }
  } // namespace


  LocalFactor::LocalFactor(LocalProblem &problem,
                           const Fronts &kept,
                           AnyMatrix &schur_complement)
    : dissection(problem.dissection)
    , panels(kept.size())
    , is_kept(kept)
  {
    for (auto lacking = factorize(problem, schur_complement); !lacking.empty();
         lacking = factorize(problem, schur_complement))
      {
        problem.pins.insert(problem.pins.end(), lacking.begin(), lacking.end());
        if (problem.pins.size() > dissection->sketch_rows.columns)
          throw_breakdown("a cell's matrix");
      }
  }


  std::vector<RaisedPivot>
  LocalFactor::factorize(const LocalProblem &problem,
                         AnyMatrix &schur_complement)
  {
    functionals = {};
    for (const Front &front : dissection->fronts)
      if (std::vector<unsigned int> &rows = functionals[front.faces];
          rows.empty())
        {
          rows.resize(sketches::count);
          std::iota(rows.begin(), rows.end(), 0U);
          unsigned int row = sketches::count;
          for (unsigned int f = 0; f < 6; ++f)
            for (std::size_t i = 0; i < problem.face_rows[f].rows; ++i, ++row)
              if ((front.faces >> f & 1) != 0)
                rows.push_back(row);
          for (std::size_t i = 0; i < problem.pins.size(); ++i)
            rows.push_back(row++);
        }

    TileMatrices tiles(problem.tiling, problem.terms);
    std::vector<Waiting> waiting;
    std::vector<RaisedPivot> lacking;
    for (const Front &front : dissection->fronts)
      {
        const std::vector<unsigned int> &rows = functionals_of(front);
        const std::size_t size = front.nodes.size() + rows.size();
        const bool is_tile = !front.in_tile.empty();
        const auto halves = waiting.end() - (is_tile ? 0 : 2);
        const RealMatrix imaginary =
          is_tile ? tiles.part(front.tile, true) : RealMatrix();

        AnyMatrix matrix;
        if (is_tile ? imaginary.rows == 0 :
                      is_real(halves[0].matrix) && is_real(halves[1].matrix))
          matrix = zeros<double>(size, size);
        else
          matrix = zeros(size, size);
        std::visit(
          [&](const auto &entries) {
            if (is_tile)
              {
                const std::size_t n_shapes = problem.tiling.degree + 1;
                copy_tile(
                  tiles.part(front.tile, false), 0, front, n_shapes, entries);
                copy_tile(imaginary, 1, front, n_shapes, entries);
              }
            for (auto half = halves; half != waiting.end(); ++half)
              add_half(*half, front, rows, entries);
            waiting.erase(halves, waiting.end());
            add_functionals(problem, front, entries);
            for (const RaisedPivot &pivot :
                 eliminate(entries, front.n_pivots, problem.least_pivot))
              lacking.push_back({front.nodes[pivot.index], pivot.amount});
            if (const std::size_t index = &front - dissection->fronts.data();
                is_kept[index])
              panels[index] = copy_of(entries.column_range(0, front.n_pivots));
          },
          matrix);
        waiting.push_back({&front, &rows, std::move(matrix)});
      }

    const Waiting &whole = waiting.front();
    std::visit(
      [&](const auto &entries) {
        schur_complement = copy_of(
          entries.square(whole.front->n_pivots, whole.functionals->size()));
      },
      whole.matrix);
    return lacking;
  }


  bool
  LocalFactor::has(const Fronts &fronts) const
  {
    return std::equal(fronts.begin(),
                      fronts.end(),
                      is_kept.begin(),
                      std::less_equal<>());
  }


  void
  LocalFactor::keep_only(const Fronts &kept)
  {
    is_kept = kept;
    for (std::size_t index = 0; index < panels.size(); ++index)
      if (!kept[index])
        panels[index] = {};
  }


  const std::vector<unsigned int> &
  LocalFactor::functionals_of(const Front &front) const
  {
    return functionals[front.faces];
  }


  std::vector<Complex>
  LocalFactor::forward(std::vector<Complex> &load) const
  {
    std::vector<Complex> result(
      functionals_of(dissection->fronts.back()).size());
    FrontValues x;
    for (std::size_t index = 0; index < panels.size(); ++index)
      {
        const Front &front = dissection->fronts[index];
        const std::vector<unsigned int> &rows = functionals_of(front);
        x.read(front, load, rows, result);
        substitute(panels[index], true, x);
        for (std::size_t i = 0; i < front.nodes.size(); ++i)
          load[front.nodes[i]] = x[i];
        for (std::size_t i = 0; i < rows.size(); ++i)
          result[rows[i]] = x[front.nodes.size() + i];
      }
    for (Complex &entry : result)
      entry = -entry;
    return result;
  }


  void
  LocalFactor::backward(std::vector<Complex> &load,
                        const std::vector<Complex> &p,
                        const Fronts &wanted) const
  {
    std::vector<Complex> negative = p;
    for (Complex &entry : negative)
      entry = -entry;
    FrontValues x;
    for (std::size_t index = panels.size(); index-- > 0;)
      {
        if (!wanted[index])
          continue;
        const Front &front = dissection->fronts[index];
        x.read(front, load, functionals_of(front), negative);
        substitute(panels[index], false, x);
        for (std::size_t i = 0; i < front.n_pivots; ++i)
          load[front.nodes[i]] = x[i];
      }
  }


  std::size_t
  LocalFactor::n_bytes() const
  {
    std::size_t sum = 0;
    for (const AnyMatrix &panel : panels)
      sum += std::visit(
        [](const auto &a) { return sizeof(*a.data) * a.rows * a.columns; },
        panel);
    return sum;
  }
} // namespace dealpw::internal::face_modes
