// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_cell_graph_h
#define dealpw_geometry_cell_graph_h

#include <deal.II/grid/tria.h>

#include "solvers/partition/block_graph.h"

namespace dealpw::internal
{
  /**
   * The cells as blocks of this size, which are neighbors if they share a face.
   * Their user indices are the active cell indices. Collective.
   */
  template <int dim>
  BlockGraph
  cell_graph(const dealii::Triangulation<dim> &triangulation,
             unsigned int block_size);
} // namespace dealpw::internal

#endif
