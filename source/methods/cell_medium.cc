// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include "geometry/surfaces/body_geometry.h"
#include "methods/cell_medium.h"
#include "parallel/messages.h"
#include "problem/materials.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** Points up to the very rim of a cell, where an interface may just enter.
     */
    template <int dim>
    const Quadrature<dim> &
    rim_quadrature()
    {
      static const Quadrature<dim> result = [] {
        const QGaussLobatto<1> rule(dim == 2 ? 6 : 4);
        std::vector<Point<1>> points = rule.get_points();
        points.front()[0] += 1e-6;
        points.back()[0] -= 1e-6;
        return Quadrature<dim>(Quadrature<1>(points, rule.get_weights()));
      }();
      return result;
    }


    /** The points of rim_quadrature() in a cell. */
    template <int dim>
    std::vector<Point<dim>>
    rim_points(const Domain<dim> &domain,
               const typename Domain<dim>::Cell &cell)
    {
      std::vector<Point<dim>> points;
      points.reserve(rim_quadrature<dim>().size());
      for (const Point<dim> &unit : rim_quadrature<dim>().get_points())
        points.push_back(domain.to_real(cell, unit));
      return points;
    }


    /** The equation is linear in κ². Differences keep a constant exact. */
    template <int dim>
    Material
    mean_over_parent(const Context<dim> &context,
                     const Domain<dim> &domain,
                     const typename Domain<dim>::Cell &cell)
    {
      const auto points =
        rim_points(domain, cell->level() > 0 ? cell->parent() : cell);
      const Tensor<1, dim> inset =
        1e-7 * cell->diameter() * to_point<dim>({{1, 1, 1}});
      const auto sample = [&](const unsigned int q) {
        return context.material(domain,
                                cell,
                                domain.moved_inside(points[q], inset));
      };
      const Material first = sample(0);
      Complex density = first.complex_density();
      Complex factor = 1;
      for (unsigned int q = 1; q < points.size(); ++q)
        {
          const Material next = sample(q);
          const double weight = rim_quadrature<dim>().weight(q);
          factor += weight * (next.wave_number - first.wave_number) *
                    (next.wave_number + first.wave_number) /
                    (first.wave_number * first.wave_number);
          density +=
            weight * (next.complex_density() - first.complex_density());
        }
      density.imag(std::min(0., density.imag()));
      Material mean =
        with_complex_density(first.wave_number * std::sqrt(factor), density);
      mean.wave_number.imag(std::min(0., mean.wave_number.imag()));
      return mean;
    }


    double
    relative_difference(const Material &a, const Material &b)
    {
      return std::sqrt(std::norm(a.wave_number - b.wave_number) /
                       std::norm(a.wave_number)) +
             density_change(b, a);
    }
  } // namespace


  template <int dim>
  CellMedium<dim>::CellMedium(Context<dim> given_context,
                              typename Domain<dim>::Pointer given_domain,
                              const Sampling sampling)
    : context(std::move(given_context))
    , domain(std::move(given_domain))
    , sampling(sampling)
  {
    const Triangulation<dim> &triangulation = domain->triangulation;
    const auto at_center = [&](const Cell &cell) {
      return context.material(*domain, cell, domain->sample_point(cell));
    };
    fail_together(domain->communicator, [&] {
      if (problem().fluid.variation == Fluid<dim>::uniform)
        return values->materials.push_back(at_center(triangulation.begin()));
      values->materials.resize(triangulation.n_active_cells());
      for (const auto &cell : triangulation.active_cell_iterators())
        if (!cell->is_artificial())
          values->materials[cell->active_cell_index()] =
            sampling == means_over_parents ?
              mean_over_parent<dim>(context, *domain, cell) :
              at_center(cell);
    });
  }


  template <int dim>
  const Material &
  CellMedium<dim>::at(const Cell &cell) const
  {
    return values
      ->materials[values->materials.size() == 1 ? 0 :
                                                  cell->active_cell_index()];
  }


  template <int dim>
  Medium<dim>
  CellMedium<dim>::for_element() const
  {
    const Medium<dim> fluid(
      [self = *this](const Cell &cell) { return self.at(cell); }, layer());
    return problem().bodies ? fluid.with_bodies(*problem().bodies) : fluid;
  }


  template <int dim>
  std::optional<Material>
  CellMedium<dim>::common_material() const
  {
    std::vector<Material> own;
    for (const auto &cell : domain->triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && own.empty())
        own = {at(cell)};
    const Material first = concatenate(domain->communicator, own).front();
    if (domain->greatest([&](const Cell &cell) {
          return relative_difference(at(cell), first);
        }) > 1e-9 ||
        (sampling == pointwise && variation_within_cells() > 1e-9))
      return {};
    return first;
  }


  template <int dim>
  double
  CellMedium<dim>::greatest_wave_number() const
  {
    return domain->greatest(
      [&](const Cell &cell) { return at(cell).wave_number.real(); });
  }


  template <int dim>
  double
  CellMedium<dim>::greatest_phase() const
  {
    return domain->greatest([&](const Cell &cell) {
      return std::abs(at(cell).wave_number) * cell->diameter() / 2;
    });
  }


  template <int dim>
  bool
  CellMedium<dim>::absorbs() const
  {
    return domain->greatest([&](const Cell &cell) {
      return at(cell).density_loss_angle - at(cell).wave_number.imag();
    }) > 0;
  }


  template <int dim>
  WallLaw
  CellMedium<dim>::law_at(
    const typename Triangulation<dim>::face_iterator &face) const
  {
    const std::optional<Bodies<dim>> &bodies = problem().bodies;
    bool is_hidden = bodies && bodies->contains(face->center());
    for (const unsigned int v : face->vertex_indices())
      is_hidden = is_hidden && bodies->contains(face->vertex(v));
    return is_hidden ?
             law_of_body({}, face->boundary_id()) :
             law_of_boundary(problem().conditions, face->boundary_id());
  }


  template <int dim>
  double
  CellMedium<dim>::variation_within_cells() const
  {
    const Fluid<dim> &fluid = problem().fluid;
    if (values->variation || fluid.variation == Fluid<dim>::uniform)
      return values->variation.value_or(0);

    const GridLines &breaks = problem().breaks();
    const auto narrow_parts =
      fluid.narrow_parts.value_or(std::vector<BoundingBox<dim>>());

    // A thin layer between two breaks may lie between all points of the rim.
    const auto points_in = [&](const Cell &cell) {
      const BoundingBox<dim> box = cell->bounding_box();
      std::vector<Point<dim>> points;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double margin = 1e-6 * box.side_length(d);
          for (auto next = std::upper_bound(breaks[d].begin(),
                                            breaks[d].end(),
                                            box.lower_bound(d) + margin);
               next != breaks[d].end() && *next < box.upper_bound(d) - margin;
               ++next)
            points.emplace_back(cell->center())[d] = *next + margin / 2;
        }
      if (points.empty() && fluid.variation != Fluid<dim>::arbitrary)
        return points;
      if (cell->measure() < (1 - 1e-9) * box.volume())
        points.clear();
      for (const Point<dim> &point : rim_points(*domain, cell))
        points.push_back(point);
      for (const BoundingBox<dim> &part : narrow_parts)
        if (box.point_inside(part.center()) &&
            cell->point_inside(part.center()))
          points.push_back(part.center());
      return points;
    };

    double variation = 0;
    fail_together(domain->communicator, [&] {
      for (const Cell &cell : domain->physical_cells())
        for (const Point<dim> &point : points_in(cell))
          variation =
            std::max(variation,
                     relative_difference(
                       at(cell), context.material(*domain, cell, point)));
    });
    return values->variation.emplace(
      reduced(domain->communicator, MPI_MAX, variation));
  }


  template class CellMedium<2>;
  template class CellMedium<3>;
} // namespace dealpw::internal
