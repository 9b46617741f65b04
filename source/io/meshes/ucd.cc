// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/meshes/formats.h"
#include "io/meshes/scanner.h"

namespace dealpw::internal
{
  ElementMesh
  parse_ucd(const std::string_view bytes)
  {
    static const std::map<std::string_view, std::pair<Shape, std::string_view>>
      layouts{{"pt", {Shape::point, "0"}},
              {"line", {Shape::line, "0 1"}},
              {"tri", {Shape::triangle, "0 1 2"}},
              {"quad", {Shape::quadrilateral, "0 1 2 3"}},
              {"tet", {Shape::tetrahedron, "0 1 2 3"}},
              {"hex", {Shape::hexahedron, "0 1 2 3 4 5 6 7"}},
              {"prism", {Shape::prism, "0 1 2 3 4 5"}},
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
          if (layouts.count(type) == 0)
            in.unexpected("a type of cell", type);
          const auto &[shape, layout] = layouts.at(type);
          Element &element =
            mesh.add_element(shape,
                             layout,
                             in.integers(topology_of(shape).n_corners));

          // deal.II gives interior faces the id -1, with or without its sign.
          if (id != -1 && id != 0xFFFFFFFF)
            element.groups = {mesh.numbered_group(id_number(id))};
        }
    });
    return mesh;
  }
} // namespace dealpw::internal
