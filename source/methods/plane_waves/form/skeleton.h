// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_form_skeleton_h
#define dealpw_methods_plane_waves_form_skeleton_h

#include <dealpw/helmholtz_system.h>

#include <memory>
#include <optional>
#include <vector>

#include "geometry/face_points.h"
#include "methods/plane_waves/element/wave_space.h"
#include "methods/plane_waves/form/cell_blocks.h"
#include "problem/materials.h"
#include "problem/wall_law.h"

namespace dealpw::internal
{
  /** A face, from its finer side. A boundary face has only the first cell. So
   * has the wall of a body in a cell, which has no accessor(). */
  template <int dim>
  struct Face
  {
    std::array<typename CellBlocks<dim>::Cell, 2> cells;
    std::array<unsigned char, 2> face_numbers{};
    unsigned char n_cells = 1;

    /** Which part of the second cell's face this is, if that cell is coarser.
     */
    unsigned int subface = dealii::numbers::invalid_unsigned_int;

    /** Only for the wall of a body. */
    std::optional<dealii::types::boundary_id> wall_id;

    dealii::types::boundary_id
    boundary_id() const
    {
      return wall_id ? *wall_id : accessor()->boundary_id();
    }

    auto
    accessor() const
    {
      return cells[0]->face(face_numbers[0]);
    }
  };


  /** A face as one cell sees it, without the other cell. */
  template <int dim>
  Face<dim>
  face_of(const typename CellBlocks<dim>::Cell &cell, const unsigned int number)
  {
    Face<dim> face;
    face.cells[0] = cell;
    face.face_numbers[0] = number;
    return face;
  }


  /** Of the plane through a face's vertices, out of its first cell. */
  template <int dim>
  dealii::Tensor<1, dim>
  outer_normal(const Face<dim> &face);

  /**
   * The faces that carry the terms of the form, and the waves of the cells
   * beside them. Each face is on one rank.
   */
  template <int dim>
  class Skeleton
  {
  public:
    using FaceVisitor = std::function<void(const Face<dim> &)>;

    /** Collective. */
    Skeleton(const dealii::Mapping<dim> &mapping,
             const dealii::DoFHandler<dim> &dof_handler,
             BoundaryConditions conditions);

    /** Of a locally owned or ghost cell. */
    template <typename Iterator>
    const CellWaves<dim> &
    waves(const Iterator &cell) const
    {
      return cell_waves[number_of_cell[cell->active_cell_index()]];
    }

    /** The same for cells that are translates, with the same material. */
    template <typename Iterator>
    unsigned int
    translation_class(const Iterator &cell) const
    {
      return translation_classes[number_of_cell[cell->active_cell_index()]];
    }

    /** Whether the mapping leaves the face as its vertices span it. */
    bool
    is_straight(
      const typename dealii::Triangulation<dim>::face_iterator &face) const;

    /** This rank's faces, and the others among its owned and ghost cells. */
    void
    for_each_known_face(const FaceVisitor &visit) const;

    /** Whether the material changes across the face. */
    bool
    is_jump(const Face<dim> &face) const;

    /** Whether the face is on the outer side of the absorbing layer. */
    bool
    ends_layer(const Face<dim> &face) const;

    /** Null unless bodies hide some of the face, or it is their wall. */
    const FacePoints<dim> *
    fluid_points(const Face<dim> &face) const;

    /** Those of the bodies in an owned or ghost cell. */
    std::vector<Face<dim>>
    walls_in(const typename CellBlocks<dim>::Cell &cell) const;

    /** Whether bodies hide all of the face. */
    bool
    is_hidden(const Face<dim> &face) const;

    /** The matrix has a term for each face, and then for each wall. */
    std::size_t
    n_terms() const
    {
      return faces.size() + walls.size();
    }

    const Face<dim> &
    face_of_term(const std::size_t term) const
    {
      return term < faces.size() ? faces[term] : walls[term - faces.size()];
    }

    /** Of a boundary face or a body's wall. */
    WallLaw
    law(const Face<dim> &face) const;

    /** Whether the face is on the open boundary. */
    bool
    is_open(const Face<dim> &face) const;

    /** Along each axis of the face. */
    unsigned int
    n_gauss_points(const Face<dim> &face) const;

    std::vector<Block>
    blocks_of(const Face<dim> &face) const;

    const dealii::DoFHandler<dim> &dof_handler;
    const BoundaryConditions conditions;
    const std::unique_ptr<const dealii::Mapping<dim>> mapping;
    const WaveSpace<dim> &space;
    const CellBlocks<dim> cells;
    std::vector<Face<dim>> faces;

    /** Those of the bodies, on the owned cells. */
    std::vector<Face<dim>> walls;

    /** Whether bodies hide some of the open boundary, on any rank. */
    bool hides_open_boundary = false;

  private:
    void
    describe_cells();

    void
    find_walls();

    /** The faces that have one of these cells as their first. */
    void
    visit_faces(const std::vector<typename CellBlocks<dim>::Cell> &list,
                const FaceVisitor &visit) const;

    void
    check_layer() const;

    std::vector<unsigned int> number_of_cell;
    std::vector<CellWaves<dim>> cell_waves;
    std::vector<unsigned int> translation_classes;
  };
} // namespace dealpw::internal

#endif
