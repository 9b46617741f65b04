// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_boundary_parts_h
#define dealpw_field_boundary_parts_h

#include <dealpw/boundary_condition.h>

#include "geometry/cell_shape.h"
#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /** Some parts of the boundary of the mesh, without its absorbing layer. */
  struct BoundaryParts
  {
    std::vector<unsigned int> ids;

    /** The id that the layer covers on each side of the bounding box. */
    std::map<unsigned int, unsigned int> ids_under_layer;
  };


  /**
   * The parts with these ids of a mesh that gets an absorbing layer. Refuses an
   * id that the layer cannot tell from another.
   */
  BoundaryParts
  parts_under_layer(const std::vector<unsigned int> &ids,
                    const CoarseMesh &mesh,
                    const BoundaryConditions &conditions);


  /** A face of a locally owned cell that belongs to one of the parts. */
  template <int dim>
  struct PartFace
  {
    typename Medium<dim>::Cell cell;
    unsigned int number;
    unsigned int id;
    CellShape<dim> shape;

    /** Boxes in the cell's unit coordinates that cover the face. Each is about
     * as far from the point sources as it is wide, or further. */
    std::vector<dealii::BoundingBox<dim>> pieces;
  };


  /** Refuses a source that lies on one of the faces, as the power through that
   * is then infinite or ambiguous. Collective. */
  template <int dim>
  std::vector<PartFace<dim>>
  faces_of_parts(const BoundaryParts &parts,
                 const dealii::Mapping<dim> &mapping,
                 const dealii::Triangulation<dim> &triangulation,
                 const std::optional<AbsorbingLayer<dim>> &layer,
                 const std::vector<dealii::Point<dim>> &sources);
} // namespace dealpw::internal

#endif
