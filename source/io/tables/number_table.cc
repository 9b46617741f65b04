// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "io/tables/number_table.h"
#include "io/tables/table_header.h"
#include "io/tables/table_layout.h"
#include "io/tables/table_line.h"

namespace dealpw::internal
{
  namespace
  {
    std::optional<double>
    number_in(const std::string_view cell)
    {
      const std::size_t comma = cell.find(',');
      if (comma == std::string_view::npos)
        return to_number(cell);
      std::string with_point(cell);
      with_point[comma] = '.';
      const std::optional<double> number = to_number(with_point);
      if (number && cell.size() == comma + 4 && std::abs(*number) >= 1 &&
          std::abs(*number) < 1000)
        refuse("the comma in ",
               in_quotes(cell),
               " may mark decimals or thousands; write decimals with a point");
      return number;
    }


    /** Reads the cells of one table, which must agree on their decimal mark. */
    class CellReader
    {
    public:
      double
      operator()(const std::string_view cell)
      {
        const std::optional<double> number = number_in(cell);
        if (!number || !std::isfinite(*number))
          refuse(in_quotes(cell), " is not a finite number");
        has_decimal_comma |= cell.find(',') != std::string_view::npos;
        has_decimal_point |= cell.find('.') != std::string_view::npos;
        if (has_decimal_comma && has_decimal_point)
          refuse("with ",
                 in_quotes(cell),
                 ", numbers have both commas and points; write decimals with a "
                 "point, and no mark for thousands");
        return *number;
      }

    private:
      bool has_decimal_comma = false;
      bool has_decimal_point = false;
    };


    using Headings = std::vector<std::string>;

    /** NumberTable::doubt. Refuses coordinates in different units. */
    std::string
    doubt_on_units(const Headings &headings, const TableLayout &layout)
    {
      const Headings &columns = layout.columns;
      std::string doubt;
      std::optional<std::string> length;
      for (std::size_t c = 0; c < columns.size(); ++c)
        {
          const std::string unit = foreign_unit(headings[c]);
          if (columns[c].size() == 1 && columns[c] >= "x" &&
              (!unit.empty() || has_word(headings[c], "m")) &&
              std::exchange(length, unit).value_or(unit) != unit)
            refuse("the header has ",
                   in_quotes(headings[c]),
                   ", but all coordinates must have one unit");
          if (!unit.empty() && doubt.empty())
            doubt =
              join("has the column ",
                   in_quotes(headings[c]),
                   ". No unit is converted, so all other input must be in ",
                   unit,
                   " too");
        }
      for (const std::string &title : layout.titles())
        if (const std::string unit = foreign_unit(title);
            doubt.empty() && !unit.empty() &&
            (has_word(title, "unit") || has_word(title, "units")))
          doubt = join("says ",
                       in_quotes(title),
                       ". No unit is converted, so all other input must be in ",
                       unit,
                       " too");
      return doubt;
    }


    /** pandas heads columns without names 0, 1, ..., and writes all other
     * numbers with a point. */
    void
    refuse_numbered_header(std::string_view text)
    {
      const TableLine first(take_line(text), 1);
      bool is_header =
        !first.is_comment && first.cells.size() > 1 && !trim(text).empty();
      for (std::size_t i = 0; i < first.cells.size(); ++i)
        is_header = is_header && first.cells[i] == std::to_string(i);
      while (is_header && !text.empty())
        for (const std::string_view cell : TableLine(take_line(text), 0).cells)
          is_header =
            is_header && cell.find_first_of(".e") != std::string_view::npos;
      if (is_header)
        refuse("line 1: ",
               in_quotes(first.text),
               " may be a row, or number the columns; delete it, or write its "
               "numbers with a decimal point");
    }
  } // namespace


  NumberTable::NumberTable(const std::string_view bytes,
                           const std::vector<std::string> &columns,
                           const std::vector<std::string> &optional)
  {
    refuse_foreign_file(bytes);
    const std::string text = decode_text(bytes, Tabs::kept);
    if (looks_binary(text))
      refuse("is not a text file, as it holds control characters");

    refuse_numbered_header(text);
    const TableLayout layout(text, columns, optional);
    places = layout.places;
    for (std::size_t c = 0; c < places.size(); ++c)
      {
        const std::size_t place = places[c].value_or(-1);
        check_heading(headings.emplace_back(place < layout.headings.size() ?
                                              layout.headings[place] :
                                              ""),
                      layout.columns[c]);
      }
    for (std::size_t cell = 0; cell < layout.headings.size(); ++cell)
      if (std::count(places.begin(), places.end(), cell) == 0 &&
          layout.row().is_number(cell) && !is_label(layout.headings[cell]))
        unused.push_back(layout.headings[cell]);
    doubt = doubt_on_units(headings, layout);

    CellReader read_cell;
    std::size_t number = 1;
    try
      {
        for (std::string_view rest = text; !rest.empty(); ++number)
          if (const TableLine row(take_line(rest), number);
              number >= layout.row().number && !row.is_comment &&
              !row.cells.empty())
            {
              layout.check_width(row);
              for (const std::optional<std::size_t> &place : places)
                numbers.push_back(place ? read_cell(row.cells[*place]) : 0);
            }
      }
    catch (const std::exception &)
      {
        in_context(join("line ", number), [] { throw; });
      }
  }


  Position
  NumberTable::point(const std::size_t row, const unsigned int dimension) const
  {
    Position position{};
    for (unsigned int d = 0; d < dimension; ++d)
      position[d] = (*this)(row, d);
    return position;
  }


  std::vector<std::string>
  point_columns(const unsigned int dimension,
                const std::vector<std::string> &others)
  {
    std::vector<std::string> columns{"x", "y", "z"};
    columns.resize(dimension);
    columns.insert(columns.end(), others.begin(), others.end());
    return columns;
  }


  void
  refuse_foreign_file(const std::string_view bytes)
  {
    using namespace std::string_view_literals;
    struct Signature
    {
      std::string_view start;
      const char *kind;
      std::size_t offset = 0;
    };
    static const std::vector<Signature> signatures{
      {"MATLAB ", "a MATLAB file"},
      {"\x89HDF\r\n", "an HDF5 or NetCDF-4 file"},
      {"CDF\1", "a NetCDF file"},
      {"CDF\2", "a NetCDF file"},
      {"PK\3\4", "a zip archive, such as .npz or .xlsx"},
      {"\x1F\x8B\x08", "compressed with gzip"},
      {"\xFD\x37zXZ", "compressed with xz"},
      {"\xD0\xCF\x11\xE0", "an Excel or Word file"},
      {"\x89PNG", "a PNG picture"},
      {"\xFF\xD8\xFF", "a JPEG picture"},
      {"II*\0"sv, "a TIFF picture"},
      {"MM\0*"sv, "a TIFF picture"},
      {"%PDF", "a PDF document"},
      {"DICM", "a DICOM image", 128},
      {"n+1\0"sv, "a NIfTI image", 344},
      {"NRRD000", "a NRRD image"},
      {"# vtk DataFile", "a VTK file"},
      {"$MeshFormat", "a Gmsh mesh"},
      {"<?xml", "an XML file"},
      {"<!DOCTYPE html", "a web page"},
      {"<!doctype html", "a web page"},
      {"version https://git-lfs", "a Git LFS pointer in place of the data"},
      {"\x93NUMPY", "a NumPy array"}};
    for (const auto &[start, kind, offset] : signatures)
      if (bytes.size() > offset && bytes.substr(offset, start.size()) == start)
        refuse("is ", kind, ", which cannot be read here");
  }
} // namespace dealpw::internal
