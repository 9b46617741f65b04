// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "geometry/elements.h"

namespace dealpw::internal
{
  namespace
  {
    unsigned int
    nodes_inside(const Shape shape, const unsigned int order)
    {
      const unsigned int n = order - 1;
      switch (shape)
        {
          case Shape::triangle:
            return n * (n - 1) / 2;
          case Shape::quadrilateral:
            return n * n;
          case Shape::tetrahedron:
            return n * (n - 1) * (n - 2) / 6;
          case Shape::hexahedron:
            return n * n * n;
          case Shape::prism:
            return n * n * (n - 1) / 2;
          case Shape::pyramid:
            return n * (n - 1) * (2 * n - 1) / 6;
          default:
            return 0;
        }
    }


    Shape
    shape_of_side(const CoarseMesh::Corners &corners)
    {
      return corners.size() == 2 ? Shape::line :
             corners.size() == 3 ? Shape::triangle :
                                   Shape::quadrilateral;
    }


    /** A complete element wins where two have the same number of nodes. */
    ElementType
    type_with_nodes(const Shape shape, const std::size_t n_nodes)
    {
      for (const bool is_complete : {true, false})
        for (unsigned int order = 1; order <= 10; ++order)
          if (const ElementType type{shape, order, is_complete};
              type.n_nodes() == n_nodes)
            return type;
      refuse("an element has ", n_nodes, " nodes, which do not fit its type");
    }


    /** The corners around each node of a complete element of order 2, in Gmsh's
     * order. */
    std::vector<CoarseMesh::Corners>
    quadratic_layout(const Shape shape)
    {
      const Topology &topology = topology_of(shape);
      std::vector<CoarseMesh::Corners> layout;
      CoarseMesh::Corners all;
      for (unsigned int v = 0; v < topology.n_corners; ++v)
        layout.push_back({all.emplace_back(v)});
      for (const CoarseMesh::Corners &edge : topology.edges)
        layout.push_back(sorted(edge));
      for (const CoarseMesh::Corners &face : topology.faces)
        if (face.size() == 4)
          layout.push_back(sorted(face));
      layout.push_back(all);
      return layout;
    }


    /** The same in VTK's order, for each Shape. */
    constexpr std::array<std::string_view, 8> vtk_places{
      {"0",
       "0 1 01",
       "0 1 2 01 12 02",
       "0 1 2 3 01 12 23 03 0123",
       "0 1 2 3 01 12 02 03 13 23",
       ("0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37 "
        "0347 1256 0145 2367 0123 4567 01234567"),
       "0 1 2 3 4 5 01 12 02 34 45 35 03 14 25 0134 1245 0235",
       "0 1 2 3 4 01 12 23 03 04 14 24 34"}};
  } // namespace


  const Topology &
  topology_of(const Shape shape)
  {
    // clang-format off
    static const std::vector<Topology> topologies{
      {0, 1, {}, {}},
      {1, 2, {{0, 1}}, {}},
      {2, 3, {{0, 1}, {1, 2}, {2, 0}}, {}},
      {2, 4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {}},
      {3, 4,
       {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
       {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
      {3, 8,
       {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3},
        {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
       {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3},
        {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}},
      {3, 6,
       {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
       {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}},
      {3, 5,
       {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
       {{0, 1, 4}, {3, 0, 4}, {1, 2, 4}, {2, 3, 4}, {0, 3, 2, 1}}}};
    // clang-format on
    return topologies[static_cast<std::size_t>(shape)];
  }


  unsigned int
  ElementType::n_nodes() const
  {
    const Topology &topology = topology_of(shape);
    unsigned int n = topology.n_corners + topology.edges.size() * (order - 1);
    if (!is_complete)
      return n;
    for (const CoarseMesh::Corners &face : topology.faces)
      n += nodes_inside(shape_of_side(face), order);
    return n + nodes_inside(shape, order);
  }


  CoarseMesh::Corners
  Element::corners() const
  {
    return {nodes.begin(), nodes.begin() + topology_of(type.shape).n_corners};
  }


  unsigned int
  Element::dimension() const
  {
    return topology_of(type.shape).dimension;
  }


  std::vector<Element>
  Element::sides() const
  {
    const Topology &topology = topology_of(type.shape);
    const unsigned int n = type.order - 1;
    std::size_t next_inner = topology.n_corners + topology.edges.size() * n;
    std::vector<Element> result;
    for (const CoarseMesh::Corners &local : topology.sides())
      {
        Element &side = result.emplace_back();
        side.type = {shape_of_side(local), type.order, type.is_complete};
        for (const unsigned int v : local)
          side.nodes.push_back(nodes[v]);
        for (const auto &wanted : topology_of(side.type.shape).edges)
          for (unsigned int e = 0; e < topology.edges.size() && n > 0; ++e)
            for (const unsigned int start : {0, 1})
              if (topology.edges[e][start] == local[wanted[0]] &&
                  topology.edges[e][1 - start] == local[wanted[1]])
                for (unsigned int i = 0; i < n; ++i)
                  side.nodes.push_back(nodes[topology.n_corners + e * n +
                                             (start == 0 ? i : n - 1 - i)]);
        while (side.nodes.size() < side.type.n_nodes())
          side.nodes.push_back(nodes[next_inner++]);
      }
    return result;
  }


  std::map<CoarseMesh::Corners, SharedSide>
  sides_of(const std::vector<Element> &cells)
  {
    std::map<CoarseMesh::Corners, SharedSide> sides;
    for (std::size_t c = 0; c < cells.size(); ++c)
      for (Element &own : cells[c].sides())
        {
          SharedSide &side = sides[sorted(own.corners())];
          side.cells.push_back(c);
          if (own.nodes.size() > side.element.nodes.size())
            side.element = std::move(own);
        }
    return sides;
  }


  bool
  is_planar(const std::vector<Element> &elements,
            const std::vector<Position> &nodes,
            const double tolerance)
  {
    Position extent{};
    for (const Element &element : elements)
      for (const unsigned int v : element.nodes)
        for (unsigned int d = 0; d < 3; ++d)
          extent[d] =
            std::max(extent[d],
                     std::abs(nodes[v][d] - nodes[elements[0].nodes[0]][d]));
    return extent[2] <= tolerance * (extent[0] + extent[1]);
  }


  NodeOrder::NodeOrder(const Shape shape, const std::string_view places)
    : shape(shape)
  {
    const std::vector<CoarseMesh::Corners> layout = quadratic_layout(shape);
    for (const std::string &place : split(places, ' '))
      {
        CoarseMesh::Corners corners;
        for (const char digit : place)
          corners.push_back(digit - '0');
        in_gmsh.push_back(std::find(layout.begin(), layout.end(), corners) -
                          layout.begin());
      }
  }


  NodeOrder::NodeOrder(const Shape shape, const unsigned int n_nodes)
    : NodeOrder(shape, vtk_places[static_cast<std::size_t>(shape)])
  {
    in_gmsh.resize(n_nodes);
  }


  void
  ElementMesh::add_node(const long tag, const Position &position)
  {
    if (!node_of_tag.emplace(tag, nodes.size()).second)
      refuse("node ", tag, " is defined twice");
    nodes.push_back(position);
  }


  Element &
  ElementMesh::add_element(const ElementType &type,
                           const std::vector<long> &node_tags)
  {
    Element element{type, {}, {}};
    for (const long tag : node_tags)
      if (const auto node = node_of_tag.find(tag); node != node_of_tag.end())
        element.nodes.push_back(node->second);
      else
        refuse("an element uses node ", tag, ", which is missing");
    return elements.emplace_back(std::move(element));
  }


  Element &
  ElementMesh::add_element(const NodeOrder &order,
                           const std::vector<long> &node_tags)
  {
    const std::size_t n = order.in_gmsh.size();
    if (node_tags.size() < n)
      refuse("an element has only ",
             node_tags.size(),
             " of its ",
             n,
             " nodes; is the file truncated?");
    std::vector<long> ordered = node_tags;
    for (std::size_t i = 0; i < n && node_tags.size() == n; ++i)
      ordered[order.in_gmsh[i]] = node_tags[i];
    return add_element(type_with_nodes(order.shape, ordered.size()), ordered);
  }


  void
  ElementMesh::join_group(const std::size_t element,
                          const unsigned int group,
                          const bool overrides)
  {
    std::vector<unsigned int> &own = elements[element].groups;
    own.insert(overrides ? own.begin() : own.end(), group);
  }


  void
  ElementMesh::number_groups()
  {
    long last = 1000;
    for (const Group &group : groups)
      last = std::max<long>(last, group.id.value_or(0));
    for (Group &group : groups)
      if (!group.id)
        group.id = id_number(++last);
  }


  void
  ElementMesh::scale(const double factor)
  {
    for (Position &node : nodes)
      node = checked_position(
        {{factor * node[0], factor * node[1], factor * node[2]}});
  }


  std::vector<Element>
  ElementMesh::distinct_elements(const unsigned int dimension) const
  {
    std::vector<Element> distinct;
    std::map<CoarseMesh::Corners, std::size_t> numbers;
    for (const Element &element : elements)
      if (element.dimension() == dimension)
        {
          const auto [entry, is_new] =
            numbers.try_emplace(sorted(element.corners()), distinct.size());
          if (is_new)
            distinct.push_back(element);
          else
            for (const unsigned int group : element.groups)
              distinct[entry->second].groups.push_back(group);
        }
    return distinct;
  }


  unsigned int
  ElementMesh::dimension() const
  {
    unsigned int greatest = 0;
    for (const Element &element : elements)
      greatest = std::max(greatest, element.dimension());
    return greatest;
  }


  bool
  ElementMesh::may_hide_curves() const
  {
    bool has_entities = !bounds_of_entity.empty();
    for (const Element &element : elements)
      if (element.type.order > 1)
        return false;
      else if (element.entity != 0)
        has_entities = true;
    return has_entities;
  }


  std::set<CoarseMesh::Corners>
  ElementMesh::free_sides() const
  {
    const unsigned int dimension = this->dimension();
    std::set<CoarseMesh::Corners> sides;
    for (const Element &element : elements)
      if (element.dimension() == dimension)
        for (const Element &side : element.sides())
          if (const auto [place, is_new] = sides.insert(sorted(side.corners()));
              !is_new)
            sides.erase(place);
    return sides;
  }


  void
  ElementMesh::refuse_loose_faces() const
  {
    const unsigned int dimension = this->dimension();
    std::set<CoarseMesh::Corners> loose;
    for (const Element &element : elements)
      if (element.dimension() + 1 == dimension)
        loose.insert(sorted(element.corners()));
    for (const Element &element : elements)
      if (element.dimension() == dimension && !loose.empty())
        for (const Element &side : element.sides())
          loose.erase(sorted(side.corners()));
    if (!loose.empty())
      refuse("the face at ",
             describe(nodes[loose.begin()->front()], 3),
             " belongs to no cell, as in a truncated file",
             dimension == 3 ? hint_at_pyramids : "");
  }


  unsigned int
  id_number(const long value)
  {
    if (value < 0 || value > INT32_MAX)
      refuse("the id ", value, " is not between 0 and 2^31 - 1");
    return static_cast<unsigned int>(value);
  }


  Position
  checked_position(const Position &position)
  {
    for (const double coordinate : position)
      if (!(std::abs(coordinate) < 1e100))
        refuse("a node has the coordinate ", coordinate);
    return position;
  }
} // namespace dealpw::internal
