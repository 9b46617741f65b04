// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_coarse_mesh_h
#define dealpw_geometry_coarse_mesh_h

#include <map>
#include <set>

#include "base/text.h"

namespace dealpw::internal
{
  /** Ids by the names of Gmsh's physical groups. */
  using Names = std::map<std::string, unsigned int>;

  /** The id that a label names or spells, if any. Case matters only between
   * names that differ in nothing else. */
  std::optional<unsigned int>
  find_id(const std::string &label, const Names &names);

  /** The same, but it must be one of `ids`. `kind` is what they are ids of. */
  unsigned int
  require_id(const std::string &label,
             const Names &names,
             const std::set<unsigned int> &ids,
             const std::string &kind);


  /** The labels in a list between commas. A name may have a comma of its own.
   */
  std::vector<std::string>
  labels_in(const std::string &list, const Names &names = {});

  /** The id for a message, with its names. */
  std::string
  describe_id(unsigned int id, const Names &names);


  /** A conforming mesh of quadrilaterals or hexahedra, as plain data. */
  struct CoarseMesh
  {
    /** Vertex numbers. Those of a cell are in deal.II's order. */
    using Corners = std::vector<unsigned int>;

    struct Cell
    {
      Corners corners;
      unsigned int material_id = 0;

      /** Then the chords of its edges need not be quite convex. */
      bool is_curved = false;
    };

    unsigned int dimension = 2;
    std::vector<Position> vertices;
    std::vector<Cell> cells;

    /** By sorted corners. Boundary faces that are not listed have id 0. */
    std::map<Corners, unsigned int> boundary_ids;

    /** Likewise, the true middles of the lines of curved boundary faces. */
    std::map<Corners, std::vector<Position>> bulges;

    Names boundary_names;
    Names material_names;
  };

  /** The corners in rising order, which identifies a line, face or cell. */
  CoarseMesh::Corners
  sorted(CoarseMesh::Corners corners);

  /** The corners on side 2d + s: those whose number has s as its bit d. */
  CoarseMesh::Corners
  side_of(const CoarseMesh::Corners &corners, unsigned int side);

  /** The point with these coordinates in the unit cell or face, which is mapped
   * multilinearly. */
  Position
  point_in(const CoarseMesh &mesh,
           const CoarseMesh::Corners &corners,
           const Position &unit = {{0.5, 0.5, 0.5}});

  /** The center of some corners, for a message. */
  std::string
  place_of(const CoarseMesh &mesh, const CoarseMesh::Corners &corners);

  /** The bounding box of the vertices in use, and of the bulges. */
  Box
  vertex_box(const CoarseMesh &mesh);

  struct BoundaryFace
  {
    CoarseMesh::Corners corners;
    unsigned int id = 0;
    unsigned int material_id = 0;

    /** In 2D: whether the cell is on the left, seen from the first corner. */
    bool is_counterclockwise = false;

    /** The index of its cell. */
    std::size_t cell = 0;

    /** The outer normal times the area. */
    Position area{};
  };

  std::vector<BoundaryFace>
  boundary_faces(const CoarseMesh &mesh);

  /** Whether a boundary face lies in the plane of a side of the box. */
  bool
  lies_on(const CoarseMesh &mesh,
          const CoarseMesh::Corners &corners,
          const Box &box,
          unsigned int side);

  /**
   * Turn clockwise cells over, and list exactly the boundary faces. Refuses
   * cells that are degenerate, not convex, or on top of a neighbor.
   */
  void
  check_and_orient(CoarseMesh &mesh);

} // namespace dealpw::internal

#endif
