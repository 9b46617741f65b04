// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "base/points.h"
#include "io/meshes/formats.h"
#include "io/meshes/scanner.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::size_t stl_header_bytes = 84;
    constexpr std::size_t stl_triangle_bytes = 50;

    /** The number of triangles in the header of a binary file. */
    std::size_t
    stated_triangles(const std::string_view bytes)
    {
      return Scanner(bytes.substr(stl_header_bytes - 4),
                     Scanner::Encoding::little_endian)
        .integer({BinaryType::unsigned_integer, 4});
    }


    /** Make a facet of the last three vertices. */
    void
    add_triangle(Surface<3> &surface, const unsigned int id)
    {
      const unsigned int end = surface.vertices.size();
      surface.facets.push_back({{end - 3, end - 2, end - 1}});
      surface.boundary_ids.push_back(id);
    }


    Surface<3>
    parse_binary_stl(const std::string_view bytes)
    {
      if (bytes.size() < stl_header_bytes)
        refuse("is too short for an STL file; is it truncated?");
      const std::size_t room =
        (bytes.size() - stl_header_bytes) / stl_triangle_bytes;
      std::size_t count = stated_triangles(bytes);

      // Some programs leave the count at zero, and some pad the file.
      if (count == 0 &&
          stl_header_bytes + room * stl_triangle_bytes == bytes.size())
        count = room;
      if (count > room ||
          (count < room &&
           bytes.find_first_not_of(
             '\0', stl_header_bytes + count * stl_triangle_bytes) !=
             std::string_view::npos))
        refuse("the header of this binary STL file counts ",
               count,
               " triangles, but the file holds ",
               room,
               count > room ? "; is it truncated?" : "");

      Surface<3> surface;
      surface.vertices.reserve(3 * count);
      Scanner in(bytes, Scanner::Encoding::little_endian);
      in.with_place([&] {
        in.bytes(stl_header_bytes);
        for (std::size_t i = 0; i < count; ++i)
          {
            in.bytes(12); // the normal
            for (unsigned int v = 0; v < 3; ++v)
              surface.vertices.push_back(
                to_point<3>(in.position({BinaryType::floating_point, 4})));
            add_triangle(surface, 0);
            in.bytes(2); // a color, or nothing
          }
      });
      return surface;
    }


    Surface<3>
    parse_text_stl(const std::string_view text)
    {
      Scanner in(text);
      const auto accept = [&](const std::string_view keyword) {
        return lower_case(in.next_word()) == keyword && !in.word().empty();
      };
      const auto expect = [&](const std::string_view keyword) {
        if (!accept(keyword))
          in.unexpected(in_quotes(keyword), in.word());
      };
      // Some programs write "end loop" for "endloop".
      const auto expect_end = [&](const std::string &block) {
        expect(accept("end") ? block : "end" + block);
      };

      Surface<3> surface;
      const auto read_facet = [&] {
        // The normal of a degenerate facet may be no number, as in "-1.#IND".
        if (accept("normal"))
          for (unsigned int d = 0; d < 3; ++d)
            in.word();
        expect("outer");
        expect("loop");
        for (unsigned int v = 0; v < 3; ++v)
          {
            expect("vertex");
            surface.vertices.push_back(to_point<3>(in.position()));
          }
        expect_end("loop");
        expect_end("facet");
      };
      in.with_place([&] {
        for (unsigned int n_ids = 0; !in.at_end();)
          {
            expect("solid");
            std::string name(in.rest_of_line());
            name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
            const unsigned int id =
              name.empty() ?
                n_ids :
                surface.names.try_emplace(name, n_ids).first->second;
            n_ids = std::max(n_ids, id + 1);
            if (accept("color"))
              in.rest_of_line();
            while (accept("facet"))
              {
                read_facet();
                add_triangle(surface, id);
              }
            expect_end("solid");
            if (!in.next_word().empty())
              in.rest_of_line();
          }
      });
      return surface;
    }
  } // namespace


  Surface<3>
  parse_stl(const std::string_view bytes)
  {
    // The header of a binary file may begin with "solid" too.
    if (bytes.size() >= stl_header_bytes &&
        bytes.size() ==
          stl_header_bytes + stl_triangle_bytes * stated_triangles(bytes))
      return parse_binary_stl(bytes);

    // Some programs end a text with zeros.
    std::string text = decode_text(bytes);
    text.erase(text.find_last_not_of('\0') + 1);
    if (looks_binary(text) ||
        lower_case(text.substr(0, 4096)).find("solid") == std::string::npos)
      return parse_binary_stl(bytes);
    return parse_text_stl(text);
  }
} // namespace dealpw::internal
