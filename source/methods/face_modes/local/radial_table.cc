// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/face_modes/local/radial_table.h"
#include "problem/waves/green_function.h"

namespace dealpw::internal::face_modes
{
  RadialTable::RadialTable(const int dimension,
                           const Complex wave_number,
                           const double range)
    : dimension(dimension)
    , wave_number(wave_number)
    , inverse_width(std::max(3 * std::abs(wave_number), 200 / range))
  {
  }


  void
  RadialTable::expand(const double center, Series &terms) const
  {
    // rG'' + (dimension - 1)G' + κ²rG = 0, in units of the width.
    const double r = center / inverse_width;
    const GreenFunction green(dimension, wave_number, r * r);
    const Complex square =
      wave_number * wave_number / (inverse_width * inverse_width);
    terms[0] = green.value;
    terms[1] = green.slope * r / inverse_width;
    for (int n = 0; n + 2 < static_cast<int>(terms.size()); ++n)
      terms[n + 2] =
        ((n + 1.) * (n + dimension - 1) * terms[n + 1] +
         square * (center * terms[n] + (n > 0 ? terms[n - 1] : 0.))) *
        (-1 / (center * (n + 2) * (n + 1)));
  }


  inline const RadialTable::Series *
  RadialTable::series_at(const double r, double &offset)
  {
    const double place = r * inverse_width;
    if (!(place >= 12 && place < 1e4))
      return nullptr;
    const auto interval = static_cast<unsigned int>(place);
    offset = place - interval - 0.5;
    if (interval >= series.size())
      series.resize(interval + 1);
    Series &terms = series[interval];
    if (terms[0] == 0.)
      expand(interval + 0.5, terms);
    return &terms;
  }


  Complex
  RadialTable::value(const double r)
  {
    double t = 0;
    const Series *const terms = series_at(r, t);
    if (terms == nullptr)
      return GreenFunction(dimension, wave_number, r * r).value;

    // Two chains of half the length can run at once.
    Complex even = 0;
    Complex odd = 0;
    for (std::size_t n = terms->size(); n > 0; n -= 2)
      {
        even = even * (t * t) + (*terms)[n - 2];
        odd = odd * (t * t) + (*terms)[n - 1];
      }
    return even + t * odd;
  }


  Complex
  RadialTable::slope(const double r)
  {
    double t = 0;
    const Series *const terms = series_at(r, t);
    if (terms == nullptr)
      return GreenFunction(dimension, wave_number, r * r).slope;
    Complex sum = 0;
    for (std::size_t n = terms->size() - 1; n > 0; --n)
      sum = sum * t + static_cast<double>(n) * (*terms)[n];
    return sum * inverse_width / r;
  }
} // namespace dealpw::internal::face_modes
