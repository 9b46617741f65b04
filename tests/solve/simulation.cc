// SPDX-License-Identifier: LGPL-2.1-or-later

// The Simulation, its choice of a method, and what it finds out about a fluid.

#include <deal.II/grid/grid_generator.h>

#include <dealpw/mesh.h>
#include <dealpw/simulation.h>
#include <dealpw/solve_to_accuracy.h>

#include <random>

#include "cases.h"
#include "methods/system_shape.h"
#include "problem/fluid_survey.h"

using namespace dealii;
using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  const Complex i(0, 1);

  class Log final : public Observer
  {
  public:
    void
    progress(const std::string & /*phase*/, const std::string &line) override
    {
      text += line + '\n';
    }

    void
    warn(const std::string &message) override
    {
      text += message + '\n';
    }

    std::string text;
  };


  template <int dim>
  Problem<dim>
  source_in_unit_box()
  {
    Problem<dim> problem;
    problem.box = create_unit_bounding_box<dim>();
    problem.fluid = Fluid<dim>::of({1});
    problem.sources.emplace_back().point_sources = {
      {0.43 * problem.box->vertex((1 << dim) - 1)}};
    return problem;
  }


  Problem<2>
  wave_on_triangles()
  {
    const auto mesh = std::make_shared<Triangulation<2>>();
    const MeshNames names =
      read_mesh(PROJECT_DIR "/examples/gallery/pac-man.msh", *mesh);
    Problem<2> problem;
    problem.mesh = mesh;
    problem.fluid = Fluid<2>::of({1});
    problem.conditions[names.boundaries.at("body")] = {
      BoundaryCondition::sound_hard};
    problem.sources.emplace_back().incident_direction = Point<2>(-1, -1);
    return problem;
  }


  /** A wave in a duct crosses a thin slab that no cell of the given mesh
   * follows. */
  TEST_CASE(thin_slabs)
  {
    std::mt19937 generator(1);
    const double k = 20;
    const double inside = 60;
    for (const unsigned int n_cells : {1, 3})
      for (const double thickness : {0.02, 0.002})
        {
          const double start =
            std::uniform_real_distribution<>(0.1, 0.8)(generator);
          Triangulation<2> mesh;
          GridGenerator::subdivided_hyper_cube(mesh, n_cells);
          for (const auto &face : mesh.active_face_iterators())
            if (face->at_boundary())
              face->set_boundary_id(face->center()[0] < 1e-9     ? 7 :
                                    face->center()[0] > 1 - 1e-9 ? 0 :
                                                                   1);

          HelmholtzProblem<2> problem;
          problem.medium = [=](const Point<2> &x, auto /*id*/) {
            return Material{x[0] > start && x[0] < start + thickness ? inside :
                                                                       k};
          };
          problem.conditions[1] = {BoundaryCondition::sound_hard};
          problem.excitations.emplace_back().boundary_data =
            [=](const BoundaryPoint<2> &point) {
              return point.boundary_id == 7 ? 2. * i * k : 0;
            };
          const Complex transmitted = std::exp(-i * k * (0.95 - thickness)) /
                                      (std::cos(inside * thickness) +
                                       0.5 * i * (inside / k + k / inside) *
                                         std::sin(inside * thickness));
          check_below("the field behind the slab",
                      std::abs(solve_to_accuracy(mesh, problem, {1e-4})[0]
                                   .field->point_values({{0.95, 0.5}})[0] /
                                 transmitted -
                               1.),
                      3e-4);
        }
  }


  /** No formula tells where a C++ function is not zero. The finer scan is that
   * for the wavelength. */
  TEST_CASE(a_scan_finds_a_narrow_source)
  {
    std::mt19937 generator(3);
    std::uniform_real_distribution<> place(0.1, 0.6);
    for (const auto &pair : {std::pair(10., 2e-3), std::pair(400., 1.5e-4)})
      {
        const auto [k, width] = pair;
        const Point<2> center{place(generator), place(generator)};
        Problem<2> problem = source_in_unit_box<2>();
        const Wave<2> loud =
          point_source_wave<2>(k, problem.sources[0].point_sources[0].position);
        problem.sources[0].volume_source = [center, square = width * width](
                                             const Point<2> &x) {
          const double exponent = x.distance_square(center) / square;
          return exponent < 16 ? std::exp(-exponent) / (numbers::PI * square) :
                                 0;
        };
        const Point<2> probe(0.9, 0.8);
        const Complex expected =
          loud(probe).value + std::exp(-k * k * width * width / 4) *
                                point_source_wave<2>(k, center)(probe).value;
        problem.probes = {probe};
        const Complex value = Simulation<2>(problem, {3e-3})
                                .solve(k)[0]
                                .field->point_values({probe})[0];
        check_below("the field of both sources",
                    std::abs(value / expected - 1.),
                    3e-3);
      }
  }


  /** The series of a fluid cylinder, with three times the wave number. */
  TEST_CASE(small_disc)
  {
    const Point<2> center(0.47, 0.52);
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh);
    HelmholtzProblem<2> problem;
    problem.medium = [&](const Point<2> &x, auto /*id*/) {
      return Material{x.distance(center) < 0.03 ? 60. : 20.};
    };
    const Wave<2> wave = plane_wave<2>(20., Point<2>(1, 0));
    problem.excitations.emplace_back().incident_wave = wave;

    const auto hankel = [](const double n, const double x) {
      return Complex(std::cyl_bessel_j(n, x), -std::cyl_neumann(n, x));
    };
    Complex scattered = 0;
    for (unsigned int n = 0; n < 8; ++n)
      {
        const Complex mismatch =
          hankel(n + 1, 0.6) * std::cyl_bessel_j(n, 1.8) -
          3. * hankel(n, 0.6) * std::cyl_bessel_j(n + 1, 1.8);
        scattered -= (n == 0 ? 1. : 2.) * std::pow(-i, n) * mismatch.real() /
                     mismatch * hankel(n, 8);
      }
    const Point<2> behind = center + Point<2>(0.4, 0);
    check_below("the field behind the disc",
                std::abs(solve_to_accuracy(mesh, problem, {1e-4})[0]
                           .field->point_values({behind})[0] -
                         wave(behind).value - wave(center).value * scattered),
                1e-4);
  }


  /** A function that looks samples up has a jump between each two, and a smooth
   * one has none. */
  TEST_CASE(breaks_of_a_function)
  {
    std::mt19937 generator(2);
    const std::array<unsigned int, 2> counts{{700, 61}};
    std::vector<double> speeds(std::size_t{counts[0]} * counts[1]);
    for (double &speed : speeds)
      speed = std::uniform_real_distribution<>(1500, 5500)(generator);
    // In the left half, each column differs from the one before in one row
    // only.
    for (std::size_t i = counts[1]; i < speeds.size() / 2; ++i)
      if (i % counts[1] != 7 * (i / counts[1]) % counts[1])
        speeds[i] = speeds[i - counts[1]];
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh);
    const dealpw::internal::Box box{{}, {{1, 1, 0}}};

    const Fluid<2> model{[&](const FluidPoint<2> &point) {
      const auto index = [&](const unsigned int d) {
        return static_cast<std::size_t>(point.position[d] * counts[d]);
      };
      return Substance{speeds[index(0) * counts[1] + index(1)]};
    }};
    const Fluid<2> with_disc{[&](const FluidPoint<2> &point) {
      return point.position.distance({0.3, 0.6}) < 0.02 ? Substance{340} :
                                                          model.at(point);
    }};
    const dealpw::internal::GridLines breaks =
      dealpw::internal::find_breaks(model, mesh, box);
    check("constant between them, but not with a disc",
          dealpw::internal::is_sampled_model(model, box, breaks) &&
            !dealpw::internal::is_sampled_model(with_disc, box, breaks));
    for (unsigned int d = 0; d < 2; ++d)
      {
        double offset = 0;
        for (std::size_t n = 0; n < breaks[d].size(); ++n)
          offset = std::max(offset,
                            std::abs(breaks[d][n] -
                                     static_cast<double>(n + 1) / counts[d]));
        check("all planes between the samples",
              breaks[d].size() + 1 == counts[d]);
        check_below("their places", offset, 1e-12);
      }

    const Fluid<2> smooth{[](const FluidPoint<2> &point) {
      return Substance{2 + std::sin(90 * point.position[0]),
                       point.position.distance({0.5, 0.4}) < 0.3 ? 2. : 1.};
    }};
    for (const auto &planes : dealpw::internal::find_breaks(smooth, mesh, box))
      check("none in a smooth fluid or at a disc", planes.empty());
  }


  template <int dim>
  SolveRecord
  check_offer(const std::string &name,
              const Problem<dim> &problem,
              const double angular_frequency)
  {
    Log log;
    const SolveRecord record = Simulation<dim>(problem, {1e-2, name}, &log)
                                 .solve(angular_frequency)[0]
                                 .record;
    for (const Offer &offer : record.offers)
      if (offer.discretization == name)
        check_within(name + ", predicted over counted unknowns",
                     offer.unknowns / static_cast<double>(record.unknowns),
                     0.5,
                     2);
      else
        check("the others decline", !offer.refusal.empty());
    check("the method that was named", record.discretization == name);
    return record;
  }


  TEST_CASE(predicted_work)
  {
    for (const char *const name : {"plane waves", "face modes"})
      {
        check_offer(name, source_in_unit_box<2>(), 150);
        check_offer(name, source_in_unit_box<3>(), 8);
      }
    check_offer("polynomials", wave_on_triangles(), 9);

    // The steps of CG with diagonal blocks grow with the cells across the box.
    for (const unsigned int n : {6, 24})
      {
        Options options{1e-2};
        options.cells = {n, n};
        options.directions = 24;
        options.solver.method = SolverOptions::blocks;
        options.solver.tolerance = 1e-4;
        const Problem<2> problem = source_in_unit_box<2>();
        Log log;
        const double steps = Simulation<2>(problem, options, &log)
                               .solve(8. * n)[0]
                               .record.iterations;
        dealpw::internal::SystemShape shape = dealpw::internal::shape_of_box<2>(
          {std::make_shared<dealpw::internal::PreparedProblem<2>>(problem,
                                                                  options),
           8. * n,
           &log},
          {{1. * n, 1. * n}});
        shape.tolerance = 1e-4;
        check_within(
          "predicted over counted steps",
          dealpw::internal::cost_of(SolverOptions::blocks, shape).steps / steps,
          0.5,
          2);
      }
  }


  TEST_CASE(choice)
  {
    const auto cheapest = [](const Problem<2> &problem,
                             const double angular_frequency) {
      Offer best{{}, {}, std::numeric_limits<double>::max()};
      for (const Offer &offer :
           Simulation<2>(problem).offers(angular_frequency))
        best =
          offer.refusal.empty() && offer.seconds < best.seconds ? offer : best;
      return best.discretization;
    };
    Problem<2> problem = source_in_unit_box<2>();
    check("a large empty box", cheapest(problem, 3000) == "plane waves");
    check("a mesh of triangles",
          cheapest(wave_on_triangles(), 20) == "polynomials");

    problem.fluid = {[](const FluidPoint<2> &point) {
      return Substance{1 + point.position[1]};
    }};
    check("a medium that varies", cheapest(problem, 100) == "face modes");

    Options options;
    options.directions = 20;
    problem.sources[0].volume_source = [](const Point<2> & /*point*/) {
      return 1.;
    };
    check_throws("no method is left", "take no volume source", [&] {
      Simulation<2>(problem, options).solve(10);
    });
    options.degree = 4;
    check_throws("settings of two methods",
                 "both plane waves and face modes",
                 [&] { Simulation<2>(problem, options); });
    check_throws("an unknown method",
                 "one of polynomials, plane waves, face modes",
                 [&] {
                   Simulation<2>(problem, {1e-3, "rays"});
                 });
  }


  /** No degree resolves the corner at PAC-MAN's mouth to 1e-6, but halving
   * cells does. */
  TEST_CASE(handing_over)
  {
    const Problem<2> problem = wave_on_triangles();
    Log log;
    check_throws<SolverFailure>(
      "polynomials alone stall", "was not reached", [&] {
        Simulation<2>(problem, {2e-6, "polynomials"}, &log).solve(1);
      });

    const Solution<2> solution =
      Simulation<2>(problem, {2e-6}, &log).solve(1)[0];
    check("the next method takes over",
          log.text.find("take over") != std::string::npos &&
            solution.record.discretization != "polynomials");
    check("it meets the accuracy", solution.record.accuracy_met == true);
  }


  TEST_CASE(bad_input)
  {
    const auto refuses =
      [](const std::string &phrase,
         const std::function<void(Problem<2> &, Options &)> &spoil) {
        Problem<2> problem = source_in_unit_box<2>();
        Options options;
        spoil(problem, options);
        check_throws(phrase, phrase, [&] {
          Simulation<2>(problem, options).solve(10);
        });
      };
    refuses("a box or a mesh",
            [](auto &problem, auto & /*options*/) { problem.box.reset(); });
    refuses("at least one source",
            [](auto &problem, auto & /*options*/) { problem.sources.clear(); });
    refuses("the wave speed is -1", [](auto &problem, auto & /*options*/) {
      problem.fluid = Fluid<2>::of({-1});
    });
    refuses("the probe at (2, 2)", [](auto &problem, auto & /*options*/) {
      problem.probes = {{2, 2}};
    });
    refuses("a positive number for each axis",
            [](auto & /*problem*/, auto &options) { options.cells = {4}; });
    refuses("but the problem has none", [](auto &problem, auto &options) {
      problem.has_absorbing_layer = false;
      options.layer_cells = 2;
    });
    check_throws("a frequency of zero", "must be positive", [] {
      Simulation<2>(source_in_unit_box<2>()).solve(0);
    });
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
