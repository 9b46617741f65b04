// SPDX-License-Identifier: LGPL-2.1-or-later

#include <functional>

#include "algebra/factorizations.h"
#include "algebra/wide_vectors.h"
#include "methods/face_modes/local/local_elimination.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    using Front = Dissection::Front;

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
                           AnyMatrix &schur_complement,
                           CarriedSolves &carried)
    : dissection(problem.dissection)
    , panels(kept.size())
    , is_kept(kept)
  {
    while (true)
      {
        LocalElimination elimination(problem, carried);
        const std::vector<RaisedPivot> lacking = elimination.run(kept, panels);
        if (lacking.empty())
          {
            functionals = elimination.functionals;
            schur_complement = elimination.finish();
            return;
          }
        problem.raised_pivots.insert(problem.raised_pivots.end(),
                                     lacking.begin(),
                                     lacking.end());
        if (problem.raised_pivots.size() > product_of(dissection->n_nodes))
          throw_breakdown("a cell's matrix");
      }
  }


  bool
  LocalFactor::has(const Fronts &fronts) const
  {
    return std::equal(fronts.begin(),
                      fronts.end(),
                      is_kept.begin(),
                      std::less_equal<>());
  }


  std::vector<Complex>
  LocalFactor::forward(std::vector<Complex> &load) const
  {
    std::vector<Complex> result(
      functionals[dissection->fronts.back().faces].size());
    FrontValues x;
    for (std::size_t index = 0; index < panels.size(); ++index)
      {
        const Front &front = dissection->fronts[index];
        const std::vector<unsigned int> &rows = functionals[front.faces];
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
        x.read(front, load, functionals[front.faces], negative);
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
