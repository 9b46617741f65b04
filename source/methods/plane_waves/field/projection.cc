// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "algebra/blas.h"
#include "geometry/surfaces/cut_cell.h"
#include "methods/plane_waves/field/projection.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    /** A cut cell has its own basis, so a matrix would serve only once. */
    template <int dim>
    void
    project_on_cut_cell(const CellWaves<dim> &from,
                        const ConstView &given,
                        const CellWaves<dim> &to,
                        const View &result)
    {
      const FacePoints<dim> rule = to.cut->outline();
      const Matrix traces = from.sum(rule.points, given, true);
      for (std::size_t q = 0; q < traces.rows; ++q)
        {
          const double weight =
            std::pow(rule.root_weights[q], 2) / to.cut->area;
          Complex slope = 0;
          for (unsigned int a = 0; a < dim; ++a)
            slope += rule.normals[q][a] * traces(q, 1 + a);
          traces(q, 0) *= weight;
          for (unsigned int a = 0; a < dim; ++a)
            traces(q, 1 + a) = weight * rule.normals[q][a] * slope /
                               std::norm(to.material.wave_number);
        }
      to.moments(rule.points, traces, result);
    }
  } // namespace


  template <int dim>
  void
  Projection<dim>::apply(const WaveField<dim> &given_field, VectorType &vector)
  {
    const auto &field =
      dynamic_cast<const PlaneWaveField<dim> &>(given_field.field());
    const Form<dim> &form = system.form();
    std::map<const WaveBasis<dim> *, std::vector<std::size_t>> cells_by_basis;
    for (std::size_t i = 0; i < form.cells.owned.size(); ++i)
      cells_by_basis[form.waves(form.cells.owned[i]).basis].push_back(i);
    std::vector<const WaveBasis<dim> *> bases;
    bases.reserve(cells_by_basis.size());
    for (const auto &entry : cells_by_basis)
      bases.push_back(matrices.try_emplace(entry.first).first->first);

    const std::size_t p = form.cells.size;
    const Matrix x(p * form.cells.owned.size(), 1);
    fail_together(form.cells.communicator, [&] {
      parallel_for(bases.size(), [&](const std::size_t b) {
        const std::vector<std::size_t> &cells = cells_by_basis.at(bases[b]);
        if (const auto &cell = form.cells.owned[cells[0]];
            form.waves(cell).cut != nullptr)
          return project_on_cut_cell(field.form.waves(cell),
                                     field.coefficients_of(cell),
                                     form.waves(cell),
                                     x.row_range(cells[0] * p, p));
        auto &matrix = matrices.at(bases[b]);
        if (!matrix)
          matrix = std::make_shared<Matrix>(bases[b]->projection_of(
            *field.form.waves(form.cells.owned[cells[0]]).basis));

        const Matrix given(matrix->columns, cells.size());
        for (std::size_t i = 0; i < cells.size(); ++i)
          copy(field.coefficients_of(form.cells.owned[cells[i]]),
               given.column_range(i, 1));
        const Matrix projected(p, cells.size());
        multiply(1, *matrix, Op::plain, given, 0, projected);
        for (std::size_t i = 0; i < cells.size(); ++i)
          copy(projected.column_range(i, 1), x.row_range(cells[i] * p, p));
      });
    });
    system.matrix().initialize_dof_vector(vector);
    system.matrix().data().dofs->write(x, owned_entries(vector));
  }


  template class Projection<2>;
  template class Projection<3>;
} // namespace dealpw::internal
