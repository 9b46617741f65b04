// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include "geometry/surfaces/body_geometry.h"
#include "parallel/messages.h"
#include "problem/materials.h"
#include "resolution/cell_medium.h"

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
    mean_over_parent(const PointMedium<dim> &medium,
                     const Domain<dim> &domain,
                     const typename Domain<dim>::Cell &cell)
    {
      const auto points =
        rim_points(domain, cell->level() > 0 ? cell->parent() : cell);
      const Tensor<1, dim> inset =
        1e-7 * cell->diameter() * to_point<dim>({{1, 1, 1}});
      const auto sample = [&](const unsigned int q) {
        return medium.at(domain, cell, domain.moved_inside(points[q], inset));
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
  CellMedium<dim>::CellMedium(typename Domain<dim>::Pointer given,
                              const PointMedium<dim> &medium,
                              const Sampling sampling)
    : domain(std::move(given))
    , bodies(medium.bodies)
  {
    const Triangulation<dim> &triangulation = domain->triangulation;
    const auto values = std::make_shared<std::vector<Material>>();
    const auto at_center = [&](const Cell &cell) {
      return medium.at(*domain, cell, domain->sample_point(cell));
    };
    fail_together(domain->communicator, [&] {
      if (medium.is_uniform)
        return values->push_back(at_center(triangulation.begin()));
      values->resize(triangulation.n_active_cells());
      for (const auto &cell : triangulation.active_cell_iterators())
        if (!cell->is_artificial())
          (*values)[cell->active_cell_index()] =
            sampling == Sampling::center ?
              at_center(cell) :
              mean_over_parent<dim>(medium, *domain, cell);
    });
    materials = values;
  }


  template <int dim>
  const Material &
  CellMedium<dim>::at(const Cell &cell) const
  {
    return (*materials)[materials->size() == 1 ? 0 : cell->active_cell_index()];
  }


  template <int dim>
  Medium<dim>
  CellMedium<dim>::medium() const
  {
    const Medium<dim> fluid([self = *this](
                              const Cell &cell) { return self.at(cell); },
                            domain->layer);
    return bodies ? fluid.with_bodies(*bodies) : fluid;
  }


  template <int dim>
  CellMedium<dim>
  CellMedium<dim>::with_loss(const double loss) const
  {
    const auto values = std::make_shared<std::vector<Material>>(*materials);
    for (Material &material : *values)
      material.wave_number *= Complex(1, -loss);
    CellMedium<dim> result = *this;
    result.materials = values;
    return result;
  }


  template <int dim>
  std::optional<Material>
  CellMedium<dim>::common_material() const
  {
    const auto greatest = [&](const auto &part) {
      return domain->greatest([&](const Cell &cell) { return part(at(cell)); });
    };
    const Material top{
      {greatest([](const Material &m) { return m.wave_number.real(); }),
       greatest([](const Material &m) { return m.wave_number.imag(); })},
      greatest([](const Material &m) { return m.density; }),
      greatest([](const Material &m) { return m.density_loss_angle; })};
    if (greatest([&](const Material &m) {
          return relative_difference(m, top);
        }) > 1e-9 ||
        (varying && variation_within_cells(*varying) > 1e-9))
      return {};
    return top;
  }


  template <int dim>
  std::optional<Material>
  CellMedium<dim>::first_material(const Tensor<1, dim> &direction,
                                  const BoundaryConditions &conditions) const
  {
    // The least position along the direction, the wave number and the density.
    std::vector<std::array<double, 5>> firsts;
    const std::set<unsigned int> walls = wall_ids(conditions);
    for (const auto &cell : domain->triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && cell->at_boundary())
        for (const auto &face : cell->face_iterators())
          if (face->at_boundary() && walls.count(face->boundary_id()) == 0)
            {
              Point<dim> first = face->center();
              for (unsigned int v = 0; v < face->n_vertices() && varying; ++v)
                first = direction * face->vertex(v) < direction * first ?
                          face->vertex(v) :
                          first;
              const Material material =
                varying ? varying->at(*domain,
                                      cell,
                                      domain->moved_inside(
                                        first + 1e-7 * (cell->center() - first),
                                        1e-7 * cell->diameter() *
                                          to_point<dim>({{1, 1, 1}}))) :
                          at(cell);
              const std::array<double, 5> entry{{direction * first,
                                                 material.wave_number.real(),
                                                 material.wave_number.imag(),
                                                 material.density,
                                                 material.density_loss_angle}};
              if (firsts.empty() || entry < firsts[0])
                firsts = {entry};
            }
    firsts = concatenate(domain->communicator, firsts);
    if (firsts.empty())
      return {};
    const auto first = *std::min_element(firsts.begin(), firsts.end());
    return Material{{first[1], first[2]}, first[3], first[4]};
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
  double
  CellMedium<dim>::cut_share() const
  {
    if (!bodies)
      return 0;
    double count = 0;
    for (const Cell &cell : domain->physical_cells())
      count += bodies->geometry().has_facets_in(cell->bounding_box()) ? 1 : 0;
    return reduced(domain->communicator, MPI_SUM, count) /
           static_cast<double>(domain->triangulation.n_global_active_cells());
  }


  template <int dim>
  bool
  CellMedium<dim>::hides(
    const typename Triangulation<dim>::face_iterator &face) const
  {
    bool is_hidden = bodies && bodies->contains(face->center());
    for (const unsigned int v : face->vertex_indices())
      is_hidden = is_hidden && bodies->contains(face->vertex(v));
    return is_hidden;
  }


  template <int dim>
  double
  CellMedium<dim>::variation_within_cells(const PointMedium<dim> &medium) const
  {
    if (medium.is_uniform || medium.is_constant_on_cells)
      return 0;
    double variation = 0;
    fail_together(domain->communicator, [&] {
      for (const Cell &cell : domain->physical_cells())
        for (const Point<dim> &point : rim_points(*domain, cell))
          variation =
            std::max(variation,
                     relative_difference(at(cell),
                                         medium.at(*domain, cell, point)));
    });
    return reduced(domain->communicator, MPI_MAX, variation);
  }


  template class CellMedium<2>;
  template class CellMedium<3>;
} // namespace dealpw::internal
