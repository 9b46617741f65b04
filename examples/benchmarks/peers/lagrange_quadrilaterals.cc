// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>

#include "algebra/blas.h"
#include "algebra/real_or_complex.h"
#include "element_system.h"
#include "first_problem.h"
#include "fitted_peers.h"
#include "geometry/locate_points.h"

namespace dealpw::peers
{
  namespace
  {
    using namespace dealii;
    using internal::Op;

    /** The unknown is the scattered field. */
    class QuadrilateralForm
    {
    public:
      QuadrilateralForm(const FirstProblem<2> &problem, const FE_Q<2> &fe)
        : problem(problem)
        , medium(problem.medium.for_element())
        , fe(fe)
        , rule(fe.degree + 1)
        , on_cell(*problem.medium.domain->mapping,
                  nothing,
                  rule,
                  update_inverse_jacobians | update_JxW_values)
        , on_face(*problem.medium.domain->mapping,
                  fe,
                  QGauss<1>(fe.degree + 2),
                  update_values | update_quadrature_points |
                    update_normal_vectors | update_JxW_values)
        , shapes(3 * rule.size(), fe.n_dofs_per_cell())
      {
        const std::size_t n = rule.size();
        for (unsigned int i = 0; i < shapes.columns; ++i)
          for (unsigned int q = 0; q < n; ++q)
            {
              const Tensor<1, 2> slopes = fe.shape_grad(i, rule.point(q));
              shapes(q, i) = fe.shape_value(i, rule.point(q));
              shapes(n + q, i) = slopes[0];
              shapes(2 * n + q, i) = slopes[1];
            }
      }

      /** The lower triangle, by matrix products. The layer ends in a wall. */
      void
      append_matrix(const Medium<2>::Cell &cell, std::vector<Complex> &entries)
      {
        on_cell.reinit(cell);
        const Complex k = medium.material(cell).wave_number;
        const std::array<Complex, 2> stretch = medium.stretch(cell);
        const std::size_t n = rule.size();
        std::vector<Complex> masses(n);
        std::vector<Tensor<2, 2, Complex>> metrics(n);
        for (unsigned int q = 0; q < n; ++q)
          {
            const Complex volume = on_cell.JxW(q) * stretch[0] * stretch[1];
            Tensor<2, 2, Complex> inverse;
            for (unsigned int a = 0; a < 2; ++a)
              for (unsigned int d = 0; d < 2; ++d)
                inverse[a][d] = on_cell.inverse_jacobian(q)[a][d] / stretch[d];
            masses[q] = -k * k * volume;
            metrics[q] = volume * (inverse * transpose(inverse));
          }

        const std::size_t size = shapes.columns;
        const internal::Matrix weighted(3 * n, size);
        for (std::size_t i = 0; i < size; ++i)
          for (std::size_t q = 0; q < n; ++q)
            {
              weighted(q, i) = masses[q] * shapes(q, i);
              for (unsigned int a = 0; a < 2; ++a)
                weighted((a + 1) * n + q, i) =
                  metrics[q][a][0] * shapes(n + q, i) +
                  metrics[q][a][1] * shapes(2 * n + q, i);
            }
        const bool is_real = k.imag() == 0 && !medium.in_layer(cell);
        const internal::RealMatrix parts(3 * n, 2 * size);
        internal::split_vectors(1, weighted, parts);
        const auto products = internal::zeros<double>(size, 2 * size);
        for (std::size_t part = 0; part < (is_real ? 1 : 2); ++part)
          internal::multiply<double>(
            1,
            shapes,
            Op::transpose,
            {parts.column(part), parts.rows, size, 2 * parts.stride},
            0,
            {products.column(part), size, size, 2 * products.stride});
        for (std::size_t j = 0; j < size; ++j)
          for (std::size_t i = j; i < size; ++i)
            entries.emplace_back(products(i, 2 * j), products(i, 2 * j + 1));
      }

      /** On a hard wall, the scattered field cancels the incident slope. */
      void
      add_load(const Medium<2>::Cell &cell,
               const std::vector<unsigned int> &unknowns,
               std::vector<Complex> &load)
      {
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f) &&
              !internal::law_of_boundary(problem.prepared->conditions,
                                         cell->face(f)->boundary_id())
                 .is_open)
            {
              require(!medium.in_layer(cell),
                      "This peer takes no wall that reaches the layer.");
              on_face.reinit(cell, f);
              for (const unsigned int q : on_face.quadrature_point_indices())
                {
                  const Complex slope =
                    problem.excitations[0]
                      .incident_wave(on_face.quadrature_point(q))
                      .gradient *
                    on_face.normal_vector(q);
                  for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
                    load[unknowns[i]] -=
                      slope * on_face.shape_value(i, q) * on_face.JxW(q);
                }
            }
      }

    private:
      const FirstProblem<2> &problem;
      const Medium<2> medium;
      const FE_Q<2> &fe;
      const FE_Nothing<2> nothing;
      const QGauss<2> rule;
      FEValues<2> on_cell;
      FEFaceValues<2> on_face;

      /** Values, and slopes along both unit axes, one block below the other. */
      const internal::RealMatrix shapes;
    };
  } // namespace


  Report
  scatter_with_fe_q(const ParameterFile &file, const unsigned int degree)
  {
    const FirstProblem<2> problem(file);
    const internal::Domain<2> &domain = *problem.medium.domain;
    bool is_hard = true;
    for (const auto &[id, condition] : problem.prepared->conditions)
      is_hard = is_hard && (condition.kind == BoundaryCondition::sound_hard ||
                            condition.kind == BoundaryCondition::open);
    require(is_hard && domain.layer && problem.excitations[0].incident_wave &&
              problem.prepared->fluid.variation == Fluid<2>::uniform &&
              !problem.settings.boundary.has_data,
            "On a mesh file, this peer needs an incident wave, a uniform "
            "medium, hard walls and given Absorbing layer cells.");

    const FE_Q<2> fe(degree);
    DoFHandler<2> dof_handler(domain.triangulation);
    dof_handler.distribute_dofs(fe);
    std::vector<std::vector<unsigned int>> unknowns;
    ElementSystem system;
    std::vector<Complex> entries;
    std::vector<Complex> vector(dof_handler.n_dofs());
    Report report;
    if (is_host())
      report.time("assembly", [&] {
        QuadrilateralForm form(problem, fe);
        std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
        entries.reserve(domain.triangulation.n_active_cells() * indices.size() *
                        (indices.size() + 1) / 2);
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            cell->get_dof_indices(indices);
            system.add_element(
              unknowns.emplace_back(indices.begin(), indices.end()));
            form.append_matrix(cell, entries);
            form.add_load(cell, unknowns.back(), vector);
          }
      });
    report.time("analysis", [&] { system.analyze(); });
    report.time("factorization", [&] { system.solve(entries, vector); });

    const std::vector<Point<2>> &probes = problem.prepared->probes;
    const auto cells = internal::locate_points(*domain.mapping,
                                               domain.triangulation,
                                               probes,
                                               "probe");
    std::vector<Complex> values;
    for (std::size_t p = 0; p < probes.size() && is_host(); ++p)
      if (const auto &cell = cells[p])
        {
          const Point<2> unit =
            domain.mapping->transform_real_to_unit_cell(*cell, probes[p]);
          Complex &sum = values.emplace_back(
            problem.excitations[0].incident_wave(probes[p]).value);
          for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
            sum += fe.shape_value(i, unit) *
                   vector[unknowns[(*cell)->active_cell_index()][i]];
        }
    report.set_peak_memory();
    report.set("unknowns", dof_handler.n_dofs());
    report.set("probes", values);
    return report;
  }
} // namespace dealpw::peers
