// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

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
        .integer({NumberType::unsigned_integer, 4});
    }


    StlFile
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

      StlFile file;
      file.ids.resize(count);
      file.corners.reserve(3 * count);
      Scanner in(bytes, Scanner::Encoding::little_endian);
      in.with_place([&] {
        in.bytes(stl_header_bytes);
        for (std::size_t i = 0; i < count; ++i)
          {
            in.bytes(12); // the normal
            for (unsigned int v = 0; v < 3; ++v)
              file.corners.push_back(
                in.position({NumberType::floating_point, 4}));
            in.bytes(2); // a color, or nothing
          }
      });
      return file;
    }


    class TextStlReader
    {
    public:
      explicit TextStlReader(const std::string_view text)
        : in(text)
      {
      }

      StlFile
      read()
      {
        in.with_place([&] {
          while (!in.at_end())
            read_solid();
        });
        return std::move(file);
      }

    private:
      /** Read the next word if it is this one, in either case. */
      bool
      accept(const std::string_view keyword)
      {
        if (lower_case(in.next_word()) != keyword)
          return false;
        in.word();
        return true;
      }

      void
      expect(const std::string_view keyword)
      {
        if (!accept(keyword))
          in.unexpected(in_quotes(keyword), in.word());
      }

      /** Some programs write "end loop" for "endloop". */
      void
      expect_end(const std::string &block)
      {
        expect(accept("end") ? block : "end" + block);
      }

      void
      read_solid()
      {
        expect("solid");
        std::string name(in.rest_of_line());
        name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
        const unsigned int id =
          name.empty() ? n_ids :
                         file.names.try_emplace(name, n_ids).first->second;
        n_ids = std::max(n_ids, id + 1);

        if (accept("color"))
          in.rest_of_line();
        while (accept("facet"))
          {
            read_facet();
            file.ids.push_back(id);
          }
        expect_end("solid");
        if (!in.next_word().empty())
          in.rest_of_line();
      }

      void
      read_facet()
      {
        // The normal of a degenerate facet may be no number, as in "-1.#IND".
        if (accept("normal"))
          for (unsigned int d = 0; d < 3; ++d)
            in.word();
        expect("outer");
        expect("loop");
        for (unsigned int v = 0; v < 3; ++v)
          {
            expect("vertex");
            file.corners.push_back(in.position());
          }
        expect_end("loop");
        expect_end("facet");
      }

      Scanner in;
      StlFile file;
      unsigned int n_ids = 0;
    };
  } // namespace


  StlFile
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
    return TextStlReader(text).read();
  }
} // namespace dealpw::internal
