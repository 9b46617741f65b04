// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "methods/face_modes/form/load.h"
#include "problem/materials.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    /** The checkpoints on one face through which the wave enters a cell. */
    template <int dim>
    class Entrance
    {
    public:
      Entrance(const Space<dim> &space,
               const LocalCell<dim> &cell,
               const unsigned int face,
               std::vector<Checkpoint<dim>> &found)
        : space(space)
        , cell(cell)
        , face(face)
        , found(found)
      {
      }

      /** Each piece of the medium, and the jumps and walls at its rim. */
      void
      add_pieces(const bool with_walls)
      {
        Triple counts{{1, 1, 1}};
        for (unsigned int a = 0; a < dim; ++a)
          counts[a] = a == face / 2 ? 1 : cell.tiling.axes[a].cuts.size() - 1;
        for_each_index(counts, [&](const Triple &piece) {
          std::array<Point<dim>, 2> ends;
          for (unsigned int a = 0; a < dim; ++a)
            for (unsigned int end = 0; end < 2; ++end)
              ends[end][a] = a == face / 2 ?
                               face % 2 :
                               cell.tiling.axes[a].cuts[piece[a] + end];
          const Point<dim> middle = (ends[0] + ends[1]) / 2;
          Checkpoint<dim> entrance = checkpoint(middle, face, ends);
          if (!cell.iterator->at_boundary(face))
            entrance.normal *= -1;
          found.push_back(entrance);

          for (const unsigned int side : cell.iterator->face_indices())
            if (side / 2 != face / 2)
              {
                Point<dim> rim = middle;
                rim[side / 2] = ends[side % 2][side / 2];
                add_rim(checkpoint(rim, side, ends),
                        side,
                        rim[side / 2] == side % 2,
                        with_walls);
              }
        });
      }

      /** In the layer, the face may be a wall that runs on through it. */
      void
      add_wall()
      {
        std::array<Point<dim>, 2> ends;
        for (unsigned int a = 0; a < dim; ++a)
          for (unsigned int end = 0; end < 2; ++end)
            ends[end][a] = a == face / 2 ? face % 2 : end;
        add_rim(checkpoint((ends[0] + ends[1]) / 2, face, ends),
                face,
                true,
                true);
      }

    private:
      /** At a unit point, with the normal and the inner material of a side. */
      Checkpoint<dim>
      checkpoint(const Point<dim> &unit,
                 const unsigned int side,
                 const std::array<Point<dim>, 2> &ends) const
      {
        const MappedGrid<dim> image = cell.shape.map(unit);
        Checkpoint<dim> point;
        point.center = image.points[0];
        point.normal = (2. * (side % 2) - 1) * image.metric(0).areas[side / 2];
        point.normal /= point.normal.norm();
        point.corners = {
          {cell.shape.to_real(ends[0]), cell.shape.to_real(ends[1])}};
        for (unsigned int a = 0; a < dim; ++a)
          if (point.corners[0][a] > point.corners[1][a])
            std::swap(point.corners[0][a], point.corners[1][a]);
        point.materials.fill(material_near(cell.iterator, point, -1));
        return point;
      }

      Material
      material_near(const typename Medium<dim>::Cell &holder,
                    const Checkpoint<dim> &point,
                    const double sign) const
      {
        const double step = 1e-7 * cell.shape.lengths.norm();
        const Tensor<1, dim> inwards = cell.iterator->center() - point.center;
        return space.material(holder,
                              point.center +
                                step * (sign * point.normal +
                                        0.5 * inwards / inwards.norm()));
      }

      void
      add_rim(Checkpoint<dim> point,
              const unsigned int side,
              const bool ends_cell,
              const bool with_walls)
      {
        auto beyond = cell.iterator;
        if (ends_cell && beyond->at_boundary(side))
          {
            point.kind = point.wall;
            point.law = space.law(beyond, side);
            if (with_walls && !point.law.is_open)
              found.push_back(point);
            return;
          }
        if (ends_cell)
          beyond = beyond->neighbor(side);
        if (!beyond->is_active())
          return;
        point.kind = point.jump;
        point.materials[1] = material_near(beyond, point, 1);
        if (differ(point.materials[0], point.materials[1]))
          found.push_back(point);
      }

      const Space<dim> &space;
      const LocalCell<dim> &cell;
      const unsigned int face;
      std::vector<Checkpoint<dim>> &found;
    };
  } // namespace


  template <int dim>
  BackgroundWave<dim>
  find_background(const Space<dim> &space, const Excitation<dim> &excitation)
  {
    if (!excitation.incident_wave)
      return {};

    // With the traces of an exact solution as their data, walls reflect
    // nothing.
    std::vector<Checkpoint<dim>> points;
    fail_together(space.communicator, [&] {
      for (const LocalCell<dim> &cell : space.cells)
        for (std::size_t p = 0; p < cell.mortars.size() && !cell.is_in_layer;
             ++p)
          if (cell.mortars[p].is_open || space.in_layer(cell.neighbors[p]))
            Entrance<dim>(space, cell, cell.mortars[p].face, points)
              .add_pieces(!excitation.boundary_wave);

      // A wall may meet the entrance at a vertex, with no cell that has both.
      for (const LocalCell<dim> &cell : space.cells)
        for (const unsigned int f : cell.iterator->face_indices())
          if (cell.is_in_layer && cell.iterator->at_boundary(f) &&
              !excitation.boundary_wave)
            Entrance<dim>(space, cell, f, points).add_wall();
    });
    return fit_background(space.communicator,
                          points,
                          excitation.incident_wave,
                          space.medium.layer.has_value());
  }


  template BackgroundWave<2>
  find_background(const Space<2> &, const Excitation<2> &);
  template BackgroundWave<3>
  find_background(const Space<3> &, const Excitation<3> &);
} // namespace dealpw::internal::face_modes
