// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "algebra/wide_vectors.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/krylov/conjugate_gradients.h"

namespace dealpw::internal
{
  namespace
  {
    /** The real numbers that one thread takes at a time. The sums do not depend
     * on the number of threads. */
    constexpr std::size_t stretch = 32768;


    template <typename Real>
    DEALPW_WIDE_VECTORS double
    dot_of(const Real *const a, const Real *const b, const std::size_t n)
    {
      double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
      for (std::size_t i = 0; i < n; ++i)
        sum += static_cast<double>(a[i]) * b[i];
      return sum;
    }


    template <typename Real>
    DEALPW_WIDE_VECTORS void
    add_multiple(const Real factor,
                 const Real *const source,
                 Real *const target,
                 const std::size_t n)
    {
#pragma omp simd
      for (std::size_t i = 0; i < n; ++i)
        target[i] += factor * source[i];
    }


    /** Add to each column its factor times that of `from`, unless it is zero.
     */
    template <typename Entry>
    void
    add_columns(const double sign,
                const std::vector<double> &factors,
                const ConstViewOf<Entry> &from,
                const MatrixView<Entry> &to)
    {
      const auto source = parts_of(from);
      const auto target = parts_of(to);
      const std::size_t n = (source.rows + stretch - 1) / stretch;
      parallel_for(n * source.columns, [&](const std::size_t i) {
        const std::size_t first = i % n * stretch;
        if (factors[i / n] != 0)
          add_multiple(static_cast<Part<Entry>>(sign * factors[i / n]),
                       source.column(i / n) + first,
                       target.column(i / n) + first,
                       std::min(stretch, source.rows - first));
      });
    }
  } // namespace


  template <typename Entry>
  std::vector<double>
  column_dots(const MPI_Comm communicator,
              const ConstViewOf<Entry> &left,
              const ConstViewOf<Entry> &right)
  {
    const auto a = parts_of(left);
    const auto b = parts_of(right);
    const std::size_t n = (a.rows + stretch - 1) / stretch;
    std::vector<double> pieces(n * a.columns);
    parallel_for(pieces.size(), [&](const std::size_t i) {
      const std::size_t first = i % n * stretch;
      pieces[i] = dot_of(a.column(i / n) + first,
                         b.column(i / n) + first,
                         std::min(stretch, a.rows - first));
    });
    std::vector<double> dots(a.columns);
    for (std::size_t i = 0; i < pieces.size(); ++i)
      dots[i / n] += pieces[i];
    reduce(communicator, MPI_SUM, dots);
    return dots;
  }


  template <typename Entry>
  std::vector<SolveReport>
  conjugate_gradients(const MPI_Comm communicator,
                      const OperatorOf<Entry> &matrix,
                      const OperatorOf<Entry> &preconditioner,
                      Dense<Entry> rhs,
                      const MatrixView<Entry> &x,
                      const IterationSettings &settings,
                      const StoppingRule &rule)
  {
    const auto dots = [&](const ConstViewOf<Entry> &a,
                          const ConstViewOf<Entry> &b) {
      return column_dots<Entry>(communicator, a, b);
    };
    const std::size_t k = x.columns;
    const std::vector<double> rhs_squares = dots(rhs, rhs);
    for (std::size_t j = 0; j < k; ++j)
      if (rhs_squares[j] == 0)
        set_zero(x.column_range(j, 1));

    const Dense<Entry> residual = std::move(rhs);
    if (dots(x, x) != std::vector<double>(k))
      add_columns(-1, std::vector<double>(k, 1), matrix(x), residual);

    std::vector<SolveReport> reports(k);
    std::vector<Recurrence> columns(k);
    std::vector<bool> is_running(k, true);
    const auto any_is_running = [&] {
      return std::find(is_running.begin(), is_running.end(), true) !=
             is_running.end();
    };
    const auto check_residuals = [&] {
      const std::vector<double> squares = dots(residual, residual);
      for (std::size_t j = 0; j < k; ++j)
        if (SolveReport &report = reports[j]; is_running[j])
          {
            report.interface_residual =
              squares[j] == 0 ? 0 : std::sqrt(squares[j] / rhs_squares[j]);
            report.converged = report.interface_residual <= settings.tolerance;
            is_running[j] =
              !report.converged && report.iterations < settings.max_iterations;
          }
    };

    Dense<Entry> direction;
    Dense<Entry> image;
    for (check_residuals(); any_is_running(); check_residuals())
      {
        const bool is_first = direction.columns == 0;
        Dense<Entry> next = preconditioner(residual);
        const std::vector<double> rho = dots(next, residual);

        // Flexible CG takes β = zᴴ(r - r_old)/ρ_old = -α zᴴAp/ρ_old.
        const std::vector<double> overlap = settings.is_flexible && !is_first ?
                                              dots(next, image) :
                                              std::vector<double>();
        image = Dense<Entry>();
        std::vector<double> factors(k);
        for (std::size_t j = 0; j < k; ++j)
          if (Recurrence &column = columns[j]; is_running[j])
            {
              if (!is_first)
                factors[j] =
                  (overlap.empty() ? rho[j] : -column.alpha * overlap[j]) /
                  column.rho;
              column.turn(rho[j], factors[j]);
              reports[j].converged =
                rule && rule(j, reports[j].iterations, column);
              is_running[j] = !reports[j].converged;
            }
        if (!any_is_running())
          break;
        add_columns(1, factors, direction, next);
        direction = std::move(next);

        image = matrix(direction);
        const std::vector<double> curvature = dots(direction, image);
        for (std::size_t j = 0; j < k; ++j)
          {
            is_running[j] = is_running[j] && columns[j].step(curvature[j]);
            factors[j] = is_running[j] ? columns[j].alpha : 0;
            reports[j].iterations += is_running[j] ? 1 : 0;
          }
        add_columns(1, factors, direction, x);
        add_columns(-1, factors, image, residual);
      }

    for (std::size_t j = 0; j < k; ++j)
      if (reports[j].iterations > 0)
        {
          const std::vector<double> ritz_values = columns[j].ritz_values();
          reports[j].lambda_min = ritz_values.front();
          reports[j].lambda_max = ritz_values.back();
        }
    return reports;
  }


  template std::vector<double>
  column_dots<Complex>(MPI_Comm, const ConstView &, const ConstView &);
  template std::vector<SolveReport>
  conjugate_gradients<Complex>(MPI_Comm,
                               const OperatorOf<Complex> &,
                               const OperatorOf<Complex> &,
                               Dense<Complex>,
                               const MatrixView<Complex> &,
                               const IterationSettings &,
                               const StoppingRule &);
  template std::vector<SolveReport>
  conjugate_gradients<double>(MPI_Comm,
                              const OperatorOf<double> &,
                              const OperatorOf<double> &,
                              Dense<double>,
                              const MatrixView<double> &,
                              const IterationSettings &,
                              const StoppingRule &);
  template std::vector<SolveReport>
  conjugate_gradients<float>(MPI_Comm,
                             const OperatorOf<float> &,
                             const OperatorOf<float> &,
                             Dense<float>,
                             const MatrixView<float> &,
                             const IterationSettings &,
                             const StoppingRule &);
} // namespace dealpw::internal
