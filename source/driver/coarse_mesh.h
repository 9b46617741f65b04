#ifndef dealpw_driver_coarse_mesh_h
#define dealpw_driver_coarse_mesh_h

#include <functional>
#include <map>
#include <set>

#include "text.h"

namespace dealpw::driver
{
  /** Ids by the names of Gmsh's physical groups. */
  using Names = std::map<std::string, unsigned int>;

  /** The id that a label spells or names, if any. */
  std::optional<unsigned int>
  find_id(const std::string &label, const Names &names);


  /** A conforming mesh of quadrilaterals or hexahedra, as plain data. */
  struct CoarseMesh
  {
    /** Vertex numbers. Those of a cell are in deal.II's order. */
    using Corners = std::vector<unsigned int>;

    struct Cell
    {
      Corners corners;
      unsigned int material_id = 0;
    };

    unsigned int dimension = 2;
    std::vector<Position> vertices;
    std::vector<Cell> cells;

    /** By sorted corners. Boundary faces that are not listed have id 0. */
    std::map<Corners, unsigned int> boundary_ids;

    Names boundary_names;
    Names material_names;
  };

  /** The corners in rising order, which identifies a line, face or cell. */
  CoarseMesh::Corners
  sorted(CoarseMesh::Corners corners);

  /**
   * Turn clockwise cells over, and list exactly the boundary faces. Refuses
   * cells that are degenerate, not convex, or on top of a neighbor.
   */
  void
  check_and_orient(CoarseMesh &mesh);

  /**
   * Refuse two boundary faces at the same place unless both are `walls`, as on
   * a thin screen: the nodes were not merged, and the crack would swallow
   * waves.
   */
  void
  refuse_cracks(const CoarseMesh &mesh, const std::set<unsigned int> &walls);

  /**
   * Add `depth` layers of cells outside each boundary face whose id is not in
   * `walls`. These faces must lie on the bounding box, which is returned. Walls
   * that reach the layer continue through it. Old vertices keep their numbers.
   * `check_n_cells` hears of each growth beforehand, and may throw.
   */
  Box
  extrude_open_boundary(CoarseMesh &mesh,
                        const std::set<unsigned int> &walls,
                        unsigned int depth,
                        const std::function<void(std::size_t)> &check_n_cells);


  /** The labels that the parameters use. */
  struct UsedLabels
  {
    std::vector<std::string> boundaries;
    std::vector<std::string> materials;
  };

  /**
   * Read the decoded text of a Gmsh file of version 2 or 4.1. An element in
   * several physical groups takes the id of the one that is used, or else of
   * the first.
   */
  CoarseMesh
  parse_gmsh(std::string_view text,
             unsigned int dimension,
             const UsedLabels &used);
} // namespace dealpw::driver

#endif
