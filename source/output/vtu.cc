// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <dealpw/collective.h>

#include "base/geometry.h"
#include "field/field.h"
#include "output/output_file.h"
#include "output/vtu.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double max_vtu_points_per_rank = 1e7;

    template <int dim>
    using Patches = std::vector<dealii::DataOutBase::Patch<dim, dim>>;

    /** The cells to write, and how often the sides of each are divided. */
    template <int dim>
    struct Sampling
    {
      Sampling(const Field<dim> &field, const VtuSettings &settings)
        : cells(field.physical_cells())
      {
        std::vector<double> wanted;
        double total = 0;
        for (const auto &cell : cells)
          {
            double longest_side = 0;
            for (const unsigned int line : cell->line_indices())
              longest_side =
                std::max(longest_side, cell->line(line)->diameter());
            wanted.push_back(longest_side * field.wave_number(cell) / (2 * pi) *
                             settings.samples_per_wavelength);
            total += std::pow(wanted.back() + 1, dim);
          }
        total = reduced(field.communicator(), MPI_MAX, total);
        scale =
          std::min(1., std::pow(max_vtu_points_per_rank / total, 1. / dim));
        for (const double count : wanted)
          counts.push_back(
            std::max(settings.least_subdivisions,
                     static_cast<unsigned int>(std::ceil(scale * count))));
      }

      std::vector<typename Medium<dim>::Cell> cells;
      std::vector<unsigned int> counts;

      /** The share of the wanted divisions that there is room for. */
      double scale = 1;
    };


    template <int dim>
    std::string
    vtu_piece(const WaveField<dim> &field,
              const std::vector<unsigned int> &parts,
              const double angular_frequency,
              const Sampling<dim> &sampling,
              const dealii::DataOutBase::VtkFlags &flags)
    {
      const auto &cells = sampling.cells;
      const std::vector<unsigned int> &counts = sampling.counts;
      const Wave<dim> &incident = field.background_wave();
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
                              field.field().mapping(),
                              nothing,
                              dealii::QIterated<dim>(dealii::QTrapezoid<1>(),
                                                     counts[c]),
                              dealii::update_quadrature_points);
          dealii::FEValues<dim> &grid = grids.at(counts[c]);
          grid.reinit(cell);
          const auto &points = grid.get_quadrature_points();
          const auto values = field.values(cell, points);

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
              put({angular_frequency /
                     field.field().material(cell, points[q]).wave_number.real(),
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
  } // namespace


  template <int dim>
  bool
  write_vtu(const WaveField<dim> &field,
            const std::vector<unsigned int> &subdomains,
            const VtuSettings &settings,
            const std::filesystem::path &file)
  {
    const MPI_Comm communicator = field.field().communicator();
    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    const Sampling<dim> sampling(field.field(), settings);
    std::string piece;
    fail_together(communicator, [&] {
      piece = vtu_piece(
        field, subdomains, settings.angular_frequency, sampling, flags);
    });

    // The first rank takes one piece at a time. Unlike MPI's own output, this
    // needs no shared disk, and a full one is an error and not a hang.
    std::optional<OutputFile> out;
    if (this_rank(communicator) > 0)
      {
        const auto size = static_cast<int>(piece.size());
        MPI_Ssend(&size, 1, MPI_INT, 0, 0, communicator);
        MPI_Send(piece.data(), size, MPI_CHAR, 0, 0, communicator);
      }
    else
      {
        std::ostringstream header;
        std::ostringstream footer;
        dealii::DataOutBase::write_vtu_header(header, flags);
        dealii::DataOutBase::write_vtu_footer(footer);
        out.emplace(file).append(header.str());
        out->append(piece);
        for (int rank = 1; rank < static_cast<int>(n_ranks(communicator));
             ++rank)
          {
            int size = 0;
            MPI_Status status;
            MPI_Recv(&size, 1, MPI_INT, rank, 0, communicator, &status);
            piece.resize(size);
            MPI_Recv(
              piece.data(), size, MPI_CHAR, rank, 0, communicator, &status);
            out->append(piece);
          }
        out->append(footer.str());
      }
    fail_together(communicator, [&] {
      if (out)
        out->commit();
    });
    return sampling.scale == 1;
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
