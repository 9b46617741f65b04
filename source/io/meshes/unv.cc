// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "io/meshes/formats.h"
#include "io/meshes/scanner.h"

namespace dealpw::internal
{
  namespace
  {
    const NodeOrder &
    unv_node_order(const long type)
    {
      static const std::map<long, NodeOrder> orders{
        {11, {Shape::line, 2}},
        {21, {Shape::line, 2}},
        {22, {Shape::line, "0 01 1"}},
        {24, {Shape::line, "0 01 1"}},
        {91, {Shape::triangle, 3}},
        {92, {Shape::triangle, "0 01 1 12 2 02"}},
        {94, {Shape::quadrilateral, 4}},
        {95, {Shape::quadrilateral, "0 01 1 12 2 23 3 03"}},
        {111, {Shape::tetrahedron, 4}},
        {112, {Shape::prism, 6}},
        {113, {Shape::prism, "0 01 1 12 2 02 03 14 25 3 34 4 45 5 35"}},
        {115, {Shape::hexahedron, 8}},
        {116,
         {Shape::hexahedron,
          "0 01 1 12 2 23 3 03 04 15 26 37 4 45 5 56 6 67 7 47"}},
        {118, {Shape::tetrahedron, "0 01 1 12 2 02 03 13 23 3"}}};
      if (type > 80 && type < 90)
        refuse(
          "elements of type ",
          type,
          " are axisymmetric, but dealpw would solve a plane problem on them");

      // From 41 to 95, the tens tell the physics, and the units the shape.
      // Linear membranes have theirs the other way round.
      const auto found = orders.find(type == 71              ? 94 :
                                     type == 74              ? 91 :
                                     type > 40 && type < 100 ? type % 10 + 90 :
                                                               type);
      if (found == orders.end())
        refuse("elements of type ",
               type,
               " are not supported; save the mesh as .msh");
      return found->second;
    }


    class UnvReader
    {
    public:
      explicit UnvReader(const std::string_view text)
        : in(text)
      {
      }

      ElementMesh
      read()
      {
        in.with_place([&] {
          while (!in.at_end())
            if (in.next_word()[0] == '#')
              in.rest_of_line();
            else
              read_data_set();
        });
        for (const long label : systems_of_nodes)
          if (other_systems.count(label) > 0)
            refuse("its nodes are in the coordinate system ",
                   label,
                   " of dataset 2420, which is moved, turned or not Cartesian; "
                   "export them in the global one");
        if (mesh.groups.empty() && mesh.dimension() == 3)
          mesh.refuse_loose_faces();

        // A group's own number must not be taken for another's name.
        if (has_numbers_as_names)
          for (Group &group : mesh.groups)
            if (!group.name.empty())
              group.id.reset();
        return std::move(mesh);
      }

    private:
      void
      read_data_set()
      {
        in.expect("-1");
        const long number = in.integer();
        const bool has_groups =
          number == 2435 || number == 2452 || number == 2467 || number == 2477;
        if (number == 15 || number == 18 || number == 71 || number == 780 ||
            number == 781)
          refuse("the dataset ",
                 number,
                 " is of an old version; save the nodes as 2411 and the "
                 "elements as 2412");
        if (number == 164)
          read_units();
        if (number == 2420)
          return read_systems();
        if (number != 2411 && number != 2412 && !has_groups)
          {
            while (in.rest_of_line() != "-1")
              {
              }
            return;
          }
        for (long tag = in.integer(); tag != -1; tag = in.integer())
          if (has_groups)
            read_group(tag);
          else if (number == 2412)
            read_element(tag);
          else
            {
              systems_of_nodes.insert(in.integers(3)[0]);
              mesh.add_node(tag, in.position());
            }
      }

      void
      read_units()
      {
        in.at_end();
        in.rest_of_line();
        if (in.next_word() != "-1")
          mesh.unit = 1 / in.number({});
      }

      /** Each has a label, a type, a name, three axes and an origin. */
      void
      read_systems()
      {
        in.integer();
        in.rest_of_line();
        in.rest_of_line();
        for (long label = in.integer(); label != -1; label = in.integer())
          {
            bool is_plain = in.integers(2)[0] == 0;
            in.rest_of_line();
            in.rest_of_line();
            for (unsigned int i = 0; i < 12; ++i)
              is_plain =
                std::abs(in.number({}) - (i % 4 == 0 ? 1 : 0)) < 1e-12 &&
                is_plain;
            if (!is_plain)
              other_systems.insert(label);
          }
      }

      void
      read_element(const long tag)
      {
        const std::vector<long> head = in.integers(5);
        NodeOrder order = unv_node_order(head[0]);
        const Shape shape = order.shape;
        if (shape == Shape::line)
          in.integers(3); // a beam's orientation and cross sections
        element_of_tag[tag] = mesh.elements.size();

        // Salome appends the centers of the faces to a parabolic element.
        std::vector<long> nodes = in.integers(head[4]);
        const std::size_t n_listed = order.in_gmsh.size();
        if (shape == Shape::quadrilateral && n_listed == 8 && nodes.size() == 9)
          order.in_gmsh.push_back(8);
        else if (n_listed > topology_of(shape).n_corners &&
                 shape != Shape::line)
          nodes.resize(std::min(nodes.size(), n_listed));
        mesh.add_element(order, nodes);
      }

      void
      read_group(const long tag)
      {
        const long size = in.integers(7).back();
        in.at_end();
        const std::string name(in.rest_of_line());

        // As in dealii::GridIn, a name may be the id, and then the last wins.
        const std::optional<unsigned int> id = find_id(name, {});
        has_numbers_as_names = has_numbers_as_names || id;
        const unsigned int group = mesh.groups.size();
        mesh.groups.push_back(id ? Group{id, {}} : Group{id_number(tag), name});

        constexpr long element_code = 8;
        for (long n = size; n > 0; --n)
          if (const std::vector<long> member = in.integers(4);
              member[0] == element_code)
            {
              const auto element = element_of_tag.find(member[1]);
              // Gmsh numbers its points first, and writes no elements for them.
              if (!element_of_tag.empty() &&
                  member[1] < element_of_tag.begin()->first)
                continue;
              if (element == element_of_tag.end())
                refuse("a group has element ",
                       member[1],
                       ", which is missing",
                       hint_at_pyramids);
              mesh.join_group(element->second, group, id.has_value());
            }
      }

      Scanner in;
      ElementMesh mesh;
      std::map<long, std::size_t> element_of_tag;
      std::set<long> systems_of_nodes;
      std::set<long> other_systems;
      bool has_numbers_as_names = false;
    };
  } // namespace


  ElementMesh
  parse_unv(const std::string_view bytes)
  {
    return UnvReader(decode_text(bytes)).read();
  }
} // namespace dealpw::internal
