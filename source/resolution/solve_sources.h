// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_solve_sources_h
#define dealpw_resolution_solve_sources_h

#include "resolution/discretization.h"
#include "resolution/limits.h"

namespace dealpw::internal
{
  /** The result for one excitation. */
  template <int dim>
  struct Solution
  {
    /** For a field that the solver found, and that means nothing. */
    void
    discard_field()
    {
      field.reset();
      record.converged = false;
    }

    /** Which excitation it is. */
    std::size_t index = 0;

    std::shared_ptr<const DiscretizedMedium<dim>> discretization;

    /** Null unless the solver converged. */
    std::shared_ptr<const WaveField<dim>> field;

    /** Whether nothing drives the field. */
    bool is_zero = false;

    dealii::Vector<float> indicators;
    SolveRecord record;
  };

  template <int dim>
  using Receiver = std::function<void(Solution<dim>)>;


  /**
   * Assemble, set up once, solve for all excitations in batches, and hand over
   * each solution as it comes. Collective.
   *
   * @return Why some solutions have no field; empty if all have one.
   */
  template <int dim>
  std::string
  solve_sources(
    const Job<dim> &job,
    const std::function<std::shared_ptr<Discretization<dim>>()> &assemble,
    const Receiver<dim> &receive);

  /** What a search knows of a solve with plane waves. */
  template <int dim>
  struct SolveHints
  {
    /** How much of the accuracy the solver's error may take. */
    double share_of_accuracy = 0.15;

    /** Null, or the solutions with other directions on the same cells. */
    const std::vector<Solution<dim>> *earlier = nullptr;
  };

  /** solve_sources() with plane waves. */
  template <int dim>
  std::string
  solve_sources(const Job<dim> &job,
                const CellMedium<dim> &medium,
                unsigned int directions,
                const Receiver<dim> &receive,
                const SolveHints<dim> &hints = {});

  /** The size of that solve, with `growth` times the cells. Collective. */
  template <int dim>
  ProblemSize
  size_of(const Job<dim> &job,
          const CellMedium<dim> &medium,
          unsigned int directions,
          double growth = 1);
} // namespace dealpw::internal

#endif
