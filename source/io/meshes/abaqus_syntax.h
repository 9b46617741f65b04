// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_abaqus_syntax_h
#define dealpw_io_meshes_abaqus_syntax_h

#include <deal.II/base/symmetric_tensor.h>

#include "base/points.h"
#include "geometry/elements.h"
#include "io/meshes/scanner.h"

// The parts of the reader of Abaqus' format that need none of its state.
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

    dealii::Point<3>
    operator()(const dealii::Point<3> &point) const
    {
      return origin + point * axes;
    }

    /** The images of the axes and of the origin. */
    dealii::Tensor<2, 3> axes = dealii::unit_symmetric_tensor<3>();
    dealii::Point<3> origin;
  };


  long
  integer(const std::string &field);

  /** The three numbers from a field on. A blank or missing one is zero. */
  dealii::Point<3>
  position(const Fields &fields, std::size_t first);

  /** A node in a rectangular, cylindrical or spherical `system` (R, C or S), in
   * rectangular coordinates. */
  dealii::Point<3>
  rectangular(const dealii::Point<3> &node, const std::string &system);

  /** The number that follows `prefix` at the start of the text. */
  std::optional<unsigned int>
  number_after(std::string_view prefix, const std::string &text);

  /** For the name of a type of element, in lower case. */
  const NodeOrder &
  node_order_of(const std::string &type);

  /** The number in Topology::sides() of the face S1, S2, ... */
  unsigned int
  side_number(Shape shape, const std::string &label);

  /** The format marks no end, so a file that ends among its elements may have
   * lost some. */
  void
  refuse_if_cut(const ElementMesh &mesh, bool is_from_gmsh);
} // namespace dealpw::internal::abaqus

#endif
