// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_polynomial_solve_h
#define dealpw_resolution_polynomial_solve_h

#include "methods/polynomials/solution.h"
#include "resolution/solve_record.h"
#include "resolution/task.h"

namespace dealpw::internal
{
  /** A task that polynomials on the mesh's own simplices can take. */
  template <int dim>
  struct PolynomialProblem
  {
    /** Empty if the task has anything that they lack. Collective. */
    static std::optional<PolynomialProblem>
    of(const Job<dim> &job);

    /** On the split cells, without a layer. */
    CellMedium<dim> medium;

    std::shared_ptr<const polynomials::Scene<dim>> scene;
    std::vector<polynomials::Load<dim>> loads;
  };


  /** The solutions for all excitations in one space, on every rank. */
  template <int dim>
  struct PolynomialTrial
  {
    /** The first rank solves. Collective. */
    PolynomialTrial(const Job<dim> &job,
                    const PolynomialProblem<dim> &problem,
                    std::vector<unsigned int> degrees,
                    const polynomials::LayerDepth &layer);

    std::shared_ptr<const polynomials::Space<dim>> space;
    std::vector<polynomials::Solution<dim>> solutions;
    SolveRecord record;

    /** Why there are no solutions. */
    std::string failure;
  };


  /** ErrorEstimate::boundary_error. */
  template <int dim>
  double
  boundary_error_of(const polynomials::Solution<dim> &solution);
} // namespace dealpw::internal

#endif
