// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_radial_table_h
#define dealpw_methods_face_modes_local_radial_table_h

#include <array>
#include <vector>

#include "algebra/matrix.h"

namespace dealpw::internal::face_modes
{
  /**
   * The GreenFunction at many real distances. It is evaluated once on each
   * short interval, and its differential equation gives the Taylor series
   * there. The relative error is below 1e-11.
   */
  class RadialTable
  {
  public:
    /** The distances vary by about `range`. */
    RadialTable(int dimension, Complex wave_number, double range);

    /** GreenFunction::value and slope at the distance r. */
    Complex
    value(double r);

    Complex
    slope(double r);

  private:
    using Series = std::array<Complex, 10>;

    /** Null where the series would not do. `offset` is from its center. */
    const Series *
    series_at(double r, double &offset);

    void
    expand(double center, Series &terms) const;

    const int dimension;
    const Complex wave_number;
    const double inverse_width;

    /** For each interval; all zeros until it is needed. */
    std::vector<Series> series;
  };
} // namespace dealpw::internal::face_modes

#endif
