// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/distributed/tria_base.h>

#include <dealpw/solve_to_accuracy.h>

#include "base/text.h"
#include "polynomials/simplex_mesh.h"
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
        failure = message;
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
  } // namespace


  template <int dim>
  std::vector<HelmholtzSolution<dim>>
  solve_to_accuracy(const Triangulation<dim> &mesh,
                    const HelmholtzProblem<dim> &problem,
                    const AccuracySettings &settings)
  {
    check_input(mesh, problem, settings);
    const Machine machine(settings.communicator);
    Request request;
    request.accuracy = settings.accuracy;
    request.max_unknowns = settings.max_unknowns;
    for (const Excitation<dim> &excitation : problem.excitations)
      if (excitation.volume_source)
        request.discretization = Request::face_modes;
    if (problem.bodies)
      request.discretization = Request::plane_waves;
    if (problem.has_absorbing_layer)
      request.layer_cells.reset();

    Task<dim> task;
    task.make_domain = [&](const unsigned int refinements,
                           const LayerShape &layer) {
      return Domain<dim>::of_mesh(
        machine.communicator,
        mesh,
        refinements,
        {},
        wall_ids(problem.conditions),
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
    task.conditions = problem.conditions;
    task.make_excitations = [&](const auto & /*medium*/) {
      return problem.excitations;
    };
    task.n_excitations = problem.excitations.size();
    if (!problem.bodies)
      task.simplices = polynomials::SimplexMesh<dim>::of(mesh);
    task.has_equal_cells = mesh.n_active_cells() == 1;

    Warnings warnings(machine.rank == 0 ? settings.warnings : nullptr);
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
      warnings.warn(warnings.failure);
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
