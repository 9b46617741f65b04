// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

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


    /** The corners around each node of a complete element of order 2. */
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


  Element
  Element::side(const unsigned int number) const
  {
    const Topology &topology = topology_of(type.shape);
    const CoarseMesh::Corners &local = topology.sides()[number];
    Element result{{shape_of_side(local), type.order, type.is_complete},
                   {},
                   {}};
    for (const unsigned int v : local)
      result.nodes.push_back(nodes[v]);

    const unsigned int n = type.order - 1;
    for (const auto &wanted : topology_of(result.type.shape).edges)
      for (unsigned int e = 0; e < topology.edges.size() && n > 0; ++e)
        for (const unsigned int start : {0, 1})
          if (topology.edges[e][start] == local[wanted[0]] &&
              topology.edges[e][1 - start] == local[wanted[1]])
            for (unsigned int i = 0; i < n; ++i)
              result.nodes.push_back(nodes[topology.n_corners + e * n +
                                           (start == 0 ? i : n - 1 - i)]);

    std::size_t next = topology.n_corners + topology.edges.size() * n;
    for (unsigned int f = 0; f < number && topology.dimension == 3; ++f)
      next += nodes_inside(shape_of_side(topology.faces[f]), type.order);
    while (result.nodes.size() < result.type.n_nodes())
      result.nodes.push_back(nodes[next++]);
    return result;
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
  ElementMesh::add_element(const Shape shape,
                           const std::string_view layout,
                           const std::vector<long> &node_tags)
  {
    const std::vector<std::string> places = split(layout, ' ');
    if (node_tags.size() < places.size())
      refuse("an element has only ",
             node_tags.size(),
             " of its ",
             places.size(),
             " nodes; is the file truncated?");

    std::vector<long> ordered = node_tags;
    if (node_tags.size() == places.size())
      {
        const auto wanted = quadratic_layout(shape);
        for (std::size_t i = 0; i < places.size(); ++i)
          {
            CoarseMesh::Corners corners;
            for (const char digit : places[i])
              corners.push_back(digit - '0');
            ordered.at(std::find(wanted.begin(), wanted.end(), corners) -
                       wanted.begin()) = node_tags[i];
          }
      }
    return add_element(type_with_nodes(shape, ordered.size()), ordered);
  }


  unsigned int
  ElementMesh::numbered_group(const unsigned int id)
  {
    const auto [entry, is_new] = group_of_id.try_emplace(id, groups.size());
    if (is_new)
      groups.push_back({id, {}});
    return entry->second;
  }


  void
  ElementMesh::join_group(const std::size_t element,
                          const unsigned int group,
                          const bool overrides)
  {
    std::vector<unsigned int> &own = elements[element].groups;
    own.insert(overrides ? own.begin() : own.end(), group);
  }


  unsigned int
  ElementMesh::dimension() const
  {
    unsigned int greatest = 0;
    for (const Element &element : elements)
      greatest = std::max(greatest, topology_of(element.type.shape).dimension);
    return greatest;
  }


  std::set<CoarseMesh::Corners>
  ElementMesh::free_sides() const
  {
    const unsigned int dimension = this->dimension();
    std::set<CoarseMesh::Corners> sides;
    for (const Element &element : elements)
      if (const Topology &topology = topology_of(element.type.shape);
          topology.dimension == dimension)
        for (unsigned int side = 0; side < topology.sides().size(); ++side)
          if (const auto [place, is_new] =
                sides.insert(sorted(element.side(side).corners()));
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
      if (topology_of(element.type.shape).dimension + 1 == dimension)
        loose.insert(sorted(element.corners()));
    for (const Element &element : elements)
      if (const Topology &topology = topology_of(element.type.shape);
          topology.dimension == dimension && !loose.empty())
        for (unsigned int side = 0; side < topology.sides().size(); ++side)
          loose.erase(sorted(element.side(side).corners()));
    if (!loose.empty())
      refuse("the face at ",
             describe(nodes[loose.begin()->front()], 3),
             " belongs to no cell, as in a truncated file",
             dimension == 3 ? hint_at_pyramids : "");
  }
} // namespace dealpw::internal
