// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_vtu_h
#define dealpw_io_output_vtu_h

#include <dealpw/wave_field.h>

#include <filesystem>

namespace dealpw::internal
{
  struct VtuSettings
  {
    double samples_per_wavelength = 10;

    /** Curved cells need a few, however long the waves are. */
    unsigned int least_subdivisions = 1;

    /** It turns wave numbers into speeds. */
    double angular_frequency = 1;
  };

  /**
   * Write the field outside the absorbing layer as one file. Unlike DataOut,
   * this divides each cell as finely as its own waves need. Collective.
   *
   * @param subdomains By active cell index, or empty.
   * @return Whether there was room for all samples that were asked for.
   */
  template <int dim>
  bool
  write_vtu(const WaveField<dim> &field,
            const std::vector<unsigned int> &subdomains,
            const VtuSettings &settings,
            const std::filesystem::path &file);
} // namespace dealpw::internal

#endif
