// The pictures of the tutorials. This is not part of dealpw's interface: in a
// program of your own, copy it, or use DataOut with enough subdivisions.

#ifndef dealpw_examples_picture_h
#define dealpw_examples_picture_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/mpi.h>
#include <deal.II/grid/tria.h>

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <png.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

// Re u over a rectangle in x and y, from blue at -limit to red at +limit. In 3D
// it shows the plane z = 0. Cells must be boxes along the axes.
struct Picture
{
  dealii::Point<2> lower_corner;
  dealii::Point<2> upper_corner;
  double limit = 1;
  bool outline_cells = false;

  // `field` has values(cell, points), as dealpw::WaveField does. Collective.
  template <int dim, typename Field>
  void
  write(const std::string &file_name,
        const dealii::Triangulation<dim> &triangulation,
        const Field &field) const
  {
    std::vector<png_byte> pixels(width * n_pixels(1), no_mesh);
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        draw<dim>(cell, field, pixels);

    const MPI_Comm communicator = triangulation.get_communicator();
    MPI_Allreduce(MPI_IN_PLACE,
                  pixels.data(),
                  pixels.size(),
                  MPI_UNSIGNED_CHAR,
                  MPI_MAX,
                  communicator);
    dealpw::fail_together(communicator, [&] {
      if (dealii::Utilities::MPI::this_mpi_process(communicator) == 0)
        save(file_name, pixels);
    });
  }

private:
  static constexpr int width = 600;

  // The palette has these two colors, then the shades on each side of white.
  static constexpr png_byte no_mesh = 0;
  static constexpr png_byte outline = 1;
  static constexpr int n_shades = 15;
  static constexpr int white = 2 + n_shades;

  double
  pixel_size() const
  {
    return (upper_corner[0] - lower_corner[0]) / width;
  }

  // The first pixel along an axis whose center lies beyond a coordinate.
  int
  pixel_at(const double coordinate, const unsigned int axis) const
  {
    const double inside =
      std::clamp(coordinate, lower_corner[axis], upper_corner[axis]);
    return std::lround((inside - lower_corner[axis]) / pixel_size() + 1e-6);
  }

  int
  n_pixels(const unsigned int axis) const
  {
    return pixel_at(upper_corner[axis], axis);
  }

  template <int dim, typename Field>
  void
  draw(const typename dealii::Triangulation<dim>::cell_iterator &cell,
       const Field &field,
       std::vector<png_byte> &pixels) const
  {
    const auto [lower, upper] = cell->bounding_box().get_boundary_points();
    if constexpr (dim == 3)
      if (lower[2] > 0 || upper[2] <= 0)
        return;

    const int left = pixel_at(lower[0], 0);
    const int bottom = pixel_at(lower[1], 1);
    std::vector<dealii::Point<dim>> points;
    std::vector<png_byte *> targets;
    for (int j = bottom; j < pixel_at(upper[1], 1); ++j)
      for (int i = left; i < pixel_at(upper[0], 0); ++i)
        {
          png_byte &pixel = pixels[(n_pixels(1) - 1 - j) * width + i];
          if (outline_cells && (i == left || j == bottom))
            {
              pixel = outline;
              continue;
            }
          targets.push_back(&pixel);
          points.emplace_back();
          points.back()[0] = lower_corner[0] + (i + 0.5) * pixel_size();
          points.back()[1] = lower_corner[1] + (j + 0.5) * pixel_size();
        }
    if (points.empty())
      return;

    const auto values = field.values(cell, points);
    for (unsigned int k = 0; k < values.size(); ++k)
      *targets[k] =
        white +
        std::lround(n_shades * std::clamp(values[k].real() / limit, -1., 1.));
  }

  void
  save(const std::string &file_name, const std::vector<png_byte> &pixels) const
  {
    std::vector<png_byte> palette = {40, 40, 40, 90, 90, 90};
    for (int shade = -n_shades; shade <= n_shades; ++shade)
      for (const int full : {shade < 0 ? 30 : 180, 60, shade < 0 ? 170 : 40})
        palette.push_back(255 + (full - 255) * std::abs(shade) / n_shades);

    png_image image = {};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = n_pixels(1);
    image.format = PNG_FORMAT_RGB_COLORMAP;
    image.colormap_entries = palette.size() / 3;
    if (!png_image_write_to_file(
          &image, file_name.c_str(), 0, pixels.data(), 0, palette.data()))
      throw dealpw::Error("Cannot write " + file_name + ": " + image.message);
  }
};

#endif
