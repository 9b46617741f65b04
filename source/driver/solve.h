#ifndef dealpw_driver_solve_h
#define dealpw_driver_solve_h

#include <dealpw/fe_plane_wave.h>
#include <dealpw/wave_field.h>

#include "problem.h"
#include "report.h"

namespace dealpw::driver
{
  /** The space and the matrix that all sources of a problem share. */
  template <int dim>
  struct Discretization
  {
    /** Assemble. Collective. */
    Discretization(const Problem<dim> &problem,
                   const CellMedium<dim> &medium,
                   unsigned int directions);

    FE_PlaneWave<dim> element;
    dealii::DoFHandler<dim> dof_handler;
    HelmholtzSystem<dim> system;

    /** The subdomain of each owned cell; empty for the direct solver. */
    std::vector<unsigned int> parts;
  };


  /** The result for one source. It must not outlive a refinement. */
  template <int dim>
  struct Solution
  {
    const Source<dim> *source = nullptr;
    std::shared_ptr<const Discretization<dim>> discretization;

    /** Null unless the solver converged. */
    std::shared_ptr<const WaveField<dim>> field;

    /** Whether nothing drives the field. */
    bool is_zero = false;

    dealii::Vector<float> indicators;
    RunRecord record;
  };

  template <int dim>
  using Receiver = std::function<void(Solution<dim>)>;


  /**
   * Set up once, solve for all sources in blocks, and hand over each solution
   * as it comes. A failure of the solver goes to the report. Collective.
   */
  template <int dim>
  void
  solve_sources(const Problem<dim> &problem,
                const CellMedium<dim> &medium,
                unsigned int directions,
                Report &report,
                const Receiver<dim> &receive);

  /**
   * The same after the adaptive refinements, and in the space that meets the
   * accuracy if the settings leave the space open.
   */
  template <int dim>
  void
  solve_problem(Problem<dim> &problem,
                Report &report,
                const Receiver<dim> &receive);
} // namespace dealpw::driver

#endif
