// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <algorithm>

#include "base/compat.h"
#include "field/field.h"
#include "geometry/locate_points.h"
#include "geometry/surfaces/body_geometry.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  template <int dim>
  std::vector<Complex>
  Field<dim>::point_values(const Points &points) const
  {
    // A point on a wall may be in a solid cell, so a point of the fluid beside
    // it chooses the cell.
    Points beside = points;
    for (std::size_t i = 0; i < points.size() && bodies() != nullptr; ++i)
      beside[i] = bodies()->in_fluid(points[i], "point");
    const auto cells =
      locate_points(mapping(), triangulation(), beside, "point");
    std::vector<Complex> result(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const auto &cell = cells[i])
        result[i] = continued_values(*cell, {points[i]}).front();
    sum_over_ranks(communicator(), result);
    return result;
  }


  template <int dim>
  std::vector<bool>
  Field<dim>::are_solid(const Cell & /*cell*/, const Points &points) const
  {
    return std::vector<bool>(points.size());
  }


  template <int dim>
  std::optional<SurfaceSamples<dim>>
  Field<dim>::sample_cut_face(const Cell & /*cell*/,
                              unsigned int /*face*/) const
  {
    return {};
  }


  template <int dim>
  SurfaceSamples<dim>
  Field<dim>::sample_body(const Cell & /*cell*/, unsigned int /*id*/) const
  {
    return {};
  }


  template <int dim>
  std::vector<Complex>
  Field<dim>::values(const Cell &cell, const Points &points) const
  {
    // In parts, as a method may tabulate its shape functions at all points.
    constexpr std::size_t most = 1 << 16;
    std::vector<Complex> result;
    for (std::size_t first = 0; first < points.size(); first += most)
      {
        const std::vector<Complex> part =
          continued_values(cell,
                           {points.begin() + first,
                            points.begin() +
                              std::min(first + most, points.size())});
        result.insert(result.end(), part.begin(), part.end());
      }
    const std::vector<bool> is_solid = are_solid(cell, points);
    for (std::size_t q = 0; q < points.size(); ++q)
      if (is_solid[q])
        result[q] = 0;
    return result;
  }


  template <int dim>
  bool
  Field<dim>::in_layer(const Cell &cell) const
  {
    return setting.layer &&
           !setting.layer->interior.point_inside(cell->center());
  }


  template <int dim>
  bool
  Field<dim>::in_enclosure(const Cell &cell, const unsigned int face) const
  {
    return !in_layer(cell) &&
           (cell->at_boundary(face) ?
              setting.wall_ids.count(cell->face(face)->boundary_id()) == 0 :
              in_layer(cell->neighbor(face)));
  }


  template <int dim>
  SurfaceSamples<dim>
  Field<dim>::scattered(SurfaceSamples<dim> samples) const
  {
    if (background_wave())
      for (SurfaceSample<dim> &sample : samples)
        {
          const WaveSample<dim> known = background_wave()(sample.point);
          sample.u.value -= known.value;
          sample.u.gradient -= known.gradient;
        }
    return samples;
  }


  template <int dim>
  MPI_Comm
  Field<dim>::communicator() const
  {
    return compat::communicator_of(triangulation());
  }


  template <int dim>
  std::vector<typename Field<dim>::Cell>
  Field<dim>::physical_cells() const
  {
    std::vector<Cell> cells;
    for (const auto &cell : triangulation().active_cell_iterators())
      if (cell->is_locally_owned() && !in_layer(cell))
        cells.push_back(cell);
    return cells;
  }


  void
  sum_over_ranks(const MPI_Comm communicator, std::vector<Complex> &values)
  {
    auto *const parts = reinterpret_cast<double *>(values.data());
    std::vector<double> sums(parts, parts + 2 * values.size());
    reduce(communicator, MPI_SUM, sums);
    std::copy(sums.begin(), sums.end(), parts);
  }


  namespace
  {
    /** ‖u - v‖/‖v‖, where `reference(cell, points)` gives v. Collective. */
    template <int dim, typename Reference>
    double
    relative_l2_distance(const Field<dim> &field,
                         const unsigned int reference_degree,
                         const Reference &reference)
    {
      // By cell, so that the sums do not depend on the threads.
      std::vector<std::array<double, 2>> squares(
        field.triangulation().n_active_cells());
      field.sample_cells(
        reference_degree, [&](const auto &cell, const CellSamples<dim> &own) {
          const std::vector<Complex> expected = reference(cell, own.points);
          auto &[error, norm] = squares[cell->active_cell_index()];
          for (std::size_t q = 0; q < expected.size(); ++q)
            if (own.weights[q] != 0)
              {
                error +=
                  own.weights[q] * std::norm(own.values[q] - expected[q]);
                norm += own.weights[q] * std::norm(expected[q]);
              }
        });
      std::vector<double> sums(2);
      for (const auto &[error, norm] : squares)
        sums = {sums[0] + error, sums[1] + norm};
      reduce(field.communicator(), MPI_SUM, sums);
      return sums[0] == 0 ? 0 : std::sqrt(sums[0] / sums[1]);
    }
  } // namespace


  template class Field<2>;
  template class Field<3>;
} // namespace dealpw::internal


namespace dealpw
{
  using namespace dealii;

  template <int dim>
  WaveField<dim>::WaveField(std::shared_ptr<const internal::Field<dim>> field)
    : implementation(std::move(field))
  {
  }


  template <int dim>
  std::vector<Complex>
  WaveField<dim>::values(const typename Medium<dim>::Cell &cell,
                         const std::vector<Point<dim>> &points) const
  {
    if (!cell->is_active() || !cell->is_locally_owned() ||
        &cell->get_triangulation() != &implementation->triangulation())
      throw Error("WaveField::values() needs a locally owned, active cell of "
                  "the field's mesh.");
    return implementation->values(cell, points);
  }


  template <int dim>
  std::vector<Complex>
  WaveField<dim>::point_values(const std::vector<Point<dim>> &points) const
  {
    return implementation->point_values(points);
  }


  template <int dim>
  const Wave<dim> &
  WaveField<dim>::background_wave() const
  {
    return implementation->background_wave();
  }


  template <int dim>
  double
  WaveField<dim>::relative_l2_error(const Wave<dim> &exact) const
  {
    return internal::relative_l2_distance(
      field(), 0, [&](const auto & /*cell*/, const auto &points) {
        std::vector<Complex> result(points.size());
        for (std::size_t q = 0; q < points.size(); ++q)
          result[q] = exact(points[q]).value;
        return result;
      });
  }


  template <int dim>
  double
  WaveField<dim>::relative_l2_error(const WaveField<dim> &reference) const
  {
    return internal::relative_l2_distance(field(),
                                          reference.field().setting.degree,
                                          [&](const auto &cell,
                                              const auto &points) {
                                            return reference.values(cell,
                                                                    points);
                                          });
  }


  template <int dim>
  ErrorEstimate
  WaveField<dim>::estimate_error() const
  {
    return implementation->estimate_error();
  }


  template <int dim>
  std::vector<double>
  WaveField<dim>::estimate_point_errors(
    const std::vector<Point<dim>> &points) const
  {
    return implementation->estimate_point_errors(points);
  }


  template <int dim>
  std::vector<Complex>
  WaveField<dim>::far_field(const std::vector<Tensor<1, dim>> &directions) const
  {
    return internal::far_field(field(), directions);
  }


  template <int dim>
  const internal::Field<dim> &
  WaveField<dim>::field() const
  {
    return *implementation;
  }


  template class WaveField<2>;
  template class WaveField<3>;
} // namespace dealpw
