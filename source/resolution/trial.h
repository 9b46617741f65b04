// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_trial_h
#define dealpw_resolution_trial_h

#include "resolution/solve_sources.h"

namespace dealpw::internal
{
  /**
   * Weighted points that cover a domain outside its layer. Two fields are
   * compared there, at a small part of the cost of an exact integral.
   */
  template <int dim>
  class SamplePoints
  {
  public:
    /** Collective. */
    explicit SamplePoints(const Domain<dim> &domain);

    /** The weighted values at this rank's points. Collective. */
    std::vector<Complex>
    values_of(const WaveField<dim> &field) const;

  private:
    struct CellPoints
    {
      typename Domain<dim>::Cell cell;
      std::vector<dealii::Point<dim>> points;
      double root_weight = 0;
      std::size_t first_value = 0;
    };

    MPI_Comm communicator;
    std::vector<CellPoints> cells;
    std::size_t n_values = 0;
  };


  /** The solutions for all excitations in one space. All is collective. */
  template <int dim>
  struct Trial
  {
    Trial(const Job<dim> &job,
          const CellMedium<dim> &medium,
          unsigned int directions,
          const SamplePoints<dim> &points,
          const SolveHints<dim> &hints = {});

    /** ‖u - v‖/‖v‖ for one excitation, where v is that of `reference`. */
    double
    distance_to(const Trial<dim> &reference, std::size_t index) const;

    /** The greatest of that over the excitations. */
    double
    distance_to(const Trial<dim> &reference) const;

    /** The greatest of a figure over the excitations. */
    double
    greatest(double SolveRecord::*figure) const;

    CellMedium<dim> medium;
    unsigned int directions;
    std::vector<Solution<dim>> solutions;

    /** Why some solutions have no field; empty if all have one. */
    std::string failure;

  private:
    std::vector<std::vector<Complex>> values;
  };


  /**
   * If the medium is a closed cavity without loss and the frequency is one of
   * its resonances, a message that says so. `solver_failed` tells whether that
   * happened with these directions. Collective.
   */
  template <int dim>
  std::optional<std::string>
  diagnose_resonance(const Job<dim> &job,
                     const CellMedium<dim> &medium,
                     unsigned int directions,
                     bool solver_failed);

  std::string
  resonance_message();

  /** Whether no wave can leave the domain or lose energy in it. Collective. */
  template <int dim>
  bool
  is_lossless_cavity(const CellMedium<dim> &medium,
                     const BoundaryConditions &conditions);
} // namespace dealpw::internal

#endif
