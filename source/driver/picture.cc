#include <dealpw/collective.h>

#include "field_output.h"
#include "output_file.h"
#include "plot.h"

namespace dealpw::driver
{
  namespace
  {
    constexpr double max_pixels_along_side = 4000;

    /** The plane of a picture, and its pixels. */
    template <int dim>
    class Picture
    {
    public:
      Picture(const Problem<dim> &problem, Report &report)
        : mesh(*problem.mesh)
        , mapping(std::min(mesh.mapping->get_degree(), 2U))
        , normal(problem.settings.output.slice_axis)
        , axes{{normal == 0 ? 1U : 0U, normal == 2 ? 1U : 2U}}
        , level(problem.settings.output.slice_position.value_or(
            (mesh.box.lower[normal] + mesh.box.upper[normal]) / 2))
      {
        double longest = 0;
        for (std::size_t a = 0; a < 2; ++a)
          {
            raster.axis_names[a] = static_cast<char>('x' + axes[a]);
            raster.lower[a] = mesh.box.lower[axes[a]];
            raster.upper[a] = mesh.box.upper[axes[a]];
            longest = std::max(longest, raster.upper[a] - raster.lower[a]);
          }
        const double wanted = longest *
                              problem.settings.output.samples_per_wavelength *
                              problem.medium.greatest([&](const auto &cell) {
                                return problem.wavelengths_per_length(cell);
                              });
        if (wanted > 2 * max_pixels_along_side)
          report.warn("the picture has less than half the samples per "
                      "wavelength that were asked for, to stay at 4000 pixels");
        for (std::size_t a = 0; a < 2; ++a)
          raster.size[a] = static_cast<int>(
            std::max(16.,
                     std::clamp(wanted, 800., max_pixels_along_side) *
                       (raster.upper[a] - raster.lower[a]) / longest));
        raster.values.assign(static_cast<std::size_t>(raster.size[0]) *
                               raster.size[1],
                             Raster::blank);
      }

      void
      draw(const typename Mesh<dim>::Cell &cell, const WaveField<dim> &field)
      {
        auto bounds = mapping.get_bounding_box(cell);
        bounds.extend(0.02 * cell->diameter());
        if (dim == 3 && (level < bounds.lower_bound(normal) ||
                         level > bounds.upper_bound(normal)))
          return;

        std::vector<dealii::Point<dim>> points;
        std::vector<std::size_t> pixels;
        const auto [left, right] = pixel_range(bounds, 0);
        const auto [bottom, top] = pixel_range(bounds, 1);
        for (int y = bottom; y < top; ++y)
          for (int x = left; x < right; ++x)
            {
              pixels.push_back(static_cast<std::size_t>(y) * raster.size[0] +
                               x);
              points.push_back(center_of(pixels.back()));
            }

        std::vector<dealii::Point<dim>> unit_points(points.size());
        mapping.transform_points_real_to_unit_cell(cell, points, unit_points);
        std::size_t n_inside = 0;
        for (std::size_t i = 0; i < points.size(); ++i)
          if (std::isfinite(unit_points[i][0]) &&
              dealii::GeometryInfo<dim>::is_inside_unit_cell(unit_points[i],
                                                             1e-8))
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

      void
      subtract(const Wave<dim> &wave)
      {
        for (std::size_t pixel = 0; pixel < raster.values.size(); ++pixel)
          if (raster.values[pixel] != Raster::blank)
            raster.values[pixel] -=
              static_cast<float>(wave(center_of(pixel)).value.real());
      }

      std::string
      plane() const
      {
        return dim == 2 ? "" :
                          join(",  ",
                               static_cast<char>('x' + normal),
                               " = ",
                               rounded(level, 5));
      }

      Raster raster;

    private:
      dealii::Point<dim>
      center_of(const std::size_t pixel) const
      {
        const std::size_t x = pixel % raster.size[0];
        const std::size_t y = pixel / raster.size[0];
        Position position{{level, level, level}};
        position[axes[0]] = raster.lower[0] + (x + 0.5) * pixel_width(0);
        position[axes[1]] = raster.lower[1] + (y + 0.5) * pixel_width(1);
        return to_point<dim>(position);
      }

      double
      pixel_width(const std::size_t a) const
      {
        return (raster.upper[a] - raster.lower[a]) / raster.size[a];
      }

      std::pair<int, int>
      pixel_range(const dealii::BoundingBox<dim> &bounds,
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

      const Mesh<dim> &mesh;

      /** Good to a pixel, and much faster to invert than the mesh's own. */
      const dealii::MappingQ<dim> mapping;

      const unsigned int normal;
      const std::array<unsigned int, 2> axes;
      const double level;
    };
  } // namespace


  template <int dim>
  void
  write_png(const Problem<dim> &problem,
            const Solution<dim> &solution,
            const std::filesystem::path &file,
            const std::filesystem::path &scattered_file,
            Report &report)
  {
    const Machine &machine = problem.machine;
    Picture<dim> picture(problem, report);
    fail_together(machine.communicator, [&] {
      for (const auto &cell : problem.mesh->physical_cells())
        picture.draw(cell, *solution.field);
    });

    std::vector<float> &values = picture.raster.values;
    MPI_Reduce(machine.rank == 0 ? MPI_IN_PLACE : values.data(),
               machine.rank == 0 ? values.data() : nullptr,
               static_cast<int>(values.size()),
               MPI_FLOAT,
               MPI_MAX,
               0,
               machine.communicator);
    const std::string subtitle =
      ",  w = " + rounded(problem.angular_frequency, 5) + picture.plane();
    fail_together(machine.communicator, [&] {
      if (machine.rank > 0)
        return;
      write_file(file, plot(picture.raster, "Re u" + subtitle));
      if (scattered_file.empty())
        return;
      picture.subtract(solution.source->excitation.incident_wave);
      write_file(scattered_file,
                 plot(picture.raster, "Re u scattered" + subtitle));
    });
  }


  template void
  write_png(const Problem<2> &,
            const Solution<2> &,
            const std::filesystem::path &,
            const std::filesystem::path &,
            Report &);
  template void
  write_png(const Problem<3> &,
            const Solution<3> &,
            const std::filesystem::path &,
            const std::filesystem::path &,
            Report &);
} // namespace dealpw::driver
