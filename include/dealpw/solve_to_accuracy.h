// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_to_accuracy_h
#define dealpw_solve_to_accuracy_h

#include <deal.II/grid/tria.h>

#include <dealpw/boundary_condition.h>
#include <dealpw/exceptions.h>
#include <dealpw/excitation.h>
#include <dealpw/wave_field.h>

#include <functional>
#include <iostream>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

namespace dealpw
{
  /**
   * A problem for solve_to_accuracy(), described apart from any element. It
   * consists of the equation
   * @f[
   *   -\nabla \cdot \frac{\nabla u}{\rho} - \frac{\kappa^2}{\rho} u
   *   = \frac{f}{\rho} ,
   * @f]
   * its boundary conditions, and its sources. @f$f@f$ is the sum of the point
   * sources and the volume source.
   */
  template <int dim>
  struct HelmholtzProblem
  {
    /**
     * @f$\kappa@f$ and @f$\rho@f$ at a point of a cell with this material id.
     */
    std::function<Material(const dealii::Point<dim> &,
                           dealii::types::material_id)>
      medium;

    /**
     * The walls. The rest of the outer boundary is open. A hole in the mesh
     * that is not listed is sound hard, unless an excitation has data on it.
     */
    BoundaryConditions conditions;

    /**
     * Whether to add an absorbing layer outside the open boundary, which makes
     * it free space. That boundary must then lie on the mesh's bounding box, or
     * be convex as docs/reference/meshes.md says. The layer's depth and
     * strength follow from the accuracy. Without it, open faces have the
     * condition BoundaryCondition::open.
     *
     * By default there is a layer, unless an excitation has data for that
     * condition: a `boundary_wave`, or `boundary_data` that is not zero on the
     * open faces.
     */
    std::optional<bool> has_absorbing_layer = {};

    /** Each gets its own solution. They share the mesh and the set-up. */
    std::vector<Excitation<dim>> excitations;

    /**
     * Bodies that the mesh ignores. They need plane waves, and so exclude a
     * volume source.
     */
    std::optional<Bodies<dim>> bodies = {};
  };


  /** The options of solve_to_accuracy(). */
  struct AccuracySettings
  {
    /** The relative @f$L^2@f$ error to reach, between 0 and 1. */
    double accuracy = 1e-3;

    /** The search tries no space with more complex unknowns than this, and none
     * that would not fit into the memory. */
    double max_unknowns = std::numeric_limits<double>::infinity();

    /** The ranks that share the work. */
    MPI_Comm communicator = MPI_COMM_WORLD;

    /** Where the first rank writes warnings about the result. May be null. */
    std::ostream *warnings = &std::cerr;
  };


  /** The result of solve_to_accuracy() for one Excitation. */
  template <int dim>
  struct HelmholtzSolution
  {
    /** The field. It keeps its own mesh and system alive. */
    std::shared_ptr<const WaveField<dim>> field;

    /**
     * The relative @f$L^2@f$ error, estimated by comparison with the solution
     * in a second space.
     */
    double error = 0;

    /** ErrorEstimate::boundary_error, which is not part of `error`. */
    double boundary_error = 0;

    /**
     * Whether both errors are within the accuracy. For a result that is
     * returned, and not thrown, this can be false only if the problem has
     * turned the absorbing layer off.
     */
    bool is_accurate = false;
  };


  /**
   * solve_to_accuracy() has found fields, but not the accuracy. The message
   * says what to change.
   *
   * @code
   * try
   *   {
   *     solutions = solve_to_accuracy(mesh, problem);
   *   }
   * catch (const AccuracyNotReached<2> &failure)
   *   {
   *     solutions = failure.solutions;
   *   }
   * @endcode
   */
  template <int dim>
  class AccuracyNotReached : public SolverFailure
  {
  public:
    /** Store the message and the solutions. */
    AccuracyNotReached(std::string message,
                       std::vector<HelmholtzSolution<dim>> solutions)
      : SolverFailure(std::move(message))
      , solutions(std::move(solutions))
    {
    }

    /** The best that was found for each excitation, with its error. */
    std::vector<HelmholtzSolution<dim>> solutions;
  };


  /**
   * Choose a method and a space that meet an accuracy, and solve. The aim is
   * @f[
   *   \|u_h - u\|_{L^2} \le \varepsilon \, \|u\|_{L^2}
   * @f]
   * for the accuracy @f$\varepsilon@f$. This is one Simulation, for a problem
   * that gives wave numbers in place of speeds and a frequency. A mesh of one
   * cell along the axes counts as a Problem::box. step-6 is a complete program.
   *
   * @code
   * HelmholtzProblem<2> problem;
   * problem.medium = [](const auto &, auto) { return Material{100}; };
   * problem.excitations.emplace_back().point_sources = {{Point<2>(0.3, 0.4)}};
   * const auto solutions = solve_to_accuracy(mesh, problem, {1e-6});
   * write_picture(*solutions[0].field, "field.png");
   * @endcode
   *
   * If the accuracy is out of reach, this throws an AccuracyNotReached, which
   * holds the best fields. If there is no field at all, as at a resonance, a
   * SolverFailure is thrown. Collective.
   *
   * @param mesh A serial mesh without hanging nodes, the same on all ranks. It
   *   should be just fine enough to describe the geometry. It is copied, with
   *   its manifolds, and the copy is distributed and refined.
   * @param problem What its functions refer to must outlive the fields.
   * @param settings The accuracy, and the limits of the search.
   * @return One solution for each of the problem's excitations.
   */
  template <int dim>
  std::vector<HelmholtzSolution<dim>>
  solve_to_accuracy(const dealii::Triangulation<dim> &mesh,
                    const HelmholtzProblem<dim> &problem,
                    const AccuracySettings &settings = {});
} // namespace dealpw

#endif
