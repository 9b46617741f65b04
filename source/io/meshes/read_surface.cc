// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/surface.h>

#include <cmath>

#include "geometry/import.h"
#include "geometry/surfaces/faceting.h"
#include "geometry/surfaces/ridges.h"
#include "io/meshes/formats.h"
#include "io/meshes/scanner.h"

namespace dealpw::internal::mending
{
  namespace
  {
    void
    scale_positions(std::vector<Position> &positions, const double scale)
    {
      for (Position &position : positions)
        position =
          checked_position(to_position<3>(to_point<3>(position) * scale));
    }


    Surface<3>
    surface_of_stl(StlFile file, const double scale)
    {
      if (file.ids.empty())
        refuse("has no triangles");
      scale_positions(file.corners, scale);
      Surface<3> surface{to_points<3>(file.corners),
                         {},
                         {file.ids.begin(), file.ids.end()},
                         file.names};
      for (unsigned int v = 0; v < file.corners.size(); v += 3)
        surface.facets.push_back({{v, v + 1, v + 2}});
      return surface;
    }


    /** The sides that belong to one cell alone, or without cells the faces.
     * Gmsh 2.2 repeats an element for each of its groups. */
    std::vector<Element>
    outer_faces(const ElementMesh &file, const unsigned int dimension)
    {
      struct Entry
      {
        Element face;
        unsigned int n_cells = 0;
      };
      std::map<Indices, Entry> entries;
      std::set<Indices> cells;
      for (const Element &element : file.elements)
        if (const Topology &topology = topology_of(element.type.shape);
            topology.dimension > dimension)
          refuse(
            "has tetrahedra, hexahedra or other solids; set Dimension = 3");
        else if (topology.dimension == dimension &&
                 cells.insert(sorted(element.corners())).second)
          for (unsigned int s = 0; s < topology.sides().size(); ++s)
            {
              const Element side = element.side(s);
              ++entries.try_emplace(sorted(side.corners()), Entry{side})
                  .first->second.n_cells;
            }

      for (const Element &element : file.elements)
        if (topology_of(element.type.shape).dimension + 1 == dimension)
          {
            // Two curved lines may have the same ends.
            const Indices key =
              sorted(cells.empty() ? element.nodes : element.corners());
            Indices &groups =
              entries.try_emplace(key, Entry{{element.type, element.nodes, {}}})
                .first->second.face.groups;
            groups.insert(groups.end(),
                          element.groups.begin(),
                          element.groups.end());
          }

      std::vector<Element> faces;
      for (auto &[key, entry] : entries)
        if (entry.n_cells == (cells.empty() ? 0 : 1))
          faces.push_back(std::move(entry.face));
      if (faces.empty())
        refuse("has no ",
               dimension == 2 ? "lines" : "triangles or quadrilaterals",
               " and no cells; is the file truncated, Dimension wrong, or the "
               "surface in no physical group?");
      return faces;
    }


    void
    require_plane(const ElementMesh &file)
    {
      Position lower = file.nodes[file.elements[0].nodes[0]];
      Position upper = lower;
      for (const Element &element : file.elements)
        for (const unsigned int v : element.nodes)
          for (unsigned int d = 0; d < 3; ++d)
            {
              lower[d] = std::min(lower[d], file.nodes[v][d]);
              upper[d] = std::max(upper[d], file.nodes[v][d]);
            }
      if (upper[2] - lower[2] >
          1e-6 * (upper[0] - lower[0] + upper[1] - lower[1]))
        refuse("a surface in 2D must lie in a plane of constant z; for a body "
               "in space, set Dimension = 3");
    }


    /** A face takes the id of its smallest group, so that a group of the whole
     * surface does not hide the others. */
    Indices
    ids_of(const std::vector<Element> &faces,
           const std::vector<Group> &groups,
           Names &names)
    {
      Indices sizes(groups.size());
      for (const Element &face : faces)
        for (const unsigned int g : face.groups)
          ++sizes[g];

      // The groups that a mesh uses only on request come last.
      const auto precedes = [&](const unsigned int a, const unsigned int b) {
        return std::pair(!groups[a].is_default, sizes[a]) <
               std::pair(!groups[b].is_default, sizes[b]);
      };
      Indices ids(faces.size());
      for (std::size_t f = 0; f < faces.size(); ++f)
        if (const Indices &own = faces[f].groups; !own.empty())
          {
            const Group &group =
              groups[*std::min_element(own.begin(), own.end(), precedes)];
            ids[f] = group.id.value_or(0);
            if (!group.name.empty())
              names[group.name] = ids[f];
          }
      return ids;
    }


    template <int dim>
    Surface<dim>
    surface_of_mesh(ElementMesh file, const double scale)
    {
      // Elements must share their nodes to be recognized as neighbors.
      const Indices first = first_equals(file.nodes);
      for (Element &element : file.elements)
        for (unsigned int &v : element.nodes)
          v = first[v];
      if (dim == 2 && !file.elements.empty())
        require_plane(file);
      const std::vector<Element> faces = outer_faces(file, dim);

      scale_positions(file.nodes, scale);
      number_groups(file.groups);
      Names names;
      Surface<dim> surface =
        cut_into_facets<dim>(faces,
                             ids_of(faces, file.groups, names),
                             file.nodes);
      surface.names = names;
      return surface;
    }
  } // namespace
} // namespace dealpw::internal::mending


namespace dealpw
{
  template <int dim>
  Surface<dim>
  read_surface(const std::string &file, const double scale)
  {
    using namespace internal;
    return in_context(file, [&]() -> Surface<dim> {
      if (!(scale > 0 && std::isfinite(scale)))
        refuse("the scale must be positive and finite, but is ", scale);
      const std::string bytes = read_bytes(file);
      if (trim(bytes).empty())
        refuse("is empty");
      const std::string extension =
        lower_case(std::filesystem::path(file).extension().string());
      if (extension != ".stl")
        return mending::surface_of_mesh<dim>(
          parse_elements(extension, bytes, dim == 3 ? ".stl, " : ""), scale);
      if constexpr (dim == 3)
        return mending::surface_of_stl(parse_stl(bytes), scale);
      else
        refuse("an STL file holds triangles in space; set Dimension = 3, or "
               "give the curves of a body in 2D as a mesh file");
    });
  }


  template Surface<2>
  read_surface(const std::string &, double);
  template Surface<3>
  read_surface(const std::string &, double);
} // namespace dealpw
