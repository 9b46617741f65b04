// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_to_accuracy_h
#define dealpw_solve_to_accuracy_h

#include <deal.II/grid/tria.h>

#include <dealpw/boundary_condition.h>
#include <dealpw/excitation.h>
#include <dealpw/wave_field.h>

#include <functional>
#include <iostream>
#include <limits>
#include <memory>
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

    /** The walls. The rest of the boundary is open. */
    BoundaryConditions conditions;

    /**
     * Whether to add an absorbing layer outside the open boundary, which must
     * then lie on the mesh's bounding box. Its depth and strength follow from
     * the accuracy.
     */
    bool has_absorbing_layer = false;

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

    /** Whether both errors are within the accuracy. */
    bool is_accurate = false;
  };


  /**
   * Choose cells and directions that meet an accuracy, and solve. The aim is
   * @f[
   *   \|u_h - u\|_{L^2} \le \varepsilon \, \|u\|_{L^2}
   * @f]
   * for the accuracy @f$\varepsilon@f$. The search is that of the program's
   * `Directions = auto`; docs/accuracy.md describes it. step-6 is a complete
   * program. For a volume source, or a medium that varies inside the cells, it
   * takes a FaceModeSystem in place of plane waves. So it does on many small
   * cells. If read_mesh() has split triangles or tetrahedra, it mostly solves
   * with polynomials on those: see docs/polynomials.md.
   *
   * @code
   * HelmholtzProblem<2> problem;
   * problem.medium = [](const auto &, auto) { return Material{100}; };
   * problem.has_absorbing_layer = true;
   * problem.excitations.emplace_back().point_sources = {{Point<2>(0.3, 0.4)}};
   * const auto solutions = solve_to_accuracy(mesh, problem, {1e-6});
   * write_picture(*solutions[0].field, "field.png");
   * @endcode
   *
   * If the accuracy is out of reach, the result is the best field that was
   * found, and a warning says what to change. If there is no field at all, as
   * at a resonance, a SolverFailure is thrown. Collective.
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
