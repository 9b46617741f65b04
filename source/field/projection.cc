// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "algebra/blas.h"
#include "field/projection.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  template <int dim>
  void
  Projection<dim>::apply(const DiscreteField<dim> &field, VectorType &vector)
  {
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
