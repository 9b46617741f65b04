// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "geometry/import.h"
#include "geometry/splitting.h"

namespace dealpw::internal
{
  namespace
  {
    using Corners = CoarseMesh::Corners;

    /** Decides which of its groups gives an element its id. */
    class IdChooser
    {
    public:
      IdChooser(const std::vector<Element> &elements,
                const std::vector<Group> &groups,
                const std::vector<std::string> &labels)
        : groups(groups)
      {
        for (const Element &element : elements)
          for (const unsigned int g : element.groups)
            if (const std::string &name = groups[g].name;
                !name.empty() &&
                names.try_emplace(name, groups[g].id.value_or(0))
                    .first->second != groups[g].id &&
                std::count(labels.begin(), labels.end(), name) > 0)
              refuse("several groups have the name ",
                     in_quotes(name),
                     "; rename them, or use their numbers");
        for (const std::string &label : labels)
          used.insert(find_id(label, names));
        for (const Group &group : groups)
          if (!group.is_default && used.count(group.id) == 0 &&
              find_id(group.name, names) == group.id)
            names.erase(group.name);
      }

      unsigned int
      id_of(const Element &element) const
      {
        std::optional<unsigned int> first;
        std::set<unsigned int> wanted;
        for (const unsigned int g : element.groups)
          if (is_used(g))
            wanted.insert(groups[g].id.value_or(0));
          else if (!first && groups[g].is_default)
            first = groups[g].id;
        if (wanted.size() > 1)
          refuse("the groups ",
                 describe_id(*wanted.begin(), names),
                 " and ",
                 describe_id(*wanted.rbegin(), names),
                 " overlap, and the parameters use both; put each element into "
                 "only one of them");
        return wanted.empty() ? first.value_or(0) : *wanted.begin();
      }

      bool
      is_used(const unsigned int group) const
      {
        return used.count(groups[group].id) > 0;
      }

      /** The names of the elements' groups that can give an id. */
      Names names;

    private:
      const std::vector<Group> &groups;
      std::set<std::optional<unsigned int>> used;
    };


    /** Refuse repeated nodes, and nodes that are far from their place on an
     * edge, as they are if the file has them in the wrong order. */
    void
    check_nodes(const Element &cell,
                const std::vector<Position> &nodes,
                const unsigned int dimension)
    {
      const auto point = [&](const std::size_t i) {
        return to_point<3>(nodes[cell.nodes[i]]);
      };
      const Corners all = sorted(cell.nodes);
      bool is_sound = std::adjacent_find(all.begin(), all.end()) == all.end();
      const Topology &topology = topology_of(cell.type.shape);
      std::size_t next = topology.n_corners;
      for (const Corners &edge : topology.edges)
        for (unsigned int i = 1; i < cell.type.order; ++i)
          {
            const auto chord = point(edge[1]) - point(edge[0]);
            is_sound = point(next++).distance(point(edge[0]) +
                                              chord * i / cell.type.order) <
                         0.6 * chord.norm() &&
                       is_sound;
          }
      if (!is_sound)
        refuse("the cell at ",
               describe(nodes[cell.nodes[0]], dimension),
               " is degenerate, or has its nodes in the wrong order");
    }


    void
    set_boundary_ids(SplitCells &split,
                     const ElementMesh &file,
                     const std::vector<std::string> &labels)
    {
      const std::vector<Element> faces =
        file.distinct_elements(split.mesh.dimension - 1);
      const IdChooser chooser(faces, file.groups, labels);
      split.mesh.boundary_names = chooser.names;

      // Beside pyramids, a quadrilateral has been cut into triangles.
      std::map<Corners, const Element *> by_corners;
      for (const Element &face : faces)
        {
          const Corners corners = sorted(face.corners());
          by_corners[corners] = &face;
          for (long v = 0; v < 4 && corners.size() == 4; ++v)
            {
              Corners triangle = corners;
              triangle.erase(triangle.begin() + v);
              by_corners.emplace(triangle, &face);
            }
        }
      std::vector<bool> is_outer(faces.size());
      for (auto &[face, id] : split.mesh.boundary_ids)
        if (const auto found = by_corners.find(split.origin_of(face));
            found != by_corners.end())
          {
            id = chooser.id_of(*found->second);
            is_outer[found->second - faces.data()] = true;
          }

      // In formats that give every face an id, 0 is that of no group.
      for (std::size_t f = 0; f < faces.size(); ++f)
        for (const unsigned int g : faces[f].groups)
          if (const unsigned int id = file.groups[g].id.value_or(0);
              !is_outer[f] && id != 0 && chooser.is_used(g))
            refuse(
              "the boundary id ",
              describe_id(id, chooser.names),
              " has a face inside the mesh, at ",
              describe(file.nodes[faces[f].nodes[0]], split.mesh.dimension),
              ", where no condition can act. Take it out of the group. For a "
              "screen, give it a thickness, or "
              "part the nodes on its two sides (in Gmsh, the plugin Crack)");
    }


    /** The faces on the boundary and between materials that may lie in an
     * entity. */
    std::vector<Element>
    outline_of(const std::vector<Element> &cells,
               const std::vector<unsigned int> &material_ids,
               const ElementMesh &file)
    {
      const unsigned int dimension = cells[0].dimension();
      std::vector<bool> is_outer(file.nodes.size());
      for (std::size_t v = 0; v < file.entity_of_node.size(); ++v)
        is_outer[v] = file.entity_of_node[v].first < dimension;
      for (const Element &element : file.elements)
        if (element.dimension() + 1 == dimension)
          for (const unsigned int v : element.nodes)
            is_outer[v] = true;
      const auto n_outer = [&](const Element &element) -> std::size_t {
        return std::count_if(element.nodes.begin(),
                             element.nodes.end(),
                             [&](const unsigned int v) -> bool {
                               return is_outer[v];
                             });
      };

      std::vector<Element> near;
      std::vector<unsigned int> ids;
      for (std::size_t c = 0; c < cells.size(); ++c)
        if (n_outer(cells[c]) >= dimension)
          {
            near.push_back(cells[c]);
            ids.push_back(material_ids[c]);
          }
      std::vector<Element> faces;
      for (const auto &[corners, side] : sides_of(near))
        if (n_outer(side.element) == corners.size() &&
            (side.cells.size() == 1 ||
             ids[side.cells[0]] != ids[side.cells[1]]))
          faces.push_back(side.element);
      return faces;
    }


    std::map<Corners, unsigned int>
    find_charts(const SplitCells &split, const CurvedFaces &curved)
    {
      std::map<Corners, unsigned int> charts;
      if (curved.charts.empty())
        return charts;
      for (const CoarseMesh::Cell &cell : split.mesh.cells)
        for (unsigned int side = 0; side < 2 * split.mesh.dimension; ++side)
          {
            const Corners face = side_of(cell.corners, side);
            if (const auto chart = curved.find(split.origin_of(face)))
              charts[sorted(face)] = *chart;
          }
      return charts;
    }
  } // namespace


  ImportedMesh
  import_elements(ElementMesh file,
                  const unsigned int dimension,
                  const ImportOptions &options)
  {
    if (file.dimension() > dimension)
      refuse("the mesh has tetrahedra, hexahedra or other solids; set "
             "Dimension = 3");
    const std::vector<Element> cells = file.distinct_elements(dimension);
    if (cells.empty())
      refuse("has no cells in ",
             dimension,
             "D; is the file truncated, Dimension wrong, or the domain in no "
             "physical group?");
    file.scale(options.scale);
    if (dimension == 2)
      {
        if (!is_planar(cells, file.nodes, 1e-9))
          refuse("a mesh in 2D must lie in a plane of constant z");
        for (Position &node : file.nodes)
          node[2] = 0;
      }
    for (const Element &cell : cells)
      check_nodes(cell, file.nodes, dimension);

    file.number_groups();
    const IdChooser chooser(cells, file.groups, options.materials);
    std::vector<unsigned int> material_ids;
    material_ids.reserve(cells.size());
    for (const Element &cell : cells)
      material_ids.push_back(chooser.id_of(cell));

    RecoveredFaces recovered;
    if (options.recovers_curves && file.may_hide_curves())
      recovered = recover_curves(outline_of(cells, material_ids, file), file);

    // Where recovered faces fold a cell, its edges become straight again. If
    // that does not help, so do those at its corners, and at last all.
    CurvedFaces curved;
    SplitCells split;
    for (unsigned int attempt = 0;; ++attempt)
      {
        curved = CurvedFaces(
          cells, material_ids, file.nodes, options.spheres, recovered);
        split = split_cells(cells, material_ids, file.nodes, curved);
        const bool can_yield = !recovered.empty() && attempt < 5;
        const std::vector<std::size_t> folded =
          untangle(split, curved, can_yield);
        if (folded.empty())
          break;
        if (!can_yield)
          refuse("a curved face folds the cell at ",
                 place_of(split.mesh, split.mesh.cells[folded[0]].corners),
                 "; make the elements there smaller, or in Gmsh set "
                 "Mesh.HighOrderOptimize = 2");
        std::set<unsigned int> corners;
        for (const std::size_t c : folded)
          for (const unsigned int v :
               split.origin_of(split.mesh.cells[c].corners))
            corners.insert(v);
        straighten(recovered, corners, 2 - attempt / 2, file.nodes);
      }
    split.mesh.material_names = chooser.names;
    check_and_orient(split.mesh);
    set_boundary_ids(split, file, options.boundaries);
    auto chart_of_face = find_charts(split, curved);
    return {std::move(split.mesh),
            curved.charts,
            std::move(chart_of_face),
            !recovered.empty()};
  }
} // namespace dealpw::internal
