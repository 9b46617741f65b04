// SPDX-License-Identifier: LGPL-2.1-or-later

// The shape functions against the Helmholtz equation, the plane waves and
// finite differences; and the element inside deal.II, without MPI.

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include "cases.h"
#include "problem.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  template <int dim>
  Complex
  value(const FEValuesBase<dim> &values,
        const unsigned int i,
        const unsigned int q)
  {
    return {values.shape_value_component(i, q, 0),
            values.shape_value_component(i, q, 1)};
  }


  template <int dim>
  Complex
  slope(const FEValuesBase<dim> &values,
        const unsigned int i,
        const unsigned int q,
        const Tensor<1, dim> &along)
  {
    return {values.shape_grad_component(i, q, 0) * along,
            values.shape_grad_component(i, q, 1) * along};
  }


  template <int dim>
  void
  check_derivatives(const std::string &name,
                    const FE_PlaneWave<dim> &fe,
                    const Triangulation<dim> &mesh,
                    const Complex k)
  {
    constexpr double step = 1e-5;
    const Point<dim> middle(0.9 * oblique<dim>());
    FEValues<dim> values(fe,
                         Quadrature<dim>({middle,
                                          middle + step * oblique<dim>(),
                                          middle - step * oblique<dim>()}),
                         update_values | update_gradients | update_hessians);
    values.reinit(mesh.begin_active());
    const Tensor<1, dim> span =
      values.quadrature_point(1) - values.quadrature_point(2);

    double equation = 0;
    double differences = 0;
    double pairs = 0;
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
      {
        const Tensor<2, dim> real = values.shape_hessian_component(i, 0, 0);
        const Tensor<2, dim> imaginary =
          values.shape_hessian_component(i, 0, 1);
        const double size = real.norm() + imaginary.norm() + std::norm(k);
        equation = std::max(equation,
                            std::abs(Complex(trace(real), trace(imaginary)) +
                                     k * k * value(values, i, 0)) /
                              size);
        differences = std::max(
          {differences,
           std::abs(value(values, i, 1) - value(values, i, 2) -
                    slope(values, i, 0, span)) /
             step / (1 + std::abs(k)),
           std::abs(slope(values, i, 1, span) - slope(values, i, 2, span) -
                    Complex(span * real * span, span * imaginary * span)) /
             step / step / size});
        if (i % 2 == 1)
          pairs = std::max(pairs,
                           std::abs(value(values, i, 0) -
                                    Complex(0, 1) * value(values, i - 1, 0)));
      }
    check_below(name + ", equation", equation, 1e-9);
    check_below(name + ", finite differences", differences, 1e-4);
    check_below(name + ", odd shapes", pairs, 0);
  }


  /** Orthonormality, and the projection of each plane wave in that inner
   * product. */
  template <int dim>
  void
  check_span(const std::string &name,
             const FE_PlaneWave<dim> &fe,
             const Triangulation<dim> &mesh,
             const Complex k)
  {
    const unsigned int n = fe.n_dofs_per_cell();
    const unsigned int p = fe.directions().size();
    FEFaceValues<dim> values(
      fe,
      QGauss<dim - 1>(fe.degree + 4 + static_cast<unsigned int>(std::abs(k))),
      update_values | update_gradients | update_normal_vectors |
        update_JxW_values);
    const unsigned int n_rows = 8 * dim * values.n_quadrature_points;
    FullMatrix<double> shapes(n_rows, n);
    FullMatrix<double> waves(n_rows, p);
    unsigned int row = 0;
    double measure = 0;
    for (const unsigned int f : GeometryInfo<dim>::face_indices())
      {
        values.reinit(mesh.begin_active(), f);
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const Tensor<1, dim> normal = values.normal_vector(q) / std::abs(k);
            const auto store = [&](FullMatrix<double> &table,
                                   const unsigned int j,
                                   const Complex u,
                                   const Complex flux) {
              unsigned int next = row;
              for (const double part :
                   {u.real(), u.imag(), flux.real(), flux.imag()})
                table(next++, j) = std::sqrt(values.JxW(q)) * part;
            };
            for (unsigned int i = 0; i < n; ++i)
              store(shapes,
                    i,
                    value(values, i, q),
                    slope(values, i, q, normal));
            for (unsigned int j = 0; j < p; ++j)
              {
                const Complex u =
                  std::exp(Complex(0, 1) * k *
                           (fe.directions()[j] * values.quadrature_point(q)));
                store(waves,
                      j,
                      u,
                      Complex(0, 1) * k * (fe.directions()[j] * normal) * u);
              }
            row += 4;
            measure += values.JxW(q);
          }
      }

    FullMatrix<double> gram(n, n);
    shapes.Tmmult(gram, shapes);
    double defect = 0;
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
        defect =
          std::max(defect, std::abs(gram(i, j) / measure - (i == j ? 1 : 0)));
    check_below(name + ", orthonormal", defect, 0.25);

    FullMatrix<double> moments(n, p);
    FullMatrix<double> coefficients(n, p);
    FullMatrix<double> rest(n_rows, p);
    shapes.Tmmult(moments, waves);
    gram.gauss_jordan();
    gram.mmult(coefficients, moments);
    shapes.mmult(rest, coefficients);
    rest.add(-1, waves);
    check_below(name + ", spans the waves",
                rest.frobenius_norm() / waves.frobenius_norm(),
                1e-10);
  }


  template <int dim>
  void
  check_shapes(const unsigned int p, const Complex k)
  {
    Triangulation<dim> mesh;
    GridGenerator::hyper_cube(mesh);
    mesh.begin_active()->vertex(1) += 0.2 * oblique<dim>();
    const FE_PlaneWave<dim> fe(p, k);
    std::ostringstream name;
    name << fe.get_name() << " at " << k;
    check_derivatives(name.str(), fe, mesh, k);
    check_span(name.str(), fe, mesh, k);
  }


  /** Vectors that users stored have coefficients of these very functions. */
  TEST_CASE(released_shapes)
  {
    // Printed by release 1.0.0, which had no standing waves.
    const std::vector<Complex> released{{0.890328522100, 0},
                                        {0.352833322195, 0.731594029638},
                                        {-0.353440243769, 0.727082391222},
                                        {-0.307239527753, 0.366234595302},
                                        {-0.267651617749, -0.504062384535},
                                        {0, 0.112155210601}};
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh);
    mesh.begin_active()->vertex(1) = {1.2, 0.1};
    const FE_PlaneWave<2> fe(released.size(), 2);
    FEValues<2> values(fe, Quadrature<2>(Point<2>(0.9, 0.2)), update_values);
    values.reinit(mesh.begin_active());
    double worst = 0;
    for (unsigned int j = 0; j < released.size(); ++j)
      worst = std::max(worst, std::abs(value(values, 2 * j, 0) - released[j]));
    check_below("the shape functions of release 1.0.0", worst, 1e-11);
  }


  void
  check_spread(const unsigned int p)
  {
    // Equal caps that cover the sphere's area once have about this diameter.
    const double spacing = 4 / std::sqrt(p);
    const FE_PlaneWave<3> fe(p, 1);
    double closest = 2;
    for (unsigned int i = 0; i < p; ++i)
      for (unsigned int j = 0; j < i; ++j)
        closest =
          std::min(closest, (fe.directions()[i] - fe.directions()[j]).norm());
    check_within(std::to_string(p) + " directions are spread",
                 closest / spacing,
                 0.5,
                 1);
  }


  TEST_CASE(inside_deal_ii)
  {
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 4);
    mesh.begin_active()->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    const FE_PlaneWave<2> fe(7, 9);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(fe);

    const Wave<2> wave = plane_wave<2>(9, -fe.directions()[2]);
    const HelmholtzSystem<2> system(dofs);
    const VectorType distributed_rhs = system.rhs(from_boundary(wave));
    const Vector<double> rhs(distributed_rhs.begin(), distributed_rhs.end());
    PreconditionAdaptiveBDDC preconditioner;
    preconditioner.initialize(system.matrix(), make_subdomains(dofs, 3));
    Vector<double> solution(rhs.size());
    SolverControl control(30, 1e-13);
    SolverCG<Vector<double>>(control).solve(system.matrix(),
                                            solution,
                                            rhs,
                                            preconditioner);

    const FunctionFromFunctionObjects<2> exact(
      {[&](const Point<2> &p) { return wave(p).value.real(); },
       [&](const Point<2> &p) { return wave(p).value.imag(); }});
    Vector<double> errors;
    VectorTools::integrate_difference(
      dofs, solution, exact, errors, QGauss<2>(6), VectorTools::L2_norm);
    check_below("integrate_difference", errors.l2_norm(), 1e-10);

    Vector<double> at_point(2);
    VectorTools::point_value(dofs, solution, Point<2>(0.31, 0.77), at_point);
    check_below("point_value",
                std::abs(Complex(at_point[0], at_point[1]) -
                         wave({0.31, 0.77}).value),
                1e-10);

    DataOut<2> data_out;
    data_out.add_data_vector(dofs,
                             solution,
                             std::vector<std::string>{"re", "im"});
    data_out.build_patches(2);
    std::stringstream table;
    data_out.write_gnuplot(table);
    double worst = 0;
    unsigned int n_lines = 0;
    for (std::string line; std::getline(table, line);)
      if (Point<2> p, u; std::istringstream(line) >> p >> u)
        {
          worst =
            std::max(worst, std::abs(Complex(u[0], u[1]) - wave(p).value));
          ++n_lines;
        }
    check("DataOut", worst < 1e-4 && n_lines == 9 * mesh.n_active_cells());
  }


  TEST_CASE(copies_and_bad_arguments)
  {
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 4);
    DoFHandler<2> dofs(mesh);
    const FE_PlaneWave<2> fe(7, 9);
    check("copies are equal",
          *fe.clone() == fe && !(FE_PlaneWave<2>(7, 10) == fe));
    check_throws("too few directions", "from 3 to", [] {
      FE_PlaneWave<2>(2, 1);
    });
    for (const Complex k : {Complex(0), Complex(3, 1), Complex(std::nan(""))})
      check_throws("unphysical wave number", "has the wave number", [&] {
        dofs.distribute_dofs(FE_PlaneWave<2>(5, k));
        HelmholtzSystem<2>{dofs};
      });
  }


  TEST_CASE(shapes_in_2d)
  {
    check_shapes<2>(3, 1);
    check_shapes<2>(14, 4);
    check_shapes<2>(25, 0.01);
    check_shapes<2>(71, 42);
    check_shapes<2>(20, {7, -2});
    check_shapes<2>(24, 0.01);
    check_shapes<2>(72, 42);
    // So little absorption that the basis is that of a real wave number.
    check_shapes<2>(16, {5, -1e-3});
  }


  TEST_CASE(shapes_in_3d)
  {
    check_shapes<3>(4, 1);
    check_shapes<3>(30, 0.05);
    check_shapes<3>(49, {1.3, -0.3});
    check_shapes<3>(37, 6);
  }


  TEST_CASE(directions_on_sphere)
  {
    for (const unsigned int p : {4, 9, 20, 49, 70})
      check_spread(p);
  }
} // namespace


int
main(int argc, char **argv)
{
  return run_cases(argc, argv);
}
