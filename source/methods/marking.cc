// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/marking.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  template <int dim>
  std::optional<Refinement<dim>>
  halve_worst_cells(
    const typename Domain<dim>::Pointer &domain,
    const dealii::Vector<float> &indicators,
    const unsigned int most_levels,
    const std::function<SpacePointer<dim>(typename Domain<dim>::Pointer)>
      &space_on)
  {
    if (domain->triangulation.n_global_levels() > most_levels)
      return {};
    const double threshold =
      0.3 * reduced(domain->communicator, MPI_MAX, indicators.linfty_norm());

    // The marked cells, their volume, and the whole volume.
    std::vector<double> sums(3);
    for (const auto &cell : domain->triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const double volume = domain->in_layer(cell) ? 0 : cell->measure();
          const double is_marked =
            indicators[cell->active_cell_index()] >= threshold ? 1 : 0;
          sums = {sums[0] + is_marked,
                  sums[1] + is_marked * volume,
                  sums[2] + volume};
        }
    reduce(domain->communicator, MPI_SUM, sums);

    // If most cells are marked, all are halved, and so stay equal.
    const double share =
      sums[0] /
      static_cast<double>(domain->triangulation.n_global_active_cells());
    const bool takes_all = share > 0.4;
    const auto mark = [=](auto &mesh) {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() &&
            (takes_all || indicators[cell->active_cell_index()] >= threshold))
          cell->set_refine_flag();
    };
    return Refinement<dim>{!takes_all && sums[1] < 0.1 * sums[2],
                           1 + ((1U << dim) - 1) * (takes_all ? 1 : share),
                           [=] { return space_on(domain->refined(mark)); }};
  }


  template std::optional<Refinement<2>>
  halve_worst_cells<2>(
    const Domain<2>::Pointer &,
    const dealii::Vector<float> &,
    unsigned int,
    const std::function<SpacePointer<2>(Domain<2>::Pointer)> &);
  template std::optional<Refinement<3>>
  halve_worst_cells<3>(
    const Domain<3>::Pointer &,
    const dealii::Vector<float> &,
    unsigned int,
    const std::function<SpacePointer<3>(Domain<3>::Pointer)> &);
} // namespace dealpw::internal
