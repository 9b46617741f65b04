// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_excitations_h
#define dealpw_driver_excitations_h

#include <dealpw/excitation.h>

#include "io/parameters/settings.h"
#include "resolution/cell_medium.h"

namespace dealpw::driver
{
  /** One of the runs at a frequency. */
  struct Source
  {
    std::optional<Position> point;
    std::optional<Position> direction;
    /** Those of one shot of the array. */
    std::vector<Monopole> monopoles = {};
  };


  /** The point sources, the incident waves and the array's shots, or else one
   * run with none of them. */
  std::vector<Source>
  list_sources(const Settings &settings);

  /** The value of boundary data. */
  template <int dim>
  Complex
  data_at(const ComplexExpression &g, const BoundaryPoint<dim> &point);

  /** Empty unless the settings name an exact solution. Collective. */
  template <int dim>
  Wave<dim>
  exact_wave(const Settings &settings,
             const Source &source,
             const CellMedium<dim> &medium);

  /** One for each of list_sources(). Collective. */
  template <int dim>
  std::vector<Excitation<dim>>
  make_excitations(const Settings &settings,
                   const BoundaryConditions &conditions,
                   const CellMedium<dim> &medium);
} // namespace dealpw::driver

#endif
