// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "geometry/surfaces/cut_cell.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** The side of a cell's bounding box on which each face lies. Empty unless
     * the cell is that box. */
    template <int dim>
    std::vector<unsigned int>
    sides_of_faces(const typename Triangulation<dim>::cell_iterator &cell)
    {
      const double rounding =
        1e-9 * cell->diameter() + 1e-14 * cell->center().norm();
      std::vector<unsigned int> sides;
      for (const auto &face : cell->face_iterators())
        for (unsigned int a = 0; a < dim; ++a)
          if (face->bounding_box().side_length(a) < rounding)
            sides.push_back(2 * a +
                            (face->center()[a] > cell->center()[a] ? 1 : 0));
      return sides.size() == 2 * dim ? sides : std::vector<unsigned int>();
    }
  } // namespace


  std::vector<double>
  bin_edges(const double lower, const double upper, const unsigned int n)
  {
    std::vector<double> edges(n + 1, upper);
    for (unsigned int i = 0; i < n; ++i)
      edges[i] = lower + (upper - lower) * (1 - std::cos(pi * i / n)) / 2;
    return edges;
  }


  template <int dim>
  CutCell<dim>::CutCell(const BodyGeometry<dim> &bodies,
                        const typename Triangulation<dim>::cell_iterator &cell,
                        const unsigned int n_bins)
  {
    // A file in single precision may mean to end on the mesh's boundary.
    const double coarse_tolerance = 1e-6 * bodies.diameter;
    TolerantBox<dim> own{cell->bounding_box(), {}};
    BoundingBox<dim> surroundings = own.box;
    surroundings.extend(coarse_tolerance);
    if (bodies.has_facets_in(surroundings))
      {
        const std::vector<unsigned int> sides = sides_of_faces<dim>(cell);
        if (sides.empty())
          refuse("The cell at ",
                 describe(to_position<dim>(cell->center()), dim),
                 " is close to the wall of a body, and must be a box along the "
                 "axes.");
        for (const unsigned int f : cell->face_indices())
          own.tolerances[sides[f]] =
            cell->at_boundary(f) ?
              coarse_tolerance :
              1e-10 * bodies.diameter + 1e-14 * bodies.bounds.center().norm();

        walls = sample_walls(bodies, own, n_bins);
        for (const auto &wall : walls)
          area += wall.second.area();
        double whole_area = 0;
        for (unsigned int f = 0; f < 2 * dim && !walls.empty(); ++f)
          {
            faces[f] = sample_cut_side(bodies, own, sides[f], n_bins);
            const double full =
              own.box.volume() / own.box.side_length(sides[f] / 2);
            is_whole[f] = faces[f].area() > (1 - 1e-9) * full;
            area += faces[f].area();
            whole_area += full;
          }
        share = walls.empty() ? 0 : area / whole_area;
      }

    // Less fluid than this is lost in the rounding of the faces' areas.
    constexpr double least_share = 1e-7;
    is_solid =
      walls.empty() ? bodies.is_solid(cell->center()) : share < least_share;

    if (is_solid)
      walls.clear();
  }


  template <int dim>
  FacePoints<dim>
  CutCell<dim>::outline() const
  {
    FacePoints<dim> all;
    const auto append = [&](const FacePoints<dim> &part) {
      for (std::size_t q = 0; q < part.points.size(); ++q)
        all.add(part.points[q],
                part.normals[q],
                std::pow(part.root_weights[q], 2));
    };
    std::for_each(faces.begin(), faces.end(), append);
    for (const auto &wall : walls)
      append(wall.second);
    return all;
  }


  template struct CutCell<2>;
  template struct CutCell<3>;
} // namespace dealpw::internal
