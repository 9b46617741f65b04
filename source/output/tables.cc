// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "output/tables.h"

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
  } // namespace


  template <int dim>
  std::string
  far_field_table(const WaveField<dim> &field, const unsigned int n_azimuths)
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

    const std::vector<Complex> values = field.far_field(directions);
    std::string csv = dim == 2 ? "azimuth_degrees,re,im,abs\n" :
                                 "azimuth_degrees,polar_degrees,re,im,abs\n";
    for (std::size_t i = 0; i < rows.size(); ++i)
      {
        const Complex f = values[i];
        rows[i].insert(rows[i].end(), {f.real(), f.imag(), std::abs(f)});
        csv += csv_row(rows[i]);
      }
    return csv;
  }


  template <int dim>
  ProbeTable<dim>::ProbeTable(std::vector<dealii::Point<dim>> points)
    : text(join("run,angular_frequency,x,y,",
                dim == 3 ? "z," : "",
                "re,im,abs,re_scattered,im_scattered\n"))
    , points(std::move(points))
  {
  }


  template <int dim>
  std::vector<Complex>
  ProbeTable<dim>::add(const std::size_t run,
                       const double angular_frequency,
                       const WaveField<dim> &field)
  {
    const Wave<dim> &incident = field.background_wave();
    std::vector<Complex> values = field.point_values(points);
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
                    scattered.imag()});
        text += join(run, ',', csv_row(row));
      }
    return values;
  }


  template std::string
  far_field_table(const WaveField<2> &, unsigned int);
  template std::string
  far_field_table(const WaveField<3> &, unsigned int);
  template class ProbeTable<2>;
  template class ProbeTable<3>;
} // namespace dealpw::internal
