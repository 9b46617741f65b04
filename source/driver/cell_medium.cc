#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include "cell_medium.h"

namespace dealpw::driver
{
  namespace
  {
    // Points up to the very rim of a cell, where an interface may just enter.
    template <int dim>
    dealii::Quadrature<dim>
    rim_quadrature()
    {
      const dealii::QGaussLobatto<1> rule(dim == 2 ? 6 : 4);
      std::vector<dealii::Point<1>> points = rule.get_points();
      points.front()[0] += 1e-6;
      points.back()[0] -= 1e-6;
      return dealii::Quadrature<dim>(
        dealii::Quadrature<1>(points, rule.get_weights()));
    }


    // The point, moved to `inset` inside the box along each axis where it is
    // outside.
    Position
    moved_inside(Position point, const Box &box, const Position &inset)
    {
      for (unsigned int d = 0; d < 3; ++d)
        if (point[d] < box.lower[d])
          point[d] = box.lower[d] + inset[d];
        else if (point[d] > box.upper[d])
          point[d] = box.upper[d] - inset[d];
      return point;
    }


    template <int dim>
    Position
    inset_of(const typename Mesh<dim>::Cell &cell, const bool is_box)
    {
      if (is_box) // to the center of the first cell inside
        return to_position<dim>(cell->center() - cell->vertex(0));
      const double inset = 1e-7 * cell->diameter();
      return {{inset, inset, inset}};
    }


    // The equation is linear in 1/c². Differences keep a constant exact.
    template <int dim>
    Substance
    mean_substance(const MediumModel &model,
                   const Mesh<dim> &mesh,
                   const typename Mesh<dim>::Cell &cell)
    {
      static const dealii::Quadrature<dim> rule = rim_quadrature<dim>();
      const auto sample = [&](const unsigned int q) {
        const auto point =
          mesh.mapping->transform_unit_to_real_cell(cell, rule.point(q));
        return model.at(moved_inside(to_position<dim>(point),
                                     mesh.box,
                                     inset_of<dim>(cell, false)),
                        mesh.box);
      };
      const Substance first = sample(0);
      Substance mean = first;
      double slowness = 1;
      for (unsigned int q = 1; q < rule.size(); ++q)
        {
          const Substance next = sample(q);
          const double weight = rule.weight(q);
          slowness += weight * (std::pow(first.speed / next.speed, 2) - 1);
          mean.density += weight * (next.density - first.density);
          mean.absorption += weight * (next.absorption - first.absorption);
        }
      mean.speed /= std::sqrt(slowness);
      return mean;
    }
  } // namespace


  template <int dim>
  CellMedium<dim>::CellMedium(const Settings &settings,
                              const MediumModel &model,
                              const Mesh<dim> &mesh,
                              const Sampling sampling)
    : mesh(&mesh)
    , substances(std::make_shared<std::vector<Substance>>())
  {
    const auto substance_of = [&](Cell cell) {
      if (const auto listed = mesh.materials.find(cell->material_id());
          listed != mesh.materials.end())
        return listed->second;
      if (sampling == Sampling::mean_over_parent)
        return mean_substance(model,
                              mesh,
                              cell->level() > 0 ? cell->parent() : cell);
      // Refining must not draw a new random medium.
      while (model.is_random() && cell->level() > mesh.initial_level)
        cell = cell->parent();
      Position center = to_position<dim>(cell->center());
      if (mesh.layer)
        center = moved_inside(center,
                              mesh.box,
                              inset_of<dim>(cell, settings.mesh.is_box()));
      return model.at(center, mesh.box);
    };

    fail_together(mesh.triangulation.get_communicator(), [&] {
      if (model.is_uniform() && mesh.materials.empty())
        {
          substances->push_back(model.at(mesh.box.lower, mesh.box));
          return;
        }
      substances->resize(mesh.triangulation.n_active_cells());
      for (const auto &cell : mesh.triangulation.active_cell_iterators())
        if (!cell->is_artificial())
          (*substances)[cell->active_cell_index()] = substance_of(cell);
    });
  }


  template <int dim>
  const Substance &
  CellMedium<dim>::at(const Cell &cell) const
  {
    return (
      *substances)[substances->size() == 1 ? 0 : cell->active_cell_index()];
  }


  template <int dim>
  Medium<dim>
  CellMedium<dim>::medium(const double angular_frequency) const
  {
    const auto material_of = [=](const Substance &substance) {
      return Material{substance.wave_number(angular_frequency),
                      substance.density};
    };
    if (substances->size() == 1)
      return Medium<dim>(material_of(substances->front()), mesh->layer);
    return Medium<dim>(
      [material_of, self = *this](const Cell &cell) {
        return material_of(self.at(cell));
      },
      mesh->layer);
  }


  template <int dim>
  double
  CellMedium<dim>::greatest(
    const std::function<double(const Cell &)> &value) const
  {
    double result = std::numeric_limits<double>::lowest();
    for (const auto &cell : mesh->triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        result = std::max(result, value(cell));
    return dealii::Utilities::MPI::max(result,
                                       mesh->triangulation.get_communicator());
  }


  template <int dim>
  std::optional<Substance>
  CellMedium<dim>::common_substance(
    const std::function<bool(const Cell &)> &chosen) const
  {
    // The greatest of each value, and then of its negative.
    std::array<double, 6> bounds{};
    bounds.fill(std::numeric_limits<double>::lowest());
    for (const auto &cell : mesh->triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && chosen(cell))
        {
          const auto &[speed, density, absorption] = at(cell);
          const std::array<double, 6> values{
            {speed, density, absorption, -speed, -density, -absorption}};
          for (std::size_t i = 0; i < values.size(); ++i)
            bounds[i] = std::max(bounds[i], values[i]);
        }
    MPI_Allreduce(MPI_IN_PLACE,
                  bounds.data(),
                  bounds.size(),
                  MPI_DOUBLE,
                  MPI_MAX,
                  mesh->triangulation.get_communicator());

    // The tail of a smooth bump is as good as constant.
    const auto &[speed, density, absorption, c, rho, a] = bounds;
    if (speed < 0 || speed + c > 1e-9 * speed ||
        density + rho > 1e-9 * density || absorption + a > 1e-9)
      return {};
    return Substance{speed, density, absorption};
  }


  template <int dim>
  bool
  CellMedium<dim>::resolves(const MediumModel &model) const
  {
    if (model.is_uniform() || model.is_random())
      return true;
    const dealii::Quadrature<dim> rule = rim_quadrature<dim>();
    MPI_Comm communicator = mesh->triangulation.get_communicator();
    bool constant = true;
    fail_together(communicator, [&] {
      for (const Cell &cell : mesh->physical_cells())
        if (mesh->materials.count(cell->material_id()) == 0)
          for (const dealii::Point<dim> &point : rule.get_points())
            constant =
              constant &&
              at(cell) ==
                model.at(to_position<dim>(
                           mesh->mapping->transform_unit_to_real_cell(cell,
                                                                      point)),
                         mesh->box);
    });
    return dealii::Utilities::MPI::min(constant ? 1 : 0, communicator) == 1;
  }


  template class CellMedium<2>;
  template class CellMedium<3>;
} // namespace dealpw::driver
