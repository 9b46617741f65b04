// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "io/meshes/formats.h"
#include "io/meshes/vtk_arrays.h"

namespace dealpw::internal
{
  namespace
  {
    const NodeOrder &
    vtk_node_order(const long type)
    {
      static const std::map<long, NodeOrder> orders{
        {1, {Shape::point, 1}},
        {3, {Shape::line, 2}},
        {5, {Shape::triangle, 3}},
        {8, {Shape::quadrilateral, "0 1 3 2"}},
        {9, {Shape::quadrilateral, 4}},
        {10, {Shape::tetrahedron, 4}},
        {11, {Shape::hexahedron, "0 1 3 2 4 5 7 6"}},
        {12, {Shape::hexahedron, 8}},
        {13, {Shape::prism, 6}},
        {14, {Shape::pyramid, 5}},
        {21, {Shape::line, 3}},
        {22, {Shape::triangle, 6}},
        {23, {Shape::quadrilateral, 8}},
        {24, {Shape::tetrahedron, 10}},
        {25, {Shape::hexahedron, 20}},
        {26, {Shape::prism, 15}},
        {27, {Shape::pyramid, 13}},
        {28, {Shape::quadrilateral, 9}},
        {29, {Shape::hexahedron, 27}},
        {32, {Shape::prism, 18}}};
      if (orders.count(type) == 0)
        refuse("cells of VTK's type ",
               type,
               " are not supported; save the mesh as .msh");
      return orders.at(type);
    }


    /** VTK's types whose cells have any number of nodes. */
    constexpr long vtk_points = 2;
    constexpr long vtk_polyline = 4;
    constexpr long vtk_strip = 6;
    constexpr long vtk_polygon = 7;

    /** The elements that a cell consists of. */
    void
    add_vtk_cell(long type, const std::vector<long> &nodes, ElementMesh &mesh)
    {
      if (type == vtk_polygon && nodes.size() > 4)
        refuse("has a polygon of ",
               nodes.size(),
               " corners; cut the polygons into triangles");
      if (type == vtk_polygon)
        type = nodes.size() == 4 ? 9 : 5;
      const bool is_chain =
        type == vtk_points || type == vtk_polyline || type == vtk_strip;
      const NodeOrder &order = vtk_node_order(is_chain ? type - 1 : type);
      const auto size =
        static_cast<long>(is_chain ? order.in_gmsh.size() : nodes.size());
      for (long first = 0; first + size <= static_cast<long>(nodes.size());
           ++first)
        mesh.add_element(order,
                         {nodes.begin() + first, nodes.begin() + first + size});
    }


    class LegacyVtkReader
    {
    public:
      explicit LegacyVtkReader(const std::string_view content)
        : in(content)
      {
      }

      VtkArrays
      read()
      {
        in.with_place([&] {
          if (in.at_end() || in.rest_of_line().rfind("# vtk DataFile", 0) != 0)
            refuse("a VTK file starts with '# vtk DataFile'");
          in.rest_of_line();
          if (const std::string word = keyword(); word == "binary")
            in.encoding = Scanner::Encoding::big_endian;
          else if (word != "ascii")
            in.unexpected("ASCII or BINARY", word);
          in.expect("DATASET");
          if (const std::string kind = keyword();
              kind != "unstructured_grid" && kind != "polydata")
            in.unexpected("UNSTRUCTURED_GRID or POLYDATA", kind);
          while (!in.at_end())
            read_section(keyword());
        });
        return std::move(arrays);
      }

    private:
      std::string
      keyword()
      {
        return lower_case(in.word());
      }

      long
      count()
      {
        return id_number(in.text_integer());
      }

      /** The numbers that follow the current line. */
      std::vector<double>
      values(long n, const BinaryType type)
      {
        if (in.encoding != Scanner::Encoding::text)
          in.rest_of_line();
        std::vector<double> result;
        for (; n > 0; --n)
          result.push_back(in.number(type));
        if (in.next_word() == "METADATA")
          for (in.skip_past("METADATA"), in.rest_of_line();
               !in.rest_of_line().empty();)
            {
            }
        return result;
      }

      /** The same after the name of their type. */
      std::vector<double>
      typed_values(const long n)
      {
        return values(n, vtk_number_type(in.word()));
      }

      void
      read_cells()
      {
        const long n_cells = count();
        const long n_entries = count();
        if (in.next_word() == "OFFSETS")
          {
            in.word();
            const std::vector<double> offsets = typed_values(n_cells);
            for (std::size_t i = 1; i < offsets.size(); ++i)
              arrays.offsets.push_back(
                offsets[i] + static_cast<double>(arrays.connectivity.size()));
            in.expect("CONNECTIVITY");
            for (const double node : typed_values(n_entries))
              arrays.connectivity.push_back(node);
            return;
          }

        // deal.II's own files do not always state the right number of entries.
        if (in.encoding != Scanner::Encoding::text)
          in.rest_of_line();
        for (long cell = 0; cell < n_cells; ++cell)
          {
            for (long n = in.integer(); n > 0; --n)
              arrays.connectivity.push_back(in.number({}));
            arrays.offsets.push_back(
              static_cast<double>(arrays.connectivity.size()));
          }
      }

      void
      keep_if_ids(const std::string_view name, std::vector<double> numbers)
      {
        if (is_cell_data && is_name_of_ids(name))
          arrays.ids = std::move(numbers);
      }

      void
      read_scalars()
      {
        const std::string_view name = in.word();
        const BinaryType type = vtk_number_type(in.word());
        const long width = in.next_word() == "LOOKUP_TABLE" ? 1 : count();
        in.expect("LOOKUP_TABLE");
        in.word();
        keep_if_ids(name, values(n_tuples * width, type));
      }

      void
      read_field()
      {
        in.word();
        for (long n = count(); n > 0; --n)
          {
            const std::string_view name = in.word();
            const long width = count();
            keep_if_ids(name, typed_values(width * count()));
          }
      }

      void
      read_section(const std::string &section)
      {
        static const std::map<std::string, long> widths{{"vectors", 3},
                                                        {"normals", 3},
                                                        {"tensors", 9},
                                                        {"global_ids", 1},
                                                        {"pedigree_ids", 1}};
        static const std::map<std::string, double> polydata_types{
          {"vertices", vtk_points},
          {"lines", vtk_polyline},
          {"triangle_strips", vtk_strip},
          {"polygons", vtk_polygon}};
        constexpr BinaryType color{BinaryType::unsigned_integer, 1};
        if (section == "points")
          arrays.points = typed_values(3 * count());
        else if (section == "cells")
          read_cells();
        else if (polydata_types.count(section) > 0)
          {
            read_cells();
            arrays.types.resize(arrays.offsets.size(),
                                polydata_types.at(section));
          }
        else if (section == "cell_types")
          arrays.types = values(count(), {});
        else if (section == "cell_data" || section == "point_data")
          {
            is_cell_data = section == "cell_data";
            n_tuples = count();
          }
        else if (section == "scalars")
          read_scalars();
        else if (section == "field")
          read_field();
        else if (widths.count(section) > 0)
          {
            in.word();
            typed_values(widths.at(section) * n_tuples);
          }
        else if (section == "lookup_table" || section == "color_scalars")
          {
            in.word();
            values(count() * (section[0] == 'l' ? 4 : n_tuples), color);
          }
        else
          in.unexpected("a keyword of VTK", section);
      }

      Scanner in;
      VtkArrays arrays;
      bool is_cell_data = false;
      long n_tuples = 0;
    };
  } // namespace


  bool
  is_name_of_ids(const std::string_view name)
  {
    return name == "MaterialID" || name == "CellEntityIds" ||
           name == "gmsh:physical";
  }


  BinaryType
  vtk_number_type(const std::string_view name)
  {
    static const std::map<std::string, std::string> legacy_names{
      {"char", "int8"},
      {"unsigned_char", "uint8"},
      {"short", "int16"},
      {"unsigned_short", "uint16"},
      {"int", "int32"},
      {"vtkidtype", "int32"},
      {"unsigned_int", "uint32"},
      {"long", "int64"},
      {"unsigned_long", "uint64"},
      {"float", "float32"},
      {"double", "float64"}};
    std::string key = lower_case(name);
    if (legacy_names.count(key) > 0)
      key = legacy_names.at(key);
    else if (key.rfind("vtktype", 0) == 0)
      key.erase(0, 7);
    for (const unsigned int bytes : {1, 2, 4, 8})
      if (key == join("int", 8 * bytes))
        return {BinaryType::signed_integer, bytes};
      else if (key == join("uint", 8 * bytes))
        return {BinaryType::unsigned_integer, bytes};
      else if (key == join("float", 8 * bytes) && bytes >= 4)
        return {BinaryType::floating_point, bytes};
    refuse("arrays of the type ", in_quotes(name), " are not supported");
  }


  ElementMesh
  VtkArrays::to_elements() const
  {
    if (points.size() % 3 != 0 || types.size() != offsets.size() ||
        (!ids.empty() && ids.size() != types.size()) ||
        (!offsets.empty() &&
         offsets.back() != static_cast<double>(connectivity.size())))
      refuse("the lengths of its arrays do not agree; is the file truncated?");

    ElementMesh mesh;
    for (std::size_t i = 0; i < points.size(); i += 3)
      mesh.add_node(static_cast<long>(i / 3),
                    checked_position(
                      {{points[i], points[i + 1], points[i + 2]}}));
    long next = 0;
    for (std::size_t cell = 0; cell < types.size(); ++cell)
      {
        std::vector<long> nodes;
        for (const long end = std::min(whole_number(offsets[cell]),
                                       static_cast<long>(connectivity.size()));
             next < end;
             ++next)
          nodes.push_back(whole_number(connectivity[next]));
        std::size_t element = mesh.elements.size();
        add_vtk_cell(whole_number(types[cell]), nodes, mesh);
        for (; element < mesh.elements.size() && !ids.empty() &&
               whole_number(ids[cell]) >= 0;
             ++element)
          mesh.join_group(element,
                          mesh.numbered_group(
                            id_number(whole_number(ids[cell]))),
                          false);
      }
    return mesh;
  }


  ElementMesh
  parse_vtk(const std::string_view bytes)
  {
    std::string_view head = bytes;
    take_line(head);
    take_line(head);
    if (lower_case(trim(take_line(head))) == "binary")
      return LegacyVtkReader(bytes).read().to_elements();
    return LegacyVtkReader(decode_text(bytes)).read().to_elements();
  }
} // namespace dealpw::internal
