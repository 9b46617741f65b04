// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <tuple>
#include <utility>

#include "base/geometry.h"
#include "base/text.h"
#include "field/shaped_cells.h"
#include "io/output/output_file.h"
#include "io/output/vtu.h"
#include "io/output/vtu_encoding.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double max_vtu_points_per_rank = 1e7;

    /** A chunk has about this many points, or up to four times as many if they
     * are in one cell. Each thread works on one chunk at a time. */
    constexpr std::size_t points_per_chunk = 1 << 16;

    /** The first rank holds a piece of the file while it writes it, with about
     * 40 bytes for each point. Some readers take only one piece, so ranks share
     * one as long as it stays below this size. */
    constexpr std::size_t points_per_piece = 3e7;

    struct Tally
    {
      Tally
      operator+(const Tally &other) const
      {
        return {points + other.points, cells + other.cells};
      }

      std::size_t points = 0;
      std::size_t cells = 0;
    };


    /** The points of a cell's grid from one plane across its last axis on. */
    struct CellSlab
    {
      std::size_t cell;
      GridSize divisions;
      unsigned int first_plane;
      GridSize size;
    };


    template <int dim>
    class VtuChunks
    {
    public:
      /** Collective. */
      VtuChunks(const Field<dim> &field,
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

      /** Those of the point data. */
      std::vector<const char *>
      names_of_arrays() const
      {
        std::vector<const char *> names{
          "Re_u", "Im_u", "abs_u", "speed", "subdomain"};
        if (field.background_wave())
          names.insert(names.end(),
                       {"Re_scattered", "Im_scattered", "abs_scattered"});
        if (field.bodies() != nullptr)
          names.push_back("fluid");
        return names;
      }

      /** A chunk's part of each array: three for the cells, the points, and the
       * point data. `earlier` is what other ranks put before this one's chunks.
       * Safe in threads. */
      std::vector<PackedPart>
      encode(const std::size_t chunk, const Tally &earlier) const
      {
        const Wave<dim> &incident = field.background_wave();
        const std::vector<const char *> names = names_of_arrays();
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
        for (const CellSlab &slab : chunks[chunk])
          {
            grids.push_back(slab.size);
            const auto &cell = cells[slab.cell].cell;
            const std::vector<dealii::Point<dim>> points = points_of(slab);
            const std::vector<Complex> u = field.values(cell, points);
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

        const Tally start = earlier + starts[chunk];
        const auto of_cells = vtu_cells(grids, start.points, start.cells);
        std::vector<PackedPart> parts(of_cells.begin(), of_cells.end());
        parts.push_back(
          needs_doubles ?
            PackedPart::of(coordinates, true) :
            PackedPart::of<float>({coordinates.begin(), coordinates.end()},
                                  true));
        for (std::size_t i = 0; i < names.size(); ++i)
          parts.push_back(PackedPart::of(arrays[i], i == 3 || i == 4));
        return parts;
      }

      /** Write a piece from the parts of each array. */
      void
      write_piece(const Tally &size,
                  std::vector<std::vector<PackedPart>> arrays,
                  OutputFile &out) const
      {
        auto next = arrays.begin();
        const auto add = [&](const char *const type, const std::string &more) {
          out.append(
            vtu_array(join("type=\"", type, "\" ", more), std::move(*next++)));
        };
        out.append(join("<Piece NumberOfPoints=\"",
                        size.points,
                        "\" NumberOfCells=\"",
                        size.cells,
                        "\">\n<Cells>\n"));
        add("Int32", "Name=\"connectivity\"");
        add("Int32", "Name=\"offsets\"");
        add("UInt8", "Name=\"types\"");
        out.append("</Cells>\n<Points>\n");
        add(needs_doubles ? "Float64" : "Float32", "NumberOfComponents=\"3\"");
        out.append("</Points>\n<PointData Scalars=\"Re_u\">\n");
        for (const char *const name : names_of_arrays())
          add("Float32", join("Name=\"", name, '"'));
        out.append("</PointData>\n</Piece>\n");
      }

      std::vector<std::vector<CellSlab>> chunks;
      Tally tally;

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
          std::max<std::size_t>(1, 4 * points_per_chunk / in_plane));
        for (unsigned int first = 0; first < divisions[dim - 1];
             first += thickness)
          {
            size[dim - 1] = std::min(thickness, divisions[dim - 1] - first) + 1;
            if (chunks.empty() ||
                tally.points - starts.back().points >= points_per_chunk)
              {
                chunks.emplace_back();
                starts.push_back(tally);
              }
            chunks.back().push_back({cell, divisions, first, size});
            tally = tally + Tally{in_plane * size[dim - 1], n_cells_in(size)};
          }
      }

      std::vector<dealii::Point<dim>>
      points_of(const CellSlab &slab) const
      {
        UnitGrid grid;
        for (unsigned int a = 0; a < dim; ++a)
          for (unsigned int i = 0; i < slab.size[a]; ++i)
            grid[a].push_back(1. * (i + (a + 1 == dim ? slab.first_plane : 0)) /
                              slab.divisions[a]);
        return cells[slab.cell].shape.map(grid).points;
      }

      const Field<dim> &field;
      const std::vector<unsigned int> &subdomains;
      const VtuSettings &settings;
      const std::vector<ShapedCell<dim>> cells;
      bool needs_doubles = false;
      /** What precedes each chunk on this rank. */
      std::vector<Tally> starts;
    };


    /** The parts of each array from all ranks, on the first. Unlike MPI's own
     * output, this needs no shared disk, and a full one is an error and not a
     * hang. */
    std::vector<std::vector<PackedPart>>
    gather_arrays(const MPI_Comm communicator,
                  std::vector<std::vector<PackedPart>> chunks,
                  const std::size_t n_arrays)
    {
      MessagesByRank outgoing;
      for (std::vector<PackedPart> &chunk : chunks)
        for (const PackedPart &part : std::exchange(chunk, {}))
          {
            outgoing[0].write_list(part.bytes);
            outgoing[0].write(part.size);
            outgoing[0].write(part.checksum);
          }
      std::vector<std::vector<PackedPart>> arrays(n_arrays);
      for (auto &entry : deliver(communicator, std::move(outgoing)))
        for (Message message = std::move(entry.second); message.has_more();)
          for (std::vector<PackedPart> &array : arrays)
            array.push_back({message.read_list<std::vector<unsigned char>>(),
                             message.read<std::size_t>(),
                             message.read<unsigned long>()});
      return arrays;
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
    VtuChunks<dim> own(field.field(), subdomains, settings);
    const std::vector<Tally> tallies =
      concatenate(communicator, std::vector{own.tally});
    const unsigned int rank = this_rank(communicator);
    std::optional<OutputFile> out;
    if (rank == 0)
      out.emplace(file).append(vtu_header());

    std::vector<Tally> pieces(1);
    std::size_t own_piece = 0;
    Tally earlier;
    for (std::size_t r = 0; r < tallies.size(); ++r)
      {
        if (pieces.back().points > 0 &&
            (pieces.back() + tallies[r]).points > points_per_piece)
          pieces.emplace_back();
        if (r == rank)
          std::tie(own_piece, earlier) =
            std::pair(pieces.size() - 1, pieces.back());
        pieces.back() = pieces.back() + tallies[r];
      }

    std::vector<std::vector<PackedPart>> chunks(own.chunks.size());
    fail_together(communicator, [&] {
      parallel_for(chunks.size(), [&](const std::size_t i) {
        chunks[i] = own.encode(i, earlier);
      });
    });
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      {
        auto arrays =
          gather_arrays(communicator,
                        piece == own_piece ? std::exchange(chunks, {}) :
                                             decltype(chunks)(),
                        4 + own.names_of_arrays().size());
        if (out)
          own.write_piece(pieces[piece], std::move(arrays), *out);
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
