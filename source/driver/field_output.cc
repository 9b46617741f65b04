#include <deal.II/base/data_out_base.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <dealpw/collective.h>

#include "field_output.h"
#include "output_file.h"
#include "plot.h"

namespace dealpw::driver
{
  namespace
  {
    constexpr double max_vtu_points_per_rank = 1e7;
    constexpr double max_pixels_along_side = 4000;

    template <int dim>
    using Patches = std::vector<dealii::DataOutBase::Patch<dim, dim>>;

    template <int dim>
    std::vector<typename Mesh<dim>::Cell>
    shown_cells(const Mesh<dim> &mesh)
    {
      std::vector<typename Mesh<dim>::Cell> cells;
      for (const auto &cell : mesh.triangulation.active_cell_iterators())
        if (cell->is_locally_owned() && !mesh.in_layer(cell))
          cells.push_back(cell);
      return cells;
    }


    template <int dim>
    double
    samples_per_length(const Problem<dim> &problem,
                       const typename Mesh<dim>::Cell &cell)
    {
      return problem.settings.output.samples_per_wavelength *
             problem.angular_frequency / problem.medium.at(cell).speed /
             (2 * pi);
    }


    // How often each cell's sides are divided.
    template <int dim>
    std::vector<unsigned int>
    subdivisions(const Problem<dim> &problem,
                 const std::vector<typename Mesh<dim>::Cell> &cells,
                 Report &report)
    {
      std::vector<double> wanted;
      double total = 0;
      for (const auto &cell : cells)
        {
          double side = 0;
          for (const unsigned int line : cell->line_indices())
            side = std::max(side, cell->line(line)->diameter());
          wanted.push_back(side * samples_per_length(problem, cell));
          total += std::pow(wanted.back() + 1, dim);
        }
      total = dealii::Utilities::MPI::max(total, problem.machine.communicator);
      const double scale =
        std::min(1., std::pow(max_vtu_points_per_rank / total, 1. / dim));
      if (scale < 1)
        report.warn("the VTU has fewer samples per wavelength than asked for, "
                    "to stay near 1e7 points on each rank");

      // Curved cells need a few, however long the waves are.
      const double least = problem.settings.mesh.is_box() ? 1 : 2;
      std::vector<unsigned int> counts;
      counts.reserve(wanted.size());
      for (const double count : wanted)
        counts.push_back(
          static_cast<unsigned int>(std::max(least, std::ceil(scale * count))));
      return counts;
    }


    template <int dim>
    std::string
    vtu_piece(const Problem<dim> &problem,
              const Solution<dim> &solution,
              const std::vector<typename Mesh<dim>::Cell> &cells,
              const std::vector<unsigned int> &counts,
              const dealii::DataOutBase::VtkFlags &flags)
    {
      const Wave<dim> &incident = solution.source->excitation.incident_wave;
      const std::vector<unsigned int> &parts = solution.discretization->parts;
      std::vector<std::string> names{
        "Re_u", "Im_u", "abs_u", "speed", "subdomain"};
      if (incident)
        names.insert(names.end(),
                     {"Re_scattered", "Im_scattered", "abs_scattered"});

      const dealii::FE_Nothing<dim> nothing;
      std::map<unsigned int, dealii::FEValues<dim>> grids;
      Patches<dim> patches(cells.size());
      for (unsigned int c = 0; c < cells.size(); ++c)
        {
          const auto &cell = cells[c];
          if (grids.count(counts[c]) == 0)
            grids.try_emplace(counts[c],
                              *problem.mesh->mapping,
                              nothing,
                              dealii::QIterated<dim>(dealii::QTrapezoid<1>(),
                                                     counts[c]),
                              dealii::update_quadrature_points);
          dealii::FEValues<dim> &grid = grids.at(counts[c]);
          grid.reinit(cell);
          const auto &points = grid.get_quadrature_points();
          const auto values = solution.field->values(cell, points);

          auto &patch = patches[c];
          patch.patch_index = c;
          patch.reference_cell = cell->reference_cell();
          patch.n_subdivisions = counts[c];
          patch.points_are_available = true;
          for (const unsigned int v : cell->vertex_indices())
            patch.vertices[v] = cell->vertex(v);
          patch.data.reinit(names.size() + dim, points.size());
          for (unsigned int q = 0; q < points.size(); ++q)
            {
              unsigned int row = 0;
              const auto put = [&](const std::initializer_list<double> list) {
                for (const double value : list)
                  patch.data(row++, q) = static_cast<float>(value);
              };
              const auto put_complex = [&](const Complex u) {
                put({u.real(), u.imag(), std::abs(u)});
              };
              put_complex(values[q]);
              put({problem.medium.at(cell).speed,
                   parts.empty() ? 0. : parts[cell->active_cell_index()]});
              if (incident)
                put_complex(values[q] - incident(points[q]).value);
              for (unsigned int d = 0; d < dim; ++d)
                put({points[q][d]});
            }
        }
      std::ostringstream piece;
      if (!patches.empty())
        dealii::DataOutBase::write_vtu_main(patches, names, {}, flags, piece);
      return piece.str();
    }


    /** The plane of a picture, and its pixels. */
    template <int dim>
    class Picture
    {
    public:
      Picture(const Problem<dim> &problem, Report &report)
        : mesh(*problem.mesh)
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
        const double wanted =
          longest * problem.medium.greatest([&](const auto &cell) {
            return samples_per_length(problem, cell);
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
      draw(const typename Mesh<dim>::Cell &cell,
           const WaveField<dim> &field,
           const Wave<dim> &subtracted)
      {
        auto bounds = mesh.mapping->get_bounding_box(cell);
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
              Position position{{level, level, level}};
              position[axes[0]] = raster.lower[0] + (x + 0.5) * pixel_width(0);
              position[axes[1]] = raster.lower[1] + (y + 0.5) * pixel_width(1);
              points.push_back(to_point<dim>(position));
              pixels.push_back(static_cast<std::size_t>(y) * raster.size[0] +
                               x);
            }

        std::vector<dealii::Point<dim>> unit_points(points.size());
        mesh.mapping->transform_points_real_to_unit_cell(cell,
                                                         points,
                                                         unit_points);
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
          raster.values[pixels[i]] = static_cast<float>(
            values[i].real() -
            (subtracted ? subtracted(points[i]).value.real() : 0));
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
      const unsigned int normal;
      const std::array<unsigned int, 2> axes;
      const double level;
    };
  } // namespace


  template <int dim>
  void
  write_vtu(const Problem<dim> &problem,
            const Solution<dim> &solution,
            const std::filesystem::path &file,
            Report &report)
  {
    const Machine &machine = problem.machine;
    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    const auto cells = shown_cells(*problem.mesh);
    const auto counts = subdivisions(problem, cells, report);
    std::string piece;
    fail_together(machine.communicator, [&] {
      piece = vtu_piece(problem, solution, cells, counts, flags);
    });

    // The first rank takes one piece at a time. Unlike MPI's own output, this
    // needs no shared disk, and a full one is an error and not a hang.
    std::optional<OutputFile> out;
    if (machine.rank > 0)
      {
        const auto size = static_cast<int>(piece.size());
        MPI_Ssend(&size, 1, MPI_INT, 0, 0, machine.communicator);
        MPI_Send(piece.data(), size, MPI_CHAR, 0, 0, machine.communicator);
      }
    else
      {
        std::ostringstream header;
        std::ostringstream footer;
        dealii::DataOutBase::write_vtu_header(header, flags);
        dealii::DataOutBase::write_vtu_footer(footer);
        out.emplace(file).append(header.str());
        out->append(piece);
        for (int rank = 1; rank < machine.n_ranks; ++rank)
          {
            int size = 0;
            MPI_Status status;
            MPI_Recv(&size, 1, MPI_INT, rank, 0, machine.communicator, &status);
            piece.resize(size);
            MPI_Recv(piece.data(),
                     size,
                     MPI_CHAR,
                     rank,
                     0,
                     machine.communicator,
                     &status);
            out->append(piece);
          }
        out->append(footer.str());
      }
    fail_together(machine.communicator, [&] {
      if (out)
        out->commit();
    });
  }


  template <int dim>
  void
  write_png(const Problem<dim> &problem,
            const Solution<dim> &solution,
            const bool scattered,
            const std::filesystem::path &file,
            Report &report)
  {
    const Machine &machine = problem.machine;
    Picture<dim> picture(problem, report);
    const Wave<dim> subtracted =
      scattered ? solution.source->excitation.incident_wave : Wave<dim>();
    fail_together(machine.communicator, [&] {
      for (const auto &cell : shown_cells(*problem.mesh))
        picture.draw(cell, *solution.field, subtracted);
    });

    std::vector<float> &values = picture.raster.values;
    MPI_Reduce(machine.rank == 0 ? MPI_IN_PLACE : values.data(),
               machine.rank == 0 ? values.data() : nullptr,
               static_cast<int>(values.size()),
               MPI_FLOAT,
               MPI_MAX,
               0,
               machine.communicator);
    const std::string title = join(scattered ? "Re u scattered" : "Re u",
                                   ",  w = ",
                                   rounded(problem.angular_frequency, 5),
                                   picture.plane());
    fail_together(machine.communicator, [&] {
      if (machine.rank == 0)
        write_file(file, plot(picture.raster, title));
    });
  }


  template void
  write_vtu(const Problem<2> &,
            const Solution<2> &,
            const std::filesystem::path &,
            Report &);
  template void
  write_vtu(const Problem<3> &,
            const Solution<3> &,
            const std::filesystem::path &,
            Report &);
  template void
  write_png(const Problem<2> &,
            const Solution<2> &,
            bool,
            const std::filesystem::path &,
            Report &);
  template void
  write_png(const Problem<3> &,
            const Solution<3> &,
            bool,
            const std::filesystem::path &,
            Report &);
} // namespace dealpw::driver
