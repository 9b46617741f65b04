// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_varying_medium_h
#define dealpw_varying_medium_h

#include <dealpw/medium.h>

#include <vector>

namespace dealpw
{
  /**
   * A medium that may change inside a cell, for a FaceModeSystem.
   *
   * @code
   * VaryingMedium<2> medium;
   * medium.material = [&](const auto &, const Point<2> &x) {
   *   return Material{omega / (1500 - 0.6 * x[1])};
   * };
   * @endcode
   */
  template <int dim>
  struct VaryingMedium
  {
    /**
     * The material at a point of a locally owned or ghost cell. Several threads
     * call it at once, and all ranks must give a point the same value. For a
     * cell of the absorbing layer, the point is the nearest one outside the
     * layer.
     */
    std::function<Material(const typename Medium<dim>::Cell &,
                           const dealii::Point<dim> &)>
      material;

    /**
     * For each axis, the ascending coordinates of the planes on which the
     * medium may have a jump or a kink, such as the lines between samples.
     * Cells that are boxes along the axes integrate exactly across them. A jump
     * that lies neither on such a plane nor between cells makes the convergence
     * slow.
     */
    std::array<std::vector<double>, dim> breaks;

    /** Whether `material` is constant between the `breaks` on each cell. */
    bool is_constant_between_breaks = false;

    /** The absorbing layer, if there is one. */
    std::optional<AbsorbingLayer<dim>> layer;
  };
} // namespace dealpw

#endif
