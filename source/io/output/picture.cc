// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/points.h"
#include "base/text.h"
#include "field/field.h"
#include "io/output/lattice_values.h"
#include "io/output/output_file.h"
#include "io/output/picture.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double max_pixels_along_side = 4000;
  } // namespace


  template <int dim>
  Picture<dim>::Picture(const WaveField<dim> &field,
                        const PictureSettings &settings)
    : communicator(field.field().communicator())
  {
    const unsigned int normal = dim == 2 ? 2 : settings.slice_axis;
    if (normal > 2 || !(settings.samples_per_wavelength > 0))
      refuse("A picture needs a slice axis from 0 to 2, and a positive number "
             "of samples per wavelength.");
    const Box box = physical_box(field.field());
    double longest = 0;
    for (const unsigned int a : plane_axes(normal))
      longest = std::max(longest, box.upper[a] - box.lower[a]);
    const double wanted = longest * settings.samples_per_wavelength /
                          shortest_wavelength(field.field());
    is_coarse = wanted > 2 * max_pixels_along_side;
    raster = Raster(box,
                    normal,
                    dim == 3 ? settings.slice_position : std::nullopt,
                    std::clamp(wanted, 800., max_pixels_along_side));
    const auto values = lattice_values(field.field(), raster.pixels, true);
    raster.values.reserve(values.size());
    for (const std::complex<float> value : values)
      raster.values.push_back(value.real());
  }


  template <int dim>
  void
  Picture<dim>::write(const std::string &file,
                      const std::string &title,
                      const Wave<dim> &known) const
  {
    fail_together(communicator, [&] {
      if (this_rank(communicator) > 0)
        return;
      Raster shown = raster;
      parallel_ranges(
        known ? shown.values.size() : 0,
        [&](std::size_t i, const std::size_t end) {
          for (; i < end; ++i)
            if (shown.values[i] != Raster::blank)
              shown.values[i] -= static_cast<float>(
                known(to_point<dim>(shown.pixels.point(i))).value.real());
        });
      write_file(file,
                 plot(shown,
                      dim == 2 ? title : title + shown.describe_plane()));
    });
  }


  template class Picture<2>;
  template class Picture<3>;
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  void
  write_picture(const WaveField<dim> &field,
                const std::string &file,
                const PictureSettings &settings)
  {
    internal::Picture<dim>(field, settings).write(file, "Re u");
  }


  template void
  write_picture(const WaveField<2> &,
                const std::string &,
                const PictureSettings &);
  template void
  write_picture(const WaveField<3> &,
                const std::string &,
                const PictureSettings &);
} // namespace dealpw
