// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/distributed/tria_base.h>

#include <dealpw/collective.h>
#include <dealpw/solve_to_accuracy.h>

#include "algebra/openblas.h"
#include "base/text.h"
#include "geometry/contacts.h"
#include "geometry/triangulations.h"
#include "geometry/unlisted_faces.h"
#include "methods/polynomials/simplex_mesh.h"
#include "parallel/threads.h"
#include "resolution/sizing.h"
#include "resolution/solve_task.h"

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  namespace
  {
    class Warnings : public Observer
    {
    public:
      explicit Warnings(std::ostream *const out)
        : out(out)
      {
      }

      void
      warn(const std::string &message) override
      {
        if (out != nullptr)
          *out << "dealpw: warning: " + message << std::endl;
      }

      void
      fail(const std::string &message) override
      {
        failure += (failure.empty() ? "" : ". ") + message;
      }

      std::string failure;

    private:
      std::ostream *out;
    };


    template <int dim>
    void
    check_input(const Triangulation<dim> &mesh,
                const HelmholtzProblem<dim> &problem,
                const AccuracySettings &settings)
    {
      if (mesh.n_levels() == 0 || !mesh.all_reference_cells_are_hyper_cube() ||
          dynamic_cast<const parallel::DistributedTriangulationBase<dim> *>(
            &mesh))
        refuse("solve_to_accuracy() needs a serial Triangulation of "
               "quadrilaterals or hexahedra. It distributes a copy itself.");
      if (!problem.medium || problem.excitations.empty())
        refuse("The problem needs a medium and at least one excitation.");
      for (const Excitation<dim> &excitation : problem.excitations)
        if (problem.bodies && excitation.volume_source)
          refuse("Bodies need plane waves, which take no volume source.");
      if (!(settings.accuracy > 0 && settings.accuracy < 1))
        refuse("The accuracy is ",
               settings.accuracy,
               ", but must be between 0 and 1.");
    }


    /** Close the holes of `mesh`, complete the conditions and the excitations
     * to suit, and return whether the open faces get a layer. */
    template <int dim>
    bool
    complete_boundary(const HelmholtzProblem<dim> &problem,
                      Triangulation<dim> &mesh,
                      BoundaryConditions &conditions,
                      std::vector<Excitation<dim>> &excitations)
    {
      const auto has_data = [&](BoundaryPoint<dim> point,
                                const unsigned int material) {
        return std::any_of(
          excitations.begin(),
          excitations.end(),
          [&](const Excitation<dim> &excitation) {
            if (!excitation.boundary_data || excitation.boundary_wave)
              return static_cast<bool>(excitation.boundary_wave);
            point.wave_number =
              problem.medium(point.position, material).wave_number;
            return excitation.boundary_data(point) != 0.;
          });
      };
      std::set<unsigned int> listed;
      for (const auto &entry : conditions)
        listed.insert(entry.first);

      CoarseMesh plain = to_coarse_mesh(mesh);
      check_contacts(plain, wall_ids(conditions));
      UnlistedFaces<dim> open(mesh, plain, conditions);
      std::set<unsigned int> holes;
      for (const ClosedHole &hole : open.close_holes(listed, has_data))
        holes.insert(hole.id);
      for (Excitation<dim> &excitation : excitations)
        silence(holes, excitation);
      if (problem.has_absorbing_layer)
        return *problem.has_absorbing_layer;
      return open.has_fluid_beyond(problem.bodies) && !open.any_point(has_data);
    }
  } // namespace


  template <int dim>
  std::vector<HelmholtzSolution<dim>>
  solve_to_accuracy(const Triangulation<dim> &given_mesh,
                    const HelmholtzProblem<dim> &problem,
                    const AccuracySettings &settings)
  {
    check_input(given_mesh, problem, settings);
    Triangulation<dim> mesh;
    Task<dim> task;
    task.conditions = problem.conditions;
    std::vector<Excitation<dim>> excitations = problem.excitations;
    Request request;
    fail_together(settings.communicator, [&] {
      reserve_blas_buffers(n_threads());
      mesh.copy_triangulation(given_mesh);
      if (complete_boundary(problem, mesh, task.conditions, excitations))
        request.layer_cells.reset();
    });
    const Machine machine(settings.communicator);
    request.accuracy = settings.accuracy;
    request.max_unknowns = settings.max_unknowns;
    for (const Excitation<dim> &excitation : problem.excitations)
      if (excitation.volume_source)
        request.discretization = Request::face_modes;
    if (problem.bodies)
      request.discretization = Request::plane_waves;

    task.make_domain = [&](const unsigned int refinements,
                           const LayerShape &layer) {
      return Domain<dim>::of_mesh(
        machine.communicator,
        mesh,
        refinements,
        {},
        wall_ids(task.conditions),
        layer,
        [&](const double cells) {
          require_feasible(request,
                           machine,
                           {dim, cells, first_directions(dim, request, 0)});
        });
    };
    task.medium.at =
      [&](const auto & /*domain*/, const auto &cell, const auto &point) {
        // Medium refuses a material that is not physical.
        return Medium<dim>(problem.medium(point, cell->material_id()))
          .material(cell);
      };
    task.medium.bodies = problem.bodies;
    task.make_excitations = [&](const CellMedium<dim> &medium) {
      std::vector<Excitation<dim>> confined = excitations;
      for (Excitation<dim> &excitation : confined)
        medium.domain->confine(excitation);
      return confined;
    };
    task.n_excitations = problem.excitations.size();
    if (!problem.bodies)
      task.simplices = polynomials::SimplexMesh<dim>::of(mesh);
    task.has_equal_cells = mesh.n_active_cells() == 1;

    Warnings warnings(machine.rank == 0 ? settings.warnings : nullptr);
    if (const std::string advice = advice_on_blas_kernels(); !advice.empty())
      warnings.warn(advice);
    std::vector<HelmholtzSolution<dim>> solutions;
    solve_task<dim>(
      {task, request, machine, warnings}, [&](Solution<dim> solution) {
        if (!solution.field)
          throw SolverFailure(warnings.failure);
        const SolveRecord record = solution.record;
        const auto owner = std::make_shared<Solution<dim>>(std::move(solution));
        solutions.push_back({{owner, owner->field.get()},
                             record.confirmed_error,
                             record.boundary_error,
                             record.accuracy_met.value_or(false) &&
                               record.boundary_error <= settings.accuracy});
      });
    if (!warnings.failure.empty())
      throw AccuracyNotReached<dim>(warnings.failure, std::move(solutions));
    return solutions;
  }


  template std::vector<HelmholtzSolution<2>>
  solve_to_accuracy(const Triangulation<2> &,
                    const HelmholtzProblem<2> &,
                    const AccuracySettings &);
  template std::vector<HelmholtzSolution<3>>
  solve_to_accuracy(const Triangulation<3> &,
                    const HelmholtzProblem<3> &,
                    const AccuracySettings &);
} // namespace dealpw
