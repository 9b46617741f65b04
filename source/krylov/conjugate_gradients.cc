// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "algebra/factorizations.h"
#include "krylov/conjugate_gradients.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * The scalars of CG for one right side. With the residual r, the
     * preconditioned residual z and the direction p,
     *
     *   ρ = zᴴr,   α = ρ / pᴴAp,   β = ρ / ρ_old.
     *
     * The Lanczos matrix, whose eigenvalues are the Ritz values, has
     * 1/α + β/α_old on its diagonal and √β/α_old beside it.
     */
    struct Recurrence
    {
      bool is_running = true;
      double rho = 0;
      double alpha = 0;
      double beta = 0;
      std::vector<double> lanczos_diagonal;
      std::vector<double> lanczos_off_diagonal;

      /** Set α from `curvature` = pᴴAp. False on a breakdown. */
      bool
      step(const double curvature)
      {
        if (!(rho > 0 && curvature > 0 && std::isfinite(rho / curvature)))
          return false;
        double diagonal = curvature / rho;
        if (!lanczos_diagonal.empty())
          {
            diagonal += beta / alpha;
            lanczos_off_diagonal.push_back(std::sqrt(std::abs(beta)) / alpha);
          }
        lanczos_diagonal.push_back(diagonal);
        alpha = rho / curvature;
        return true;
      }
    };


    std::vector<double>
    column_dots(const MPI_Comm communicator,
                const ConstView &a,
                const ConstView &b)
    {
      std::vector<double> dots(a.columns);
      parallel_for(dots.size(), [&](const std::size_t j) {
        dots[j] = real_dot(a.column_range(j, 1), b.column_range(j, 1));
      });
      reduce(communicator, MPI_SUM, dots);
      return dots;
    }
  } // namespace


  std::vector<SolveReport>
  conjugate_gradients(const MPI_Comm communicator,
                      const Operator &matrix,
                      const Operator &preconditioner,
                      Matrix rhs,
                      const View &x,
                      const IterationSettings &settings)
  {
    const std::size_t k = x.columns;
    const std::vector<double> rhs_squares = column_dots(communicator, rhs, rhs);
    for (std::size_t j = 0; j < k; ++j)
      if (rhs_squares[j] == 0)
        set_zero(x.column_range(j, 1));

    const Matrix residual = std::move(rhs);
    if (reduced(communicator, MPI_SUM, real_dot(x, x)) != 0)
      add(-1, matrix(x), residual);

    std::vector<SolveReport> reports(k);
    std::vector<Recurrence> columns(k);
    const auto any_is_running = [&] {
      const std::vector<double> squares =
        column_dots(communicator, residual, residual);
      bool any = false;
      for (std::size_t j = 0; j < k; ++j)
        if (SolveReport &report = reports[j]; columns[j].is_running)
          {
            report.interface_residual =
              squares[j] == 0 ? 0 : std::sqrt(squares[j] / rhs_squares[j]);
            report.converged = report.interface_residual <= settings.tolerance;
            columns[j].is_running =
              !report.converged && report.iterations < settings.max_iterations;
            any = any || columns[j].is_running;
          }
      return any;
    };

    Matrix direction;
    Matrix image;
    for (bool is_first = true; any_is_running(); is_first = false)
      {
        Matrix next = preconditioner(residual);
        const std::vector<double> rho =
          column_dots(communicator, next, residual);
        // Flexible CG takes β = zᴴ(r - r_old)/ρ_old = -α zᴴAp/ρ_old.
        const std::vector<double> overlap =
          settings.is_flexible && !is_first ?
            column_dots(communicator, next, image) :
            std::vector<double>();
        image = Matrix();
        parallel_for(k, [&](const std::size_t j) {
          Recurrence &column = columns[j];
          if (column.is_running && !is_first)
            {
              column.beta =
                (overlap.empty() ? rho[j] : -column.alpha * overlap[j]) /
                column.rho;
              add(column.beta,
                  direction.column_range(j, 1),
                  next.column_range(j, 1));
            }
          column.rho = rho[j];
        });
        direction = std::move(next);

        image = matrix(direction);
        const std::vector<double> curvature =
          column_dots(communicator, direction, image);
        parallel_for(k, [&](const std::size_t j) {
          Recurrence &column = columns[j];
          column.is_running = column.is_running && column.step(curvature[j]);
          if (!column.is_running)
            return;
          ++reports[j].iterations;
          add(column.alpha, direction.column_range(j, 1), x.column_range(j, 1));
          add(-column.alpha,
              image.column_range(j, 1),
              residual.column_range(j, 1));
        });
      }

    for (std::size_t j = 0; j < k; ++j)
      if (reports[j].iterations > 0)
        {
          const std::vector<double> ritz_values =
            tridiagonal_eigenvalues(columns[j].lanczos_diagonal,
                                    columns[j].lanczos_off_diagonal);
          reports[j].lambda_min = ritz_values.front();
          reports[j].lambda_max = ritz_values.back();
        }
    return reports;
  }
} // namespace dealpw::internal
