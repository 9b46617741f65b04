// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_dual_primal_h
#define dealpw_solvers_bddc_dual_primal_h

#include <vector>

#include "solvers/bddc/edge_constraints.h"

namespace dealpw::internal
{
  /**
   * The numbering of a subdomain's interface unknowns after the change of
   * basis: first the dual ones, then the primal ones.
   */
  struct DualPrimalNumbering
  {
    /** Where an edge's unknowns are, before and after the change of basis. */
    struct Edge
    {
      std::size_t first_row;
      std::size_t first_dual;
      std::size_t n_dual;

      /** Counted from the first primal unknown. */
      std::size_t first_primal;
      std::size_t n_primal;
    };

    DualPrimalNumbering(std::size_t n_vertex,
                        const std::vector<const EdgeBasis *> &bases);

    std::size_t n_vertex;
    std::size_t n_dual = 0;
    std::size_t n_primal;
    std::vector<Edge> edges;
  };


  /**
   * The lower triangle of a Schur complement in the dual and primal unknowns.
   * The input must have both triangles.
   */
  template <typename Entry>
  Dense<Entry>
  change_basis(const AnyMatrix &schur_complement,
               const DualPrimalNumbering &numbering,
               const std::vector<const EdgeBasis *> &bases);
} // namespace dealpw::internal

#endif
