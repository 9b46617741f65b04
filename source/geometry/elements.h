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

    /** The tag of the curve or surface of Gmsh's model that it lies in, or 0.
     */
    long entity = 0;

    /** How far it may be from that, if its curves were recovered. */
    double misfit = 0;

    unsigned int
    dimension() const;

    CoarseMesh::Corners
    corners() const;

    /** Those of Topology::sides(), without groups. */
    std::vector<Element>
    sides() const;
  };


  struct SharedSide
  {
    /** As the cell of the highest order has it. */
    Element element;

    std::vector<std::size_t> cells;
  };

  /** The sides of the cells, by their sorted corners. */
  std::map<CoarseMesh::Corners, SharedSide>
  sides_of(const std::vector<Element> &cells);

  /** Whether the elements lie in a plane of constant z, to a tolerance that is
   * relative to their extent. */
  bool
  is_planar(const std::vector<Element> &elements,
            const std::vector<Position> &nodes,
            double tolerance);


  /** The order in which a format lists the nodes of an element. */
  struct NodeOrder
  {
    /** `places` names each node by the corners around it, as "0 1 2 01 12 02"
     * does for a triangle of order 2. */
    NodeOrder(Shape shape, std::string_view places);

    /** The order of VTK, which most formats share. */
    NodeOrder(Shape shape, unsigned int n_nodes);

    Shape shape;

    /** For each node, its place in Gmsh's order. */
    std::vector<unsigned int> in_gmsh;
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


  /** A point, curve, surface or volume of Gmsh's model: its dimension and its
   * tag. */
  using Entity = std::pair<long, long>;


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

    /** Add an element of another format. More nodes than `order` has are taken
     * to be in Gmsh's order, in which Gmsh exports the elements that a format
     * lacks. */
    Element &
    add_element(const NodeOrder &order, const std::vector<long> &node_tags);

    /** The index of the group that a reader has under this key in `known`. If
     * there is none, `group` is added. */
    template <typename Key>
    unsigned int
    find_group(std::map<Key, unsigned int> &known,
               const Key &key,
               const Group &group)
    {
      const auto [entry, is_new] = known.try_emplace(key, groups.size());
      if (is_new)
        groups.push_back(group);
      return entry->second;
    }

    /** The index of the group with this id and no name, which may be new. */
    unsigned int
    numbered_group(const unsigned int id)
    {
      return find_group(group_of_id, id, {id, {}});
    }

    /** Of an element's groups that the parameters do not name, one that
     * `overrides` gives its id. */
    void
    join_group(std::size_t element, unsigned int group, bool overrides);

    /** Give the groups without an id high ones, which nobody takes for the tags
     * that they had in Gmsh. */
    void
    number_groups();

    void
    scale(double factor);

    /** The elements of one dimension, each once and with all its groups.
     * Gmsh 2.2 repeats an element for each group. */
    std::vector<Element>
    distinct_elements(unsigned int dimension) const;

    /** The sorted corners of the sides that belong to one cell alone. */
    std::set<CoarseMesh::Corners>
    free_sides() const;

    /** The dimension of the cells, which is the greatest of any element. */
    unsigned int
    dimension() const;

    /** Refuse elements of one dimension less than the cells that are no side
     * of a cell. */
    void
    refuse_loose_faces() const;

    /** Whether all elements have the order 1, and some lie in an entity. */
    bool
    may_hide_curves() const;

    std::vector<Position> nodes;
    std::vector<Element> elements;
    std::vector<Group> groups;

    /** The file's unit of length in meters, if it states one. */
    std::optional<double> unit;

    /** From Gmsh's version 4. An entity without bounds has no geometry behind
     * it, as a converted STL file has none, and is left out. */
    std::vector<Entity> entity_of_node;
    std::map<Entity, std::vector<long>> bounds_of_entity;

    /** The index of each node by the file's number for it. */
    std::unordered_map<long, unsigned int> node_of_tag;

  private:
    std::map<unsigned int, unsigned int> group_of_id;
  };


  /** The value, if it can be a boundary id or a material id. */
  unsigned int
  id_number(long value);


  /** Refuse a coordinate that is not finite, or whose powers would overflow. */
  Position
  checked_position(const Position &position);
} // namespace dealpw::internal

#endif
