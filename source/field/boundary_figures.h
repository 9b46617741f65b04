// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_boundary_figures_h
#define dealpw_field_boundary_figures_h

#include <complex>

namespace dealpw::internal
{
  /** What a pressure field does on a part of the boundary. In 2D, the area and
   * the powers are for each unit of length. */
  struct BoundaryFigures
  {
    unsigned int id = 0;
    double area = 0;
    std::complex<double> mean_pressure;

    /** Out of the mesh, on average over time. */
    double power = 0;

    /** Of the plane wave that enters along the normal, as at a duct's inlet. */
    double incident_power = 0;

    /** On a wall with the admittance 1: the share of the power that is in other
     * than plane waves. */
    double share_of_cross_modes = 0;
  };
} // namespace dealpw::internal

#endif
