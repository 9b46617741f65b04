// SPDX-License-Identifier: LGPL-2.1-or-later

// Laws that need no closed form, on seeded meshes, walls, media and sources:
// reciprocity and the balance of power hold to within ten times the error that
// a run claims. Even seeds use solve_to_accuracy(), and odd seeds a fixed space
// with hanging nodes.

#include <deal.II/distributed/shared_tria.h>

#include "cases.h"
#include "methods/plane_waves/field/field.h"
#include "random_scene.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  enum Run
  {
    awkward_source,
    plain_source,
    piston
  };

  template <int dim>
  struct Claim
  {
    std::shared_ptr<const WaveField<dim>> field;
    double error = 0;
  };


  /** The sum of integrand(u, ∂u/∂n, material, wall) over the boundary of the
   * physical region. The inner side of the layer is given as an open wall. */
  template <int dim, typename Integrand>
  Complex
  integrate_over_boundary(const WaveField<dim> &field,
                          const Integrand &integrand)
  {
    using namespace dealpw::internal;
    const auto &data = dynamic_cast<const PlaneWaveField<dim> &>(field.field());
    const Medium<dim> &medium = data.form.space.medium;
    std::vector<Point<dim>> foci;
    for (const auto &source : data.load.sources)
      foci.push_back(source.part->site.position);

    Complex sum = 0;
    for (const auto &cell : data.form.cells.owned)
      for (const unsigned int f : cell->face_indices())
        if (!medium.in_layer(cell) &&
            (cell->at_boundary(f) || medium.in_layer(cell->neighbor(f))))
          {
            const auto rule = FaceMap<dim>(data.form, face_of<dim>(cell, f))
                                .graded_points(foci);
            for (const auto &[point, normal, weight, material, u] :
                 data.samples(cell, rule))
              sum += weight * integrand(u.value,
                                        u.gradient * normal,
                                        material,
                                        cell->at_boundary(f) ?
                                          cell->face(f)->boundary_id() :
                                          0);
          }
    return Utilities::MPI::sum(sum, MPI_COMM_WORLD);
  }


  template <int dim>
  class Experiment
  {
  public:
    explicit Experiment(const unsigned int seed)
      : dice(seed)
      , scene(dice)
      , is_automatic(seed % 2 == 0 || scene.has_layer)
      , accuracy(dim == 2 ? dice.one_of({1e-2, 1e-3, 1e-3, 1e-4}) : 2e-2)
      , mapping(!is_automatic && dice.below(4) == 0 ? 1 :
                dim == 2                            ? 6 :
                                                      4)
      , mesh(MPI_COMM_WORLD)
      , dofs(mesh)
    {
      mesh.copy_triangulation(scene.mesh);
      for (unsigned int level = 0; level < (dim == 2 ? 3 : 1) && !is_automatic;
           ++level)
        {
          for (const auto &cell : mesh.active_cell_iterators())
            if (noise(seed, cell->center()) < (dim == 3   ? 0.1 :
                                               level == 0 ? 1 :
                                                            0.2))
              cell->set_refine_flag();
          mesh.execute_coarsening_and_refinement();
        }
      const Triangulation<dim> &source_mesh =
        mapping.get_degree() == 1 || dice.below(2) == 0 ? mesh : scene.mesh;
      places = {{random_place(dice, mapping, source_mesh, true),
                 random_place(dice, mapping, mesh, false)}};
      for (unsigned int i = 0; i < (dim == 2 ? 300 : 100); ++i)
        samples.push_back(random_place(dice, mapping, scene.mesh, false).point);

      problem = scene.problem();
      for (const Place<dim> &place : places)
        problem.excitations.emplace_back().point_sources = {{place.point}};
      if (scene.piston)
        problem.excitations.emplace_back().boundary_data =
          [id = *scene.piston](const BoundaryPoint<dim> &at) {
            return at.boundary_id == id ? 1. : 0.;
          };
      claims =
        is_automatic ? solve_automatically(accuracy) : solve_in_fixed_space();
      for (const Claim<dim> &claim : claims)
        {
          values.push_back(claim.field->point_values(samples));
          double square = 0;
          for (const Complex &value : values.back())
            square += std::norm(value);
          sizes.push_back(
            std::sqrt(square / static_cast<double>(samples.size())));
        }
    }

    /** ρ(a) u_a(b) = ρ(b) u_b(a). This and the next two return their defect
     * over what the claims allow. */
    double
    reciprocity() const
    {
      const Complex there = value_of(awkward_source, plain_source);
      const Complex back = value_of(plain_source, awkward_source);
      const double allowed_back = awkward_slack(plain_source, back);

      // A source on a soft wall has no field.
      if (sizes[awkward_source] == 0)
        return std::abs(back) / allowed_back;
      double least = std::numeric_limits<double>::max();
      for (const double density : densities_at(awkward_source))
        least =
          std::min(least,
                   std::abs(density * there - density_at(plain_source) * back) /
                     (density * slack(awkward_source, there) +
                      density_at(plain_source) * allowed_back));
      return least;
    }

    /** The piston's field at b is ρ(b) times the integral of u_b/ρ over it. */
    double
    piston_reciprocity() const
    {
      if (!scene.piston)
        return 0;
      const auto over_piston = [&](const auto &function) {
        return density_at(plain_source) *
               integrate_over_boundary(*claims[plain_source].field,
                                       [&](const Complex u,
                                           Complex,
                                           const Material &material,
                                           const auto id) {
                                         return id == *scene.piston ?
                                                  function(u) /
                                                    material.density :
                                                  0.;
                                       });
      };
      const Complex expected = over_piston([](const Complex u) { return u; });
      const Complex value = value_of(piston, plain_source);
      return std::abs(value - expected) /
             (slack(piston, value) + over_piston([&](const Complex u) {
                                       return Complex(slack(plain_source, u));
                                     }).real());
    }

    /** A source gives the power -Im u/ρ at its place, and a piston the integral
     * of Im(u)/ρ with the other sign. The walls and the layer take it. */
    double
    power_balance(const Run run) const
    {
      // In 3D, a source on an absorbing wall gives it infinite power.
      if (run >= claims.size() || sizes[run] == 0 ||
          scene.materials[0].wave_number.imag() != 0 ||
          (dim == 3 && run == awkward_source && places[run].clearance < 0.05))
        return 0;

      // The real part is the net power that leaves, the other its tolerance.
      const Complex balance = integrate_over_boundary(
        *claims[run].field,
        [&](const Complex u,
            Complex slope,
            const Material &material,
            const auto id) {
          const Complex ik = Complex(0, 1) * material.wave_number;
          if (id != 0)
            {
              const BoundaryCondition &wall = scene.conditions.at(id);
              slope =
                (run == piston && id == *scene.piston ? 1. : 0.) -
                (wall.kind == wall.impedance ? ik * wall.admittance * u : 0.);
            }
          return Complex(-(std::conj(u) * slope).imag(),
                         2 * slack(run, u) * std::abs(slope)) /
                 material.density;
        });
      if (run == piston)
        return std::abs(balance.real()) / balance.imag();

      const double given = -value_of(run, run).imag();
      const double allowed =
        run == awkward_source ? awkward_slack(run, given) : slack(run, given);
      double least = std::numeric_limits<double>::max();
      for (const double density : densities_at(run))
        least = std::min(least,
                         std::abs(balance.real() - given / density) /
                           (balance.imag() + allowed / density));
      return least;
    }

    Dice dice;
    const RandomScene<dim> scene;
    const bool is_automatic;
    const double accuracy;

  private:
    std::vector<Claim<dim>>
    solve_automatically(const double wanted) const
    {
      std::vector<HelmholtzSolution<dim>> solutions;
      try
        {
          solutions = solve_to_accuracy(
            scene.mesh,
            problem,
            {wanted, dim == 2 ? 3e4 : 2e4, MPI_COMM_WORLD, nullptr});
        }
      catch (const AccuracyNotReached<dim> &failure)
        {
          solutions = failure.solutions;
        }
      std::vector<Claim<dim>> result;
      result.reserve(solutions.size());
      for (const auto &solution : solutions)
        result.push_back(
          {solution.field, solution.error + solution.boundary_error});
      return result;
    }

    std::vector<Claim<dim>>
    solve_in_fixed_space()
    {
      const unsigned int p =
        dim == 2 ? 14 + dice.below(20) : dice.one_of({25U, 36U, 49U});
      dofs.distribute_dofs(
        FE_PlaneWave<dim>(p, Medium<dim>([this](const auto &cell) {
                            return scene.materials[cell->material_id()];
                          })));
      system.emplace(mapping, dofs, scene.conditions);
      PreconditionAdaptiveBDDC bddc;
      bddc.initialize(system->matrix(), make_subdomains(dofs));
      std::vector<Claim<dim>> result;
      for (const Excitation<dim> &excitation : problem.excitations)
        {
          VectorType solution;
          bddc.solve(solution, system->rhs(excitation), 1e-10);
          const auto field =
            std::make_shared<WaveField<dim>>(*system, excitation, solution);
          const double estimate = field->estimate_error().relative_error;
          result.push_back({field, estimate});
        }
      return result;
    }

    Complex
    value_of(const Run run, const Run place) const
    {
      return claims[run].field->point_values({places[place].point})[0];
    }

    /** The error that a run claims for a value. */
    double
    slack(const Run run, const Complex value) const
    {
      return claims[run].error * std::max(sizes[run], std::abs(value));
    }

    /** The same with what it claims on top of that at the awkward place. */
    double
    awkward_slack(const Run run, const Complex value) const
    {
      const double local = claims[run].field->estimate_point_errors(
        {places[awkward_source].point})[0];
      return slack(run, value) + local;
    }

    double
    density_at(const Run place) const
    {
      return scene.materials[places[place].material_id].density;
    }

    /** On a face, either side may count. tests/sources checks which. */
    std::vector<double>
    densities_at(const Run place) const
    {
      std::vector<double> densities{density_at(place)};
      if (places[place].clearance < (scene.is_curved ? 1e-3 : 1e-9))
        for (const Material &material : scene.materials)
          densities.push_back(material.density);
      return densities;
    }

    const MappingQ<dim> mapping;
    parallel::shared::Triangulation<dim> mesh;
    DoFHandler<dim> dofs;
    std::optional<HelmholtzSystem<dim>> system;
    HelmholtzProblem<dim> problem;
    std::array<Place<dim>, 2> places;
    std::vector<Claim<dim>> claims;

    /** Each field at these points, and its root mean square. */
    std::vector<Point<dim>> samples;
    std::vector<std::vector<Complex>> values;
    std::vector<double> sizes;
  };


  template <int dim>
  std::array<double, 5>
  defects_of(const Experiment<dim> &experiment)
  {
    return {{experiment.reciprocity(),
             experiment.piston_reciprocity(),
             experiment.power_balance(awkward_source),
             experiment.power_balance(plain_source),
             experiment.power_balance(piston)}};
  }


  template <int dim>
  void
  check_seed(const unsigned int seed)
  {
    const Experiment<dim> experiment(seed);
    const std::array<double, 5> defects = defects_of(experiment);
    const std::string name =
      std::to_string(dim) + "D seed " + std::to_string(seed);
    check_below(name + ", reciprocity", std::max(defects[0], defects[1]), 10);
    check_below(name + ", power",
                std::max({defects[2], defects[3], defects[4]}),
                10);
  }


  TEST_CASE(in_2d)
  {
    for (unsigned int seed = 1; seed <= 12; ++seed)
      check_seed<2>(seed);
  }


  TEST_CASE(beside_singular_corners)
  {
    for (const unsigned int seed : {114, 426, 922})
      check_seed<2>(seed);
  }


  TEST_CASE(in_3d)
  {
    check_seed<3>(3);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
