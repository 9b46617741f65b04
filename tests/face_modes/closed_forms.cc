// SPDX-License-Identifier: LGPL-2.1-or-later

// Face modes against fields in closed form. Each must reach the accuracy that
// its cells were asked for, and its estimate must be near its error.

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/solver_cg.h>

#include <dealpw/direct_solver.h>
#include <dealpw/face_mode_system.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <random>

#include "base/text.h"
#include "cases.h"
#include "methods/face_modes/local/radial_table.h"
#include "problem/waves/green_function.h"

using namespace dealii;
using namespace dealpw;
using namespace dealpw::tests;
using dealpw::internal::join;

namespace
{
  constexpr Complex i_unit(0, 1);

  template <int dim>
  struct Scene
  {
    /** Equal cells that fill [lower, upper] along every axis. */
    void
    make_box(const unsigned int n_cells,
             const double lower = 0,
             const double upper = 1)
    {
      GridGenerator::subdivided_hyper_cube(mesh, n_cells, lower, upper, true);
    }

    void
    set_medium(const std::function<Material(const Point<dim> &)> &material)
    {
      medium.material = [material](const auto & /*cell*/, const Point<dim> &x) {
        return material(x);
      };
    }

    void
    refine_near(const Point<dim> &point)
    {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() &&
            cell->center().distance(point) < cell->diameter() / 2)
          cell->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
    }

    void
    assemble(const FaceModeSettings &settings,
             const unsigned int mapping_degree = 1)
    {
      accuracy = settings.accuracy;
      system.emplace(
        MappingQ<dim>(mapping_degree), mesh, medium, walls, settings);
      preconditioner.initialize(system->matrix(),
                                make_subdomains(*system),
                                bddc);
    }

    WaveField<dim>
    solve(const Excitation<dim> &excitation) const
    {
      VectorType solution;
      preconditioner.solve(solution, system->rhs(excitation), 1e-10);
      return {*system, excitation, solution};
    }

    /** The prediction may miss by `slack`, where the field is singular. */
    void
    check_field(const std::string &name,
                const Excitation<dim> &excitation,
                const Wave<dim> &exact,
                const double slack = 2) const
    {
      const WaveField<dim> field = solve(excitation);
      const double error = field.relative_l2_error(exact);
      const ErrorEstimate estimate = field.estimate_error();
      check_below(name, error, slack * accuracy);
      if (error > accuracy / 100)
        check_within(name + ", estimate over error",
                     std::hypot(estimate.relative_error,
                                medium.layer ? estimate.boundary_error : 0) /
                       error,
                     0.2,
                     20);
    }

    parallel::distributed::Triangulation<dim> mesh{MPI_COMM_WORLD};
    VaryingMedium<dim> medium;
    BoundaryConditions walls;
    BDDCSettings bddc;
    double accuracy = 0;
    std::optional<FaceModeSystem<dim>> system;
    PreconditionAdaptiveBDDC preconditioner;
  };


  const BoundaryConditions mixed_walls = {
    {0, {BoundaryCondition::sound_soft}},
    {1, {BoundaryCondition::impedance, {0.4, 0.2}}},
    {2, {BoundaryCondition::sound_hard}}};


  /** κ² = κ₀² + 2α² sech²(αx) reflects nothing (Pöschl and Teller). */
  template <int dim>
  void
  check_reflectionless_well(const double k, const FaceModeSettings &settings)
  {
    const double alpha = k / 4;
    const Point<3> direction(0.6, dim == 2 ? 0.8 : 0.64, dim == 2 ? 0 : 0.48);
    Scene<dim> scene;
    scene.make_box(dim == 2 ? 9 : 2, -0.5, 0.5);
    scene.set_medium([=](const Point<dim> &x) {
      return Material{
        std::sqrt(k * k + 2 * std::pow(alpha / std::cosh(alpha * x[0]), 2))};
    });
    scene.walls = mixed_walls;
    scene.assemble(settings);

    Excitation<dim> excitation;
    excitation.boundary_wave = [=](const Point<dim> &x) {
      Tensor<1, dim> wave_vector;
      for (unsigned int a = 0; a < dim; ++a)
        wave_vector[a] = k * direction[a];
      const Complex phase = std::exp(i_unit * (wave_vector * x));
      WaveSample<dim> u{
        (i_unit * wave_vector[0] - alpha * std::tanh(alpha * x[0])) * phase,
        {}};
      u.gradient = i_unit * u.value * wave_vector;
      u.gradient[0] -= std::pow(alpha / std::cosh(alpha * x[0]), 2) * phase;
      return u;
    };
    scene.check_field(join("well in ", dim, "D to ", settings.accuracy),
                      excitation,
                      excitation.boundary_wave);
  }


  /** A plane wave solves any equation with the right f, here for ρ = exp(b·x).
   */
  template <int dim>
  void
  check_manufactured_wave(const std::string &name,
                          Scene<dim> &scene,
                          const double k,
                          const double accuracy,
                          const unsigned int mapping_degree)
  {
    Point<dim> slope;
    slope[0] = 0.7;
    slope[dim - 1] = -0.4;
    const auto material = [=](const Point<dim> &x) {
      return Material{k * (1 + 0.2 * std::sin(3 * x[0] + x[1])) *
                        Complex(1, -0.02 * x[1] * x[1]),
                      900 * std::exp(slope * x)};
    };
    scene.set_medium(material);
    scene.assemble({accuracy}, mapping_degree);

    const Wave<dim> wave =
      plane_wave<dim>(k, slope + Point<dim>::unit_vector(1));
    Excitation<dim> excitation;
    excitation.boundary_wave = wave;
    excitation.volume_source = [=](const Point<dim> &x) {
      const WaveSample<dim> u = wave(x);
      return (k * k - std::pow(material(x).wave_number, 2)) * u.value +
             u.gradient * slope;
    };
    scene.check_field(name, excitation, wave);
  }


  template <int dim>
  Wave<dim>
  sum_of_poles(const double k, const std::vector<PointSource<dim>> &poles)
  {
    return [=](const Point<dim> &x) {
      WaveSample<dim> sum{};
      for (const auto &[position, amplitude] : poles)
        {
          const WaveSample<dim> u = point_source_wave<dim>(k, position)(x);
          sum = {sum.value + amplitude * u.value,
                 sum.gradient + amplitude * u.gradient};
        }
      return sum;
    };
  }


  /** The unit square with a layer around it, but for a floor at y = 0. */
  void
  make_half_space(Scene<2> &scene, const BoundaryCondition &floor)
  {
    GridGenerator::subdivided_hyper_rectangle(
      scene.mesh, {8, 6}, {-0.5, 0}, {1.5, 1.5}, true);
    scene.medium.layer = {BoundingBox<2>({{0, 0}, {1, 1}}), 1};
    scene.walls = {{2, floor}};
  }
} // namespace


TEST_CASE(smooth_medium)
{
  for (const double accuracy : {1e-2, 1e-4, 1e-7})
    check_reflectionless_well<2>(80, {accuracy});
  for (const double accuracy : {1e-2, 1e-4})
    check_reflectionless_well<3>(10, {accuracy});
}


TEST_CASE(volume_source_on_curved_and_hanging_cells)
{
  Scene<2> ring;
  GridGenerator::hyper_shell(ring.mesh, {}, 0.4, 1, 7, true);
  ring.refine_near({0.7, 0.2});
  ring.refine_near({0.5, 0.1});
  ring.walls = {{0, {BoundaryCondition::sound_soft}}};
  check_manufactured_wave("ring", ring, 25, 1e-5, 8);

  // The cells of a ball meet in many orientations.
  Scene<3> ball;
  GridGenerator::hyper_ball(ball.mesh);
  ball.refine_near({0.7, 0, 0});
  check_manufactured_wave("ball", ball, 3, 3e-3, 3);
}


TEST_CASE(resonant_cells)
{
  // Each cell, and each of its quarters, has a resonance with hard and with
  // soft sides.
  const double k = 8 * numbers::PI * std::sqrt(2.);
  Scene<2> scene;
  scene.make_box(4);
  scene.set_medium([=](const auto & /*x*/) { return Material{k}; });
  scene.assemble({1e-6, 4, 12, 24});
  Excitation<2> excitation;
  excitation.boundary_wave = plane_wave<2>(k, Point<2>(1, 1));
  check_below(
    "error",
    scene.solve(excitation).relative_l2_error(excitation.boundary_wave),
    1e-6);
}


TEST_CASE(point_sources_over_a_floor)
{
  constexpr double k = 30;
  for (const double sign : {1, -1})
    {
      Scene<2> scene;
      make_half_space(scene,
                      {sign > 0 ? BoundaryCondition::sound_hard :
                                  BoundaryCondition::sound_soft});
      scene.set_medium([](const auto & /*x*/) { return Material{k}; });
      scene.assemble({1e-4});
      for (const Point<2> &x :
           std::vector<Point<2>>{{0.37, 0.61},
                                 {0.5, 0.5},
                                 {0.5001, 0.3},
                                 {0.25, 0.003},
                                 {1, 1},
                                 {0.6, sign > 0 ? 0 : 0.05}})
        {
          Excitation<2> excitation;
          excitation.point_sources = {{x, i_unit}};
          scene.check_field(
            join("source at ", x, " with image ", sign),
            excitation,
            sum_of_poles<2>(k, {{x, i_unit}, {{x[0], -x[1]}, sign * i_unit}}));
        }
    }
}


TEST_CASE(point_sources_at_a_density_jump)
{
  // With one speed, the jump reflects all angles alike, as an image does.
  constexpr double k = 30;
  constexpr double reflection = (3. - 1) / (3 + 1);
  for (const double level : {0.5, 0.58})
    {
      Scene<2> scene;
      scene.make_box(8, -0.5, 1.5);
      scene.medium.layer = {BoundingBox<2>({{0, 0}, {1, 1}}), 1};
      scene.set_medium([=](const Point<2> &x) {
        return Material{k, x[1] > level ? 1. : 3.};
      });
      scene.medium.breaks[1] = {level};
      scene.medium.is_constant_between_breaks = true;
      scene.assemble({1e-4});
      for (const Point<2> &x : std::vector<Point<2>>{{0.37, level},
                                                     {0.5, level},
                                                     {0.4, level + 0.1},
                                                     {0.49, level + 0.01}})
        {
          const Wave<2> above =
            sum_of_poles<2>(k, {{x}, {{x[0], 2 * level - x[1]}, reflection}});
          const Wave<2> below = sum_of_poles<2>(k, {{x, 1 + reflection}});
          Excitation<2> excitation;
          excitation.point_sources = {{x}};
          scene.check_field(
            join("source at ", x),
            excitation,
            [&](const Point<2> &y) {
              return y[1] > level ? above(y) : below(y);
            },
            x[1] == level + 0.01 ? 100 : 2);
        }
    }
}


TEST_CASE(array_in_a_cube)
{
  constexpr double k = 8;
  Scene<3> scene;
  scene.make_box(2);
  scene.set_medium([](const auto & /*x*/) { return Material{k}; });
  scene.walls = {{4, {BoundaryCondition::sound_hard}}};
  scene.assemble({1e-2});
  Excitation<3> excitation;
  excitation.point_sources = {{{0.5, 0.5, 0.5}, 1}, {{0.3, 0.7, 0.45}, i_unit}};
  excitation.boundary_wave = sum_of_poles<3>(k, excitation.point_sources);
  scene.check_field("two sources", excitation, excitation.boundary_wave);
}


TEST_CASE(incident_wave_on_a_floor_with_a_coating)
{
  // Over a hard floor, the field in the coating goes as cos(κ_y y).
  constexpr double k = 25;
  constexpr double depth = 0.13;
  const Material coating{1.6 * k, 2.5};
  Scene<2> scene;
  make_half_space(scene, {BoundaryCondition::sound_hard});
  scene.set_medium(
    [=](const Point<2> &x) { return x[1] < depth ? coating : Material{k}; });
  scene.medium.breaks[1] = {depth};
  scene.assemble({1e-5});

  const Complex inner =
    std::sqrt(std::pow(coating.wave_number, 2) - std::pow(0.6 * k, 2));
  const Complex value = std::cos(inner * depth);
  const Complex slope =
    -inner * std::sin(inner * depth) / (coating.density * 0.8 * k);
  const Complex amplitude =
    2. * std::exp(i_unit * 0.8 * k * depth) / (value - i_unit * slope);
  Excitation<2> excitation;
  excitation.incident_wave = plane_wave<2>(k, Point<2>(0.6, -0.8));
  scene.check_field("total field", excitation, [=](const Point<2> &x) {
    const double phase = 0.8 * k * (x[1] - depth);
    return WaveSample<2>{amplitude * std::exp(-i_unit * 0.6 * k * x[0]) *
                           (x[1] < depth ? std::cos(inner * x[1]) :
                                           value * std::cos(phase) +
                                             slope * std::sin(phase)),
                         {}};
  });
}


TEST_CASE(far_field_of_a_gaussian_source)
{
  // It is that of a point source, times the Fourier transform of the Gaussian.
  constexpr double k = 30;
  constexpr double width = 0.06;
  const Point<2> center(0.45, 0.52);
  Scene<2> scene;
  scene.make_box(8, -0.5, 1.5);
  scene.medium.layer = {BoundingBox<2>({{0, 0}, {1, 1}}), 1};
  scene.set_medium([](const auto & /*x*/) { return Material{k}; });
  scene.assemble({1e-5});
  Excitation<2> excitation;
  excitation.volume_source = [&](const Point<2> &x) {
    return Complex(std::exp(-x.distance_square(center) / (2 * width * width)) /
                   (2 * numbers::PI * width * width));
  };
  const Point<2> direction(0.6, -0.8);
  const Complex expected =
    std::exp(i_unit * k * (direction * center) - std::pow(k * width, 2) / 2) /
    std::sqrt(8 * numbers::PI * i_unit * k);
  check_below(
    "far field",
    std::abs(scene.solve(excitation).far_field({direction})[0] / expected - 1.),
    1e-4);
}


TEST_CASE(solvers_agree_in_a_random_medium)
{
  constexpr unsigned int n_samples = 30;
  std::mt19937 random(7);
  std::vector<Material> samples(std::size_t{n_samples} * n_samples);
  for (Material &sample : samples)
    sample = {20 + static_cast<double>(random() % 30),
              1 + static_cast<double>(random() % 10) / 10};
  Scene<2> scene;
  scene.make_box(15);
  scene.set_medium([&](const Point<2> &x) {
    const auto index = [](const double t) {
      return std::min(n_samples - 1, static_cast<unsigned int>(t * n_samples));
    };
    return samples[index(x[0]) + n_samples * index(x[1])];
  });
  for (unsigned int i = 1; i < n_samples; ++i)
    for (std::vector<double> &planes : scene.medium.breaks)
      planes.push_back(1. * i / n_samples);
  scene.medium.is_constant_between_breaks = true;
  scene.bddc.threshold = 2;
  scene.assemble({1e-2});

  Excitation<2> excitation;
  excitation.point_sources = {{{0.31, 0.42}}};
  const VectorType rhs = scene.system->rhs(excitation);
  VectorType iterated(rhs);
  iterated = 0;
  SolverControl control(25, 1e-9 * rhs.l2_norm());
  SolverCG<VectorType>(control).solve(scene.system->matrix(),
                                      iterated,
                                      rhs,
                                      scene.preconditioner);
  VectorType direct;
  DirectSolver(scene.system->matrix()).solve(direct, rhs);
  iterated -= direct;
  check_below("CG against the direct solver",
              iterated.l2_norm() / direct.l2_norm(),
              1e-6);

  VectorType solution;
  const SolveReport report = scene.preconditioner.solve(solution, rhs);
  check_within("the least eigenvalue", report.lambda_min, 0.99, 1.5);
}


TEST_CASE(table_of_the_green_function)
{
  double error = 0;
  for (const int dim : {2, 3})
    for (const Complex k : {Complex(0.01), Complex(70), Complex(300, -40)})
      {
        dealpw::internal::face_modes::RadialTable table(dim, k, 1);
        for (int step = 0; step < 900; ++step)
          {
            const double r = 1e-3 * std::pow(1.009, step);
            const dealpw::internal::GreenFunction green(dim, k, r * r);
            error = std::max({error,
                              std::abs(table.value(r) / green.value - 1.),
                              std::abs(table.slope(r) / green.slope - 1.)});
          }
      }
  check_below("against single evaluations", error, 1e-11);
}


TEST_CASE(bad_input)
{
  Scene<2> scene;
  scene.make_box(2);
  check_throws("no medium", "no function", [&] { scene.assemble({}); });
  scene.set_medium(
    [](const Point<2> &x) { return Material{x[0] < 0.9 ? 5. : -5.}; });
  check_throws("a negative wave number", "positive real part", [&] {
    scene.assemble({});
  });
  scene.set_medium([](const auto & /*x*/) { return Material{5}; });
  check_throws("degree 0", "degree from 1", [&] {
    scene.assemble({1e-3, 2, 0});
  });
  scene.walls = {{9, {}}};
  check_throws("an unknown id", "boundary id 9", [&] { scene.assemble({}); });
  scene.walls = {};
  scene.assemble({});

  Excitation<2> excitation;
  excitation.point_sources = {{{2, 0}}};
  check_throws("a source outside", "outside the mesh", [&] {
    scene.solve(excitation);
  });
  excitation = {};
  excitation.volume_source = [](const Point<2> &x) {
    return Complex(std::sqrt(x[0] - 0.1));
  };
  check_throws("a source that is no number", "not finite", [&] {
    scene.solve(excitation);
  });

  Scene<2> single;
  single.make_box(1);
  single.medium = scene.medium;
  check_throws("one cell", "no neighbor", [&] { single.assemble({}); });
}


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 2);
  return run_cases(argc, argv);
}
