// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_krylov_recurrence_h
#define dealpw_solvers_krylov_recurrence_h

#include <vector>

namespace dealpw::internal
{
  /**
   * The scalars of CG for one right side. With the residual r, the
   * preconditioned residual z = M⁻¹r and the direction p,
   *
   *   ρ = zᴴr,   α = ρ / pᴴAp,   β = ρ / ρ_old.
   *
   * The Lanczos matrix, whose eigenvalues are the Ritz values, has
   * 1/α + β/α_old on its diagonal and √β/α_old beside it. Norms are those of M.
   */
  class Recurrence
  {
  public:
    /** Take a new direction z + βp. */
    void
    turn(double new_rho, double new_beta);

    /** Set α from `curvature` = pᴴAp. False on a breakdown. */
    bool
    step(double curvature);

    /** The least Ritz value after so many steps, to a percent. */
    double
    least_ritz_value(std::size_t n_steps) const;

    /** All of them, ascending. */
    std::vector<double>
    ritz_values() const;

    /**
     * The error's norm after turn(), if no eigenvalue is below `lambda_min`.
     * Its energy is at most ρ²/(λ ‖p‖²) (Meurant and Tichý, Numer. Algorithms
     * 82, 2019), and at least λ times its squared norm.
     */
    double
    error_bound(double lambda_min) const;

    double rho = 0;
    double alpha = 0;
    double beta = 0;

    /** The squared norm of the sum of the steps. */
    double solution_square = 0;

  private:
    double direction_square = 0;

    /** The inner product of that sum with the direction. */
    double overlap = 0;

    std::vector<double> diagonal;
    std::vector<double> off_diagonal;
  };
} // namespace dealpw::internal

#endif
