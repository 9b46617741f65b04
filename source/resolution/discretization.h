// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_discretization_h
#define dealpw_resolution_discretization_h

#include <dealpw/subdomains.h>
#include <dealpw/wave_field.h>

#include "resolution/solve_record.h"
#include "resolution/solver_costs.h"
#include "resolution/task.h"

namespace dealpw::internal
{
  /** What is known of any discretization after its solve. */
  template <int dim>
  struct DiscretizedMedium
  {
    explicit DiscretizedMedium(CellMedium<dim> medium)
      : medium(std::move(medium))
    {
    }

    /** At the centers of the cells. */
    const CellMedium<dim> medium;

    /** What an earlier solve on the same cells found: its solver, and the least
     * eigenvalue with blocks. */
    SolverChoice::Method proven_method = SolverChoice::automatic;
    std::optional<double> lambda_min;

    /** Of each owned cell, if the request needs them and BDDC was used. */
    std::vector<unsigned int> subdomains;
  };


  /** The space and the matrix that all excitations of a task share. The
   * functions that compute are collective. */
  template <int dim>
  class Discretization : public DiscretizedMedium<dim>
  {
  public:
    Discretization(CellMedium<dim> medium,
                   std::vector<Excitation<dim>> excitations)
      : DiscretizedMedium<dim>(std::move(medium))
      , excitations(std::move(excitations))
    {
    }

    virtual ~Discretization() = default;

    struct Load
    {
      VectorType rhs;
      std::function<WaveField<dim>(const VectorType &solution)> field_of;
    };

    virtual const FaceBlockMatrix &
    matrix() const = 0;

    /** Of so many excitations from the first on. */
    virtual std::vector<Load>
    load(std::size_t first, std::size_t count) = 0;

    /** Sees the solutions for the last load() before their field_of() does, and
     * may work on them all at once. */
    virtual void
    prepare_fields(const std::vector<VectorType> & /*solutions*/)
    {
    }

    /** The field without any excitation. */
    virtual WaveField<dim>
    field_of(const VectorType &vector) const = 0;

    virtual Subdomains
    make_subdomains(const SolverChoice &choice) const = 0;

    /** What the solvers would cost. */
    virtual SystemShape
    shape() const = 0;

    /** Set the sizes of the space in a record, and say them in words. */
    virtual std::string
    describe(SolveRecord &record) const = 0;

    const std::vector<Excitation<dim>> excitations;

    /** How many excitations to solve for at once. */
    std::size_t batch_size = 16;

    /** The relative error that the solver is to leave, if it can tell. */
    double solver_error = 1e-8;

    /** The relative residual at which BDDC stops, unless the request says. */
    double solver_residual = 1e-8;

    /** Null, or gives an initial guess for an excitation. */
    std::function<void(std::size_t, VectorType &)> guess;
  };
} // namespace dealpw::internal

#endif
