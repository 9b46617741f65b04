// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/points_in_mesh.h>

#include "base/text.h"
#include "field/reflection.h"
#include "methods/polynomials/form.h"
#include "parallel/messages.h"
#include "problem/materials.h"
#include "resolution/polynomial_solve.h"
#include "solvers/direct/multifrontal.h"

namespace dealpw::internal
{
  namespace
  {
    /** Whether the request leaves the discretization, the solver and the layer
     * open. */
    bool
    allows_polynomials(const Request &request)
    {
      return request.discretization == Request::automatic && request.searches &&
             request.adaptive_refinements == 0 &&
             request.solver.method == SolverChoice::automatic &&
             request.layer_cells.value_or(0) == 0 && !request.layer_strength;
    }


    /** Of each element; empty if one has several. Collective. */
    template <int dim>
    std::vector<Material>
    materials_of_elements(const CellMedium<dim> &medium,
                          const PointMedium<dim> &given)
    {
      if (medium.variation_within_cells(given) > 1e-12)
        return {};
      const auto &mesh = medium.domain->triangulation;
      std::vector<double> by_cell(4 * mesh.n_active_cells());
      for (const auto &cell : medium.domain->physical_cells())
        {
          const Material &material = medium.at(cell);
          double *const own = &by_cell[4 * cell->index()];
          std::tie(own[0], own[1], own[2], own[3]) =
            std::tuple(material.wave_number.real(),
                       material.wave_number.imag(),
                       material.density,
                       material.density_loss_angle);
        }
      reduce(medium.domain->communicator, MPI_SUM, by_cell);

      std::vector<Material> materials;
      for (std::size_t c = 0; c < mesh.n_active_cells(); ++c)
        if (const Material own{{by_cell[4 * c], by_cell[4 * c + 1]},
                               by_cell[4 * c + 2],
                               by_cell[4 * c + 3]};
            c % (dim + 1) == 0)
          materials.push_back(own);
        else if (differ(own, materials.back()))
          return {};
      return materials;
    }


    /** Whether the data of a soft wall jumps to zero where the layer begins.
     * Continuous polynomials would carry it on into the layer. */
    template <int dim>
    bool
    has_jump_at_layer(const polynomials::Scene<dim> &scene,
                      const Excitation<dim> &excitation,
                      const double accuracy)
    {
      if (!excitation.boundary_data || scene.soft_parts.empty())
        return false;
      const auto size_at = [&](const unsigned int face,
                               const unsigned int part) {
        return scene.conditions[face].kind == BoundaryCondition::sound_soft ?
                 std::abs(
                   excitation.boundary_data(scene.point_on(face, part))) :
                 0.;
      };
      double greatest = 0;
      for (unsigned int face = 0; face < scene.conditions.size(); ++face)
        greatest = std::max(greatest, size_at(face, (1U << dim) - 1));
      return std::any_of(scene.rim.begin(),
                         scene.rim.end(),
                         [&](const auto &side) {
                           return size_at(side.first, side.second) >
                                  0.3 * accuracy * greatest;
                         });
    }


    std::string
    obstacle_to_direct_solve(const Request &request,
                             const Machine &machine,
                             const double unknowns,
                             const double bytes)
    {
      if (unknowns > request.max_unknowns.value_or(unknowns))
        return join("polynomials need ",
                    std::lround(unknowns),
                    " unknowns, which is above Maximum unknowns");
      const double at_hand = machine.memory / machine.n_ranks;
      return bytes < 0.8 * at_hand ? "" :
                                     join("polynomials need about ",
                                          rounded(bytes / 1e9, 2),
                                          " GB on one rank, which has ",
                                          rounded(at_hand / 1e9, 2),
                                          " GB");
    }
  } // namespace


  template <int dim>
  std::optional<PolynomialProblem<dim>>
  PolynomialProblem<dim>::of(const Job<dim> &job)
  {
    const Task<dim> &task = job.task;
    if (!task.simplices || !allows_polynomials(job.request))
      return {};
    const CellMedium<dim> medium(task.make_domain(0, {}), task.medium);
    std::vector<Material> materials =
      materials_of_elements(medium, task.medium);
    if (materials.empty())
      return {};
    const bool is_uniform = medium.common_material().has_value();
    const auto scene =
      std::make_shared<polynomials::Scene<dim>>(task.simplices,
                                                std::move(materials),
                                                task.conditions);
    if (!job.request.layer_cells && !scene->add_layer())
      return {};

    // A background must also fit the jumps of the medium at the open boundary.
    bool has_jumps = false;
    const auto material_at = [&](const unsigned int face) {
      return scene->materials[task.simplices->faces[face].element];
    };
    for (const unsigned int face : scene->open_faces)
      has_jumps |= differ(material_at(face), material_at(scene->open_faces[0]));
    const std::vector<Excitation<dim>> excitations =
      task.make_excitations(medium);
    for (const Excitation<dim> &excitation : excitations)
      {
        if (excitation.volume_source ||
            (excitation.incident_wave && has_jumps) ||
            has_jump_at_layer(*scene, excitation, job.request.accuracy))
          return {};
        for (const PointSource<dim> &source : excitation.point_sources)
          if (!is_uniform || !scene->takes_source(source.position))
            return {};
      }

    PolynomialProblem problem{medium, scene, {}};
    for (const Excitation<dim> &excitation : excitations)
      {
        std::vector<dealii::Point<dim>> positions;
        for (const PointSource<dim> &source : excitation.point_sources)
          positions.push_back(source.position);
        require_points_in_mesh(*medium.domain->mapping,
                               medium.domain->triangulation,
                               positions,
                               "point source");
        fail_together(job.machine.communicator,
                      [&] { problem.loads.emplace_back(*scene, excitation); });
      }
    return problem;
  }


  template <int dim>
  PolynomialTrial<dim>::PolynomialTrial(const Job<dim> &job,
                                        const PolynomialProblem<dim> &problem,
                                        std::vector<unsigned int> degrees,
                                        const polynomials::LayerDepth &layer)
  {
    const MPI_Comm communicator = job.machine.communicator;
    double last = elapsed_seconds();
    const auto lap = [&] {
      const double previous = std::exchange(last, elapsed_seconds());
      return last - previous;
    };
    const auto [least, most] =
      std::minmax_element(degrees.begin(), degrees.end());
    const std::string range =
      *least == *most ? join(*most) : join(*least, '-', *most);
    record.degree = *most;
    record.cells = degrees.size();
    record.method = "direct";
    record.interface_residual = missing;
    space = std::make_shared<polynomials::Space<dim>>(problem.scene,
                                                      std::move(degrees),
                                                      layer);
    record.unknowns = space->size();
    const auto n_loads = static_cast<double>(problem.loads.size());
    const auto size = static_cast<double>(space->size());
    Multifrontal solver(unknowns_of_matrices(*space), space->group_ends);
    failure = obstacle_to_direct_solve(job.request,
                                       job.machine,
                                       size,
                                       solver.bytes() + 64 * size * n_loads);
    if (!failure.empty())
      return;

    // The right sides come first, so that bad data is refused early.
    Matrix x(space->size(), problem.loads.size());
    const auto on_first_rank = [&](const auto &work) {
      fail_together(communicator, [&] {
        if (job.machine.rank == 0)
          work();
      });
    };
    std::vector<AnyMatrix> matrices;
    on_first_rank([&] {
      x = right_sides(*space, problem.loads);
      matrices = assemble_matrices(*space);
    });
    record.seconds.assembly = lap();
    job.observer.progress("assembly",
                          join(record.cells,
                               dim == 2 ? " triangles" : " tetrahedra",
                               " of degree ",
                               range,
                               ", ",
                               record.unknowns,
                               " unknowns"));
    job.observer.start();
    const double tolerance = job.request.accuracy / 100;
    double change = 0;
    on_first_rank([&] {
      solver.factorize(std::move(matrices));
      record.seconds.setup = lap();
      constexpr std::size_t batch = 32;
      for (std::size_t first = 0; first < x.columns; first += batch)
        change =
          std::max(change,
                   solver.solve(
                     x.column_range(first, std::min(batch, x.columns - first)),
                     tolerance));
    });
    record.iteration_error = reduced(communicator, MPI_MAX, change);
    record.converged = record.iteration_error <= tolerance;
    if (!record.converged)
      failure = "the matrix is singular to rounding errors";
    for (std::size_t i = 0; i < x.columns && record.converged; ++i)
      {
        MPI_Bcast(x.column(i),
                  static_cast<int>(2 * x.rows),
                  MPI_DOUBLE,
                  0,
                  communicator);
        solutions.emplace_back(space,
                               std::make_shared<polynomials::Load<dim>>(
                                 problem.loads[i]),
                               x.column_range(i, 1));
      }
    record.seconds.solve = lap() / n_loads;
    job.observer.progress("solve", "by the direct solver");
  }


  template <int dim>
  double
  boundary_error_of(const polynomials::Solution<dim> &solution)
  {
    const polynomials::Scene<dim> &scene = *solution.space->scene;
    const bool has_layer = !scene.directions.empty();
    Reflections reflections;
    if (has_layer || !solution.load->drives_open_boundary(scene))
      solution.visit_open_faces([&](const auto &face, const auto &samples) {
        const double k = std::abs(scene.materials[face.element].wave_number);
        double square = 0;
        double tangential_square = 0;
        double curvature = 0;
        const polynomials::ExitSample<dim> &first = samples[0];
        for (const auto &[point, area, u] : samples)
          {
            const dealii::Tensor<1, dim> normal = area / area.norm();
            square += area.norm() * std::norm(u.value);
            tangential_square += area.norm() * (u.gradient.norm_square() -
                                                std::norm(u.gradient * normal));
            if (point != first.point)
              curvature = (dim - 1) *
                          (normal - first.area / first.area.norm()).norm() /
                          point.distance(first.point);
          }
        if (!has_layer)
          return reflections.add_open_face(false,
                                           square,
                                           tangential_square / (k * k),
                                           curvature / k);

        // The far end of the layer is hard, which doubles the field there.
        const double leaving = solution.square_beyond(face) / 4;
        reflections.sums[Reflections::layer_inner_square] += square;
        reflections.sums[Reflections::layer_outer_square] += leaving;
        reflections.sums[Reflections::layer_reflection] += leaving;
      });
    return std::min(1.,
                    solution.load->background.misfit +
                      reflections.relative_error(MPI_COMM_SELF,
                                                 solution.square,
                                                 std::pow(solution.volume,
                                                          1. / dim)));
  }


  template struct PolynomialProblem<2>;
  template struct PolynomialProblem<3>;
  template struct PolynomialTrial<2>;
  template struct PolynomialTrial<3>;
  template double
  boundary_error_of(const polynomials::Solution<2> &);
  template double
  boundary_error_of(const polynomials::Solution<3> &);
} // namespace dealpw::internal
