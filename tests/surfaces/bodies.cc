// SPDX-License-Identifier: LGPL-2.1-or-later

// Bodies that the mesh ignores: the points of cut cells against exact measures,
// and fields against closed forms and mirror images.

#include <deal.II/grid/grid_generator.h>

#include <dealpw/solve_to_accuracy.h>

#include "cases.h"
#include "geometry/surfaces/cut_cell.h"
#include "sample_surfaces.h"

using namespace dealii;
using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  constexpr types::boundary_id body_id = 10;

  template <int dim>
  Bodies<dim>
  bodies_of(Surface<dim> surface,
            const typename Bodies<dim>::Fluid fluid = Bodies<dim>::outside)
  {
    surface.boundary_ids.assign(surface.facets.size(), body_id);
    return Bodies<dim>(surface, fluid);
  }


  Surface<2>
  polygon(const std::vector<Point<2>> &corners)
  {
    Surface<2> surface;
    for (std::size_t i = 0; i < corners.size(); ++i)
      add_facet<2>(surface, {{corners[i], corners[(i + 1) % corners.size()]}});
    return surface;
  }


  template <int dim>
  Point<dim>
  turned(Point<dim> point, const double angle)
  {
    for (unsigned int a = 0; a + 1 < dim; ++a)
      std::tie(point[a], point[a + 1]) =
        std::pair(std::cos(angle) * point[a] - std::sin(angle) * point[a + 1],
                  std::sin(angle) * point[a] + std::cos(angle) * point[a + 1]);
    return point;
  }


  /** A cube of width 1 around the origin, stretched along x and then turned. */
  template <int dim>
  Surface<dim>
  slab(const double thickness,
       const double angle,
       const Tensor<1, dim> &shift = {})
  {
    Surface<dim> surface;
    if constexpr (dim == 2)
      surface = polygon({{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}});
    else
      add_cube(surface, {-0.5, -0.5, -0.5}, 1);
    for (Point<dim> &vertex : surface.vertices)
      {
        vertex[0] *= thickness;
        vertex = turned(vertex, angle) + shift;
      }
    return surface;
  }


  /** The cube from -1 to 1, with deal.II's boundary ids. */
  template <int dim>
  Triangulation<dim>
  box_mesh(const unsigned int n_cells)
  {
    Triangulation<dim> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, n_cells, -1, 1, true);
    return mesh;
  }


  template <int dim>
  HelmholtzProblem<dim>
  problem_with(const Bodies<dim> &bodies, const double wave_number)
  {
    HelmholtzProblem<dim> problem;
    problem.medium = [=](const auto &, auto) { return Material{wave_number}; };
    problem.bodies = bodies;
    problem.excitations.emplace_back();
    return problem;
  }


  template <int dim>
  HelmholtzSolution<dim>
  solve(const HelmholtzProblem<dim> &problem,
        const double accuracy,
        const unsigned int n_cells = 4)
  {
    return solve_to_accuracy(box_mesh<dim>(n_cells),
                             problem,
                             {accuracy, 1e6, MPI_COMM_WORLD, nullptr})[0];
  }


  /** By the divergence theorem, the points of all cells give the fluid's
   * volume. */
  template <int dim>
  void
  check_measures(const unsigned int seed)
  {
    // Half of the slabs have walls on the faces of cells, or a hair beside
    // them.
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> unit;
    const bool is_aligned = seed % 2 == 0;
    const bool is_room = seed % 3 == 0;
    const double thickness = seed % 5 == 0 ? 1e-4 : 1;
    Tensor<1, dim> shift;
    for (unsigned int a = 0; a < dim; ++a)
      shift[a] =
        is_aligned ?
          std::array<double, 4>{{0, 1e-13, -3e-6, 0.25}}[random() % 4] :
          0.1 * unit(random);
    const Bodies<dim> bodies =
      bodies_of(slab<dim>(thickness, is_aligned ? 0 : 3 * unit(random), shift),
                is_room ? Bodies<dim>::inside : Bodies<dim>::outside);

    double volume = 0;
    double area = 0;
    double greatest_gap = 0;
    const Triangulation<dim> mesh = box_mesh<dim>(4);
    for (const auto &cell : mesh.active_cell_iterators())
      {
        const dealpw::internal::CutCell<dim> cut(bodies.geometry(), cell, 5);
        if (cut.walls.empty())
          {
            volume += cut.is_solid ? 0 : cell->measure();
            continue;
          }
        area += cut.walls.at(body_id).area();
        const dealpw::internal::FacePoints<dim> outline = cut.outline();
        Tensor<1, dim> gap;
        for (std::size_t q = 0; q < outline.points.size(); ++q)
          {
            const Tensor<1, dim> element =
              std::pow(outline.root_weights[q], 2) * outline.normals[q];
            volume += (outline.points[q] - cell->center()) * element / dim;
            gap += element;
          }
        greatest_gap = std::max(greatest_gap, gap.norm());
      }

    const std::string name = join("seed ", seed, " in ", dim, "D: ");
    check_below(name + "volume",
                std::abs(volume -
                         (is_room ? thickness : (1 << dim) - thickness)),
                1e-6);
    check_below(name + "area",
                std::abs(area - 2 - 2 * (dim - 1) * thickness),
                1e-6);
    check_below(name + "each outline is closed", greatest_gap, 1e-6);
  }


  /** A pole inside a body is an exact field around it. */
  template <int dim>
  void
  check_radiation(const std::string &name,
                  const Bodies<dim> &bodies,
                  const BoundaryCondition &wall,
                  const Point<dim> &pole,
                  const double wave_number,
                  const double accuracy)
  {
    HelmholtzProblem<dim> problem = problem_with(bodies, wave_number);
    problem.conditions[body_id] = wall;
    const Wave<dim> exact = point_source_wave<dim>(wave_number, pole);
    problem.excitations[0].boundary_wave = exact;
    const HelmholtzSolution<dim> solution = solve(problem, accuracy);
    check(name + " is said to be accurate", solution.is_accurate);
    check_below(name, solution.field->relative_l2_error(exact), accuracy);
  }


  double
  relative_distance(const std::vector<Complex> &values,
                    const std::vector<Complex> &expected)
  {
    double error = 0;
    double norm = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      {
        error += std::norm(values[i] - expected[i]);
        norm += std::norm(expected[i]);
      }
    return std::sqrt(error / norm);
  }
} // namespace


TEST_CASE(cut_cells_have_exact_measures)
{
  for (unsigned int seed = 1; seed <= 30; ++seed)
    {
      check_measures<2>(seed);
      check_measures<3>(seed);
    }
}


TEST_CASE(random_bodies_radiate_an_exact_field)
{
  const std::array<BoundaryCondition, 3> walls{
    {{BoundaryCondition::sound_hard},
     {BoundaryCondition::sound_soft},
     {BoundaryCondition::impedance, {0.3, 0.4}}}};
  for (unsigned int seed = 0; seed < 6; ++seed)
    {
      // The last ones reach beyond the mesh.
      std::mt19937 random(seed);
      std::uniform_real_distribution<double> unit;
      const Point<2> center(0.12 * seed, 0.1 * unit(random));
      std::vector<Point<2>> corners;
      for (unsigned int i = 0; i < 5; ++i)
        corners.push_back(center + turned(Point<2>(0.4 + 0.4 * unit(random), 0),
                                          1.25 * i + 0.3 * unit(random)));
      check_radiation(join("polygon ", seed),
                      bodies_of(polygon(corners)),
                      walls[seed % 3],
                      center,
                      2 + 4. * seed,
                      1e-4);
    }
}


TEST_CASE(a_sphere_radiates_an_exact_field)
{
  Surface<3> sphere;
  add_sphere(sphere, {0.03, 0, 0}, 0.7, 40);
  check_radiation<3>("sphere",
                     bodies_of(sphere),
                     {BoundaryCondition::sound_hard},
                     {0.1, 0.05, 0},
                     3,
                     1e-2);
}


TEST_CASE(a_turned_room_has_its_standing_wave)
{
  // One wall vibrates, and sends a plane wave to and fro.
  const double k = 11;
  const double angle = 0.4;
  const Tensor<1, 2> along = turned(Point<2>(1, 0), angle);
  HelmholtzProblem<2> problem =
    problem_with(bodies_of(slab<2>(1, angle), Bodies<2>::inside), k);
  problem.excitations[0].boundary_data = [&](const BoundaryPoint<2> &point) {
    return point.normal * along > 0.9 ? 1. : 0.;
  };
  const Wave<2> exact = [&](const Point<2> &point) {
    return WaveSample<2>{-std::cos(k * (point * along + 0.5)) /
                           (k * std::sin(k)),
                         {}};
  };

  const auto field = solve(problem, 1e-5).field;
  check_below("in the room", field->relative_l2_error(exact), 1e-5);
  const std::vector<Point<2>> on_walls{turned(Point<2>(0.5, 0.1), angle),
                                       turned(Point<2>(-0.5, 0.5), angle)};
  check_below("on a wall and in a corner",
              relative_distance(field->point_values(on_walls),
                                {exact(on_walls[0]).value,
                                 exact(on_walls[1]).value}),
              1e-4);
  check_throws("outside", "inside a body", [&] {
    field->point_values({Point<2>(0.9, 0.9)});
  });
}


TEST_CASE(a_thin_plate_keeps_its_sides_apart)
{
  // The plate closes a duct, so the wave is reflected and the far side is
  // silent.
  const double k = 9;
  const double x = 0.13;
  HelmholtzProblem<2> problem = problem_with(
    bodies_of(polygon({{x, -2}, {x + 0.02, -2}, {x + 0.02, 2}, {x, 2}})), k);
  problem.conditions = {{2, {BoundaryCondition::sound_hard}},
                        {3, {BoundaryCondition::sound_hard}}};
  problem.excitations[0].boundary_data = [&](const BoundaryPoint<2> &point) {
    return point.boundary_id == 0 ?
             Complex(0, k) * std::exp(Complex(0, k * (1 + x))) :
             0.;
  };
  const Wave<2> exact = [&](const Point<2> &point) {
    return WaveSample<2>{point[0] < x + 0.01 ? std::cos(k * (point[0] - x)) : 0,
                         {}};
  };
  check_below("error",
              solve(problem, 1e-4).field->relative_l2_error(exact),
              1e-4);
}


TEST_CASE(narrow_and_slight_features_of_a_duct_count)
{
  // A unit wave enters at x = -1. Plane waves in each part give the one that
  // leaves.
  const double k = 7.5;
  const auto transmitted = [&](std::vector<Point<2>> top) {
    top.insert(top.end(), {{-2, 0.1}, {-2, 0}, {2, 0}});
    HelmholtzProblem<2> problem =
      problem_with(bodies_of(polygon(top), Bodies<2>::inside), k);
    problem.excitations[0].boundary_data = [&](const BoundaryPoint<2> &point) {
      return point.boundary_id == 0 ? Complex(0, 2 * k) : 0.;
    };
    return std::abs(
      solve(problem, 1e-3).field->point_values({Point<2>(0.9, 0.05)})[0]);
  };

  // The branch's mouth lengthens it by about one and a half widths.
  const double branch = 1 / std::abs(Complex(1, 0.01 * std::tan(k * 0.203)));
  check_below(
    "a side branch",
    std::abs(transmitted(
               {{2, 0.1}, {0.302, 0.1}, {0.302, 0.3}, {0.3, 0.3}, {0.3, 0.1}}) -
             branch),
    0.02);
  check_below("a slight widening",
              std::abs(transmitted({{2, 0.1005}, {0.11, 0.1005}, {0.1, 0.1}}) -
                       2 / 2.005),
              1e-3);
}


TEST_CASE(half_a_body_on_a_floor_acts_as_the_whole)
{
  // The floor is at y = -1, and the source is close to the wall.
  const auto field_at_probes = [](const bool has_floor) {
    const Point<2> center(0.1, has_floor ? -1 : 0);
    Surface<2> surface;
    add_circle(
      surface, center, 0.4, has_floor ? 200 : 400, has_floor ? 0.5 : 1);
    HelmholtzProblem<2> problem = problem_with(bodies_of(surface), 8);
    problem.has_absorbing_layer = true;
    problem.excitations[0].point_sources = {{center + Point<2>(0.3, 0.28)}};
    if (has_floor)
      problem.conditions[2] = {BoundaryCondition::sound_hard};
    else
      problem.excitations[0].point_sources.push_back(
        {center + Point<2>(0.3, -0.28)});
    return solve(problem, 1e-3)
      .field->point_values({center + Point<2>(-0.7, 0),
                            center + Point<2>(0, 0.4),
                            center + Point<2>(0.7, 0.8)});
  };
  check_below("difference",
              relative_distance(field_at_probes(true), field_at_probes(false)),
              1e-3);
}


TEST_CASE(sharp_corners_are_reciprocal)
{
  // A thin wedge, and a slit that is far narrower than the cells.
  Surface<2> surface = polygon({{-0.5, -0.1}, {0.2, -0.05}, {0.2, 0.1}});
  for (const auto &corners : {Corners<2>{{{0.21, -0.3}, {0.5, 0}}},
                              Corners<2>{{{0.5, 0}, {0.21, 0.3}}},
                              Corners<2>{{{0.21, 0.3}, {0.21, -0.3}}}})
    add_facet<2>(surface, corners);
  HelmholtzProblem<2> problem = problem_with(bodies_of(surface), 6);
  problem.has_absorbing_layer = true;
  const Point<2> a(0.05, 0.4);
  const Point<2> b(-0.1, -0.5);
  problem.excitations[0].point_sources = {{a}};
  problem.excitations.emplace_back().point_sources = {{b}};
  const auto solutions = solve_to_accuracy(box_mesh<2>(4), problem, {3e-3});
  check("is accurate", solutions[0].is_accurate);
  check_below("difference",
              relative_distance(solutions[0].field->point_values({b}),
                                solutions[1].field->point_values({a})),
              3e-3);
}


TEST_CASE(misplaced_bodies_and_sources_are_refused)
{
  const auto refuses = [](const std::string &phrase,
                          const Tensor<1, 2> &shift,
                          const auto &change) {
    HelmholtzProblem<2> problem =
      problem_with(bodies_of(slab<2>(1, 0, shift)), 5);
    change(problem, problem.excitations[0]);
    check_throws(phrase, phrase, [&] { solve(problem, 0.1); });
  };
  refuses("reaches the absorbing layer", Point<2>(0.7, 0), [](auto &, auto &) {
  });
  refuses("a body reaches it",
          Point<2>(0.7, 0),
          [](auto &problem, auto &excitation) {
            problem.has_absorbing_layer = false;
            excitation.incident_wave = plane_wave<2>(5, Point<2>(1, 0));
          });
  for (const double x : {0.2, 0.5})
    refuses("inside a body or on its wall", {}, [&](auto &, auto &excitation) {
      excitation.point_sources = {{Point<2>(x, 0.1)}};
    });

  Triangulation<2> disc;
  GridGenerator::hyper_ball(disc);
  check_throws("a curved mesh", "must be a box", [&] {
    solve_to_accuracy(disc, problem_with(bodies_of(slab<2>(1, 0)), 5));
  });
}


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
