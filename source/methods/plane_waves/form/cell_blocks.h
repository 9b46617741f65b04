// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_form_cell_blocks_h
#define dealpw_methods_plane_waves_form_cell_blocks_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

#include <dealpw/fe_plane_wave.h>

#include "base/points.h"
#include "geometry/numbered_cells.h"

namespace dealpw::internal
{

  template <int dim>
  const FE_PlaneWave<dim> &
  plane_wave_element(const dealii::DoFHandler<dim> &dof_handler)
  {
    if (dof_handler.get_fe_collection().size() == 1)
      if (const auto *const fe =
            dynamic_cast<const FE_PlaneWave<dim> *>(&dof_handler.get_fe()))
        return *fe;
    throw Error("The DoFHandler must use one FE_PlaneWave. Call "
                "distribute_dofs() with it first.");
  }


  /** Each cell of an FE_PlaneWave space is one block. */
  template <int dim>
  struct CellBlocks : NumberedCells<dealii::DoFHandler<dim>>
  {
    /** Collective. */
    explicit CellBlocks(const dealii::DoFHandler<dim> &dof_handler)
      : NumberedCells<dealii::DoFHandler<dim>>(
          dof_handler, plane_wave_element(dof_handler).directions().size())
    {
    }
  };
} // namespace dealpw::internal

#endif
