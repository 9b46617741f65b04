// SPDX-License-Identifier: LGPL-2.1-or-later

// Sources, incident waves and boundary data at jumps, walls and hanging nodes,
// on meshes that are not refined for them, against closed forms.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/mapping_q.h>

#include <random>

#include "cases.h"
#include "check_field.h"
#include "problem.h"
#include "problem/waves/green_function.h"
#include "problem/waves/pole_sum.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  constexpr Complex i(0, 1);

  template <int dim>
  Point<dim>
  mirrored(Point<dim> point)
  {
    point[dim - 1] *= -1;
    return point;
  }


  template <int dim>
  Wave<dim>
  field_of(const Complex k, const std::vector<PointSource<dim>> &poles)
  {
    return [=](const Point<dim> &x) {
      WaveSample<dim> sum;
      for (const auto &[position, amplitude] : poles)
        {
          const WaveSample<dim> part = point_source_wave(k, position)(x);
          sum.value += amplitude * part.value;
          sum.gradient += amplitude * part.gradient;
        }
      return sum;
    };
  }


  /** The exact field gives the data of the open sides. */
  template <int dim>
  Excitation<dim>
  source_with_data(const Point<dim> &source,
                   const Wave<dim> &exact,
                   const unsigned int floor_id)
  {
    Excitation<dim> excitation;
    excitation.point_sources = {{source}};
    excitation.boundary_data = [=](const BoundaryPoint<dim> &at) {
      const WaveSample<dim> u = exact(at.position);
      return at.boundary_id == floor_id ?
               0. :
               u.gradient * at.normal + i * at.wave_number * u.value;
    };
    return excitation;
  }


  /** Between equal speeds, a flat jump in density has an exact image. A source
   * on the jump belongs to the upper side. */
  template <int dim>
  void
  density_jump(const std::string &name,
               const Point<dim> &source,
               const double above,
               const double most_error = dim == 2 ? 1e-5 : 1e-3,
               const double k = 3)
  {
    const bool is_above = source[dim - 1] >= 0;
    const double reflection = (is_above ? 1 - above : above - 1) / (1 + above);
    const Wave<dim> near_side =
      field_of<dim>(k, {{source}, {mirrored(source), reflection}});
    const Wave<dim> far_side = field_of<dim>(k, {{source, 1 + reflection}});
    const Wave<dim> exact = [=](const Point<dim> &x) {
      return (x[dim - 1] >= 0) == is_above ? near_side(x) : far_side(x);
    };

    Problem<dim> problem;
    GridGenerator::subdivided_hyper_cube(problem.mesh, 4, -1, 1);
    problem.assemble(
      dim == 2 ? 26 : 49, Medium<dim>([=](const auto &cell) {
        return Material{k, cell->center()[dim - 1] > 0 ? above : 1};
      }));
    check_field(name,
                problem.field(source_with_data(source, exact, 99),
                              problem.boxes(2),
                              1e-10),
                exact,
                most_error);
  }


  /** An impedance floor adds a line of images with the density
   * -2iκη exp(-iκηt) at the depth t below the first image. */
  template <int dim>
  void
  impedance_floor(const std::string &name, const Point<dim> &source)
  {
    constexpr double k = 3;
    const Complex eta(0.4, -1.5);
    std::vector<PointSource<dim>> poles{{source}, {mirrored(source)}};
    const QGauss<1> rule(dim == 2 ? 8 : 5);
    for (double start = 0, length = 1e-3; start < 4;
         start += length, length = std::min(start, 0.5))
      for (unsigned int q = 0; q < rule.size(); ++q)
        {
          const double t = start + length * rule.point(q)[0];
          poles.push_back(
            {mirrored(source + t * Point<dim>::unit_vector(dim - 1)),
             -2. * i * k * eta * std::exp(-i * k * eta * t) * length *
               rule.weight(q)});
        }
    const Wave<dim> exact = field_of(k, poles);

    Problem<dim> problem;
    Point<dim> upper = GeometryInfo<dim>::unit_cell_vertex((1 << dim) - 1);
    problem.box(std::vector<unsigned int>(dim, 3), 1.5 * upper)
      .assemble(dim == 2 ? 26 : 49,
                k,
                {{2 * dim - 2, {BoundaryCondition::impedance, eta}}});
    check_field(name,
                problem.field(source_with_data(source, exact, 2 * dim - 2),
                              problem.boxes(1),
                              1e-10),
                exact,
                dim == 2 ? 2e-5 : 1e-3);
  }


  /** The screen closes the lower half of x = 0, and its two sides have their
   * own vertices. By symmetry, u(x) + u(-x) does not see it. */
  TEST_CASE(thin_screen)
  {
    Problem<2> problem;
    GridGenerator::hyper_cube_slit(problem.mesh, -1, 1);
    for (const auto &face : problem.mesh.active_face_iterators())
      if (face->at_boundary() && face->center()[0] == 0)
        face->set_boundary_id(1);
    problem.mesh.refine_global(2);
    for (int level = 0; level < 8; ++level)
      problem.refine_where(
        [&](const auto &x) { return x.norm() < 0.2 * std::exp2(-level); });
    problem.assemble(24, 5, {{1, {BoundaryCondition::sound_hard}}});

    const std::vector<Point<2>> points{{0.4, -0.5}, {-0.4, -0.5}};
    for (const double distance : {1e-3, 1e-7})
      {
        const Point<2> source(distance, -0.6);
        const Wave<2> even = field_of<2>(5, {{source}, {{-distance, -0.6}}});
        Excitation<2> excitation =
          source_with_data<2>(source, point_source_wave<2>(5, source), 1);
        const auto values =
          problem.field(excitation, make_subdomains(problem.dofs), 1e-10)
            .point_values(points);
        check_below("beside a thin screen, even part",
                    std::abs((values[0] + values[1]) / even(points[0]).value -
                             1.),
                    1e-4);
        check_below("beside a thin screen, shadow",
                    std::abs(values[1] / values[0]),
                    0.5);
      }
  }


  /** Vectors that release 1.0.1 stored must still mean the same field. */
  TEST_CASE(released_vector)
  {
    Problem<2> problem(MPI_COMM_SELF);
    problem.unit_box(2).assemble(31,
                                 4,
                                 {{2, {BoundaryCondition::impedance, 0.5}}});
    Excitation<2> excitation;
    excitation.point_sources = {{{0.24, 0.27}}};
    const VectorType solution =
      problem.solve_directly(problem.system->rhs(excitation));

    // The first entries, from that release.
    const std::vector<double> stored{0.244492,
                                     0.049888,
                                     -0.116672,
                                     0.088797,
                                     -0.132836,
                                     -0.099826,
                                     -0.003499,
                                     -0.021043,
                                     0.046870,
                                     0.011063};
    double distance = 0;
    for (std::size_t j = 0; j < stored.size(); ++j)
      distance = std::max(distance, std::abs(solution[j] - stored[j]));
    check_below("the vector of the release", distance, 1e-4);
  }


  /** A list has no other singular part than its sources have alone, or stored
   * vectors would change their meaning. */
  TEST_CASE(vectors_of_many_sources_add_up)
  {
    Problem<2> problem(MPI_COMM_SELF);
    problem.unit_box(8).assemble(21,
                                 9,
                                 {{0, {BoundaryCondition::sound_soft}},
                                  {2, {BoundaryCondition::sound_hard}}});
    std::mt19937 random(1);
    std::uniform_real_distribution<double> place(0, 0.5);
    std::vector<Point<2>> points(20);
    for (Point<2> &point : points)
      point = {2 * place(random), 2 * place(random)};

    VectorType zero;
    problem.system->matrix().initialize_dof_vector(zero);
    VectorType rhs = zero;
    std::vector<Complex> sums(points.size());
    Excitation<2> all;
    for (unsigned int s = 0; s < 140; ++s)
      {
        Excitation<2> one;
        one.point_sources = {{{place(random), s % 4 == 0 ? 0 : place(random)},
                              std::polar(1., 1. * s)}};
        all.point_sources.push_back(one.point_sources[0]);
        rhs += problem.system->rhs(one);
        const auto values =
          WaveField<2>(*problem.system, one, zero).point_values(points);
        for (std::size_t q = 0; q < points.size(); ++q)
          sums[q] += values[q];
      }
    const double size = rhs.l2_norm();
    rhs -= problem.system->rhs(all);
    check_below("the right side", rhs.l2_norm() / size, 1e-11);
    const auto values =
      WaveField<2>(*problem.system, all, zero).point_values(points);
    for (std::size_t q = 0; q < points.size(); ++q)
      check_below("the singular part", std::abs(values[q] - sums[q]), 1e-11);
  }


  /** Over twelve decades of κr, with loss, in a layer, and at a pole. */
  template <int dim>
  void
  sums_of_poles()
  {
    std::mt19937 random(1);
    const auto uniform = [&] {
      return std::uniform_real_distribution<double>()(random);
    };
    double worst = 0;
    for (unsigned int round = 0; round < 600; ++round)
      {
        const double size = std::pow(10., 12 * uniform() - 8);
        const double loss = round % 2 == 0 ? 0 : uniform();
        std::vector<typename dealpw::internal::PoleSum<dim>::Pole> poles(
          1 + random() % 70);
        for (auto &[position, k, amplitude] : poles)
          {
            for (unsigned int a = 0; a < dim; ++a)
              position[a] = uniform();
            k = size * (1 + uniform()) * Complex(1, -loss);
            amplitude = std::polar(1., 7 * uniform());
          }
        auto point = poles.back().position;
        if (round % 3 == 1)
          point[0] = uniform();
        else if (round % 3 == 2)
          point[0] = 1. + uniform() * Complex(1, -3);

        auto error = dealpw::internal::PoleSum<dim>(poles)(point);
        std::array<double, 3> sizes{{1e-290, 1e-290, 1e-290}};
        for (const auto &[position, k, amplitude] : poles)
          {
            const auto u =
              dealpw::internal::green_sample<dim>(k, point - position);
            error.value -= amplitude * u.value;
            error.gradient -= amplitude * u.gradient;
            error.laplacian += k * k * amplitude * u.value;
            sizes = {{sizes[0] + std::abs(u.value),
                      sizes[1] + u.gradient.norm(),
                      sizes[2] + std::abs(k * k * u.value)}};
          }
        const double sum = std::abs(error.value) / sizes[0] +
                           error.gradient.norm() / sizes[1] +
                           std::abs(error.laplacian) / sizes[2];
        worst = sum <= worst ? worst : std::isnan(sum) ? 1 : sum;
      }
    check_below("the sum of many poles", worst, 1e-10);
  }


  TEST_CASE(sums_of_many_poles)
  {
    sums_of_poles<2>();
    sums_of_poles<3>();
  }


  /** A hanging node on a manifold is not on the coarser cell's mapped face. */
  template <int dim>
  void
  hanging_nodes_on_a_shell(const unsigned int degree)
  {
    Problem<dim> problem;
    GridGenerator::hyper_shell(problem.mesh, {}, 1, 2, 12);
    problem.mesh.refine_global(dim == 2 ? 1 : 0);
    problem.refine_where([](const auto &x) {
      return x[0] > 0.1 && (dim == 3 || x.norm() < 1.45);
    });
    constexpr double k = dim == 2 ? 5 : 1;
    problem.dofs.distribute_dofs(FE_PlaneWave<dim>(dim == 2 ? 25 : 64, k));
    problem.system.emplace(MappingQ<dim>(degree), problem.dofs);
    const Wave<dim> wave = plane_wave<dim>(k, oblique<dim>());
    const WaveField<dim> field = problem.field(from_boundary(wave),
                                               make_subdomains(problem.dofs, 2),
                                               1e-11);
    const std::string name = std::to_string(dim) +
                             "D shell with a mapping of degree " +
                             std::to_string(degree);
    check_below(name, field.relative_l2_error(wave), dim == 2 ? 1e-8 : 1e-5);
    if constexpr (dim == 2)
      {
        // Some of these lie in the gaps between the mapped cells.
        std::vector<Point<2>> ring(200);
        for (std::size_t j = 0; j < ring.size(); ++j)
          ring[j] = {1.495 * std::cos(0.0314 * j),
                     1.495 * std::sin(0.0314 * j)};
        const auto values = field.point_values(ring);
        double error = 0;
        for (std::size_t j = 0; j < ring.size(); ++j)
          error = std::max(error, std::abs(values[j] - wave(ring[j]).value));
        check_below(name + ", probes", error, 1e-7);
      }
  }


  /** Between hard walls and below the cut-off, only the data's mean travels.
   * Its jump is closer to the end of a face than any Gauss point. */
  TEST_CASE(narrow_piston)
  {
    constexpr double k = 2;
    constexpr double width = 0.25 + 3e-4;
    Problem<2> problem;
    const BoundaryCondition hard{BoundaryCondition::sound_hard};
    problem.box({16, 2}, {4, 0.5})
      .assemble(24, k, {{0, hard}, {2, hard}, {3, hard}});
    const auto field_for = [&](const double end) {
      Excitation<2> excitation;
      excitation.boundary_data = [=](const BoundaryPoint<2> &at) {
        return at.boundary_id == 0 && at.position[1] < end ? 1. : 0.;
      };
      return problem.field(excitation, problem.boxes(1))
        .point_values({{3.9, 0.1}})[0];
    };
    const Complex per_width = std::exp(-i * k * 3.9) / (i * k * 0.5);
    check_below("a piston",
                std::abs(field_for(width) / (width * per_width) - 1.),
                1e-3);
    check_below(
      "a piston's last sliver",
      std::abs((field_for(width) - field_for(0.25)) / (3e-4 * per_width) - 1.),
      0.05);
  }


  /** A hard floor and a soft side wall run on through the layer. */
  TEST_CASE(wave_into_a_corner)
  {
    constexpr double k = 4;
    Problem<3> problem;
    problem.box({3, 4, 3}, {1.5, 1.5, 1.5}, {0, -0.5, 0})
      .assemble(49,
                Medium<3>(Material{k},
                          AbsorbingLayer<3>{
                            BoundingBox<3>({{0, 0, 0}, {1, 1, 1}})}),
                {{0, {BoundaryCondition::sound_soft}},
                 {4, {BoundaryCondition::sound_hard}}});
    Excitation<3> excitation;
    excitation.incident_wave = plane_wave<3>(k, Point<3>(-2, 3, -6));
    const Wave<3> exact = [](const Point<3> &x) {
      return WaveSample<3>{4. * i * std::sin(k * 2 / 7 * x[0]) *
                             std::cos(k * 6 / 7 * x[2]) *
                             std::exp(-i * (k * 3 / 7 * x[1])),
                           {}};
    };
    const WaveField<3> field =
      problem.field(excitation, problem.boxes(1), 1e-10);
    check_field("a wave into a corner", field, exact, 1e-4);
    check_below("its background wave",
                std::abs(field.background_wave()({0.3, 5, 7}).value -
                         exact({0.3, 5, 7}).value),
                1e-12);

    excitation.incident_wave = plane_wave<3>(k, Point<3>(-2, 3, 6));
    check_throws("a wave out of the floor", "does not fit the wall", [&] {
      problem.system->rhs(excitation);
    });
    excitation.incident_wave = point_source_wave<3>(k, {9, 1, 3});
    check_throws("a curved wave onto the floor", "Only a plane wave", [&] {
      problem.system->rhs(excitation);
    });
  }


  TEST_CASE(source_at_a_density_jump)
  {
    density_jump<2>("on a jump", {0.13, 0}, 0.5);
    density_jump<2>("on a vertex under air", {0, 0}, 1. / 800);
    // The source's image cancels all but 1/400 of its field.
    density_jump<2>("on a vertex over air", {0, 0}, 800, 400 * 1e-5);
    density_jump<2>("just above a jump", {0.13, 1e-4}, 0.5);
    density_jump<2>("just below a jump", {0.499, -1e-7}, 0.5);
    density_jump<2>("on a jump between tiny cells", {0.13, 0}, 0.5, 1e-3, 0.02);
    density_jump<3>("on a jump in 3D", {0.13, 0, 0}, 0.5);
  }


  TEST_CASE(source_at_an_impedance_floor)
  {
    impedance_floor<2>("on an impedance floor", {0.7, 0});
    impedance_floor<2>("above an impedance floor", {0.5, 0.02});
    impedance_floor<3>("on an impedance floor in 3D", {0.7, 0.8, 0});
  }


  TEST_CASE(hanging_nodes_on_a_curve)
  {
    hanging_nodes_on_a_shell<2>(1);
    hanging_nodes_on_a_shell<2>(2);
    hanging_nodes_on_a_shell<3>(1);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
