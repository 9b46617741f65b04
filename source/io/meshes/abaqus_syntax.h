// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_abaqus_syntax_h
#define dealpw_io_meshes_abaqus_syntax_h

#include "geometry/elements.h"
#include "io/meshes/scanner.h"

// The parts of Abaqus' format that need no knowledge of the mesh.
namespace dealpw::internal::abaqus
{
  using Fields = std::vector<std::string>;

  /** A keyword with its options, and a way to read the data lines below it. */
  class Block
  {
  public:
    /** Read the keyword line. Refuses keywords that make, move or join nodes in
     * ways that are not read. */
    explicit Block(Scanner &in);

    /** The next data line, or nothing at the block's end. */
    Fields
    next_line();

    /** The same, with its continuation if it has fewer than `least` fields or
     * fills a line. */
    Fields
    next_record(std::size_t least);

    bool
    has(const std::string &name) const;

    /** The value of an option, or nothing. */
    std::string
    operator[](const std::string &name) const;

    /** In lower case, like the names of the options. */
    std::string keyword;

  private:
    Scanner &in;
    std::map<std::string, std::string> options;
    std::string_view line;
  };


  /** A rigid motion. */
  struct Motion
  {
    /** From the data lines of an *INSTANCE: a shift, and then a turn around an
     * axis through two points. */
    static Motion
    of_instance(Block &block);

    /** From those of a *SYSTEM: its origin, a point on its x axis, and one in
     * its plane of x and y. */
    static Motion
    of_system(Block &block);

    Position
    operator()(const Position &point) const;

    /** The images of the axes and of the origin. */
    std::array<Position, 3> axes{{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};
    Position origin{};
  };


  long
  integer(const std::string &field);

  /** The three numbers from a field on. A blank or missing one is zero. */
  Position
  position(const Fields &fields, std::size_t first);

  /** A node in a rectangular, cylindrical or spherical `system` (R, C or S), in
   * rectangular coordinates. */
  Position
  rectangular(const Position &node, const std::string &system);

  /** The number that follows `prefix` at the start of the text. */
  std::optional<unsigned int>
  number_after(std::string_view prefix, const std::string &text);

  /** The shape of a type in lower case, and its layout for
   * ElementMesh::add_element(). */
  std::pair<Shape, std::string_view>
  layout_of(const std::string &type);

  /** The number in Topology::sides() of the face S1, S2, ... */
  unsigned int
  side_number(Shape shape, const std::string &label);
} // namespace dealpw::internal::abaqus

#endif
