// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/simulation.h>
#include <dealpw/solve_to_accuracy.h>

#include "geometry/surfaces/body_geometry.h"

namespace dealpw
{
  using namespace dealii;

  namespace
  {
    class StreamObserver final : public Observer
    {
    public:
      explicit StreamObserver(std::ostream *const out)
        : out(out)
      {
      }

      void
      warn(const std::string &message) override
      {
        if (out != nullptr)
          *out << "dealpw: warning: " + message << std::endl;
      }

    private:
      std::ostream *out;
    };


    /** Make a problem on one cell along the axes a problem on a box, with a
     * box's ids. */
    template <int dim>
    void
    recognize_box(Problem<dim> &problem)
    {
      const Triangulation<dim> &mesh = *problem.mesh;
      if (mesh.n_levels() != 1 || mesh.n_cells() != 1 ||
          mesh.get_manifold_ids() != std::vector{numbers::flat_manifold_id})
        return;
      const auto cell = mesh.begin();
      const BoundingBox<dim> box = cell->bounding_box();
      for (const unsigned int v : cell->vertex_indices())
        if (cell->n_vertices() != 1U << dim || cell->vertex(v) != box.vertex(v))
          return;

      std::array<types::boundary_id, 2 * dim> ids{};
      BoundaryConditions conditions = problem.conditions;
      for (unsigned int side = 0; side < 2 * dim; ++side)
        conditions.erase(ids[side] = cell->face(side)->boundary_id());

      // The ids of the sides must be free.
      if (conditions.lower_bound(2 * dim) != conditions.begin() ||
          (problem.bodies &&
           problem.bodies->geometry().areas.begin()->first < 2 * dim))
        return;
      for (unsigned int side = 0; side < 2 * dim; ++side)
        if (problem.conditions.count(ids[side]) > 0)
          conditions[side] = problem.conditions.at(ids[side]);
      problem.conditions = conditions;
      for (Source<dim> &source : problem.sources)
        if (source.boundary_data)
          source.boundary_data =
            [ids, data = source.boundary_data](BoundaryPoint<dim> point) {
              point.boundary_id = point.boundary_id < 2 * dim ?
                                    ids[point.boundary_id] :
                                    point.boundary_id;
              return data(point);
            };
      if (problem.fluid.at)
        problem.fluid.at = [id = cell->material_id(), at = problem.fluid.at](
                             const FluidPoint<dim> &point) {
          return at({point.position, id});
        };
      problem.box = box;
      problem.mesh.reset();
    }
  } // namespace


  template <int dim>
  std::vector<HelmholtzSolution<dim>>
  solve_to_accuracy(const Triangulation<dim> &mesh,
                    const HelmholtzProblem<dim> &given,
                    const AccuracySettings &settings)
  {
    // The wave numbers are given, so the angular frequency may be 1.
    Problem<dim> problem;
    problem.mesh = {std::shared_ptr<void>(), &mesh};
    problem.bodies = given.bodies;
    if (given.medium)
      problem.fluid.at = [medium = given.medium](const FluidPoint<dim> &point) {
        const auto [k, density, angle] =
          medium(point.position, point.material_id);
        return Substance{1 / k.real(), density, -k.imag() / k.real(), angle};
      };
    problem.conditions = given.conditions;
    problem.has_absorbing_layer = given.has_absorbing_layer;
    for (const Excitation<dim> &excitation : given.excitations)
      problem.sources.push_back({excitation});
    if (dynamic_cast<const parallel::DistributedTriangulationBase<dim> *>(
          &mesh) == nullptr)
      recognize_box(problem);

    Options options{settings.accuracy, {}, settings.max_unknowns};
    options.communicator = settings.communicator;
    StreamObserver observer(
      Utilities::MPI::this_mpi_process(settings.communicator) == 0 ?
        settings.warnings :
        nullptr);

    std::vector<HelmholtzSolution<dim>> solutions;
    try
      {
        Simulation<dim>(problem, options, &observer)
          .solve(1, [&](const Solution<dim> &solution) {
            const SolveRecord &record = solution.record;
            if (solution.field)
              solutions.push_back(
                {solution.field,
                 record.confirmed_error,
                 record.boundary_error,
                 record.accuracy_met == true &&
                   record.boundary_error <= settings.accuracy});
          });
      }
    catch (const SolverFailure &failure)
      {
        if (solutions.size() < given.excitations.size())
          throw;
        throw AccuracyNotReached<dim>(failure.what(), std::move(solutions));
      }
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
