// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "io/output/tables.h"

namespace dealpw::internal
{
  namespace
  {
    std::string
    csv_row(const std::vector<double> &numbers)
    {
      std::string row;
      for (const double number : numbers)
        row += (row.empty() ? "" : ",") + exact_text(number);
      return row + '\n';
    }


    double
    decibels(const Complex amplitude)
    {
      return 20 * std::log10(std::abs(amplitude));
    }
  } // namespace


  double
  pressure_level(const Complex amplitude, const double reference)
  {
    return decibels(amplitude / (std::sqrt(2.) * reference));
  }


  double
  transmission_loss(const BoundaryFigures &inlet, const BoundaryFigures &outlet)
  {
    // Without any entering wave, rounding leaves a tiny one.
    return outlet.power > 0 && inlet.incident_power > 1e-12 * outlet.power ?
             10 * std::log10(inlet.incident_power / outlet.power) :
             std::numeric_limits<double>::quiet_NaN();
  }


  template <int dim>
  FarFieldTable::FarFieldTable(
    const WaveField<dim> &field,
    const unsigned int n_azimuths,
    const std::optional<Position> &incident,
    const std::optional<std::array<unsigned int, 2>> &plane)
  {
    const unsigned int n_steps = std::max(1U, n_azimuths / 2);
    std::vector<std::vector<double>> rows;
    std::vector<dealii::Tensor<1, dim>> directions;
    for (unsigned int i = 0; i <= (dim == 2 ? 0 : n_steps); ++i)
      for (unsigned int j = 0; j < n_azimuths; ++j)
        {
          const double azimuth = 360. * j / n_azimuths;
          const double polar = dim == 2 ? 90 : 180. * i / n_steps;
          const double sine = std::sin(polar * pi / 180);
          directions.push_back(
            to_point<dim>({{sine * std::cos(azimuth * pi / 180),
                            sine * std::sin(azimuth * pi / 180),
                            std::cos(polar * pi / 180)}}));
          rows.push_back({azimuth, polar});
          rows.back().resize(dim - 1);
        }
    const unsigned int n_in_plane =
      plane ? std::clamp(n_azimuths, dim == 2 ? 720U : 180U, 3600U) : 0;
    for (unsigned int j = 0; j < n_in_plane && plane; ++j)
      {
        dealii::Tensor<1, dim> &direction = directions.emplace_back();
        direction[(*plane)[0]] = std::cos(2 * pi * j / n_in_plane);
        direction[(*plane)[1]] = std::sin(2 * pi * j / n_in_plane);
      }
    if (incident)
      directions.push_back(-to_point<dim>(*incident));

    const std::vector<Complex> values = field.far_field(directions);
    csv = join("azimuth_degrees,",
               dim == 3 ? "polar_degrees," : "",
               "re,im,abs,level_db\n");
    for (std::size_t i = 0; i < rows.size(); ++i)
      {
        const Complex f = values[i];
        rows[i].insert(rows[i].end(),
                       {f.real(), f.imag(), std::abs(f), decibels(f)});
        csv += csv_row(rows[i]);
      }
    for (unsigned int j = 0; j < n_in_plane; ++j)
      levels_in_plane.push_back(decibels(values[rows.size() + j]));
    if (incident)
      target_strength = decibels(values.back());
  }


  template <int dim>
  ProbeTable<dim>::ProbeTable()
    : text(join("run,angular_frequency,x,y,",
                dim == 3 ? "z," : "",
                "re,im,abs,re_scattered,im_scattered,level_db,phase_degrees\n"))
  {
  }


  template <int dim>
  void
  ProbeTable<dim>::add(const std::size_t run,
                       const double angular_frequency,
                       const std::vector<Position> &probes,
                       const std::vector<Complex> &values,
                       const Wave<dim> &incident,
                       const double reference_pressure)
  {
    const std::vector<dealii::Point<dim>> points = to_points<dim>(probes);
    for (std::size_t i = 0; i < points.size(); ++i)
      {
        const Complex u = values[i];
        const Complex scattered = incident ? u - incident(points[i]).value : u;
        std::vector<double> row{angular_frequency};
        for (unsigned int d = 0; d < dim; ++d)
          row.push_back(points[i][d]);
        row.insert(row.end(),
                   {u.real(),
                    u.imag(),
                    std::abs(u),
                    scattered.real(),
                    scattered.imag(),
                    pressure_level(u, reference_pressure),
                    std::arg(u) * 180 / pi});
        text += join(run, ',', csv_row(row));
      }
  }


  void
  BoundaryTable::add(const std::size_t run,
                     const double angular_frequency,
                     const std::vector<BoundaryFigures> &boundaries)
  {
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    for (const BoundaryFigures &own : boundaries)
      text += join(run,
                   ',',
                   exact_text(angular_frequency),
                   ',',
                   own.id,
                   ',',
                   csv_row({own.area,
                            own.mean_pressure.real(),
                            own.mean_pressure.imag(),
                            has_power ? own.power : none,
                            has_power ? own.incident_power : none,
                            transmission_loss(boundaries.front(), own)}));
  }


  template FarFieldTable::FarFieldTable(
    const WaveField<2> &,
    unsigned int,
    const std::optional<Position> &,
    const std::optional<std::array<unsigned int, 2>> &);
  template FarFieldTable::FarFieldTable(
    const WaveField<3> &,
    unsigned int,
    const std::optional<Position> &,
    const std::optional<std::array<unsigned int, 2>> &);
  template class ProbeTable<2>;
  template class ProbeTable<3>;
} // namespace dealpw::internal
