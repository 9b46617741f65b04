// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "methods/face_modes/form/background.h"
#include "methods/face_modes/form/load.h"
#include "parallel/threads.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    template <int dim>
    bool
    has_data(const Space<dim> &space,
             const Load<dim> &load,
             const LocalCell<dim> &cell)
    {
      const Excitation<dim> &excitation = load.excitation;
      if (cell.is_in_layer)
        return load.background.wave &&
               std::any_of(cell.neighbors.begin(),
                           cell.neighbors.end(),
                           [&](const auto &neighbor) {
                             return !space.in_layer(neighbor);
                           });
      return excitation.volume_source ||
             (cell.iterator->at_boundary() &&
              (excitation.boundary_data || excitation.boundary_wave ||
               load.background.wave));
    }
  } // namespace


  template <int dim>
  std::vector<std::shared_ptr<Load<dim>>>
  integrate_loads(const Space<dim> &space,
                  const std::vector<Excitation<dim>> &excitations)
  {
    std::vector<PointSource<dim>> all_points;
    for (const Excitation<dim> &excitation : excitations)
      all_points.insert(all_points.end(),
                        excitation.point_sources.begin(),
                        excitation.point_sources.end());
    const std::vector<SplitSource<dim>> all_sources =
      split_sources(space, all_points);

    std::vector<std::shared_ptr<Load<dim>>> loads;
    std::vector<std::tuple<std::size_t, const Load<dim> *, CellLoad *>> tasks;
    auto next = all_sources.begin();
    for (const Excitation<dim> &excitation : excitations)
      {
        const auto first =
          std::exchange(next, next + excitation.point_sources.size());
        const auto load = std::make_shared<Load<dim>>(Load<dim>{
          excitation, find_background(space, excitation), {first, next}, {}});
        for (std::size_t c = 0; c < space.cells.size(); ++c)
          {
            CellLoad own;
            own.sources =
              sources_on(space, space.cells[c].iterator, load->sources);
            if (!own.sources.empty() || has_data(space, *load, space.cells[c]))
              tasks.emplace_back(c,
                                 load.get(),
                                 &(load->cells[c] = std::move(own)));
          }
        loads.push_back(load);
      }

    fail_together(space.communicator, [&] {
      parallel_for(tasks.size(), [&](const std::size_t i) {
        const auto [c, load, result] = tasks[i];
        integrate_load(space, *load, c, *result);
      });
    });
    return loads;
  }


  template std::vector<std::shared_ptr<Load<2>>>
  integrate_loads(const Space<2> &, const std::vector<Excitation<2>> &);
  template std::vector<std::shared_ptr<Load<3>>>
  integrate_loads(const Space<3> &, const std::vector<Excitation<3>> &);
} // namespace dealpw::internal::face_modes
