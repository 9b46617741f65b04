// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/physics/transformations.h>

#include <algorithm>
#include <cmath>

#include "io/meshes/abaqus_syntax.h"

namespace dealpw::internal::abaqus
{
  namespace
  {
    dealii::Tensor<1, 3>
    normalized(const dealii::Tensor<1, 3> &x)
    {
      if (!(x.norm() > 0))
        refuse("the points do not define an axis");
      return x / x.norm();
    }


    double
    number_in(const std::string &field)
    {
      const std::optional<double> value = to_number(field);
      if (!value)
        refuse("expected a number, but found ", in_quotes(field));
      return *value;
    }
  } // namespace


  Block::Block(Scanner &in)
    : in(in)
  {
    // After a comma, the options go on in the next line, unless that holds
    // data.
    std::string head(in.rest_of_line());
    while (head.back() == ',' && !in.at_end())
      {
        const std::string next = lower_case(Scanner(in).rest_of_line());
        const std::string first = next.substr(0, next.find(','));
        if (next[0] == '*' ||
            (next.find('=') == std::string::npos && first != "generate" &&
             first != "internal" && first != "unsorted"))
          break;
        head += in.rest_of_line();
      }
    const Fields fields = split(head, ',');
    keyword = lower_case(fields.at(0));
    for (const std::string &field : fields)
      {
        const std::size_t sign = std::min(field.find('='), field.size());
        options[lower_case(trim(field.substr(0, sign)))] =
          unquoted(field.substr(std::min(sign + 1, field.size())));
      }

    if (keyword == "*include" || has("input"))
      refuse("other files cannot be included; join them into one");
    static const std::set<std::string> unread{"*ngen",
                                              "*nfill",
                                              "*ncopy",
                                              "*nmap",
                                              "*elgen",
                                              "*elcopy",
                                              "*tie",
                                              "*import",
                                              "*imperfection",
                                              "*model change",
                                              "*symmetric model generation"};
    if (unread.count(keyword) > 0 ||
        (keyword == "*surface" && (has("combine") || has("crop"))) ||
        (keyword == "*instance" && !has("part")))
      refuse(in_quotes(head),
             " is not supported; write the mesh with all its nodes and "
             "elements, and with shared nodes");
  }


  Fields
  Block::next_line()
  {
    while (!in.at_end() && in.next_word().substr(0, 2) == "**")
      in.rest_of_line();
    if (in.at_end() || in.next_word()[0] == '*')
      return {};
    line = in.rest_of_line();
    return split(line, ',');
  }


  Fields
  Block::next_record(const std::size_t least)
  {
    Fields fields = next_line();
    for (Fields more = fields; !more.empty() && line.back() == ',' &&
                               (fields.size() < least || more.size() == 16);)
      {
        more = next_line();
        fields.insert(fields.end(), more.begin(), more.end());
      }
    return fields;
  }


  bool
  Block::has(const std::string &name) const
  {
    return options.count(name) > 0;
  }


  std::string
  Block::operator[](const std::string &name) const
  {
    return has(name) ? options.at(name) : "";
  }


  Motion
  Motion::of_instance(Block &block)
  {
    Motion motion;
    motion.origin = position(block.next_line(), 0);
    const Fields turn = block.next_line();
    const double angle = position(turn, 6)[0] * pi / 180;
    if (angle == 0)
      return motion;

    const dealii::Point<3> pivot = position(turn, 0);
    const dealii::Tensor<2, 3> rotation =
      dealii::Physics::Transformations::Rotations::rotation_matrix_3d(
        normalized(position(turn, 3) - pivot), angle);
    return {dealii::transpose(rotation),
            pivot + rotation * (motion.origin - pivot)};
  }


  Motion
  Motion::of_system(Block &block)
  {
    Motion motion;
    const Fields first = block.next_line();
    const Fields second = block.next_line();
    motion.origin = position(first, 0);
    if (first.size() <= 3)
      return motion;

    // Without a third point, the z axis stays.
    dealii::Tensor<2, 3> &axes = motion.axes;
    const auto along = position(first, 3) - motion.origin;
    if (!second.empty())
      axes[2] = normalized(
        cross_product_3d(along, position(second, 0) - motion.origin));
    axes[1] = normalized(cross_product_3d(axes[2], along));
    axes[0] = cross_product_3d(axes[1], axes[2]);
    return motion;
  }


  long
  integer(const std::string &field)
  {
    return whole_number(number_in(field));
  }


  dealii::Point<3>
  position(const Fields &fields, const std::size_t first)
  {
    Position result{};
    for (std::size_t d = 0; d < 3 && first + d < fields.size(); ++d)
      if (!fields[first + d].empty())
        result[d] = number_in(fields[first + d]);
    return to_point<3>(checked_position(result));
  }


  dealii::Point<3>
  rectangular(const dealii::Point<3> &node, const std::string &system)
  {
    const std::string kind = lower_case(system);
    if (kind.empty() || kind == "r")
      return node;
    if (kind != "c" && kind != "s")
      refuse("nodes in the system ", in_quotes(system), " are not supported");
    const double azimuth = node[1] * pi / 180;
    const double elevation = kind == "s" ? node[2] * pi / 180 : 0;
    const double radius = node[0] * std::cos(elevation);
    return {radius * std::cos(azimuth),
            radius * std::sin(azimuth),
            kind == "s" ? node[0] * std::sin(elevation) : node[2]};
  }


  std::optional<unsigned int>
  number_after(const std::string_view prefix, const std::string &text)
  {
    if (text.rfind(prefix, 0) != 0)
      return {};
    const std::string rest = text.substr(prefix.size());
    return find_id(rest.substr(0, rest.find_first_not_of("0123456789")), {});
  }


  const NodeOrder &
  node_order_of(const std::string &type)
  {
    const auto starts_with = [&](const char *const prefix) {
      return type.rfind(prefix, 0) == 0;
    };
    if (type.find("ax") != std::string::npos)
      refuse(
        "elements of type ",
        in_quotes(type),
        " are axisymmetric, but dealpw would solve a plane problem on them");

    // A type's name ends in its number of nodes and some letters: "c3d8r".
    std::size_t start = type.find_first_of("0123456789");
    if (start < type.size() && type[start + 1] == 'd')
      start += 2;
    const unsigned int n =
      starts_with("stri65") ? 6 :
      start < type.size()   ? number_after("", type.substr(start)).value_or(0) :
                              0;

    using Orders = std::map<unsigned int, NodeOrder>;
    static const Orders lines{{2, {Shape::line, 2}},
                              {3, {Shape::line, "0 01 1"}},
                              {21, {Shape::line, 2}},
                              {31, {Shape::line, 2}},
                              {22, {Shape::line, "0 01 1"}},
                              {32, {Shape::line, "0 01 1"}},
                              {33, {Shape::line, 2}}};
    static const Orders surfaces{{3, {Shape::triangle, 3}},
                                 {4, {Shape::quadrilateral, 4}},
                                 {6, {Shape::triangle, 6}},
                                 {8, {Shape::quadrilateral, 8}},
                                 {9, {Shape::quadrilateral, 9}}};
    static const Orders solids{
      {4, {Shape::tetrahedron, 4}},
      {5, {Shape::pyramid, 5}},
      {6, {Shape::prism, 6}},
      {8, {Shape::hexahedron, 8}},
      {10, {Shape::tetrahedron, 10}},
      {15, {Shape::prism, 15}},
      {20, {Shape::hexahedron, 20}},
      {27,
       {Shape::hexahedron,
        "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37 01234567 0123 "
        "4567 0145 1256 2367 0347"}}};
    const Orders &orders =
      type.find("c3d") != std::string::npos || starts_with("sc") ? solids :
      starts_with("t") || starts_with("b") || starts_with("r2d") ||
          starts_with("acin2d") || starts_with("asi2") ||
          type.find("1d") != std::string::npos ?
                                                                   lines :
                                                                   surfaces;
    if (orders.count(n) == 0 || starts_with("cin") || starts_with("ccl"))
      refuse("elements of type ", in_quotes(type), " are not supported");
    return orders.at(n);
  }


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
} // namespace dealpw::internal::abaqus
