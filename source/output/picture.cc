// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <typeinfo>

#include "base/text.h"
#include "field/field.h"
#include "mesh/domain.h"
#include "output/output_file.h"
#include "output/picture.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    constexpr double max_pixels_along_side = 4000;

    template <int dim>
    Box
    physical_box(const Field<dim> &field)
    {
      Box box = bounding_box(field.mapping(), field.triangulation());
      for (unsigned int a = 0; a < dim && field.layer(); ++a)
        {
          const BoundingBox<dim> &interior = field.layer()->interior;
          box.lower[a] = std::max(box.lower[a], interior.lower_bound(a));
          box.upper[a] = std::min(box.upper[a], interior.upper_bound(a));
        }
      return box;
    }


    /** Degree 2 is good to a pixel, and much faster to invert. */
    template <int dim>
    std::unique_ptr<Mapping<dim>>
    quick_mapping(const Mapping<dim> &mapping)
    {
      if (typeid(mapping) != typeid(MappingQ<dim>))
        return mapping.clone();
      return std::make_unique<MappingQ<dim>>(
        std::min(2U, static_cast<const MappingQ<dim> &>(mapping).get_degree()));
    }
  } // namespace


  template <int dim>
  Picture<dim>::Picture(const WaveField<dim> &field,
                        const PictureSettings &settings)
    : communicator(field.field().communicator())
    , normal(dim == 2 ? 2 : settings.slice_axis)
    , axes{{normal == 0 ? 1U : 0U, normal == 2 ? 1U : 2U}}
  {
    const Box box = physical_box(field.field());
    const auto cells = field.field().physical_cells();
    if (normal > 2 || !(settings.samples_per_wavelength > 0))
      refuse("A picture needs a slice axis from 0 to 2, and a positive number "
             "of samples per wavelength.");
    level = (box.lower[normal] + box.upper[normal]) / 2;
    if (dim == 3)
      level = settings.slice_position.value_or(level);
    if (!(level >= box.lower[normal] && level <= box.upper[normal]))
      refuse("The slice at ", level, " lies outside the mesh.");

    double longest = 0;
    for (std::size_t a = 0; a < 2; ++a)
      {
        raster.axis_names[a] = static_cast<char>('x' + axes[a]);
        raster.lower[a] = box.lower[axes[a]];
        raster.upper[a] = box.upper[axes[a]];
        longest = std::max(longest, raster.upper[a] - raster.lower[a]);
      }
    double wave_number = 0;
    for (const auto &cell : cells)
      wave_number = std::max(wave_number, field.field().wave_number(cell));
    const double wanted = longest * settings.samples_per_wavelength *
                          reduced(communicator, MPI_MAX, wave_number) /
                          (2 * pi);
    is_coarse = wanted > 2 * max_pixels_along_side;
    for (std::size_t a = 0; a < 2; ++a)
      raster.size[a] = static_cast<int>(
        std::max(16.,
                 std::clamp(wanted, 800., max_pixels_along_side) *
                   (raster.upper[a] - raster.lower[a]) / longest));

    std::vector<float> &values = raster.values;
    fail_together(communicator, [&] {
      values.assign(static_cast<std::size_t>(raster.size[0]) * raster.size[1],
                    Raster::blank);
      const auto mapping = quick_mapping(field.field().mapping());
      for (const auto &cell : cells)
        draw(*mapping, cell, field);
    });
    if (const bool is_first = this_rank(communicator) == 0;
        n_ranks(communicator) > 1)
      MPI_Reduce(is_first ? MPI_IN_PLACE : values.data(),
                 is_first ? values.data() : nullptr,
                 static_cast<int>(values.size()),
                 MPI_FLOAT,
                 MPI_MAX,
                 0,
                 communicator);
  }


  template <int dim>
  void
  Picture<dim>::draw(const Mapping<dim> &mapping,
                     const typename Medium<dim>::Cell &cell,
                     const WaveField<dim> &field)
  {
    auto bounds = mapping.get_bounding_box(cell);
    bounds.extend(0.02 * cell->diameter());
    if (dim == 3 && (level < bounds.lower_bound(normal) ||
                     level > bounds.upper_bound(normal)))
      return;

    std::vector<Point<dim>> points;
    std::vector<std::size_t> pixels;
    const auto [left, right] = pixel_range(bounds, 0);
    const auto [bottom, top] = pixel_range(bounds, 1);
    for (int y = bottom; y < top; ++y)
      for (int x = left; x < right; ++x)
        {
          pixels.push_back(static_cast<std::size_t>(y) * raster.size[0] + x);
          points.push_back(center_of(pixels.back()));
        }

    std::vector<Point<dim>> unit_points(points.size());
    mapping.transform_points_real_to_unit_cell(cell, points, unit_points);
    std::size_t n_inside = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (std::isfinite(unit_points[i][0]) &&
          GeometryInfo<dim>::is_inside_unit_cell(unit_points[i], 1e-8))
        {
          points[n_inside] = points[i];
          pixels[n_inside++] = pixels[i];
        }
    if (n_inside == 0)
      return;
    points.resize(n_inside);

    const std::vector<Complex> values = field.values(cell, points);
    for (std::size_t i = 0; i < n_inside; ++i)
      raster.values[pixels[i]] = static_cast<float>(values[i].real());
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
      for (std::size_t pixel = 0; known && pixel < shown.values.size(); ++pixel)
        if (shown.values[pixel] != Raster::blank)
          shown.values[pixel] -=
            static_cast<float>(known(center_of(pixel)).value.real());
      const std::string plane =
        join(",  ", static_cast<char>('x' + normal), " = ", rounded(level, 5));
      write_file(file, plot(shown, dim == 2 ? title : title + plane));
    });
  }


  template <int dim>
  Point<dim>
  Picture<dim>::center_of(const std::size_t pixel) const
  {
    const std::size_t x = pixel % raster.size[0];
    const std::size_t y = pixel / raster.size[0];
    Position position{{level, level, level}};
    position[axes[0]] = raster.lower[0] + (x + 0.5) * pixel_width(0);
    position[axes[1]] = raster.lower[1] + (y + 0.5) * pixel_width(1);
    return to_point<dim>(position);
  }


  template <int dim>
  double
  Picture<dim>::pixel_width(const std::size_t a) const
  {
    return (raster.upper[a] - raster.lower[a]) / raster.size[a];
  }


  template <int dim>
  std::pair<int, int>
  Picture<dim>::pixel_range(const BoundingBox<dim> &bounds,
                            const std::size_t a) const
  {
    const auto first_beyond = [&](const double coordinate) {
      return static_cast<int>(std::clamp<double>(
        std::round((coordinate - raster.lower[a]) / pixel_width(a)),
        0,
        raster.size[a]));
    };
    return {first_beyond(bounds.lower_bound(axes[a])),
            first_beyond(bounds.upper_bound(axes[a]))};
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
