// SPDX-License-Identifier: LGPL-2.1-or-later

// Point sources, the absorbing layer, the far field and the error estimate,
// against closed forms.

#include "cases.h"
#include "check_field.h"
#include "problem.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  constexpr Complex i(0, 1);

  /** From the standard library's Bessel functions. */
  Wave<2>
  hankel(const double k, const std::vector<PointSource<2>> &sources)
  {
    return [=](const Point<2> &x) {
      WaveSample<2> sum;
      for (const auto &[position, amplitude] : sources)
        {
          const double r = x.distance(position);
          sum.value -=
            amplitude * i / 4. *
            Complex(std::cyl_bessel_j(0, k * r), -std::cyl_neumann(0, k * r));
          sum.gradient +=
            amplitude * i * k / (4 * r) *
            Complex(std::cyl_bessel_j(1, k * r), -std::cyl_neumann(1, k * r)) *
            (x - position);
        }
      return sum;
    };
  }


  TEST_CASE(fundamental_solution)
  {
    double real_error = 0;
    double complex_error = 0;
    for (int n = 0; n < 40; ++n)
      {
        const Point<2> x(1e-3 * std::pow(1.35, n) * oblique<2>());
        const WaveSample<2> own = point_source_wave<2>(1, {})(x);
        const WaveSample<2> expected = hankel(1, {{}})(x);
        real_error =
          std::max({real_error,
                    std::abs(own.value / expected.value - 1.),
                    std::abs(own.gradient[0] / expected.gradient[0] - 1.)});
        // At κ = -i, the field is K₀(r)/(2π).
        complex_error =
          std::max(complex_error,
                   std::abs(point_source_wave<2>(-i, {})(x).value * 2. *
                              numbers::PI / std::cyl_bessel_k(0, x.norm()) -
                            1.));
      }
    check_below("Hankel function", real_error, 1e-11);
    check_below("Hankel function of an imaginary argument",
                complex_error,
                1e-11);
  }


  Excitation<2>
  from_sources(const std::vector<PointSource<2>> &sources)
  {
    Excitation<2> excitation;
    excitation.point_sources = sources;
    return excitation;
  }


  const AbsorbingLayer<2> around_unit_square{BoundingBox<2>({{0, 0}, {1, 1}}),
                                             1.5};

  void
  in_open_space(const unsigned int p)
  {
    constexpr double k = 36;
    Problem<2> problem;
    problem.box({10, 10}, {8. / 6, 8. / 6}, {-2. / 6, -2. / 6})
      .assemble(p, Medium<2>(Material{k}, around_unit_square));
    problem.preconditioner.initialize(problem.system->matrix(),
                                      problem.boxes(2));
    const auto field_of = [&](const Excitation<2> &excitation) {
      VectorType solution;
      problem.preconditioner.solve(solution,
                                   problem.system->rhs(excitation),
                                   1e-10);
      return WaveField<2>(*problem.system, excitation, solution);
    };

    for (const auto &[name, position] :
         {std::pair("in a cell", Point<2>(0.41, 0.57)),
          {"on a face", {0.5, 0.25}},
          {"on a vertex", {0.5, 0.5}},
          {"beside the layer", {0.001, 0.98}}})
      check_field(name,
                  field_of(from_sources({{position}})),
                  hankel(k, {{position}}),
                  1e-6);

    const std::vector<PointSource<2>> pair{{{0.3, 0.4}, 2}, {{0.45, 0.42}, -i}};
    const WaveField<2> field = field_of(from_sources(pair));
    check_below("two sources, probe",
                std::abs(field.point_values({{0.9, 0.1}})[0] -
                         hankel(k, pair)({0.9, 0.1}).value),
                1e-7);
    Complex pattern = 0;
    for (const auto &[position, amplitude] : pair)
      pattern +=
        amplitude *
        std::exp(i * (k * (oblique<2>() * position) - numbers::PI / 4)) /
        std::sqrt(8 * numbers::PI * k);
    check_below("two sources, far field",
                std::abs(field.far_field({3 * oblique<2>()})[0] / pattern - 1.),
                1e-6);

    Excitation<2> incident;
    incident.incident_wave = plane_wave<2>(k, oblique<2>());
    check_field("an incident wave passes",
                field_of(incident),
                incident.incident_wave,
                1e-6);

    check_throws("a source outside", "outside the mesh", [&] {
      problem.system->rhs(from_sources({{{2, 0}}}));
    });
    check_throws("a source in the layer", "absorbing layer", [&] {
      problem.system->rhs(from_sources({{{-0.1, 0}}}));
    });
    check_throws("a probe outside", "(0.5 7)", [&] {
      field.point_values({{0.5, 7}});
    });
    check_throws("a layer across cells", "cuts through a cell", [&] {
      problem.assemble(5,
                       Medium<2>(Material{k},
                                 AbsorbingLayer<2>{
                                   BoundingBox<2>({{0, 0}, {0.95, 1}})}));
    });
  }


  /** A corner of a hard and a soft wall: the method of images is exact. */
  TEST_CASE(beside_walls)
  {
    constexpr double k = 30;
    Problem<2> problem;
    problem.box({8, 8}, {8. / 6, 8. / 6})
      .assemble(27,
                Medium<2>(Material{k}, around_unit_square),
                {{0, {BoundaryCondition::sound_hard}},
                 {2, {BoundaryCondition::sound_soft}}});
    for (const auto &[x, y] :
         {std::pair(0.5, 0.004), {0., 0.4}, {0.02, 0.01}, {0.3, 0.2}})
      check_field("beside walls",
                  problem.field(from_sources({{{x, y}}}), problem.boxes(2)),
                  hankel(k,
                         {{{x, y}}, {{-x, y}}, {{x, -y}, -1}, {{-x, -y}, -1}}),
                  1e-5);
    check_throws("no far field in a corner", "all around", [&] {
      problem.field({}, problem.boxes(2)).far_field({oblique<2>()});
    });
  }


  /** Refraction at y = 1/2, by Snell's law and the continuity of u and
   * (∂u/∂y)/ρ. */
  void
  two_layers(const std::string &name, const double angle)
  {
    const Material below{20, 1};
    const Material above{12, 2.5};
    const double kx = 20 * std::sin(angle);
    const Complex ky_below = 20 * std::cos(angle);
    const Complex ky_above = std::conj(std::sqrt(Complex(144 - kx * kx)));
    const Complex reflection = (ky_below - ky_above / above.density) /
                               (ky_below + ky_above / above.density);
    const Wave<2> exact = [=](const Point<2> &x) {
      WaveSample<2> sum;
      using Waves = std::vector<std::pair<Complex, Complex>>;
      for (const auto &[amplitude, ky] :
           x[1] < 0.5 ? Waves{{1, ky_below}, {reflection, -ky_below}} :
                        Waves{{1. + reflection, ky_above}})
        {
          const Complex u =
            amplitude * std::exp(-i * (kx * x[0] + ky * (x[1] - 0.5)));
          sum.value += u;
          sum.gradient[0] -= i * kx * u;
          sum.gradient[1] -= i * ky * u;
        }
      return sum;
    };
    Problem<2> problem;
    problem.unit_box(6).assemble(21, Medium<2>([=](const auto &cell) {
                                   return cell->center()[1] < 0.5 ? below :
                                                                    above;
                                 }));
    check_field(name,
                problem.field(from_boundary(exact), problem.boxes(2)),
                exact,
                1e-6);
  }


  /** From a field that is damped away to one that is good. */
  TEST_CASE(estimate_when_under_resolved)
  {
    const Wave<2> exact = duct_wave(20 * numbers::PI);
    for (const auto &[n, p] : {std::pair(12U, 9U),
                               {27, 9},
                               {26, 10},
                               {27, 13},
                               {6, 27},
                               {6, 35},
                               {50, 7}})
      {
        Problem<2> problem;
        problem.box({n, n}, {2, 1}).assemble(p, 20 * numbers::PI);
        const WaveField<2> field = problem.field(from_boundary(exact),
                                                 make_subdomains(problem.dofs),
                                                 1e-9);
        check_within("duct on " + std::to_string(n) + " cells with " +
                       std::to_string(p) + " directions, estimate over error",
                     field.estimate_error().relative_error /
                       field.relative_l2_error(exact),
                     0.3,
                     10);
      }
  }


  /** A source just outside makes one corner hard. */
  TEST_CASE(error_indicators)
  {
    const Wave<2> exact = hankel(10, {{{-0.02, -0.02}}});
    Problem<2> problem;
    problem.unit_box(6).assemble(11, 10);
    const WaveField<2> field =
      problem.field(from_boundary(exact), problem.boxes(2));
    const Vector<float> indicators = field.estimate_error().indicators;
    const float largest =
      Utilities::MPI::max(indicators.linfty_norm(), MPI_COMM_WORLD);
    bool is_in_corner = true;
    for (const auto &cell : problem.mesh.active_cell_iterators())
      is_in_corner &= indicators[cell->active_cell_index()] < largest ||
                      cell->center().norm() < 0.2;
    check("the largest indicator is in the corner",
          is_in_corner && largest > 0);

    DoFHandler<2> richer_dofs(problem.mesh);
    richer_dofs.distribute_dofs(FE_PlaneWave<2>(41, 10));
    const HelmholtzSystem<2> richer(richer_dofs);
    VectorType solution;
    DirectSolver(richer.matrix())
      .solve(solution, richer.rhs(from_boundary(exact)));
    check_within("distance to a richer field over the error",
                 field.relative_l2_error(
                   WaveField<2>(richer, from_boundary(exact), solution)) /
                   field.relative_l2_error(exact),
                 0.8,
                 1.2);
  }


  TEST_CASE(in_three_dimensions)
  {
    const Complex k(4, -0.5);
    const Point<3> source(0.4, 0.5, 0.55);
    Excitation<3> excitation = from_boundary(point_source_wave(k, source));
    excitation.point_sources = {{source}};
    Problem<3> problem;
    problem.box({7, 2, 2}, {3.5, 1, 1}).assemble(36, k);
    const WaveField<3> field =
      problem.field(excitation, make_subdomains(problem.dofs, 2));
    check_field("3D source", field, excitation.boundary_wave, 1e-4);
    const Complex pattern =
      std::exp(i * k * (oblique<3>() * source)) / (4 * numbers::PI);
    check_below("3D source, probe",
                std::abs(field.point_values({{3.4, 0.5, 0.55}})[0] * 12. *
                           numbers::PI / std::exp(-3. * i * k) -
                         1.),
                1e-3);
    check_below("3D source, far field",
                std::abs(field.far_field({oblique<3>()})[0] / pattern - 1.),
                1e-2);
  }


  TEST_CASE(in_open_space)
  {
    in_open_space(31);
    in_open_space(32);
  }


  TEST_CASE(two_layers)
  {
    two_layers("refraction", 0.4);
    two_layers("total reflection", 0.9);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
