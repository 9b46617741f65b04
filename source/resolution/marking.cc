// SPDX-License-Identifier: LGPL-2.1-or-later

#include "parallel/messages.h"
#include "resolution/marking.h"

namespace dealpw::internal
{
  void
  merge_indicators(const dealii::Vector<float> &indicators,
                   dealii::Vector<float> &greatest)
  {
    greatest.grow_or_shrink(indicators.size());
    for (unsigned int i = 0; i < indicators.size(); ++i)
      greatest[i] = std::max(greatest[i], indicators[i]);
  }


  template <int dim>
  Marking<dim>::Marking(typename Domain<dim>::Pointer given,
                        const std::vector<Solution<dim>> &solutions)
    : domain(std::move(given))
  {
    for (const Solution<dim> &solution : solutions)
      merge_indicators(solution.indicators, indicators);
    threshold =
      0.3 * reduced(domain->communicator, MPI_MAX, indicators.linfty_norm());

    // The marked cells, their volume, and the whole volume.
    std::vector<double> sums(3);
    for (const auto &cell : domain->triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const double volume = domain->in_layer(cell) ? 0 : cell->measure();
          sums[0] += is_marked(cell) ? 1 : 0;
          sums[1] += is_marked(cell) ? volume : 0;
          sums[2] += volume;
        }
    reduce(domain->communicator, MPI_SUM, sums);

    const double share_of_cells =
      sums[0] /
      static_cast<double>(domain->triangulation.n_global_active_cells());
    share_of_volume = sums[1] / sums[2];
    is_everywhere = share_of_cells > 0.4;
    growth = 1 + ((1U << dim) - 1) * (is_everywhere ? 1 : share_of_cells);
  }


  template <int dim>
  typename Domain<dim>::Pointer
  Marking<dim>::refined() const
  {
    return domain->refined([&](auto &mesh) {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() && (is_everywhere || is_marked(cell)))
          cell->set_refine_flag();
    });
  }


  template <int dim>
  bool
  Marking<dim>::is_marked(const typename Domain<dim>::Cell &cell) const
  {
    return indicators[cell->active_cell_index()] >= threshold;
  }


  template class Marking<2>;
  template class Marking<3>;
} // namespace dealpw::internal
