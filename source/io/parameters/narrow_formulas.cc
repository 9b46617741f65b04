// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "geometry/narrow_parts.h"
#include "io/parameters/narrow_formulas.h"
#include "io/parameters/sources.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    std::array<Interval, 3>
    sides_of(const dealii::BoundingBox<dim> &box)
    {
      std::array<Interval, 3> sides{{{0, 0}, {0, 0}, {0, 0}}};
      for (unsigned int a = 0; a < dim; ++a)
        sides[a] = {box.lower_bound(a), box.upper_bound(a)};
      return sides;
    }


    /** The variables after x, y and z are those of boundary data, which has the
     * wave number k. */
    template <int dim>
    Quantity<dim>
    quantity_of(const Expression &formula, const std::optional<double> k)
    {
      return {
        [=](const Piece<dim> &piece, const dealii::Point<dim> &point) {
          const auto [x, y, z] = to_position<dim>(point);
          const auto [nx, ny, nz] = to_position<dim>(piece.normal);
          return k ?
                   formula({x, y, z, nx, ny, nz, *k, 1. * piece.boundary_id}) :
                   formula({x, y, z});
        },
        [=](const Piece<dim> &piece, const dealii::BoundingBox<dim> &box) {
          const auto [x, y, z] = sides_of(box);
          const auto [nx, ny, nz] = to_position<dim>(piece.normal);
          const auto at = [](const double value) {
            return Interval{value, value};
          };
          return formula.bounds({x,
                                 y,
                                 z,
                                 at(nx),
                                 at(ny),
                                 at(nz),
                                 at(k.value_or(0)),
                                 at(piece.boundary_id)});
        }};
    }
  } // namespace


  template <int dim>
  std::string
  add_narrow_parts(const Settings &settings,
                   const Geometry<dim> &geometry,
                   Problem<dim> &problem)
  {
    const dealii::BoundingBox<dim> region(
      {to_point<dim>(geometry.box.lower), to_point<dim>(geometry.box.upper)});
    const auto varies = [](const Expression &formula) {
      return formula.uses("x") || formula.uses("y") || formula.uses("z");
    };
    bool has_looked = false;
    const auto search = [&](const Expression &formula,
                            const std::vector<Piece<dim>> &pieces,
                            Boxes<dim> &parts,
                            const std::optional<double> k) {
      has_looked = true;
      find_narrow_parts(pieces, quantity_of<dim>(formula, k), region, parts);
    };

    const Settings::Medium &medium = settings.medium;
    Boxes<dim> &in_fluid = problem.fluid.narrow_parts.emplace();
    for (const Expression &formula : {medium.speed[0],
                                      medium.speed[1],
                                      medium.density[0],
                                      medium.density[1],
                                      medium.absorption})
      if (varies(formula))
        search(formula, cell_pieces(geometry.mesh), in_fluid, {});

    Boxes<dim> in_data;
    for (const Expression &formula :
         settings.volume_source.value_or(ComplexExpression()))
      if (varies(formula))
        search(formula, cell_pieces(geometry.mesh), in_data, {});

    const Settings::Boundary &boundary = settings.boundary;
    for (const ComplexExpression *const data : {&boundary.sound_soft_data,
                                                &boundary.sound_hard_data,
                                                &boundary.impedance_data})
      for (const Expression &formula : *data)
        if (varies(formula))
          {
            std::vector<Piece<dim>> faces;
            for (Piece<dim> &face :
                 boundary_pieces(geometry.mesh, problem.bodies))
              if (&data_on(boundary, geometry.conditions, face.boundary_id) ==
                  data)
                faces.push_back(std::move(face));
            if (!faces.empty())
              search(formula,
                     faces,
                     in_data,
                     settings.angular_frequencies[0] /
                       problem.fluid
                         .at({faces[0].corners[0], faces[0].material_id})
                         .speed);
          }
    for (Source<dim> &source : problem.sources)
      source.narrow_parts = in_data;

    in_data.insert(in_data.end(), in_fluid.begin(), in_fluid.end());
    return has_looked ? "interval arithmetic on the formulas finds " +
                          describe_narrow_parts(in_data) :
                        "";
  }


  template std::string
  add_narrow_parts(const Settings &, const Geometry<2> &, Problem<2> &);
  template std::string
  add_narrow_parts(const Settings &, const Geometry<3> &, Problem<3> &);
} // namespace dealpw::internal
