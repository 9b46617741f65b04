// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "base/points.h"
#include "methods/scan.h"

namespace dealpw::internal
{
  template <int dim>
  double
  scan_for_narrow_parts(Problem<dim> &problem,
                        const dealii::Triangulation<dim> &mesh,
                        const Box &bounds,
                        const double wanted_spacing)
  {
    const dealii::BoundingBox<dim> region(
      {to_point<dim>(bounds.lower), to_point<dim>(bounds.upper)});
    double coarsest = 0;
    const auto scan = [&](const std::vector<Piece<dim>> &pieces,
                          const unsigned int n_axes,
                          const std::size_t n_functions,
                          const decltype(Quantity<dim>::value) &value,
                          Boxes<dim> &parts) {
      const auto spacing_of = [&](const double n_points) {
        return std::pow(region.volume(), 1. / dim) /
               std::pow(n_points / static_cast<double>(n_functions),
                        1. / n_axes);
      };
      const double spacing = std::clamp(wanted_spacing,
                                        spacing_of(n_axes == dim ? 1e7 : 1e6),
                                        spacing_of(n_axes == dim ? 1e5 : 2e4));
      find_narrow_parts<dim>(pieces, {value, {}, spacing}, region, parts);
      coarsest = std::max(coarsest, spacing);
    };

    // The factors keep the changes of two parts from cancelling.
    const auto mixed = [](const Complex value) {
      return value.real() + std::sqrt(0.5) * value.imag();
    };
    Fluid<dim> &fluid = problem.fluid;
    if (!fluid.narrow_parts && fluid.variation == Fluid<dim>::arbitrary)
      scan(
        cell_pieces(mesh),
        dim,
        1,
        [&](const Piece<dim> &piece, const dealii::Point<dim> &point) {
          const Substance own =
            fluid.at({point, piece.material_id, piece.corners[0]});
          return own.speed * std::sqrt(own.density) *
                 (1 + 3 * own.absorption + 7 * own.density_loss_angle);
        },
        fluid.narrow_parts.emplace());

    std::vector<Piece<dim>> cells;
    std::vector<Piece<dim>> faces;
    for (Source<dim> &source : problem.sources)
      if (!source.narrow_parts)
        {
          Boxes<dim> &parts = source.narrow_parts.emplace();
          if (source.volume_source)
            scan(
              cells.empty() ? cells = cell_pieces(mesh) : cells,
              dim,
              problem.sources.size(),
              [&](const Piece<dim> & /*piece*/,
                  const dealii::Point<dim> &point) {
                return mixed(source.volume_source(point));
              },
              parts);

          // The angular frequency 1 shows as well where the data is.
          if (source.boundary_data)
            scan(
              faces.empty() ? faces = boundary_pieces(mesh, problem.bodies) :
                              faces,
              dim - 1,
              problem.sources.size(),
              [&](const Piece<dim> &piece, const dealii::Point<dim> &point) {
                const Complex k =
                  fluid.at({point, piece.material_id, point}).at(1).wave_number;
                return mixed(source.boundary_data(
                  {point, piece.normal, k, piece.boundary_id}));
              },
              parts);
        }
    return coarsest;
  }


  template <int dim>
  Boxes<dim>
  narrow_parts_of(const Problem<dim> &problem)
  {
    Boxes<dim> all = problem.fluid.narrow_parts.value_or(Boxes<dim>());
    for (const Source<dim> &source : problem.sources)
      for (const dealii::BoundingBox<dim> &part :
           source.narrow_parts.value_or(Boxes<dim>()))
        if (std::find(all.begin(), all.end(), part) == all.end())
          all.push_back(part);
    return all;
  }


  template double
  scan_for_narrow_parts(Problem<2> &,
                        const dealii::Triangulation<2> &,
                        const Box &,
                        double);
  template Boxes<2>
  narrow_parts_of(const Problem<2> &);

  template double
  scan_for_narrow_parts(Problem<3> &,
                        const dealii::Triangulation<3> &,
                        const Box &,
                        double);
  template Boxes<3>
  narrow_parts_of(const Problem<3> &);
} // namespace dealpw::internal
