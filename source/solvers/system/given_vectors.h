// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_system_given_vectors_h
#define dealpw_solvers_system_given_vectors_h

#include <dealpw/collective.h>
#include <dealpw/face_block_matrix.h>

#include "solvers/system/dof_map.h"

namespace dealpw::internal
{
  /** The arguments of a preconditioner's solve(), as the solvers' vectors. */
  struct GivenVectors
  {
    /** Refuses vectors that do not fit, and a bad tolerance. Collective. */
    GivenVectors(const DofMap &dofs,
                 const dealii::ArrayView<VectorType> &solutions,
                 const dealii::ArrayView<const VectorType> &given_rhs,
                 const double tolerance)
      : rhs(dofs.n_owned(), given_rhs.size())
    {
      fail_together(dofs.communicator, [&] {
        if (!(tolerance > 0))
          throw Error("The tolerance must be positive.");
        for (std::size_t j = 0; j < rhs.columns; ++j)
          {
            dofs.check_size(given_rhs[j].locally_owned_size());
            dofs.read(owned_entries(given_rhs[j]), rhs.column_range(j, 1));
            if (solutions[j].size() == 0)
              continue;
            dofs.check_size(solutions[j].locally_owned_size());
            if (guess.columns == 0)
              guess = zeros(rhs.rows, rhs.columns);
            dofs.read(owned_entries(std::as_const(solutions[j])),
                      guess.column_range(j, 1));
          }
        if (!std::isfinite(real_dot(rhs, rhs) + real_dot(guess, guess)))
          throw Error("The right side or the initial guess is not finite.");
      });
    }

    Matrix rhs;

    /** Without columns if no solution has a size yet. */
    Matrix guess;
  };


  /** Give each solution its column of x, which is destroyed. Collective. */
  inline void
  write_solutions(const DofMap &dofs,
                  const View &x,
                  const dealii::ArrayView<const VectorType> &rhs,
                  const dealii::ArrayView<VectorType> &solutions)
  {
    for (std::size_t j = 0; j < x.columns; ++j)
      {
        if (solutions[j].size() == 0)
          solutions[j].reinit(rhs[j], true);
        solutions[j].zero_out_ghost_values();
        dofs.write(x.column_range(j, 1), owned_entries(solutions[j]));
      }
  }
} // namespace dealpw::internal

#endif
