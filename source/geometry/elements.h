// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_elements_h
#define dealpw_geometry_elements_h

#include <unordered_map>

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  enum class Shape
  {
    point,
    line,
    triangle,
    quadrilateral,
    tetrahedron,
    hexahedron,
    prism,
    pyramid
  };

  /** The corners of a shape's edges and faces, numbered as in Gmsh. */
  struct Topology
  {
    unsigned int dimension = 0;
    unsigned int n_corners = 1;
    std::vector<CoarseMesh::Corners> edges;

    /** Empty below three dimensions. */
    std::vector<CoarseMesh::Corners> faces;

    /** The edges in 2D, and the faces in 3D. */
    const std::vector<CoarseMesh::Corners> &
    sides() const
    {
      return dimension == 3 ? faces : edges;
    }
  };

  const Topology &
  topology_of(Shape shape);


  struct ElementType
  {
    Shape shape = Shape::point;
    unsigned int order = 1;

    /** An incomplete element has nodes only on its edges. */
    bool is_complete = true;

    unsigned int
    n_nodes() const;
  };


  /** A Lagrange element of a mesh file. */
  struct Element
  {
    ElementType type;

    /** In Gmsh's order: the corners, and then the nodes inside each edge,
     * inside each face, and inside the element. */
    std::vector<unsigned int> nodes;

    /** Indices of ElementMesh::groups. */
    std::vector<unsigned int> groups;

    CoarseMesh::Corners
    corners() const;

    /** One of Topology::sides(), without groups. */
    Element
    side(unsigned int number) const;
  };


  /** A set of elements that a file numbers or names. */
  struct Group
  {
    std::optional<unsigned int> id;
    std::string name;

    /** If not, it gives its elements an id only if the parameters name it. */
    bool is_default = true;
  };


  /** For the end of a message about missing cells. */
  inline constexpr std::string_view hint_at_pyramids =
    ". If the mesh has pyramids, save it as .msh: Gmsh leaves them out of "
    "this format";


  /** What a mesh file holds, whatever its format. */
  class ElementMesh
  {
  public:
    /** `tag` is the file's number for the node. */
    void
    add_node(long tag, const Position &position);

    /** Add an element whose nodes are in Gmsh's order. */
    Element &
    add_element(const ElementType &type, const std::vector<long> &node_tags);

    /**
     * Add an element of a format whose `layout` lists each node by the corners
     * around it, as "0 1 2 01 12 02" does for a triangle of order 2. If there
     * are more nodes than that, they are taken to be in Gmsh's order. So Gmsh
     * exports the elements that a format lacks.
     */
    Element &
    add_element(Shape shape,
                std::string_view layout,
                const std::vector<long> &node_tags);

    /** The index of the group with this id and no name, which may be new. */
    unsigned int
    numbered_group(unsigned int id);

    /** Of an element's groups that the parameters do not name, one that
     * `overrides` gives its id. */
    void
    join_group(std::size_t element, unsigned int group, bool overrides);

    /** The sorted corners of the sides that belong to one cell alone. */
    std::set<CoarseMesh::Corners>
    free_sides() const;

    /** That of the cells: the greatest of any element. */
    unsigned int
    dimension() const;

    /** Refuse elements of one dimension less than the cells that are no side
     * of a cell. */
    void
    refuse_loose_faces() const;

    std::vector<Position> nodes;
    std::vector<Element> elements;
    std::vector<Group> groups;

    /** The file's unit of length in meters, if it states one. */
    std::optional<double> unit;

  private:
    std::unordered_map<long, unsigned int> node_of_tag;
    std::map<unsigned int, unsigned int> group_of_id;
  };
} // namespace dealpw::internal

#endif
