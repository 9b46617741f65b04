// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <mutex>

#include "base/geometry.h"
#include "field/shaped_cells.h"
#include "output/output_file.h"
#include "output/vtu.h"
#include "output/vtu_encoding.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double max_vtu_points_per_rank = 1e7;

    /** A piece has about this many points, or up to four times as many if they
     * are in one cell. Each thread works on one piece at a time. */
    constexpr std::size_t points_per_piece = 1 << 16;


    /** The points of a cell's grid from one plane across its last axis on. */
    struct CellSlab
    {
      std::size_t cell;
      GridSize divisions;
      unsigned int first_plane;
      GridSize size;
    };


    template <int dim>
    class VtuPieces
    {
    public:
      /** Collective. */
      VtuPieces(const Field<dim> &field,
                const std::vector<unsigned int> &subdomains,
                const VtuSettings &settings)
        : field(field)
        , subdomains(subdomains)
        , settings(settings)
        , cells(shaped_cells(field))
      {
        double total = 0;
        for (const ShapedCell<dim> &own : cells)
          {
            double n_points = 1;
            for (unsigned int a = 0; a < dim; ++a)
              n_points *= wanted_divisions(own, a) + 1;
            total += n_points;
          }
        total = reduced(field.communicator(), MPI_MAX, total);
        scale =
          std::min(1., std::pow(max_vtu_points_per_rank / total, 1. / dim));

        double remoteness = 0;
        for (std::size_t c = 0; c < cells.size(); ++c)
          {
            const auto &shape = cells[c].shape;
            GridSize divisions{};
            for (unsigned int a = 0; a < dim; ++a)
              {
                divisions[a] = static_cast<unsigned int>(std::max<double>(
                  settings.least_subdivisions,
                  std::ceil(scale * wanted_divisions(cells[c], a) - 1e-9)));
                remoteness =
                  std::max(remoteness,
                           (shape.origin.norm() / shape.lengths[a] + 1) *
                             divisions[a]);
              }
            add_slabs(c, divisions);
          }

        // Single precision must place each point to a thousandth of its step.
        needs_doubles =
          reduced(field.communicator(), MPI_MAX, remoteness) > 1e4;
      }

      /** Safe in threads. */
      std::string
      encode(const std::size_t piece)
      {
        const Wave<dim> &incident = field.background_wave();
        std::vector<const char *> names{
          "Re_u", "Im_u", "abs_u", "speed", "subdomain"};
        if (incident)
          names.insert(names.end(),
                       {"Re_scattered", "Im_scattered", "abs_scattered"});
        if (field.bodies() != nullptr)
          names.push_back("fluid");
        std::vector<std::vector<float>> arrays(names.size());
        const auto put = [&](const std::size_t array, const double value) {
          arrays[array].push_back(static_cast<float>(value));
        };
        const auto put_complex = [&](const std::size_t first, const Complex u) {
          put(first, u.real());
          put(first + 1, u.imag());
          put(first + 2, std::sqrt(std::norm(u)));
        };

        std::vector<double> coordinates;
        std::vector<GridSize> grids;
        for (const CellSlab &slab : pieces[piece])
          {
            grids.push_back(slab.size);
            const auto &cell = cells[slab.cell].cell;
            const std::vector<dealii::Point<dim>> points = points_of(slab);
            const std::vector<Complex> u = values_in_parts(field, cell, points);
            const std::vector<bool> is_solid = field.are_solid(cell, points);
            const double subdomain =
              subdomains.empty() ? 0 : subdomains[cell->active_cell_index()];
            for (std::size_t q = 0; q < points.size(); ++q)
              {
                put_complex(0, u[q]);
                put(3,
                    settings.angular_frequency /
                      field.material(cell, points[q]).wave_number.real());
                put(4, subdomain);
                if (incident)
                  put_complex(5,
                              is_solid[q] ? 0 :
                                            u[q] - incident(points[q]).value);
                if (field.bodies() != nullptr)
                  put(names.size() - 1, is_solid[q] ? 0 : 1);
                for (unsigned int d = 0; d < 3; ++d)
                  coordinates.push_back(d < dim ? points[q][d] : 0);
              }
          }

        std::string text = start_of(grids) + "<Points>\n";
        text += needs_doubles ?
                  vtu_array("", coordinates, true) :
                  vtu_array<float>("",
                                   {coordinates.begin(), coordinates.end()},
                                   true);
        text += "</Points>\n<PointData Scalars=\"Re_u\">\n";
        for (std::size_t i = 0; i < names.size(); ++i)
          text += vtu_array(names[i], arrays[i], i == 3 || i == 4);
        return text += "</PointData>\n</Piece>\n";
      }

      std::vector<std::vector<CellSlab>> pieces;

      /** The share of the wanted divisions that there is room for. */
      double scale = 1;

    private:
      double
      wanted_divisions(const ShapedCell<dim> &own, const unsigned int a) const
      {
        return own.shape.lengths[a] * field.wave_number(own.cell) / (2 * pi) *
               settings.samples_per_wavelength;
      }

      void
      add_slabs(const std::size_t cell, const GridSize &divisions)
      {
        GridSize size{{divisions[0] + 1, divisions[1] + 1, divisions[2] + 1}};
        const std::size_t in_plane = size[0] * (dim == 3 ? size[1] : 1);
        const auto thickness = static_cast<unsigned int>(
          std::max<std::size_t>(1, 4 * points_per_piece / in_plane));
        for (unsigned int first = 0; first < divisions[dim - 1];
             first += thickness)
          {
            size[dim - 1] = std::min(thickness, divisions[dim - 1] - first) + 1;
            if (pieces.empty() || n_points_in_last_piece >= points_per_piece)
              {
                pieces.emplace_back();
                n_points_in_last_piece = 0;
              }
            pieces.back().push_back({cell, divisions, first, size});
            n_points_in_last_piece += in_plane * size[dim - 1];
          }
      }

      std::vector<dealii::Point<dim>>
      points_of(const CellSlab &slab) const
      {
        face_modes::Grid grid;
        for (unsigned int a = 0; a < dim; ++a)
          for (unsigned int i = 0; i < slab.size[a]; ++i)
            grid[a].push_back(1. * (i + (a + 1 == dim ? slab.first_plane : 0)) /
                              slab.divisions[a]);
        return cells[slab.cell].shape.map(grid).points;
      }

      /** On most meshes, one piece after the other has the same cells. */
      std::string
      start_of(const std::vector<GridSize> &grids)
      {
        if (const std::lock_guard lock(mutex); last_start.first == grids)
          return last_start.second;
        std::string start = vtu_piece_start(grids);
        const std::lock_guard lock(mutex);
        last_start = {grids, start};
        return start;
      }

      const Field<dim> &field;
      const std::vector<unsigned int> &subdomains;
      const VtuSettings &settings;
      const std::vector<ShapedCell<dim>> cells;
      bool needs_doubles = false;
      std::size_t n_points_in_last_piece = 0;

      std::mutex mutex;
      std::pair<std::vector<GridSize>, std::string> last_start;
    };


    /** The first rank takes one text at a time. Unlike MPI's own output, this
     * needs no shared disk, and a full one is an error and not a hang. */
    void
    append_from_all_ranks(const MPI_Comm communicator,
                          std::string text,
                          std::optional<OutputFile> &out)
    {
      auto size = static_cast<int>(text.size());
      if (!out)
        {
          MPI_Ssend(&size, 1, MPI_INT, 0, 0, communicator);
          MPI_Send(text.data(), size, MPI_CHAR, 0, 0, communicator);
          return;
        }
      out->append(text);
      for (int rank = 1; rank < static_cast<int>(n_ranks(communicator)); ++rank)
        {
          MPI_Status status;
          MPI_Recv(&size, 1, MPI_INT, rank, 0, communicator, &status);
          text.resize(size);
          MPI_Recv(text.data(), size, MPI_CHAR, rank, 0, communicator, &status);
          out->append(text);
        }
    }
  } // namespace


  template <int dim>
  bool
  write_vtu(const WaveField<dim> &field,
            const std::vector<unsigned int> &subdomains,
            const VtuSettings &settings,
            const std::filesystem::path &file)
  {
    const MPI_Comm communicator = field.field().communicator();
    VtuPieces<dim> own(field.field(), subdomains, settings);
    const auto greatest = [&](const std::size_t count) {
      return static_cast<std::size_t>(reduced(communicator, MPI_MAX, count));
    };
    const std::size_t n_pieces = greatest(own.pieces.size());
    const std::size_t batch = greatest(4 * n_threads());

    std::optional<OutputFile> out;
    if (this_rank(communicator) == 0)
      out.emplace(file).append(vtu_header());
    for (std::size_t first = 0; first < n_pieces; first += batch)
      {
        std::vector<std::string> texts(std::min(batch, n_pieces - first));
        fail_together(communicator, [&] {
          parallel_for(texts.size(), [&](const std::size_t i) {
            if (first + i < own.pieces.size())
              texts[i] = own.encode(first + i);
          });
        });
        for (std::string &text : texts)
          append_from_all_ranks(communicator, std::move(text), out);
      }
    fail_together(communicator, [&] {
      if (!out)
        return;
      out->append(vtu_footer());
      out->commit();
    });
    return own.scale == 1;
  }


  template bool
  write_vtu(const WaveField<2> &,
            const std::vector<unsigned int> &,
            const VtuSettings &,
            const std::filesystem::path &);
  template bool
  write_vtu(const WaveField<3> &,
            const std::vector<unsigned int> &,
            const VtuSettings &,
            const std::filesystem::path &);
} // namespace dealpw::internal
