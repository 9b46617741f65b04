// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::string_view decimal_digits = "0123456789";

    /** The number that follows `prefix` at the start of the text. */
    std::optional<unsigned int>
    number_after(const std::string_view prefix, const std::string &text)
    {
      if (text.rfind(prefix, 0) != 0)
        return {};
      const std::string rest = text.substr(prefix.size());
      return find_id(rest.substr(0, rest.find_first_not_of(decimal_digits)),
                     {});
    }


    /** A type's name ends in its number of nodes and some letters: "c3d8r". */
    std::pair<Shape, std::string_view>
    abaqus_layout(const std::string &type)
    {
      const auto starts_with = [&](const char *const prefix) {
        return type.rfind(prefix, 0) == 0;
      };
      std::size_t start = type.find_first_of(decimal_digits);
      if (start < type.size() && type[start + 1] == 'd')
        start += 2;
      const unsigned int n =
        starts_with("stri65") ? 6 :
        start < type.size() ? number_after("", type.substr(start)).value_or(0) :
                              0;

      using Layouts =
        std::map<unsigned int, std::pair<Shape, std::string_view>>;
      static const Layouts lines{{2, {Shape::line, "0 1"}},
                                 {3, {Shape::line, "0 01 1"}},
                                 {21, {Shape::line, "0 1"}},
                                 {31, {Shape::line, "0 1"}},
                                 {22, {Shape::line, "0 01 1"}},
                                 {32, {Shape::line, "0 01 1"}},
                                 {33, {Shape::line, "0 1"}}};
      static const Layouts surfaces{
        {3, {Shape::triangle, "0 1 2"}},
        {4, {Shape::quadrilateral, "0 1 2 3"}},
        {6, {Shape::triangle, "0 1 2 01 12 02"}},
        {8, {Shape::quadrilateral, "0 1 2 3 01 12 23 03"}},
        {9, {Shape::quadrilateral, "0 1 2 3 01 12 23 03 0123"}}};
      static const Layouts solids{
        {4, {Shape::tetrahedron, "0 1 2 3"}},
        {5, {Shape::pyramid, "0 1 2 3 4"}},
        {6, {Shape::prism, "0 1 2 3 4 5"}},
        {8, {Shape::hexahedron, "0 1 2 3 4 5 6 7"}},
        {10, {Shape::tetrahedron, "0 1 2 3 01 12 02 03 13 23"}},
        {15, {Shape::prism, "0 1 2 3 4 5 01 12 02 34 45 35 03 14 25"}},
        {20,
         {Shape::hexahedron,
          "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37"}},
        {27,
         {Shape::hexahedron,
          "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37 01234567 0123 "
          "4567 0145 1256 2367 0347"}}};
      const Layouts &layouts =
        type.find("c3d") != std::string::npos || starts_with("sc") ? solids :
        starts_with("t") || starts_with("b") || starts_with("r2d") ? lines :
                                                                     surfaces;
      if (layouts.count(n) == 0)
        refuse("elements of type ", in_quotes(type), " are not supported");
      return layouts.at(n);
    }


    /** The number in Topology::sides() of Abaqus' face S1, S2, ... */
    unsigned int
    side_number(const Shape shape, const std::string &label)
    {
      static const std::map<Shape, std::vector<unsigned int>> sides{
        {Shape::triangle, {0, 1, 2}},
        {Shape::quadrilateral, {0, 1, 2, 3}},
        {Shape::tetrahedron, {0, 1, 3, 2}},
        {Shape::hexahedron, {0, 5, 1, 3, 4, 2}},
        {Shape::prism, {0, 1, 2, 4, 3}},
        {Shape::pyramid, {4, 0, 2, 3, 1}}};
      const unsigned int face =
        number_after(label.substr(0, 1), label).value_or(0);
      if (sides.count(shape) == 0 || face == 0 || face > sides.at(shape).size())
        refuse("the element has no face ", in_quotes(label));
      return sides.at(shape)[face - 1];
    }


    class AbaqusReader
    {
    public:
      explicit AbaqusReader(const std::string_view text)
        : in(text)
      {
      }

      ElementMesh
      read()
      {
        in.with_place([&] {
          while (!in.at_end())
            read_block();
        });

        // The format marks no end. If cells are lost, their faces remain.
        if (keyword == "*element")
          mesh.refuse_loose_faces();

        // Files with surfaces or sections have many sets for other purposes.
        // Nor do sets change the ids that dealii::GridIn would give.
        const bool ignores_sets = has_own_ids || suits_grid_in();
        for (Group &group : mesh.groups)
          if (ignores_sets && !group.id)
            group.is_default = false;
        return std::move(mesh);
      }

    private:
      using Fields = std::vector<std::string>;

      /** The next line of the block, or nothing at its end. */
      Fields
      data_line()
      {
        while (!in.at_end() && in.next_word().substr(0, 2) == "**")
          in.rest_of_line();
        if (in.at_end() || in.next_word()[0] == '*')
          return {};
        line = in.rest_of_line();
        return split(line, ',');
      }

      static long
      integer(const std::string &field)
      {
        const std::optional<double> value = to_number(field);
        if (!value)
          refuse("expected a number, but found ", in_quotes(field));
        return whole_number(*value);
      }

      void
      read_block()
      {
        const Fields head = split(in.rest_of_line(), ',');
        keyword = lower_case(head.front());
        options.clear();
        for (const std::string &field : head)
          {
            const std::size_t sign = std::min(field.find('='), field.size());
            std::string value(
              trim(field.substr(std::min(sign + 1, field.size()))));
            value.erase(std::remove(value.begin(), value.end(), '"'),
                        value.end());
            options[lower_case(trim(field.substr(0, sign)))] = value;
          }
        if (keyword == "*include" || options.count("input") > 0)
          refuse("other files cannot be included; join them into one");
        if (keyword == "*solid section")
          read_section();

        for (Fields fields = data_line(); !fields.empty(); fields = data_line())
          if (keyword == "*node")
            read_node(fields);
          else if (keyword == "*element")
            read_element(fields);
          else if (keyword == "*elset")
            read_set(fields);
          else if (keyword == "*surface" &&
                   lower_case(options["type"]) != "node")
            read_surface(fields);
      }

      void
      read_node(const Fields &fields)
      {
        if (fields.size() < 3)
          refuse("a node lacks coordinates; is the file truncated?");
        Position position{};
        for (std::size_t d = 0; d < 3 && d + 1 < fields.size(); ++d)
          if (const auto value = to_number(fields[d + 1]))
            position[d] = *value;
          else
            in.unexpected("a number", fields[d + 1]);
        mesh.add_node(integer(fields[0]), checked_position(position));
      }

      void
      read_element(Fields fields)
      {
        // A record goes on after a comma if it is incomplete or fills a line.
        const auto [shape, layout] = abaqus_layout(lower_case(options["type"]));
        const std::size_t least = split(layout, ' ').size() + 1;
        for (Fields more = fields;
             !more.empty() && line.back() == ',' &&
             (fields.size() < least || more.size() == 16);)
          {
            more = data_line();
            fields.insert(fields.end(), more.begin(), more.end());
          }
        std::vector<long> nodes(fields.size() - 1);
        std::transform(fields.begin() + 1,
                       fields.end(),
                       nodes.begin(),
                       integer);
        const std::size_t element = mesh.elements.size();
        element_of_tag[integer(fields[0])] = element;
        put_ends_first(mesh.add_element(shape, layout, nodes));

        // Gmsh names these sets after its curves, surfaces and volumes.
        const std::string &name = options["elset"];
        if (!name.empty())
          add_to_set(name, element, false);
        if (const auto id = number_after("eb", lower_case(name)))
          set_id(element, *id);
      }

      /** meshio writes the middle node of a line last, unlike Abaqus. */
      void
      put_ends_first(Element &element) const
      {
        if (element.type.shape != Shape::line || element.type.order != 2)
          return;
        const auto distance_to = [&](const unsigned int node) {
          const Position &a = mesh.nodes[element.nodes[0]];
          const Position &b = mesh.nodes[element.nodes[node]];
          return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
        };
        if (distance_to(2) > distance_to(1))
          std::swap(element.nodes[1], element.nodes[2]);
      }

      /** Whether there are only plain quadrilaterals in a plane, or only
       * hexahedra. */
      bool
      suits_grid_in() const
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

      void
      set_id(const std::size_t element, const unsigned int id)
      {
        has_own_ids = true;
        mesh.join_group(element, mesh.numbered_group(id), true);
      }

      void
      add_to_set(const std::string &name,
                 const std::size_t element,
                 const bool is_default)
      {
        const std::string key = lower_case(name);
        const auto [entry, is_new] = sets.try_emplace(key);
        if (is_new)
          {
            entry->second.group = mesh.groups.size();
            Group &group =
              mesh.groups.emplace_back(Group{{}, name, is_default});
            for (const char *const prefix :
                 {"physicalline", "physicalsurface", "physicalvolume"})
              if (!group.id)
                group.id = number_after(prefix, key);
          }
        if (entry->second.elements.insert(element).second)
          mesh.join_group(element, entry->second.group, false);
      }

      /** The elements that a number or the name of a set stands for. */
      std::set<std::size_t>
      elements_of(const std::string &field) const
      {
        if (const auto set = sets.find(lower_case(field)); set != sets.end())
          return set->second.elements;
        const auto element = to_number(field) ?
                               element_of_tag.find(integer(field)) :
                               element_of_tag.end();
        if (element == element_of_tag.end())
          refuse("there is no element or set ",
                 in_quotes(field),
                 hint_at_pyramids);
        return {element->second};
      }

      void
      read_set(const Fields &fields)
      {
        // meshio writes Gmsh's tags of entities as if they were elements.
        const std::string &name = options["elset"];
        if (name.rfind("gmsh:", 0) == 0)
          return;
        const auto add = [&](const std::string &field) {
          for (const std::size_t element : elements_of(field))
            add_to_set(name, element, true);
        };
        if (options.count("generate") == 0)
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
      read_section()
      {
        const std::string &material = options["material"];
        const auto id =
          number_after("", material.substr(material.find('-') + 1));
        has_own_ids = true;
        if (id && sets.count(lower_case(options["elset"])) > 0)
          for (const std::size_t element : elements_of(options["elset"]))
            set_id(element, *id);
      }

      /** As in dealii::GridIn, the digits of its name are a surface's id. */
      void
      read_surface(const Fields &fields)
      {
        if (fields.size() < 2)
          refuse("a face needs an element and a side; is the file truncated?");
        const std::string &name = options["name"];
        std::string digits;
        for (const char c : name)
          if (decimal_digits.find(c) != std::string_view::npos)
            digits += c;
        const std::optional<unsigned int> id = find_id(digits, {});
        has_own_ids = true;
        const auto [group, is_new] =
          surfaces.try_emplace(name, mesh.groups.size());
        if (is_new)
          mesh.groups.push_back({id, name});

        for (const std::size_t element : elements_of(fields[0]))
          {
            // These are the two sides of a shell element.
            if (const std::string side = lower_case(fields[1]);
                side == "spos" || side == "sneg")
              {
                mesh.join_group(element, group->second, id.has_value());
                continue;
              }
            const Element &cell = mesh.elements[element];
            Element face = cell.side(side_number(cell.type.shape, fields[1]));
            const auto [entry, is_new_face] =
              faces.try_emplace(sorted(face.corners()), mesh.elements.size());
            if (is_new_face)
              mesh.elements.push_back(std::move(face));
            mesh.join_group(entry->second, group->second, id.has_value());
          }
      }

      struct Set
      {
        unsigned int group = 0;
        std::set<std::size_t> elements;
      };

      Scanner in;
      std::string_view line;

      /** Of the current block, in lower case but for the options' values. */
      std::string keyword;
      std::map<std::string, std::string> options;

      ElementMesh mesh;
      std::unordered_map<long, std::size_t> element_of_tag;
      std::map<std::string, Set> sets;
      std::map<std::string, unsigned int> surfaces;
      std::map<CoarseMesh::Corners, std::size_t> faces;
      bool has_own_ids = false;
    };
  } // namespace


  ElementMesh
  parse_abaqus(const std::string_view bytes)
  {
    return AbaqusReader(decode_text(bytes)).read();
  }
} // namespace dealpw::internal
