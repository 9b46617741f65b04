// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/surface.h>

#include <cmath>

#include "base/points.h"
#include "geometry/recover_curves.h"
#include "geometry/surfaces/faceting.h"
#include "geometry/surfaces/ridges.h"
#include "io/meshes/formats.h"
#include "io/meshes/read_mesh.h"

namespace dealpw::internal::mending
{
  namespace
  {
    Surface<3>
    surface_of_stl(const std::string_view bytes, const double scale)
    {
      Surface<3> surface = parse_stl(bytes);
      if (surface.facets.empty())
        refuse("has no triangles");
      for (dealii::Point<3> &vertex : surface.vertices)
        checked_position(to_position<3>(vertex *= scale));
      return surface;
    }


    /** The sides that belong to one cell alone, or in a file without cells, the
     * faces. Each has the groups of all the file's faces at its place. */
    std::vector<Element>
    outer_faces(const ElementMesh &file, const unsigned int dimension)
    {
      if (file.dimension() > dimension)
        refuse("has tetrahedra, hexahedra or other solids; set Dimension = 3");
      const std::vector<Element> cells = file.distinct_elements(dimension);
      std::map<Indices, Element> by_nodes;
      for (auto &[corners, side] : sides_of(cells))
        if (side.cells.size() == 1)
          by_nodes[corners] = std::move(side.element);
      for (const Element &element : file.elements)
        if (element.dimension() + 1 == dimension)
          {
            // Two curved lines may have the same ends.
            const Indices key =
              sorted(cells.empty() ? element.nodes : element.corners());
            if (const auto known = by_nodes.find(key); known != by_nodes.end())
              for (const unsigned int group : element.groups)
                known->second.groups.push_back(group);
            else if (cells.empty())
              by_nodes[key] = element;
          }

      std::vector<Element> faces;
      faces.reserve(by_nodes.size());
      for (auto &[key, face] : by_nodes)
        faces.push_back(std::move(face));
      if (faces.empty())
        refuse("has no ",
               dimension == 2 ? "lines" : "triangles or quadrilaterals",
               " and no cells; is the file truncated, Dimension wrong, or the "
               "surface in no physical group?");
      return faces;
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
    std::pair<Surface<dim>, bool>
    surface_of_mesh(ElementMesh file, const double scale, const Facets facets)
    {
      // Elements must share their nodes to be recognized as neighbors.
      const Indices first = first_equals(file.nodes);
      for (Element &element : file.elements)
        for (unsigned int &v : element.nodes)
          v = first[v];
      if (dim == 2 && !is_planar(file.elements, file.nodes, 1e-6))
        refuse("a surface in 2D must lie in a plane of constant z; for a body "
               "in space, set Dimension = 3");
      std::vector<Element> faces = outer_faces(file, dim);
      file.scale(scale);
      const RecoveredFaces recovered =
        facets == Facets::flat ? RecoveredFaces() : recover_curves(faces, file);
      for (Element &face : faces)
        if (const auto bent = recovered.find(sorted(face.nodes));
            bent != recovered.end())
          face = bent->second;
      file.number_groups();
      Names names;
      Surface<dim> surface =
        cut_into_facets<dim>(faces,
                             ids_of(faces, file.groups, names),
                             file.nodes);
      surface.names = names;
      return {std::move(surface), !recovered.empty()};
    }
  } // namespace
} // namespace dealpw::internal::mending


namespace dealpw::internal
{
  template <int dim>
  std::pair<Surface<dim>, bool>
  read_surface_file(const std::string &file,
                    const double scale,
                    const Facets facets)
  {
    return in_context(file, [&]() -> std::pair<Surface<dim>, bool> {
      if (!(scale > 0 && std::isfinite(scale)))
        refuse("the scale must be positive and finite, but is ", scale);
      const std::string bytes = read_bytes(file);
      if (trim(bytes).empty())
        refuse("is empty");
      const std::string extension =
        lower_case(std::filesystem::path(file).extension().string());
      if (extension != ".stl")
        return mending::surface_of_mesh<dim>(
          parse_elements(extension, bytes, dim == 3 ? ".stl, " : ""),
          scale,
          facets);
      if constexpr (dim == 3)
        return {mending::surface_of_stl(bytes, scale), false};
      else
        refuse("an STL file holds triangles in space; set Dimension = 3, or "
               "give the curves of a body in 2D as a mesh file");
    });
  }


  template std::pair<Surface<2>, bool>
  read_surface_file(const std::string &, double, Facets);
  template std::pair<Surface<3>, bool>
  read_surface_file(const std::string &, double, Facets);
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  Surface<dim>
  read_surface(const std::string &file, const double scale, const Facets facets)
  {
    return internal::read_surface_file<dim>(file, scale, facets).first;
  }


  template Surface<2>
  read_surface(const std::string &, double, Facets);
  template Surface<3>
  read_surface(const std::string &, double, Facets);
} // namespace dealpw
