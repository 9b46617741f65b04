// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/compat.h"
#include "field/field.h"
#include "geometry/locate_points.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  template <int dim>
  std::vector<Complex>
  Field<dim>::point_values(const Points &points) const
  {
    const auto cells =
      locate_points(mapping(), triangulation(), points, "point");
    std::vector<Complex> result(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      if (cells[i])
        result[i] = values(*cells[i], {points[i]}).front();
    sum_over_ranks(communicator(), result);
    return result;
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
      if (cell->is_locally_owned() &&
          (!layer() || layer()->interior.point_inside(cell->center())))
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
    return implementation->relative_l2_distance(
      [&](const auto & /*cell*/, const auto &points) {
        std::vector<Complex> result(points.size());
        for (std::size_t q = 0; q < points.size(); ++q)
          result[q] = exact(points[q]).value;
        return result;
      },
      0);
  }


  template <int dim>
  double
  WaveField<dim>::relative_l2_error(const WaveField<dim> &reference) const
  {
    return implementation->relative_l2_distance(
      [&](const auto &cell, const auto &points) {
        return reference.values(cell, points);
      },
      reference.implementation->degree());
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
    return implementation->far_field(directions);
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
