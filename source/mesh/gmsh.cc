// SPDX-License-Identifier: LGPL-2.1-or-later

// dealii::GridIn::read_msh() stops at a tagged interior line, ignores the names
// of physical groups, and checks a damaged file in debug mode only.

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "mesh/gmsh.h"

namespace dealpw::internal
{
  namespace
  {
    using Corners = CoarseMesh::Corners;
    using Tags = std::vector<long>;

    // A physical group or a model entity: its dimension and its tag.
    using TagKey = std::pair<long, long>;


    class Tokens
    {
    public:
      explicit Tokens(const std::string_view text)
        : rest(text)
      {
      }

      bool
      at_end()
      {
        for (; !rest.empty() && (rest[0] == ' ' || rest[0] == '\n');
             rest.remove_prefix(1))
          line += rest[0] == '\n' ? 1 : 0;
        return rest.empty();
      }

      std::string_view
      word()
      {
        if (at_end())
          fail("the file ends too early; is it truncated?");
        const auto result = rest.substr(0, rest.find_first_of(" \n"));
        rest.remove_prefix(result.size());
        return result;
      }

      std::string_view
      rest_of_line()
      {
        const auto result = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(result.size());
        return trim(result);
      }

      double
      real()
      {
        const std::string_view text = word();
        const auto number = to_number(text);
        if (!number || !(std::abs(*number) < 1e100))
          unexpected("a number", text);
        return *number;
      }

      long
      integer()
      {
        const double number = real();
        if (number != std::floor(number) || std::abs(number) >= 0x1p31)
          fail(join("expected a whole number below 2^31, but found ", number));
        return static_cast<long>(number);
      }

      // A count, and then that many integers.
      Tags
      list()
      {
        Tags tags;
        for (long n = integer(); n > 0; --n)
          tags.push_back(integer());
        return tags;
      }

      void
      skip(long n_numbers)
      {
        for (; n_numbers > 0; --n_numbers)
          word();
      }

      [[noreturn]] void
      unexpected(const std::string &wanted, const std::string_view found)
      {
        fail("expected " + wanted + ", but found " + in_quotes(found) +
             (trim(rest).empty() ? "; is the file truncated?" : ""));
      }

      [[noreturn]] void
      fail(const std::string &cause) const
      {
        refuse("line ", line, ": ", cause);
      }

    private:
      std::string_view rest;
      std::size_t line = 1;
    };


    class GmshReader
    {
    public:
      GmshReader(const std::string_view text, const unsigned int dimension)
        : in(text)
      {
        mesh.dimension = dimension;
      }

      CoarseMesh
      read(const UsedLabels &used)
      {
        while (!in.at_end())
          read_section(std::string(in.word()));
        if (mesh.cells.empty())
          refuse("has no ",
                 mesh.dimension == 2 ? "quadrilaterals" : "hexahedra",
                 "; is the file truncated, Dimension wrong, or the domain in "
                 "no physical group?");
        flatten();

        for (const auto &[group, name] : group_names)
          if (const auto id = id_of(group); id && group.first == mesh.dimension)
            mesh.material_names[name] = *id;
          else if (id && group.first + 1 == mesh.dimension)
            mesh.boundary_names[name] = *id;

        for (CoarseMesh::Cell &cell : mesh.cells)
          cell.material_id = choose_id(sorted(cell.corners),
                                       mesh.dimension,
                                       used.materials,
                                       mesh.material_names);
        check_and_orient(mesh);
        for (auto &[corners, id] : mesh.boundary_ids)
          id = choose_id(corners,
                         mesh.dimension - 1,
                         used.boundaries,
                         mesh.boundary_names);
        return mesh;
      }

    private:
      void
      read_section(const std::string &section)
      {
        if (section[0] != '$' || (version == 0 && section != "$MeshFormat" &&
                                  section != "$Comments"))
          in.unexpected(version == 0 ? "Gmsh's $MeshFormat" : "a $Section",
                        section);
        const std::string end = "$End" + section.substr(1);
        if (section == "$MeshFormat")
          read_format();
        else if (section == "$PhysicalNames")
          read_names();
        else if (section == "$Entities")
          read_entities();
        else if (section == "$PartitionedEntities")
          in.fail("save the mesh without Gmsh's partitions");
        else if (section == "$Nodes")
          read_nodes();
        else if (section == "$Elements")
          read_elements();
        else
          {
            while (in.word() != end)
              {
              }
            return;
          }
        if (const std::string_view word = in.word(); word != end)
          in.unexpected(end, word);
      }

      void
      read_format()
      {
        version = in.real();
        if (!(version >= 2 && version < 3) && version != 4.1)
          in.fail(join("version ",
                       version,
                       " is not supported; save the mesh as 2.2 or 4.1"));
        if (in.integer() != 0)
          in.fail("the mesh is binary; save it as ASCII (Mesh.Binary = 0)");
        in.skip(1);
      }

      void
      read_names()
      {
        for (long n = in.integer(); n > 0; --n)
          {
            const long dimension = in.integer();
            const long tag = in.integer();
            std::string name(in.rest_of_line());
            name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
            group_names[{dimension, std::abs(tag)}] = name;
          }
      }

      void
      read_entities()
      {
        std::array<long, 4> counts{};
        for (long &count : counts)
          count = in.integer();
        for (long dimension = 0; dimension < 4; ++dimension)
          for (long n = counts[dimension]; n > 0; --n)
            {
              const long tag = in.integer();
              in.skip(dimension == 0 ? 3 : 6);
              entity_groups[{dimension, tag}] = in.list();
              if (dimension > 0)
                in.list();
            }
      }

      void
      read_node(const long tag)
      {
        if (!node_numbers.emplace(tag, mesh.vertices.size()).second)
          in.fail(join("node ", tag, " is defined twice"));
        for (double &coordinate : mesh.vertices.emplace_back())
          coordinate = in.real();
      }

      void
      read_nodes()
      {
        long n = in.integer();
        in.skip(version < 3 ? 0 : 3);
        for (; n > 0; --n)
          if (version < 3)
            read_node(in.integer());
          else
            {
              const long dimension = in.integer();
              in.skip(1);
              const bool parametric = in.integer() != 0;
              for (const long tag : in.list())
                {
                  read_node(tag);
                  in.skip(parametric ? dimension : 0);
                }
            }
      }

      void
      read_elements()
      {
        long n = in.integer();
        in.skip(version < 3 ? 0 : 3);
        for (; n > 0; --n)
          if (version < 3)
            {
              in.skip(1);
              const long type = in.integer();
              Tags tags = in.list();
              tags.resize(1); // the others are the entity and its partitions
              read_element(type, tags);
            }
          else
            {
              const long dimension = in.integer();
              const Tags &groups = entity_groups[{dimension, in.integer()}];
              const long type = in.integer();
              for (long size = in.integer(); size > 0; --size)
                {
                  in.skip(1);
                  read_element(type, groups);
                }
            }
      }

      unsigned int
      dimension_of(const long type) const
      {
        const std::map<long, unsigned int> dimensions{{15, 0},
                                                      {1, 1},
                                                      {3, 2},
                                                      {5, 3}};
        if (type == 2 || type == 4 || type == 6 || type == 7)
          in.fail(join("the mesh has ",
                       type == 2 ? "triangles" :
                       type == 4 ? "tetrahedra" :
                                   "prisms or pyramids",
                       ", but only quadrilaterals and hexahedra work; in Gmsh, "
                       "set Mesh.SubdivisionAlgorithm = ",
                       mesh.dimension - 1));
        if (dimensions.count(type) == 0)
          in.fail(join("elements of type ",
                       type,
                       " are not supported; save the mesh with order 1, and "
                       "curve it with Mesh/Spheres"));
        if (dimensions.at(type) > mesh.dimension)
          in.fail("the mesh has hexahedra; set Dimension = 3");
        return dimensions.at(type);
      }

      void
      read_element(const long type, const Tags &groups)
      {
        const unsigned int dimension = dimension_of(type);
        Corners corners(std::size_t{1} << dimension);
        for (unsigned int &corner : corners)
          {
            const long tag = in.integer();
            if (node_numbers.count(tag) == 0)
              in.fail(join("an element uses node ", tag, ", which is missing"));
            corner = node_numbers[tag];
          }
        if (dimension + 1 < mesh.dimension)
          return;

        // Gmsh numbers around a face, and deal.II along the axes.
        for (std::size_t v = 2; v < corners.size(); v += 4)
          std::swap(corners[v], corners[v + 1]);
        // Version 2 repeats an element for each of its groups.
        const auto [entry, is_new] =
          element_groups.try_emplace(sorted(corners));
        entry->second.insert(entry->second.end(), groups.begin(), groups.end());
        if (is_new && dimension == mesh.dimension)
          mesh.cells.push_back({corners});
      }

      void
      flatten()
      {
        if (mesh.dimension == 3)
          return;
        const Position origin = mesh.vertices[mesh.cells[0].corners[0]];
        Position extent{};
        for (const CoarseMesh::Cell &cell : mesh.cells)
          for (const unsigned int v : cell.corners)
            for (unsigned int d = 0; d < 3; ++d)
              extent[d] =
                std::max(extent[d], std::abs(mesh.vertices[v][d] - origin[d]));
        if (extent[2] > 1e-9 * (extent[0] + extent[1]))
          refuse("a mesh in 2D must lie in a plane of constant z");
        for (Position &vertex : mesh.vertices)
          vertex[2] = 0;
      }

      // A group's id is its tag, unless deal.II wrote it into the name, as in
      // "BoundaryID: 3, ManifoldID: 1".
      std::optional<unsigned int>
      id_of(const TagKey &group) const
      {
        const auto name = group_names.find(group);
        if (name == group_names.end() ||
            name->second.find("ID:") == std::string::npos)
          return group.second;
        for (const std::string &part : split(name->second, ','))
          if (part.rfind("BoundaryID:", 0) == 0 ||
              part.rfind("MaterialID:", 0) == 0)
            return find_id(std::string(trim(part.substr(11))), {});
        return {};
      }

      unsigned int
      choose_id(const Corners &element,
                const unsigned int dimension,
                const std::vector<std::string> &used,
                const Names &names)
      {
        std::optional<unsigned int> first;
        std::set<unsigned int> wanted;
        for (const long tag : element_groups[element])
          if (const auto id = id_of({dimension, std::abs(tag)}))
            {
              first = first.value_or(*id);
              for (const std::string &label : used)
                if (find_id(label, names) == id)
                  wanted.insert(*id);
            }
        if (wanted.size() > 1)
          refuse("the physical groups ",
                 *wanted.begin(),
                 " and ",
                 *wanted.rbegin(),
                 " overlap, and the parameters use both");
        return wanted.empty() ? first.value_or(0) : *wanted.begin();
      }

      Tokens in;
      double version = 0;
      CoarseMesh mesh;
      std::unordered_map<long, unsigned int> node_numbers;
      std::map<TagKey, std::string> group_names;
      std::map<TagKey, Tags> entity_groups;
      std::map<Corners, Tags> element_groups;
    };
  } // namespace


  CoarseMesh
  parse_gmsh(const std::string_view text,
             const unsigned int dimension,
             const UsedLabels &used)
  {
    return GmshReader(text, dimension).read(used);
  }
} // namespace dealpw::internal
