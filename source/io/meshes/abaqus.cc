// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "base/points.h"
#include "io/meshes/abaqus_syntax.h"
#include "io/meshes/formats.h"

namespace dealpw::internal::abaqus
{
  namespace
  {
    /** meshio writes the middle node of a line last, unlike Abaqus. */
    void
    put_ends_first(const ElementMesh &mesh, Element &element)
    {
      if (element.type.shape != Shape::line || element.type.order != 2)
        return;
      const auto node = [&](const unsigned int i) {
        return to_point<3>(mesh.nodes[element.nodes[i]]);
      };
      if (node(0).distance(node(2)) > node(0).distance(node(1)))
        std::swap(element.nodes[1], element.nodes[2]);
    }


    /** Whether there are only plain quadrilaterals in a plane, or only
     * hexahedra. */
    bool
    is_readable_by_grid_in(const ElementMesh &mesh)
    {
      const auto all_are = [&](const Shape shape) {
        return std::all_of(mesh.elements.begin(),
                           mesh.elements.end(),
                           [&](const Element &element) {
                             return element.type.shape == shape &&
                                    element.type.order == 1;
                           });
      };
      const bool is_plane =
        std::all_of(mesh.nodes.begin(),
                    mesh.nodes.end(),
                    [&](const Position &node) {
                      return std::abs(node[2] - mesh.nodes[0][2]) < 1e-9;
                    });
      return (is_plane && all_are(Shape::quadrilateral)) ||
             all_are(Shape::hexahedron);
    }


    class Reader
    {
    public:
      explicit Reader(const std::string_view text)
        : text(text)
      {
      }

      ElementMesh
      read()
      {
        Scanner in(text);
        in.with_place([&] {
          read_blocks(in, "");
          if (scope != &scopes[""])
            refuse("*END INSTANCE is missing; is the file truncated?");
        });
        if (ends_in_elements)
          refuse_if_cut(mesh,
                        text.substr(0, text.find("*ELEMENT"))
                            .find("E L E M E N T S") != std::string_view::npos);
        if (scopes.size() == 1)
          for (const auto &[name, part] : parts)
            place(name, name, {});
        drop_shared_ids(surfaces);
        drop_shared_ids(materials);

        // Files with surfaces or sections have many sets for other purposes.
        // Nor do sets change the ids that dealii::GridIn would give.
        if (has_own_ids || is_readable_by_grid_in(mesh))
          for (const auto &[name, group] : groups_of_sets)
            mesh.groups[group].is_default &= mesh.groups[group].id.has_value();
        return std::move(mesh);
      }

    private:
      using Groups = std::map<std::string, unsigned int>;

      /** The file itself or an instance of a part. Each numbers its own nodes
       * and elements. */
      struct Scope
      {
        std::string name;
        Motion motion;

        /** While the scope is the current one, `mesh` holds these. */
        std::unordered_map<long, unsigned int> node_of_tag = {};

        std::unordered_map<long, std::size_t> elements = {};
        std::map<std::string, std::set<std::size_t>> sets = {};
      };

      void
      enter(Scope &next)
      {
        scope->node_of_tag.swap(mesh.node_of_tag);
        scope = &next;
        scope->node_of_tag.swap(mesh.node_of_tag);
        system = {};
      }

      /** Up to the keyword `end`, or else to the end of the file. */
      void
      read_blocks(Scanner &in, const std::string &end)
      {
        while (!in.at_end())
          if (in.next_word().substr(0, 2) == "**")
            in.rest_of_line();
          else if (Block block(in); block.keyword == end)
            return;
          else if (end.empty() && block.keyword == "*part")
            skip_part(block, in);
          else
            read_block(block, end.empty());
      }

      /** A part is read once for each of its instances. */
      void
      skip_part(Block &block, Scanner &in)
      {
        parts.emplace(lower_case(block["name"]), in);
        std::size_t &size = sizes_of_parts[lower_case(block["name"])];
        for (std::string_view line;
             lower_case(line.substr(0, 9)) != "*end part";
             size += line.size())
          line = in.rest_of_line();
      }

      void
      place(const std::string &part,
            const std::string &name,
            const Motion &motion)
      {
        if (parts.count(lower_case(part)) == 0)
          refuse("there is no part ", in_quotes(part));
        if ((n_placed_bytes += static_cast<double>(
               sizes_of_parts[lower_case(part)])) > max_text_bytes)
          refuse("its instances together are larger than the limit of 2 GiB");
        const auto [entry, is_new] =
          scopes.try_emplace(lower_case(name), Scope{name, motion});
        if (!is_new)
          refuse("the instance ", in_quotes(name), " is defined twice");
        enter(entry->second);
        Scanner in = parts.at(lower_case(part));
        in.with_place([&] { read_blocks(in, "*end part"); });
      }

      void
      read_block(Block &block, const bool is_outside_parts)
      {
        const std::string &keyword = block.keyword;
        ends_in_elements = keyword == "*element" && is_outside_parts;
        if (keyword == "*instance" && is_outside_parts)
          place(block["part"], block["name"], Motion::of_instance(block));
        else if (keyword == "*end instance")
          enter(scopes[""]);
        else if (keyword == "*system")
          system = Motion::of_system(block);
        else if (keyword == "*solid section")
          read_section(block);
        else if (keyword == "*element")
          read_elements(block);

        const std::string type = lower_case(block["type"]);
        for (Fields fields = block.next_line(); !fields.empty();
             fields = block.next_line())
          if (keyword == "*node")
            read_node(block, fields);
          else if (keyword == "*elset")
            read_set(block, fields);
          else if (keyword == "*surface" && (type.empty() || type == "element"))
            read_surface(block["name"], fields);
      }

      void
      read_node(const Block &block, const Fields &fields)
      {
        if (fields.size() < 2)
          refuse("a node lacks coordinates; is the file truncated?");
        const long tag = integer(fields[0]);
        const auto local = rectangular(position(fields, 1), block["system"]);
        mesh.add_node(
          tag, checked_position(to_position<3>(scope->motion(system(local)))));
      }

      void
      read_elements(Block &block)
      {
        const std::string type = lower_case(block["type"]);
        const NodeOrder &order = node_order_of(type);
        const std::size_t least = order.in_gmsh.size() + 1;
        free_sides.clear();
        const std::string name = block["elset"];
        const std::optional<unsigned int> id =
          number_after("eb", lower_case(name));
        for (Fields fields = block.next_record(least); !fields.empty();
             fields = block.next_record(least))
          {
            std::vector<long> nodes;
            for (std::size_t i = 1; i < fields.size(); ++i)
              nodes.push_back(integer(fields[i]));
            const std::size_t element = scope->elements[integer(fields[0])] =
              mesh.elements.size();
            put_ends_first(mesh, mesh.add_element(order, nodes));

            // Gmsh names these sets after its curves, surfaces and volumes.
            if (!name.empty())
              add_to_set(name, element, false);
            if (id)
              give_id(element, mesh.numbered_group(*id));
          }
      }

      /** The element leaves the groups that had an id before. */
      void
      give_id(const std::size_t element, const unsigned int group)
      {
        has_own_ids = true;
        std::vector<unsigned int> &own = mesh.elements[element].groups;
        own.erase(std::remove_if(own.begin(),
                                 own.end(),
                                 [&](const unsigned int other) {
                                   return mesh.groups[other].id.has_value();
                                 }),
                  own.end());
        mesh.join_group(element, group, true);
      }

      /** The group of this name among `known`, which is added if it is new. */
      unsigned int
      group_in(Groups &known, const Group &group)
      {
        return mesh.find_group(known, lower_case(group.name), group);
      }

      /** A set's name stands for its elements in all instances, and
       * "instance.name" for those of one. */
      void
      add_to_set(const std::string &name,
                 const std::size_t element,
                 const bool is_default)
      {
        if (!scope->sets[lower_case(name)].insert(element).second)
          return;
        Group group{{}, name, is_default};
        for (const char *const prefix :
             {"physicalline", "physicalsurface", "physicalvolume"})
          if (!group.id)
            group.id = number_after(prefix, lower_case(name));
        mesh.join_group(element, group_in(groups_of_sets, group), false);
        if (!scope->name.empty())
          mesh.join_group(element,
                          group_in(groups_of_sets,
                                   {{}, scope->name + '.' + name, false}),
                          false);
      }

      /** The elements that a number or the name of a set stands for. An
       * instance's name may precede it. */
      std::set<std::size_t>
      elements_of(const std::string &field) const
      {
        std::string label = lower_case(unquoted(field));
        const Scope *owner = scope;
        if (const std::size_t dot = label.find('.');
            dot != std::string::npos &&
            scopes.count(unquoted(label.substr(0, dot))) > 0)
          {
            owner = &scopes.at(unquoted(label.substr(0, dot)));
            label = unquoted(label.substr(dot + 1));
          }
        if (const auto set = owner->sets.find(label); set != owner->sets.end())
          return set->second;
        const auto element = to_number(label) ?
                               owner->elements.find(integer(label)) :
                               owner->elements.end();
        if (element == owner->elements.end())
          refuse("there is no element or set ",
                 in_quotes(field),
                 " above this line",
                 to_number(label) ? hint_at_pyramids : "");
        return {element->second};
      }

      void
      read_set(const Block &block, const Fields &fields)
      {
        // meshio writes Gmsh's tags of entities as if they were elements.
        const std::string name = block["elset"];
        if (name.rfind("gmsh:", 0) == 0)
          return;
        const std::string prefix =
          block.has("instance") ? block["instance"] + '.' : "";
        const auto add = [&](const std::string &field) {
          if (!field.empty())
            for (const std::size_t element : elements_of(prefix + field))
              add_to_set(name, element, true);
        };
        if (!block.has("generate"))
          {
            std::for_each(fields.begin(), fields.end(), add);
            return;
          }

        const long step = fields.size() > 2 ? integer(fields[2]) : 1;
        if (fields.size() < 2 || step < 1)
          refuse("GENERATE needs a first element, a last one and a step");
        for (long tag = integer(fields[0]); tag <= integer(fields[1]);
             tag += step)
          add(std::to_string(tag));
      }

      /** As in dealii::GridIn, "Material-3" gives the id 3. */
      void
      read_section(const Block &block)
      {
        const std::string name = block["material"];
        const auto id = number_after("", name.substr(name.find('-') + 1));
        has_own_ids = true;
        if (const auto set = scope->sets.find(lower_case(block["elset"]));
            set != scope->sets.end() && id)
          for (const std::size_t element : set->second)
            give_id(element, group_in(materials, {id, name}));
      }

      /** As in dealii::GridIn, the digits of its name are a surface's id. */
      void
      read_surface(const std::string &name, const Fields &fields)
      {
        std::string digits = name;
        digits.erase(std::remove_if(digits.begin(),
                                    digits.end(),
                                    [](const char c) {
                                      return c < '0' || c > '9';
                                    }),
                     digits.end());
        has_own_ids = true;
        // Without a side, the surface has all that are free, and must not hide
        // the ids of others. SPOS and SNEG are the sides of a shell.
        const std::string side = fields.size() > 1 ? lower_case(fields[1]) : "";
        std::vector<unsigned int> groups{
          group_in(surfaces, {find_id(digits, {}), name, !side.empty()})};
        if (!scope->name.empty())
          groups.push_back(
            group_in(surfaces, {{}, scope->name + '.' + name, false}));
        const auto add = [&](const std::size_t face) {
          for (const unsigned int group : groups)
            mesh.join_group(face, group, mesh.groups[group].id.has_value());
        };
        const auto add_side = [&](Element face) {
          const auto [entry, is_new] =
            faces.try_emplace(sorted(face.corners()), mesh.elements.size());
          if (is_new)
            mesh.elements.push_back(std::move(face));
          add(entry->second);
        };

        if (side.empty() && free_sides.empty())
          {
            free_sides = mesh.free_sides();
            dimension = mesh.dimension();
          }
        for (const std::size_t element : elements_of(fields[0]))
          {
            const Shape shape = mesh.elements[element].type.shape;
            const std::vector<Element> sides = mesh.elements[element].sides();
            if (!side.empty() && side != "spos" && side != "sneg")
              add_side(sides[side_number(shape, fields[1])]);
            else if (!side.empty() || topology_of(shape).dimension < dimension)
              add(element);
            for (const Element &face : sides)
              if (side.empty() && free_sides.count(sorted(face.corners())) > 0)
                add_side(face);
          }
      }

      /** Names such as "Wall-1" and "Inlet-1" share their digits by chance. */
      void
      drop_shared_ids(const Groups &named)
      {
        std::map<std::optional<unsigned int>, unsigned int> counts;
        for (const auto &[name, group] : named)
          ++counts[mesh.groups[group].id];
        for (const auto &[name, group] : named)
          if (counts[mesh.groups[group].id] > 1)
            mesh.groups[group].id.reset();
      }

      std::string_view text;
      ElementMesh mesh;

      /** Where each part begins, by its name. All keys are in lower case. */
      std::map<std::string, Scanner> parts;
      std::map<std::string, std::size_t> sizes_of_parts;
      double n_placed_bytes = 0;

      std::map<std::string, Scope> scopes{{"", {}}};
      Scope *scope = &scopes[""];
      Motion system;

      Groups groups_of_sets;
      Groups surfaces;
      Groups materials;

      /** The elements that were made for the sides in surfaces. */
      std::map<CoarseMesh::Corners, std::size_t> faces;

      /** ElementMesh::free_sides() of the elements so far, if a surface has
       * needed them. */
      std::set<CoarseMesh::Corners> free_sides;
      unsigned int dimension = 0;

      bool has_own_ids = false;
      bool ends_in_elements = false;
    };
  } // namespace
} // namespace dealpw::internal::abaqus


dealpw::internal::ElementMesh
dealpw::internal::parse_abaqus(const std::string_view bytes)
{
  return abaqus::Reader(decode_text(bytes)).read();
}
