#include <deal.II/base/data_out_base.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <dealpw/collective.h>

#include "field_output.h"
#include "output_file.h"

namespace dealpw::driver
{
  namespace
  {
    constexpr double max_vtu_points_per_rank = 1e7;

    template <int dim>
    using Patches = std::vector<dealii::DataOutBase::Patch<dim, dim>>;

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
          wanted.push_back(side * problem.wavelengths_per_length(cell) *
                           problem.settings.output.samples_per_wavelength);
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
    const auto cells = problem.mesh->physical_cells();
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
} // namespace dealpw::driver
