// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <mutex>
#include <typeinfo>

#include "base/text.h"
#include "field/shaped_cells.h"
#include "geometry/domain.h"
#include "io/models/number_array.h"
#include "io/output/lattice_values.h"
#include "io/output/output_file.h"
#include "io/output/plot.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    using Value = std::complex<float>;

    constexpr double max_npy_points = 1 << 28;
    constexpr std::size_t npy_points_in_memory = 1 << 23;


    /** The places of the lattice's points that lie in a box. */
    template <int dim>
    std::vector<std::size_t>
    places_within(const Lattice &lattice, const dealii::BoundingBox<dim> &box)
    {
      std::array<std::array<std::size_t, 2>, 3> ranges{
        {{{0, 1}}, {{0, 1}}, {{0, 1}}}};
      for (unsigned int a = 0; a < dim; ++a)
        for (const unsigned int end : {0, 1})
          {
            const double offset =
              (end == 0 ? box.lower_bound(a) : box.upper_bound(a)) -
              lattice.box.lower[a];
            ranges[a][end] = static_cast<std::size_t>(
              std::clamp<double>(lattice.step(a) > 0 ?
                                   std::round(offset / lattice.step(a)) :
                                   offset > 0,
                                 0,
                                 lattice.counts[a]));
          }
      std::vector<std::size_t> places;
      for (std::size_t k = ranges[2][0]; k < ranges[2][1]; ++k)
        for (std::size_t j = ranges[1][0]; j < ranges[1][1]; ++j)
          for (std::size_t i = ranges[0][0]; i < ranges[0][1]; ++i)
            places.push_back(i +
                             lattice.counts[0] * (j + lattice.counts[1] * k));
      return places;
    }


    /** Degree 2 is good to a pixel, and much faster to invert. */
    template <int dim>
    std::unique_ptr<dealii::Mapping<dim>>
    quick_mapping(const dealii::Mapping<dim> &mapping)
    {
      using Polynomial = dealii::MappingQ<dim>;
      if (typeid(mapping) != typeid(Polynomial))
        return mapping.clone();
      return std::make_unique<Polynomial>(
        std::min(2U, static_cast<const Polynomial &>(mapping).get_degree()));
    }


    /** The quick mapping decides unless a point is within `margin` of a face,
     * in unit coordinates. */
    template <int dim>
    std::vector<bool>
    are_inside(const ShapedCell<dim> &own,
               const dealii::Mapping<dim> &quick,
               const std::vector<dealii::Point<dim>> &points,
               const double margin)
    {
      using Unit = dealii::GeometryInfo<dim>;
      std::vector<dealii::Point<dim>> units(points.size());
      bool has_units = !own.shape.is_box;
      try
        {
          if (has_units)
            quick.transform_points_real_to_unit_cell(own.cell, points, units);
        }
      catch (const dealii::ExceptionBase &)
        {
          has_units = false; // Its first guess fails on some sound cells.
        }

      // Far from the origin, rounding moves a point by more.
      const double slack = 1e-8 + 1e-14 * own.shape.origin.norm() /
                                    own.cell->minimum_vertex_distance();
      std::vector<bool> result(points.size());
      for (std::size_t i = 0; i < points.size(); ++i)
        if (has_units && Unit::is_inside_unit_cell(units[i], slack - margin))
          result[i] = std::isfinite(units[i][0]);
        else if (!has_units || Unit::is_inside_unit_cell(units[i], margin))
          {
            const dealii::Point<dim> unit = own.shape.to_unit(points[i]);
            result[i] =
              Unit::is_inside_unit_cell(unit, slack) &&
              (own.shape.is_box || own.shape.to_real(unit).distance(points[i]) <
                                     1e-6 * own.shape.lengths.norm());
          }
      return result;
    }


    std::string
    npy_header(const Lattice &lattice, const unsigned int dimension)
    {
      std::string header = join("{'descr': '",
                                host_is_big_endian ? '>' : '<',
                                "c8', 'fortran_order': False, 'shape': (",
                                lattice.counts[0]);
      for (unsigned int a = 1; a < dimension; ++a)
        header += join(", ", lattice.counts[a]);
      header += "), }";

      // Version 1.0 and the length of the rest, which brings the whole to 128.
      header.resize(117, ' ');
      return std::string("\x93NUMPY\1\0\x76\0", 10) + header + '\n';
    }


    /** The last axis runs fastest, and downwards. */
    std::vector<Value>
    in_model_order(const std::vector<Value> &values,
                   const std::size_t nx,
                   const std::size_t depth)
    {
      const std::size_t ny = values.size() / (nx * depth);
      constexpr float outside = std::numeric_limits<float>::quiet_NaN();
      std::vector<Value> result(values.size());
      parallel_for(nx, [&](const std::size_t i) {
        for (std::size_t j = 0; j < ny; ++j)
          for (std::size_t k = 0; k < depth; ++k)
            {
              const Value u = values[i + nx * (j + ny * (depth - 1 - k))];
              result[(i * ny + j) * depth + k] =
                u.real() == Raster::blank ? Value(outside, outside) : u;
            }
      });
      return result;
    }
  } // namespace


  template <int dim>
  Box
  physical_box(const Field<dim> &field)
  {
    Box box = bounding_box(field.mapping(), field.triangulation());
    for (unsigned int a = 0; a < dim && field.layer(); ++a)
      {
        const dealii::BoundingBox<dim> &interior = field.layer()->interior;
        box.lower[a] = std::max(box.lower[a], interior.lower_bound(a));
        box.upper[a] = std::min(box.upper[a], interior.upper_bound(a));
      }
    return box;
  }


  template <int dim>
  double
  shortest_wavelength(const Field<dim> &field)
  {
    double wave_number = 0;
    for (const auto &cell : field.physical_cells())
      wave_number = std::max(wave_number, field.wave_number(cell));
    return 2 * pi / reduced(field.communicator(), MPI_MAX, wave_number);
  }


  template <int dim>
  std::vector<Value>
  lattice_values(const Field<dim> &field,
                 const Lattice &lattice,
                 const bool is_rough)
  {
    const std::vector<ShapedCell<dim>> cells = shaped_cells(field);
    const auto mapping = quick_mapping(field.mapping());
    std::vector<Value> values;
    std::mutex mutex;
    const auto sample = [&](const ShapedCell<dim> &own) {
      const auto &cell = own.cell;
      auto bounds = own.shape.is_box ? cell->bounding_box() :
                                       mapping->get_bounding_box(cell);
      bounds.extend((own.shape.is_box ? 1e-6 : 0.02) * cell->diameter());
      std::vector<std::size_t> places = places_within(lattice, bounds);
      if (places.empty())
        return;
      std::vector<dealii::Point<dim>> points(places.size());
      for (std::size_t i = 0; i < places.size(); ++i)
        points[i] = to_point<dim>(lattice.point(places[i]));
      const std::vector<bool> is_inside =
        are_inside(own, *mapping, points, is_rough ? 0 : 0.03);
      const std::vector<bool> is_solid = field.are_solid(cell, points);
      std::size_t n_inside = 0;
      for (std::size_t i = 0; i < points.size(); ++i)
        if (is_inside[i] && !is_solid[i])
          {
            points[n_inside] = points[i];
            places[n_inside++] = places[i];
          }
      points.resize(n_inside);
      const std::vector<Complex> u = field.values(cell, points);

      // Of two cells that share a point, the order must not matter.
      const std::lock_guard lock(mutex);
      for (std::size_t i = 0; i < n_inside; ++i)
        {
          Value &value = values[places[i]];
          value = {std::max(value.real(), static_cast<float>(u[i].real())),
                   std::max(value.imag(), static_cast<float>(u[i].imag()))};
        }
    };

    const MPI_Comm communicator = field.communicator();
    fail_together(communicator, [&] {
      values.assign(lattice.size(), {Raster::blank, Raster::blank});
      parallel_for(cells.size(),
                   [&](const std::size_t c) { sample(cells[c]); });
    });
    if (const bool is_first = this_rank(communicator) == 0;
        n_ranks(communicator) > 1)
      MPI_Reduce(is_first ? MPI_IN_PLACE : values.data(),
                 is_first ? values.data() : nullptr,
                 static_cast<int>(2 * values.size()),
                 MPI_FLOAT,
                 MPI_MAX,
                 0,
                 communicator);
    return values;
  }


  template <int dim>
  NpyGrid
  write_npy(const WaveField<dim> &wave_field,
            const double samples_per_wavelength,
            const std::filesystem::path &file)
  {
    const Field<dim> &field = wave_field.field();
    NpyGrid grid{{physical_box(field)}};
    const Box &box = grid.lattice.box;
    std::array<std::size_t, 3> &counts = grid.lattice.counts;
    std::array<double, dim> wanted{};
    for (double step = shortest_wavelength(field) / samples_per_wavelength;;
         step *= 1.02)
      {
        double total = 1;
        for (unsigned int a = 0; a < dim; ++a)
          total *= wanted[a] = std::max(
            16., std::ceil((box.upper[a] - box.lower[a]) / step * (1 - 1e-9)));
        if (total <= max_npy_points)
          break;
        grid.is_coarse = true;
        step = std::max(step, std::numeric_limits<double>::min());
      }
    std::copy(wanted.begin(), wanted.end(), counts.begin());

    std::optional<OutputFile> out;
    if (this_rank(field.communicator()) == 0)
      out.emplace(file).append(npy_header(grid.lattice, dim));
    const std::size_t thickness =
      std::max<std::size_t>(1, npy_points_in_memory / (counts[1] * counts[2]));
    for (std::size_t first = 0; first < counts[0]; first += thickness)
      {
        Lattice slab = grid.lattice;
        slab.counts[0] = std::min(thickness, counts[0] - first);
        slab.box.lower[0] += first * grid.lattice.step(0);
        slab.box.upper[0] =
          slab.box.lower[0] + slab.counts[0] * grid.lattice.step(0);
        std::vector<Value> values = lattice_values(field, slab, false);
        if (!out)
          continue;
        values = in_model_order(values, slab.counts[0], counts[dim - 1]);
        out->append({reinterpret_cast<const char *>(values.data()),
                     values.size() * sizeof(Value)});
      }
    fail_together(field.communicator(), [&] {
      if (out)
        out->commit();
    });
    return grid;
  }


  template Box
  physical_box(const Field<2> &);
  template double
  shortest_wavelength(const Field<2> &);
  template std::vector<Value>
  lattice_values(const Field<2> &, const Lattice &, bool);
  template NpyGrid
  write_npy(const WaveField<2> &, double, const std::filesystem::path &);
  template Box
  physical_box(const Field<3> &);
  template double
  shortest_wavelength(const Field<3> &);
  template std::vector<Value>
  lattice_values(const Field<3> &, const Lattice &, bool);
  template NpyGrid
  write_npy(const WaveField<3> &, double, const std::filesystem::path &);
} // namespace dealpw::internal
