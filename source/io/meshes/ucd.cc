// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/meshes/formats.h"
#include "io/meshes/scanner.h"

namespace dealpw::internal
{
  ElementMesh
  parse_ucd(const std::string_view bytes)
  {
    static const std::map<std::string_view, NodeOrder> orders{
      {"pt", {Shape::point, 1}},
      {"line", {Shape::line, 2}},
      {"tri", {Shape::triangle, 3}},
      {"quad", {Shape::quadrilateral, 4}},
      {"tet", {Shape::tetrahedron, 4}},
      {"hex", {Shape::hexahedron, 8}},
      {"prism", {Shape::prism, 6}},
      {"pyr", {Shape::pyramid, "4 0 1 2 3"}}};

    const std::string text = decode_text(bytes);
    Scanner in(text);
    ElementMesh mesh;
    in.with_place([&] {
      while (in.next_word().substr(0, 1) == "#")
        {
          in.at_end();
          in.rest_of_line();
        }
      const std::vector<long> counts = in.integers(5);
      for (long n = counts[0]; n > 0; --n)
        {
          const long tag = in.integer();
          mesh.add_node(tag, in.position());
        }
      for (long n = counts[1]; n > 0; --n)
        {
          const long id = in.integers(2)[1];
          const std::string_view type = in.word();
          if (orders.count(type) == 0)
            in.unexpected("a type of cell", type);
          const NodeOrder &order = orders.at(type);
          Element &element = mesh.add_element(
            order, in.integers(static_cast<long>(order.in_gmsh.size())));

          // deal.II gives interior faces the id -1, with or without its sign.
          if (id != -1 && id != 0xFFFFFFFF)
            element.groups = {mesh.numbered_group(id_number(id))};
        }
    });
    return mesh;
  }
} // namespace dealpw::internal
