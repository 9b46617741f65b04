// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/compat.h"
#include "base/points.h"
#include "base/text.h"
#include "field/boundary_parts.h"
#include "field/shaped_cells.h"

namespace dealpw::internal
{
  namespace
  {
    /** The open ids on each side of the mesh's bounding box. */
    std::map<unsigned int, std::set<unsigned int>>
    open_ids_by_side(const CoarseMesh &mesh,
                     const BoundaryConditions &conditions)
    {
      std::map<unsigned int, std::set<unsigned int>> ids;
      const Box box = vertex_box(mesh);
      for (const auto &[corners, id] : mesh.boundary_ids)
        for (unsigned int side = 0; side < 2 * mesh.dimension; ++side)
          if (conditions.count(id) == 0 && lies_on(mesh, corners, box, side))
            ids[side].insert(id);
      return ids;
    }


    /** The id of a face at the boundary, or beside the layer. */
    template <int dim>
    std::optional<unsigned int>
    physical_boundary_id(const std::optional<AbsorbingLayer<dim>> &layer,
                         const typename Medium<dim>::Cell &cell,
                         const unsigned int face,
                         const BoundaryParts &parts)
    {
      if (cell->at_boundary(face))
        return cell->face(face)->boundary_id();
      for (const auto &[side, id] : parts.ids_under_layer)
        if (const double beyond = cell->neighbor(face)->center()[side / 2];
            layer &&
            (side % 2 == 0 ? beyond < layer->interior.lower_bound(side / 2) :
                             beyond > layer->interior.upper_bound(side / 2)))
          return id;
      return {};
    }


    template <int dim>
    void
    add_pieces(const dealii::BoundingBox<dim> &box,
               const std::vector<dealii::Point<dim>> &sources,
               PartFace<dim> &face)
    {
      dealii::Tensor<1, dim> sides;
      unsigned int longest = 0;
      for (unsigned int a = 0; a < dim; ++a)
        {
          sides[a] = box.side_length(a) * face.shape.lengths[a];
          longest = sides[a] > sides[longest] ? a : longest;
        }
      const dealii::Point<dim> center = face.shape.to_real(box.center());
      std::vector<dealii::Point<dim>> close;
      for (const dealii::Point<dim> &source : sources)
        if (center.distance_square(source) < sides.norm_square())
          close.push_back(source);
      if (close.empty())
        return face.pieces.push_back(box);

      // A point of a curve misses the mapped face by the mapping's error.
      if (box.side_length(longest) < (face.shape.is_box ? 1e-5 : 1e-4))
        refuse(
          "the source at ",
          describe(to_position<dim>(close[0]), dim),
          " lies on the boundary with id ",
          face.id,
          ", so the power through that has no value; move the source off it, "
          "or take the boundary out of Output/Boundaries");
      auto first = box.get_boundary_points();
      auto second = first;
      first.second[longest] = second.first[longest] = box.center()[longest];
      for (const auto &half : {first, second})
        add_pieces(dealii::BoundingBox<dim>(half), close, face);
    }
  } // namespace


  BoundaryParts
  parts_under_layer(const std::vector<unsigned int> &ids,
                    const CoarseMesh &mesh,
                    const BoundaryConditions &conditions)
  {
    BoundaryParts parts{ids, {}};
    for (const auto &[side, open] : open_ids_by_side(mesh, conditions))
      for (const unsigned int id : ids)
        if (open.count(id) > 0 && open.size() == 1)
          parts.ids_under_layer[side] = id;
        else if (open.count(id) > 0)
          refuse("Output/Boundaries lists id ",
                 id,
                 ", which shares a side of the absorbing layer with "
                 "another open id; give them one id, or use no layer");
    return parts;
  }


  template <int dim>
  std::vector<PartFace<dim>>
  faces_of_parts(const BoundaryParts &parts,
                 const dealii::Mapping<dim> &mapping,
                 const dealii::Triangulation<dim> &triangulation,
                 const std::optional<AbsorbingLayer<dim>> &layer,
                 const std::vector<dealii::Point<dim>> &sources)
  {
    if (parts.ids.empty())
      return {};
    const auto cells = shaped_cells(mapping, triangulation, layer);

    std::vector<PartFace<dim>> faces;
    fail_together(compat::communicator_of(triangulation), [&] {
      for (const auto &[cell, shape] : cells)
        for (const unsigned int f : cell->face_indices())
          if (const auto id = physical_boundary_id<dim>(layer, cell, f, parts);
              id && std::count(parts.ids.begin(), parts.ids.end(), *id) > 0)
            {
              auto ends =
                dealii::create_unit_bounding_box<dim>().get_boundary_points();
              ends.first[f / 2] = ends.second[f / 2] = f % 2;
              faces.push_back({cell, f, *id, shape, {}});
              add_pieces(dealii::BoundingBox<dim>(ends), sources, faces.back());
            }
    });
    return faces;
  }


  template std::vector<PartFace<2>>
  faces_of_parts(const BoundaryParts &,
                 const dealii::Mapping<2> &,
                 const dealii::Triangulation<2> &,
                 const std::optional<AbsorbingLayer<2>> &,
                 const std::vector<dealii::Point<2>> &);
  template std::vector<PartFace<3>>
  faces_of_parts(const BoundaryParts &,
                 const dealii::Mapping<3> &,
                 const dealii::Triangulation<3> &,
                 const std::optional<AbsorbingLayer<3>> &,
                 const std::vector<dealii::Point<3>> &);
} // namespace dealpw::internal
