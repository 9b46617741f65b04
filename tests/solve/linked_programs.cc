// SPDX-License-Identifier: LGPL-2.1-or-later

// What a program that links the library can do in one call: read a mesh, add a
// layer, solve to an accuracy, and write the field.

#include <dealpw/mesh.h>
#include <dealpw/output.h>
#include <dealpw/solve_to_accuracy.h>

#include <fstream>

#include "cases.h"
#include "problem.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  const std::string disc_file = PROJECT_DIR "/examples/parameters/disc.msh";

  Complex
  hankel(const double k, const double r)
  {
    return Complex(-std::cyl_neumann(0, k * r), -std::cyl_bessel_j(0, k * r)) /
           4.;
  }


  HelmholtzProblem<2>
  source_in_open_space(const double k, const Point<2> &source)
  {
    HelmholtzProblem<2> problem;
    problem.medium = [k](const auto & /*point*/, auto /*id*/) {
      return Material{k};
    };
    problem.excitations.emplace_back().point_sources = {{source}};
    return problem;
  }


  /** Source and probe are beside one side of a long box. */
  void
  grazing_waves(const double k, const double accuracy)
  {
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_rectangle(mesh, {8, 1}, {0, 0}, {8, 1});
    const auto solution =
      solve_to_accuracy(mesh,
                        source_in_open_space(k, {0.1, 0.01}),
                        {accuracy})[0];
    const Complex value = solution.field->point_values({{7.9, 0.01}})[0];
    check("grazing waves, accuracy met", solution.is_accurate);
    check_below("grazing waves, error",
                std::abs(value / hankel(k, 7.8) - 1.),
                2 * accuracy);
  }


  TEST_CASE(doubts)
  {
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh);
    std::ostringstream warnings;
    const bool listens = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
    const auto has_warned = [&](const std::string &phrase) {
      return (warnings.str().find(phrase) != std::string::npos) == listens;
    };
    HelmholtzProblem<2> problem = source_in_open_space(30, {0.4, 0.3});
    const Wave<2> exact = point_source_wave<2>(30, {0.4, 0.3});

    HelmholtzProblem<2> beside = problem;
    const Wave<2> outer = point_source_wave<2>(30, {-0.01, 0.3});
    beside.excitations = {from_boundary(outer)};
    HelmholtzSolution<2> solution;
    check_throws<SolverFailure>("too few unknowns", "Maximum unknowns", [&] {
      try
        {
          solve_to_accuracy(mesh, beside, {1e-9, 1500});
        }
      catch (const AccuracyNotReached<2> &failure)
        {
          solution = failure.solutions.at(0);
          throw;
        }
    });
    check("too few unknowns, no claim", !solution.is_accurate);
    check_below("too few unknowns, best field",
                solution.field->relative_l2_error(outer),
                std::min(1e-2, 3 * solution.error));

    problem.has_absorbing_layer = false;
    solution = solve_to_accuracy(mesh,
                                 problem,
                                 {1e-3, 1e5, MPI_COMM_WORLD, &warnings})[0];
    check("open boundary, warning",
          !solution.is_accurate && has_warned("open boundary"));
    check_within("open boundary, estimate over error",
                 solution.boundary_error /
                   solution.field->relative_l2_error(exact),
                 0.5,
                 3);

    problem.conditions = {{0, {BoundaryCondition::sound_soft}}};
    problem.medium = [](const auto & /*point*/, auto /*id*/) {
      return Material{numbers::PI * std::sqrt(13)};
    };
    check_throws<SolverFailure>("a resonance", "is a resonance", [&] {
      solve_to_accuracy(mesh, problem);
    });
    check_throws("a distributed mesh", "serial", [&] {
      solve_to_accuracy<2>(Problem<2>().unit_box(2).mesh, problem);
    });
  }


  // Data that is zero on the open faces does not ask for their plain condition.
  TEST_CASE(a_driven_wall_radiates_into_free_space)
  {
    constexpr double k = 4;
    Triangulation<2> mesh;
    GridGenerator::hyper_cube_with_cylindrical_hole(mesh, 1, 1.6, 0, 1, true);
    HelmholtzProblem<2> problem = source_in_open_space(k, {});
    const Wave<2> exact = point_source_wave<2>(k, {0.2, 0.1});
    problem.conditions = {{4, {BoundaryCondition::sound_soft}}};
    problem.excitations = {{}};
    problem.excitations[0].boundary_data = [&](const BoundaryPoint<2> &at) {
      return at.boundary_id == 4 ? exact(at.position).value : 0.;
    };
    check_below("error",
                solve_to_accuracy(mesh, problem)[0].field->relative_l2_error(
                  exact),
                1e-3);
  }


  TEST_CASE(an_unlisted_hole_is_hard)
  {
    // All faces have the id 0. The series is for a source at twice the radius,
    // seen from the wall in front of it.
    constexpr double k = 3;
    Triangulation<2> mesh;
    GridGenerator::hyper_cube_with_cylindrical_hole(mesh, 1, 2.5, 0, 1, false);
    mesh.set_all_manifold_ids(numbers::flat_manifold_id);
    for (const auto &face : mesh.active_face_iterators())
      if (face->at_boundary())
        {
          face->set_boundary_id(0);
          if (face->center().norm() < 1.1)
            face->set_manifold_id(0);
        }
    const auto h = [](const double n, const double x) {
      return Complex(std::cyl_bessel_j(n, x), -std::cyl_neumann(n, x));
    };
    Complex series = 0;
    for (unsigned int n = 0; n < 40; ++n)
      series += (n == 0 ? 1. : 2.) * h(n, 2 * k) /
                (n / k * h(n, k) - h(n + 1, k)) / (-2 * numbers::PI * k);
    const auto solution =
      solve_to_accuracy(mesh, source_in_open_space(k, {2, 0}), {1e-4})[0];
    check_below("error",
                std::abs(solution.field->point_values({{1, 0}})[0] / series -
                         1.),
                1e-3);
  }


  /** DataOut shows its patches only to derived classes. */
  struct OpenDataOut : DataOut<2>
  {
    using DataOut<2>::get_patches;
  };


  TEST_CASE(from_file_to_picture)
  {
    Triangulation<2> inner;
    const MeshNames names = read_mesh(disc_file, inner);
    check("names of a Gmsh file",
          names.materials.count("disc") == 1 && names.materials.size() == 2);
    check_throws("a missing file", "none.msh: ", [] {
      Problem<2> problem;
      read_mesh("none.msh", problem.mesh);
    });

    inner.refine_global(1);
    Problem<2> problem;
    const AbsorbingLayer<2> layer =
      add_absorbing_layer(inner, {}, 3, problem.mesh);
    check_below("the layer's inner box",
                layer.interior.get_boundary_points().second.distance(
                  {1.6, 1.6}),
                1e-12);
    constexpr double k = 5;
    const Point<2> source(0.31, 0.22);
    problem.assemble(24, Medium<2>(Material{k}, layer));
    Excitation<2> excitation;
    excitation.point_sources = {{source}};
    const WaveField<2> field =
      problem.field(excitation, make_subdomains(problem.dofs), 1e-10);

    OpenDataOut data_out;
    add_wave_field(data_out, field);
    data_out.build_patches(3);
    double error = data_out.get_patches().empty() ? 1 : 0;
    for (const auto &patch : data_out.get_patches())
      if (const Point<2> x = patch.vertices[0]; layer.interior.point_inside(x))
        error = std::max(error,
                         std::abs(Complex(patch.data(0, 0), patch.data(1, 0)) -
                                  hankel(k, x.distance(source))));
    check_below("DataOut holds the source's field", error, 1e-5);

    const std::string file =
      "field-" +
      std::to_string(Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD)) + ".png";
    write_picture(field, file);
    std::string signature(4, ' ');
    std::ifstream(file).read(signature.data(), 4);
    check("a picture is written", signature.substr(1) == "PNG");
    check_throws("a picture that cannot be written", "cannot write", [&] {
      write_picture(field, "no/such/folder.png");
    });
  }


  TEST_CASE(automatic_layer)
  {
    grazing_waves(60, 1e-5);
    grazing_waves(0.3, 1e-3);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
