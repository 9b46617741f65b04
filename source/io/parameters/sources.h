// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_sources_h
#define dealpw_io_parameters_sources_h

#include <dealpw/problem.h>

#include "io/parameters/settings.h"

namespace dealpw::internal
{
  /** What one of the runs at a frequency is driven by. */
  struct ListedSource
  {
    std::optional<Position> point;
    std::optional<Position> direction;

    /** Those of one shot of the array. */
    std::vector<Monopole> monopoles = {};
  };


  /** The point sources, the incident waves and the array's shots, or else one
   * run with none of them. */
  std::vector<ListedSource>
  list_sources(const Settings &settings);

  /** The data that acts on a boundary. */
  const ComplexExpression &
  data_on(const Settings::Boundary &boundary,
          const BoundaryConditions &conditions,
          dealii::types::boundary_id id);

  /** The value of boundary data. */
  template <int dim>
  Complex
  data_at(const ComplexExpression &g, const BoundaryPoint<dim> &point);

  /** One for each of list_sources(), on a mesh with this bounding box. */
  template <int dim>
  std::vector<Source<dim>>
  make_sources(const Settings &settings,
               const BoundaryConditions &conditions,
               const Box &box);
} // namespace dealpw::internal

#endif
