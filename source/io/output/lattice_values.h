// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_lattice_values_h
#define dealpw_io_output_lattice_values_h

#include <dealpw/wave_field.h>

#include <filesystem>

#include "io/output/lattice.h"

// All of these are collective.
namespace dealpw::internal
{
  /** The bounding box without the absorbing layer. */
  template <int dim>
  Box
  physical_box(const Field<dim> &field);

  template <int dim>
  double
  shortest_wavelength(const Field<dim> &field);

  /**
   * The field at the lattice's points, on the first rank. Outside the mesh,
   * both parts are Raster::blank.
   *
   * @param is_rough Whether curved faces may be off by about a pixel.
   */
  template <int dim>
  std::vector<std::complex<float>>
  lattice_values(const Field<dim> &field,
                 const Lattice &lattice,
                 bool is_rough);


  struct NpyGrid
  {
    Lattice lattice;

    /** Whether it has fewer samples than were asked for. */
    bool is_coarse = false;
  };

  /** Write the field as a NumPy array that is laid out like a model. */
  template <int dim>
  NpyGrid
  write_npy(const WaveField<dim> &field,
            double samples_per_wavelength,
            const std::filesystem::path &file);
} // namespace dealpw::internal

#endif
