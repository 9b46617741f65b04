// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_lagrange_solver_h
#define dealpw_benchmarks_lagrange_solver_h

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <optional>
#include <vector>

#include "box_lattice.h"
#include "lagrange_form.h"
#include "mumps.h"

namespace dealpw::peers
{
  using namespace dealii;

  /**
   * FE_Q with a direct solver, which factorizes once for all excitations. Rank
   * 0 has the mesh and the results, and the others only work for MUMPS.
   */
  template <int dim>
  class LagrangeSolver
  {
  public:
    LagrangeSolver(const BoxProblem<dim> &problem, const unsigned int degree)
      : problem(problem)
      , fe(degree)
      , lexicographic(fe.get_poly_space_numbering_inverse())
    {
      if (!is_host())
        return;
      std::vector<unsigned int> counts;
      Point<dim> lower;
      Point<dim> upper;
      for (unsigned int d = 0; d < dim; ++d)
        {
          counts.push_back(problem.axes[d].n_cells());
          lower[d] = problem.axes[d].position(0);
          upper[d] = problem.axes[d].position(counts[d]);
        }
      GridGenerator::subdivided_hyper_rectangle(mesh, counts, lower, upper);
      dof_handler.reinit(mesh);
      dof_handler.distribute_dofs(fe);
      lattice.emplace(dof_handler);
      form.emplace(problem, degree);
      for (const internal::Position &probe : problem.settings.output.probes)
        probes.push_back(shape_values(internal::to_point<dim>(probe)));
    }

    std::size_t
    size() const
    {
      return is_host() ? dof_handler.n_dofs() : 0;
    }

    /** Complex symmetric LDLᵀ, from the cell matrices. Collective. */
    void
    solve_with_mumps(Report &report)
    {
      std::vector<MUMPS_INT> starts{1};
      std::vector<MUMPS_INT> unknowns;
      std::vector<MUMPS_INT> positions;
      std::vector<Complex> entries;
      if (is_host())
        report.time("assembly", [&] {
          const std::size_t n = fe.n_dofs_per_cell();
          entries.reserve(mesh.n_active_cells() * n * (n + 1) / 2);
          for (const Cell &cell : dof_handler.active_cell_iterators())
            {
              for (const auto index : indices(cell))
                unknowns.push_back(index + 1);
              starts.push_back(unknowns.size() + 1);
              form->append_matrix(lattice->index(cell), entries);
            }
          positions = lattice->nested_dissection();
        });

      Mumps mumps(true);
      mumps.control(5) = 1;
      mumps.data.n = size();
      mumps.data.nelt = starts.size() - 1;
      mumps.data.eltptr = starts.data();
      mumps.data.eltvar = unknowns.data();
      mumps.data.a_elt = Mumps::entries(entries);
      report.time("analysis", [&] { mumps.analyze(positions); });
      report.time("factorization", [&] { mumps.factorize(); });
      entries = std::vector<Complex>();

      // More right sides at once take more memory, and hardly less time.
      constexpr std::size_t batch = 25;
      const std::size_t count = problem.excitations.size();
      std::vector<Complex> solutions;
      report.time("solves", [&] {
        for (std::size_t first = 0; first < count; first += batch)
          {
            std::vector<SparseVector> loads(std::min(batch, count - first));
            for (std::size_t i = 0; i < loads.size() && is_host(); ++i)
              loads[i] = load(problem.excitations[first + i]);
            mumps.solve(loads, solutions);
            for (std::size_t i = 0; i < loads.size() && is_host(); ++i)
              record(first + i, &solutions[i * size()]);
          }
      });
    }

    /** deal.II's own direct solver, on the assembled complex matrix. */
    void
    solve_with_umfpack()
    {
#if defined(DEAL_II_WITH_UMFPACK) && defined(DEAL_II_WITH_COMPLEX_VALUES)
      if (!is_host())
        return;
      SparsityPattern pattern;
      {
        DynamicSparsityPattern couplings(size());
        DoFTools::make_sparsity_pattern(dof_handler, couplings);
        pattern.copy_from(couplings);
      }
      SparseMatrix<Complex> matrix(pattern);
      const std::size_t n = fe.n_dofs_per_cell();
      std::vector<Complex> local(n * n);
      for (const Cell &cell : dof_handler.active_cell_iterators())
        {
          std::vector<Complex> triangle;
          form->append_matrix(lattice->index(cell), triangle);
          for (std::size_t j = 0, next = 0; j < n; ++j)
            for (std::size_t i = j; i < n; ++i)
              local[i * n + j] = local[j * n + i] = triangle[next++];
          const auto unknowns = indices(cell);
          for (std::size_t i = 0; i < n; ++i)
            matrix.add(unknowns[i], n, unknowns.data(), &local[i * n]);
        }
      SparseDirectUMFPACK umfpack;
      umfpack.factorize(matrix);
      for (std::size_t e = 0; e < problem.excitations.size(); ++e)
        {
          Vector<Complex> vector(size());
          for (const auto &[index, value] : load(problem.excitations[e]))
            vector[index] = value;
          umfpack.solve(vector);
          record(e, vector.data());
        }
#else
      require(false, "This deal.II lacks UMFPACK or complex values.");
#endif
    }

    /** Of the first excitation's field. */
    double
    relative_l2_error(const Wave<dim> &exact) const
    {
      const MappingCartesian<dim> mapping;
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
              u[q] += values.shape_value(lexicographic[i], q) *
                      first_solution[unknowns[i]];
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const Complex expected = exact(values.quadrature_point(q)).value;
              error += std::norm(u[q] - expected) * values.JxW(q);
              norm += std::norm(expected) * values.JxW(q);
            }
        }
      return std::sqrt(error / norm);
    }

    /** The field at all probes, for one excitation after the other. */
    std::vector<Complex> probe_values;

  private:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /** In lexicographic order. */
    std::vector<types::global_dof_index>
    indices(const Cell &cell) const
    {
      std::vector<types::global_dof_index> hierarchic(fe.n_dofs_per_cell());
      cell->get_dof_indices(hierarchic);
      std::vector<types::global_dof_index> result(hierarchic.size());
      for (std::size_t i = 0; i < result.size(); ++i)
        result[i] = hierarchic[lexicographic[i]];
      return result;
    }

    SparseVector
    shape_values(const Point<dim> &point) const
    {
      const auto [cell, unit_point] = lattice->find(point);
      SparseVector result;
      for (const auto index : indices(cell))
        result.emplace_back(index,
                            fe.shape_value(lexicographic[result.size()],
                                           unit_point));
      return result;
    }

    SparseVector
    load(const Excitation<dim> &excitation) const
    {
      // The driver gives each point source an excitation of its own.
      SparseVector result;
      for (const PointSource<dim> &source : excitation.point_sources)
        for (const auto &[index, value] : shape_values(source.position))
          result.emplace_back(index,
                              source.amplitude * value /
                                problem.source_density(source.position));
      if (!(excitation.incident_wave || excitation.boundary_data ||
            excitation.boundary_wave))
        return result;

      std::vector<Complex> dense(size());
      for (const auto &[index, value] : std::exchange(result, {}))
        dense[index] = value;
      for (const Cell &cell : dof_handler.active_cell_iterators())
        if (const auto local = form->load(lattice->index(cell), excitation);
            !local.empty())
          {
            const auto unknowns = indices(cell);
            for (std::size_t i = 0; i < local.size(); ++i)
              dense[unknowns[i]] += local[i];
          }
      for (std::size_t i = 0; i < dense.size(); ++i)
        if (dense[i] != 0.)
          result.emplace_back(i, dense[i]);
      return result;
    }

    void
    record(const std::size_t excitation, const Complex *solution)
    {
      if (excitation == 0 && problem.exact)
        first_solution.assign(solution, solution + size());
      for (std::size_t p = 0; p < probes.size(); ++p)
        {
          Complex sum = problem.incident_value(excitation, p);
          for (const auto &[index, weight] : probes[p])
            sum += weight * solution[index];
          probe_values.push_back(sum);
        }
    }

    const BoxProblem<dim> &problem;
    Triangulation<dim> mesh;
    const FE_Q<dim> fe;

    /** FE_Q's number of each shape function in lexicographic order. */
    const std::vector<unsigned int> lexicographic;

    DoFHandler<dim> dof_handler;
    std::optional<BoxLattice<dim>> lattice;
    std::optional<LagrangeForm<dim>> form;
    std::vector<SparseVector> probes;
    std::vector<Complex> first_solution;
  };
} // namespace dealpw::peers

#endif
