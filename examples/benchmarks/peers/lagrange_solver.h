// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_lagrange_solver_h
#define dealpw_benchmarks_lagrange_solver_h

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <dealpw/excitation.h>

#include <optional>
#include <vector>

#include "box_lattice.h"
#include "mumps.h"

namespace dealpw::peers
{
  using namespace dealii;

  /**
   * The Galerkin method with FE_Q for -Δu - κ²u = f and ∂u/∂n + iκu = g. The
   * cells must be equal boxes, so that the local integrals are computed once.
   */
  template <int dim>
  class LagrangeSolver
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;
    using WaveNumber =
      std::function<Complex(const typename Medium<dim>::Cell &)>;

    /** Number the unknowns and assemble the right side. */
    LagrangeSolver(const Triangulation<dim> &mesh,
                   const unsigned int degree,
                   WaveNumber wave_number,
                   const Excitation<dim> &excitation)
      : fe(degree)
      , dof_handler(mesh)
      , wave_number(std::move(wave_number))
    {
      dof_handler.distribute_dofs(fe);
      lattice.emplace(dof_handler);
      integrate_first_cell();
      assemble_rhs(excitation);
    }

    std::size_t
    size() const
    {
      return dof_handler.n_dofs();
    }

    /** Complex symmetric LDLᵀ, from the cell matrices. Collective. */
    void
    solve_with_mumps()
    {
      std::vector<MUMPS_INT> starts{1};
      std::vector<MUMPS_INT> unknowns;
      std::vector<MUMPS_INT> positions;
      std::vector<Complex> entries;
      const std::size_t n = fe.n_dofs_per_cell();
      if (is_host())
        {
          entries.reserve(dof_handler.get_triangulation().n_active_cells() * n *
                          (n + 1) / 2);
          for (const Cell &cell : dof_handler.active_cell_iterators())
            {
              for (const auto index : indices(cell))
                unknowns.push_back(index + 1);
              starts.push_back(unknowns.size() + 1);
              const std::vector<Complex> matrix = cell_matrix(cell);
              for (std::size_t j = 0; j < n; ++j)
                entries.insert(entries.end(),
                               matrix.data() + j * n + j,
                               matrix.data() + j * n + n);
            }
          positions = lattice->nested_dissection();
        }

      Mumps mumps(true);
      mumps.control(5) = 1;
      mumps.data.n = size();
      mumps.data.nelt = starts.size() - 1;
      mumps.data.eltptr = starts.data();
      mumps.data.eltvar = unknowns.data();
      mumps.data.a_elt = Mumps::entries(entries);
      mumps.analyze(positions);
      mumps.factorize();
      mumps.solve(vector);
    }

    /** deal.II's own direct solver, on the assembled complex matrix. */
    void
    solve_with_umfpack()
    {
#if defined(DEAL_II_WITH_UMFPACK) && defined(DEAL_II_WITH_COMPLEX_VALUES)
      SparsityPattern pattern;
      {
        DynamicSparsityPattern couplings(size());
        DoFTools::make_sparsity_pattern(dof_handler, couplings);
        pattern.copy_from(couplings);
      }
      SparseMatrix<Complex> matrix(pattern);
      for (const Cell &cell : dof_handler.active_cell_iterators())
        {
          const auto unknowns = indices(cell);
          const std::vector<Complex> local = cell_matrix(cell);
          const std::size_t n = unknowns.size();
          for (std::size_t i = 0; i < n; ++i)
            matrix.add(unknowns[i], n, unknowns.data(), &local[i * n]);
        }
      Vector<Complex> solution(vector.begin(), vector.end());
      SparseDirectUMFPACK().solve(matrix, solution);
      vector.assign(solution.begin(), solution.end());
#else
      require(false, "This deal.II lacks UMFPACK or complex values.");
#endif
    }

    Complex
    value(const Point<dim> &point) const
    {
      Complex sum = 0;
      for (const auto &[index, shape_value] : shape_values(point))
        sum += shape_value * vector[index];
      return sum;
    }

    double
    relative_l2_error(const Wave<dim> &exact) const
    {
      FEValues<dim> values(mapping,
                           fe,
                           QGauss<dim>(fe.degree + 2),
                           update_values | update_quadrature_points |
                             update_JxW_values);
      double error = 0;
      double norm = 0;
      for (const Cell &cell : dof_handler.active_cell_iterators())
        {
          values.reinit(cell);
          const auto unknowns = indices(cell);
          std::vector<Complex> u(values.n_quadrature_points);
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int q : values.quadrature_point_indices())
              u[q] += values.shape_value(i, q) * vector[unknowns[i]];
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const Complex expected = exact(values.quadrature_point(q)).value;
              error += std::norm(u[q] - expected) * values.JxW(q);
              norm += std::norm(expected) * values.JxW(q);
            }
        }
      return std::sqrt(error / norm);
    }

  private:
    std::vector<types::global_dof_index>
    indices(const Cell &cell) const
    {
      std::vector<types::global_dof_index> result(fe.n_dofs_per_cell());
      cell->get_dof_indices(result);
      return result;
    }

    /** ∫ f_i f_j for all i and j, as one matrix product. */
    template <typename Function>
    static FullMatrix<double>
    gram(const FEValuesBase<dim> &values, const Function &f)
    {
      FullMatrix<double> samples(values.dofs_per_cell,
                                 values.n_quadrature_points);
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          samples(i, q) = f(i, q) * std::sqrt(values.JxW(q));
      FullMatrix<double> product(values.dofs_per_cell);
      samples.mTmult(product, samples);
      return product;
    }

    void
    integrate_first_cell()
    {
      const Cell cell = dof_handler.begin_active();
      FEValues<dim> values(mapping,
                           fe,
                           QGauss<dim>(fe.degree + 1),
                           update_values | update_gradients |
                             update_JxW_values);
      values.reinit(cell);
      mass =
        gram(values, [&](auto i, auto q) { return values.shape_value(i, q); });
      stiffness.reinit(mass.m(), mass.n());
      for (unsigned int d = 0; d < dim; ++d)
        stiffness.add(1., gram(values, [&](auto i, auto q) {
                        return values.shape_grad(i, q)[d];
                      }));

      FEFaceValues<dim> trace(mapping,
                              fe,
                              QGauss<dim - 1>(fe.degree + 1),
                              update_values | update_JxW_values);
      for (const unsigned int face : cell->face_indices())
        {
          trace.reinit(cell, face);
          face_mass.push_back(gram(trace, [&](auto i, auto q) {
            return trace.shape_value(i, q);
          }));
        }
    }

    std::vector<Complex>
    cell_matrix(const Cell &cell) const
    {
      const Complex k = wave_number(cell);
      const std::size_t n = fe.n_dofs_per_cell();
      std::vector<Complex> matrix(&stiffness(0, 0), &stiffness(0, 0) + n * n);
      const auto add = [&](const Complex factor,
                           const FullMatrix<double> &term) {
        const double *entries = &term(0, 0);
        for (std::size_t i = 0; i < n * n; ++i)
          matrix[i] += factor * entries[i];
      };
      add(-k * k, mass);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
          add(Complex(0, 1) * k, face_mass[face]);
      return matrix;
    }

    static Complex
    boundary_value(const Excitation<dim> &excitation,
                   const BoundaryPoint<dim> &at)
    {
      Complex g = excitation.boundary_data ? excitation.boundary_data(at) : 0.;
      for (const Wave<dim> *wave :
           {&excitation.boundary_wave, &excitation.incident_wave})
        if (*wave)
          {
            const WaveSample<dim> u = (*wave)(at.position);
            g +=
              u.gradient * at.normal + Complex(0, 1) * at.wave_number * u.value;
          }
      return g;
    }

    void
    assemble_rhs(const Excitation<dim> &excitation)
    {
      vector.assign(size(), 0.);
      FEFaceValues<dim> trace(mapping,
                              fe,
                              QGauss<dim - 1>(fe.degree + 3),
                              update_values | update_quadrature_points |
                                update_normal_vectors | update_JxW_values);
      for (const Cell &cell : dof_handler.active_cell_iterators())
        for (const unsigned int face : cell->face_indices())
          if (cell->at_boundary(face))
            {
              trace.reinit(cell, face);
              const auto unknowns = indices(cell);
              for (const unsigned int q : trace.quadrature_point_indices())
                {
                  const Complex load =
                    boundary_value(excitation,
                                   {trace.quadrature_point(q),
                                    trace.normal_vector(q),
                                    wave_number(cell),
                                    cell->face(face)->boundary_id()}) *
                    trace.JxW(q);
                  for (const unsigned int i : trace.dof_indices())
                    vector[unknowns[i]] += load * trace.shape_value(i, q);
                }
            }
      for (const PointSource<dim> &source : excitation.point_sources)
        for (const auto &[index, shape_value] : shape_values(source.position))
          vector[index] += source.amplitude * shape_value;
    }

    std::vector<std::pair<std::size_t, double>>
    shape_values(const Point<dim> &point) const
    {
      const auto [cell, unit_point] = lattice->find(point);
      std::vector<std::pair<std::size_t, double>> result;
      for (const auto index : indices(cell))
        result.emplace_back(index, fe.shape_value(result.size(), unit_point));
      return result;
    }

    const MappingCartesian<dim> mapping;
    const FE_Q<dim> fe;
    DoFHandler<dim> dof_handler;
    std::optional<BoxLattice<dim>> lattice;
    const WaveNumber wave_number;
    FullMatrix<double> mass;
    FullMatrix<double> stiffness;
    std::vector<FullMatrix<double>> face_mass;

    /** The right side, and after a solve the solution. */
    std::vector<Complex> vector;
  };
} // namespace dealpw::peers

#endif
