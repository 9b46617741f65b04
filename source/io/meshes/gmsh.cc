// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "io/meshes/formats.h"
#include "io/meshes/scanner.h"

namespace dealpw::internal
{
  namespace
  {
    ElementType
    gmsh_element_type(const long number)
    {
      // For each shape, the numbers of the orders 1, 2, ..., and then those of
      // the incomplete elements of the orders 2, 3, ...
      using Numbers = std::vector<long>;
      static const std::vector<std::tuple<Shape, Numbers, Numbers>> table{
        {Shape::point, {15}, {}},
        {Shape::line, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {}},
        {Shape::triangle,
         {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
         {9, 20, 22, 24, 52, 53, 54, 55, 56}},
        {Shape::quadrilateral,
         {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
         {16, 39, 40, 41, 57, 58, 59, 60, 61}},
        {Shape::tetrahedron,
         {4, 11, 29, 30, 31, 71, 72, 73, 74, 75},
         {11, 137, 32, 33, 79, 80, 81, 82, 83}},
        {Shape::hexahedron,
         {5, 12, 92, 93, 94, 95, 96, 97, 98},
         {17, 99, 100, 101, 102, 103, 104, 105}},
        {Shape::prism,
         {6, 13, 90, 91, 106, 107, 108, 109, 110},
         {18, 111, 112, 113, 114, 115, 116, 117}},
        {Shape::pyramid,
         {7, 14, 118, 119, 120, 121, 122, 123, 124},
         {19, 125, 126, 127, 128, 129, 130, 131}}};
      for (const auto &[shape, complete, incomplete] : table)
        for (unsigned int i = 0; i < complete.size(); ++i)
          if (complete[i] == number ||
              (i > 0 && i <= incomplete.size() && incomplete[i - 1] == number))
            return {shape, i + 1, complete[i] == number};
      refuse("elements of type ", number, " are not supported");
    }


    /** deal.II writes ids into names: "BoundaryID: 3, ManifoldID: 1". */
    Group
    gmsh_group(const long tag, const std::string &name)
    {
      Group group{id_number(tag), name};
      for (const std::string &part : split(name, ','))
        if (part.rfind("BoundaryID:", 0) == 0 ||
            part.rfind("MaterialID:", 0) == 0)
          {
            const auto id = find_id(std::string(trim(part.substr(11))), {});
            return {id, name, id.has_value()};
          }
        else if (part.rfind("ManifoldID:", 0) == 0)
          group = {{}, name, false};
      return group;
    }


    class GmshReader
    {
    public:
      explicit GmshReader(const std::string_view content)
        : in(content)
      {
      }

      ElementMesh
      read()
      {
        in.with_place([&] {
          while (!in.at_end())
            read_section(std::string(in.word()));
        });
        if (n_partitions > 1 && partitions.size() == 1)
          refuse("holds one of ",
                 n_partitions,
                 " partitions; save them together (Mesh.PartitionSplitMeshFiles"
                 " = 0)");
        return std::move(mesh);
      }

    private:
      /** A physical group or a model entity: its dimension and its tag. */
      using Key = std::pair<long, long>;

      void
      read_section(const std::string &section)
      {
        if (section == "$NOD")
          refuse("version 1 is not supported; save the mesh as 2.2 or 4.1");
        if (section[0] != '$' || (version == 0 && section != "$MeshFormat" &&
                                  section != "$Comments"))
          in.unexpected(version == 0 ? "Gmsh's $MeshFormat" : "a $Section",
                        section);
        const std::string end = "$End" + section.substr(1);
        if (is_binary())
          in.rest_of_line();
        if (section == "$MeshFormat")
          read_format();
        else if (section == "$PhysicalNames")
          read_names();
        else if (version >= 4 && section == "$Entities")
          read_entities(false);
        else if (version >= 4 && section == "$PartitionedEntities")
          read_entities(true);
        else if (version < 4 &&
                 (section == "$Nodes" || section == "$ParametricNodes"))
          read_nodes_2(section != "$Nodes");
        else if (section == "$Nodes")
          read_nodes_4();
        else if (section == "$Elements")
          version < 4 ? read_elements_2() : read_elements_4();
        else
          return in.skip_past(end);
        in.expect(end);
      }

      bool
      is_binary() const
      {
        return in.encoding != Scanner::Encoding::text;
      }

      void
      read_format()
      {
        in.encoding = Scanner::Encoding::text;
        version = in.number(real);
        if (!(version >= 2 && version < 3) && version != 4 && version != 4.1)
          refuse("version ",
                 version,
                 " is not supported; save the mesh as 2.2 or 4.1");
        const bool binary = in.integer() != 0;
        size.size = in.integer() == 4 ? 4 : 8;
        tag = version == 4.1 ? size : BinaryType();
        if (!binary)
          return;
        in.rest_of_line();
        using namespace std::string_view_literals;
        const std::string_view one = in.bytes(4);
        if (one != "\1\0\0\0"sv && one != "\0\0\0\1"sv)
          refuse("the header says that the file is binary, but it is not");
        in.encoding = one[0] == 1 ? Scanner::Encoding::little_endian :
                                    Scanner::Encoding::big_endian;
      }

      unsigned int
      group_index(const long dimension, const long signed_tag)
      {
        const Key key{dimension, std::abs(signed_tag)};
        return mesh.find_group(groups, key, {id_number(key.second), {}});
      }

      void
      read_names()
      {
        for (long n = in.text_integer(); n > 0; --n)
          {
            const long dimension = in.text_integer();
            const long number = in.text_integer();
            std::string name(in.rest_of_line());
            name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
            const unsigned int index = group_index(dimension, number);
            mesh.groups[index] = gmsh_group(std::abs(number), name);
          }
      }

      /** A count, and then that many tags. */
      std::vector<long>
      list()
      {
        return in.integers(in.integer(size));
      }

      void
      skip_reals(long count)
      {
        for (; count > 0; --count)
          in.number(real);
      }

      void
      read_entities(const bool are_partitioned)
      {
        if (are_partitioned)
          {
            n_partitions = in.integer(size);
            in.integers(2 * in.integer(size)); // the ghost entities
          }
        const std::vector<long> counts = in.integers(4, size);
        for (long dimension = 0; dimension < 4; ++dimension)
          for (long n = counts[dimension]; n > 0; --n)
            {
              const Key key{dimension, in.integer()};
              EntityData &entity = entities[key];
              entity.whole = key;
              if (are_partitioned)
                {
                  entity.whole = {in.integer(), in.integer()};
                  entity.partitions = list();
                }
              skip_reals(dimension == 0 && version > 4 ? 3 : 6);

              // A cut between partitions has the groups of what it cuts.
              for (const long number : list())
                if (entity.whole.first == dimension)
                  entity.groups.push_back(group_index(dimension, number));
              if (dimension > 0)
                if (std::vector<long> bounds = list();
                    !bounds.empty() && !are_partitioned)
                  mesh.bounds_of_entity[key] = std::move(bounds);
            }
      }

      /** Version 2 has its counts as text. */
      long
      count_2()
      {
        const long count = in.text_integer();
        if (is_binary())
          in.rest_of_line();
        return count;
      }

      void
      read_nodes_2(const bool are_parametric)
      {
        for (long n = count_2(); n > 0; --n)
          {
            const long number = in.integer();
            mesh.add_node(number, in.position());
            if (are_parametric)
              skip_reals(in.integers(2)[0] % 3);
          }
      }

      void
      read_elements_2()
      {
        for (long n = count_2(); n > 0;)
          {
            // Text has a number, a type and a count of tags on each line.
            const std::vector<long> head = in.integers(3);
            const ElementType type =
              gmsh_element_type(head[is_binary() ? 0 : 1]);
            for (long i = is_binary() ? head[1] : 1; i > 0; --i, --n)
              {
                if (is_binary())
                  in.integer();
                const std::vector<long> tags = in.integers(head[2]);
                Element &element =
                  mesh.add_element(type, in.integers(type.n_nodes()));
                element.entity = tags.size() > 1 ? tags[1] : 0;
                if (!tags.empty() && tags[0] != 0)
                  element.groups = {
                    group_index(topology_of(type.shape).dimension, tags[0])};
              }
          }
      }

      long
      n_blocks()
      {
        return in.integers(version > 4 ? 4 : 2, size)[0];
      }

      Key
      entity_of_block()
      {
        const std::vector<long> pair = in.integers(2);
        return version > 4 ? Key(pair[0], pair[1]) : Key(pair[1], pair[0]);
      }

      void
      read_nodes_4()
      {
        for (long block = n_blocks(); block > 0; --block)
          {
            const Key key = entity_of_block();
            const Key whole =
              entities.count(key) > 0 ? entities[key].whole : key;
            const bool are_parametric = in.integer() != 0;
            const long count = in.integer(size);
            const auto numbers = in.integers(version > 4 ? count : 0, tag);
            for (long i = 0; i < count; ++i)
              {
                const long number = version > 4 ? numbers[i] : in.integer();
                mesh.add_node(number, in.position());
                mesh.entity_of_node.push_back(whole);
                skip_reals(are_parametric ? key.first : 0);
              }
          }
      }

      void
      read_elements_4()
      {
        for (long block = n_blocks(); block > 0; --block)
          {
            const EntityData &entity = entities[entity_of_block()];
            if (entity.partitions.size() == 1)
              partitions.insert(entity.partitions[0]);
            const ElementType type = gmsh_element_type(in.integer());
            const bool has_geometry =
              entity.whole.first == topology_of(type.shape).dimension &&
              mesh.bounds_of_entity.count(entity.whole) > 0;
            for (long n = in.integer(size); n > 0; --n)
              {
                in.integer(tag);
                Element &element =
                  mesh.add_element(type, in.integers(type.n_nodes(), tag));
                element.groups = entity.groups;
                element.entity = has_geometry ? entity.whole.second : 0;
              }
          }
      }

      struct EntityData
      {
        /** Itself, or the entity that it is a partition of. */
        Key whole;
        std::vector<unsigned int> groups;
        std::vector<long> partitions;
      };

      Scanner in;
      double version = 0;

      /** The types of reals, of counts, and of nodes' and elements' tags. */
      static constexpr BinaryType real{BinaryType::floating_point, 8};
      BinaryType size{BinaryType::unsigned_integer, 8};
      BinaryType tag;

      ElementMesh mesh;
      std::map<Key, unsigned int> groups;
      std::map<Key, EntityData> entities;

      /** How many the mesh has, and those that the file has elements of. */
      long n_partitions = 0;
      std::set<long> partitions;
    };
  } // namespace


  ElementMesh
  parse_gmsh(const std::string_view bytes)
  {
    // The header of a binary file ends with the number 1 in four bytes.
    using namespace std::string_view_literals;
    const std::size_t header = bytes.find("$MeshFormat");
    if (header != std::string_view::npos &&
        bytes.substr(header, 40).find("\0\0\0"sv) != std::string_view::npos)
      return GmshReader(bytes).read();
    return GmshReader(decode_text(bytes)).read();
  }
} // namespace dealpw::internal
