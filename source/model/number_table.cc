// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "model/number_table.h"

namespace dealpw::internal
{
  namespace
  {
    using Cells = std::vector<std::string_view>;

    /** The parts between separators outside quotes, less the empty ones at both
     * ends. A run of spaces is one separator. */
    Cells
    cells_between(const std::string_view line, const char separator)
    {
      Cells cells;
      bool is_quoted = false;
      for (std::size_t i = 0, start = 0; i <= line.size(); ++i)
        if (i == line.size() || (line[i] == separator && !is_quoted))
          {
            std::string_view cell = trim(line.substr(start, i - start));
            if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
              cell = trim(cell.substr(1, cell.size() - 2));
            if (!cell.empty() || (separator != ' ' && !cells.empty()))
              cells.push_back(cell);
            start = i + 1;
          }
        else if (line[i] == '"')
          is_quoted = !is_quoted;
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }


    /** Beside another separator, a comma is a decimal mark. */
    Cells
    cells_of(const std::string_view line)
    {
      for (const char separator : {';', '|'})
        if (line.find(separator) != std::string_view::npos)
          return cells_between(line, separator);
      const Cells cells = cells_between(line, ',');
      const bool has_spaced_numbers =
        std::any_of(cells.begin(), cells.end(), [](const auto cell) {
          const std::size_t space = cell.find(' ');
          return space != std::string_view::npos &&
                 to_number(cell.substr(0, space));
        });
      return has_spaced_numbers || line.find(',') == std::string_view::npos ?
               cells_between(line, ' ') :
               cells;
    }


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


    std::string
    first_word(const std::string_view cell)
    {
      return lower_case(cell.substr(0, cell.find_first_of(" _([/")));
    }


    /** Refuse the header of a column that holds another quantity than `wanted`,
     * or has other units. */
    void
    check_meaning(const std::string_view cell, const std::string &wanted)
    {
      const auto is_any_of = [&](const std::vector<std::string> &words) {
        return std::count(words.begin(), words.end(), first_word(cell)) > 0;
      };
      const auto has = [&](const char *const part) {
        return lower_case(cell).find(part) != std::string::npos;
      };
      if (wanted == "im" &&
          is_any_of({"phase", "angle", "arg", "phi", "degrees", "delay"}))
        refuse("the header names a phase, but the table must hold the real and "
               "the imaginary part");
      if (wanted == "frequency" && (is_any_of({"omega", "ω", "angular"}) ||
                                    has("rad/s") || has("khz") || has("mhz")))
        refuse("the header has ",
               in_quotes(cell),
               ", but frequencies must be in Hz");
    }


    /** The place in `columns` that a header's cell names, if any. */
    std::optional<std::size_t>
    named_column(const std::string_view cell,
                 const std::vector<std::string> &columns)
    {
      std::string name = first_word(cell);
      const auto place = [&](const std::string &wanted) {
        return static_cast<std::size_t>(
          std::find(columns.begin(), columns.end(), wanted) - columns.begin());
      };
      if (place(std::string(cell)) < columns.size())
        return place(std::string(cell));
      if (name == "real" || name == "imag")
        name.resize(2);
      for (const auto &[alias, quantity] : {std::pair("vp", "speed"),
                                            {"velocity", "speed"},
                                            {"value", "speed"},
                                            {"rho", "density"},
                                            {"value", "density"},
                                            {"value", "absorption"}})
        if (name == alias && place(quantity) < columns.size())
          name = quantity;
      if (name == "depth" || name == "z")
        name = place("z") < columns.size() ? "z" : "y";
      return place(name) < columns.size() ? std::optional(place(name)) :
                                            std::nullopt;
    }


    class TableParser
    {
    public:
      void
      read_line(const std::string_view line)
      {
        const Cells cells = cells_of(before_comment(line));
        if (cells.empty() || cells[0].substr(0, 1) == "%" ||
            (order.empty() && !starts_the_rows(cells)))
          return;
        if (cells.size() != n_cells)
          {
            std::string names;
            for (const std::string &name : columns)
              names += (names.empty() ? " (" : ", ") + name;
            refuse("expected ",
                   n_cells,
                   " columns",
                   n_cells == columns.size() ? names + ')' : "",
                   ", but found ",
                   cells.size());
          }
        for (const std::size_t cell : order)
          add_number(cells[cell]);
      }

      std::vector<std::string> columns;
      std::vector<double> numbers = {};

      /** For each of the columns, the cell of a row that holds it. */
      std::vector<std::size_t> order = {};

      Cells header = {};
      std::size_t n_cells = 0;
      bool has_decimal_comma = false;
      bool has_decimal_point = false;

    private:
      /** A first row with a mistake in it must not pass for a title. */
      bool
      starts_the_rows(const Cells &cells)
      {
        const auto n_numbers = static_cast<std::size_t>(
          std::count_if(cells.begin(), cells.end(), number_in));
        if (n_numbers == 0 && cells.size() >= columns.size())
          header = cells;
        if (n_numbers == 0 ||
            (cells.size() != columns.size() && cells.size() != header.size() &&
             2 * n_numbers < cells.size() + (columns.empty() ? 0 : 1)))
          return false;

        const std::size_t n = columns.empty() ? cells.size() : columns.size();
        header.resize(header.size() == cells.size() ? header.size() : 0);
        constexpr std::size_t unknown = -1;
        order.assign(n, unknown);
        for (std::size_t cell = 0; cell < header.size(); ++cell)
          if (const auto column = named_column(header[cell], columns);
              column && std::exchange(order[*column], cell) != unknown)
            refuse("the header has two columns for ", columns[*column]);
        const bool names_all =
          std::count(order.begin(), order.end(), unknown) == 0;
        n_cells = names_all ? header.size() : n;
        std::size_t next = 0;
        for (std::size_t &cell : order)
          for (; cell == unknown; ++next)
            if (std::find(order.begin(), order.end(), next) == order.end())
              cell = next;
        for (std::size_t i = 0; i < columns.size() && !header.empty(); ++i)
          if (order[i] < header.size())
            check_meaning(header[order[i]], columns[i]);
        return true;
      }

      void
      add_number(const std::string_view cell)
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
        numbers.push_back(*number);
      }
    };
  } // namespace


  std::string_view
  before_comment(const std::string_view line)
  {
    const std::size_t start = line.find('#');
    if (start == std::string_view::npos)
      return line;
    for (const std::string_view error :
         {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"})
      if (line.substr(start, error.size()) == error)
        return line;
    return line.substr(0, start);
  }


  NumberTable::NumberTable(const std::string_view bytes,
                           const std::vector<std::string> &columns)
  {
    refuse_foreign_file(bytes);
    const std::string text = decode_text(bytes);
    if (looks_binary(text))
      refuse("is not a text file, as it holds control characters");

    TableParser parser{columns};
    std::size_t line = 1;
    try
      {
        for (std::string_view rest = text; !rest.empty(); ++line)
          parser.read_line(take_line(rest));
      }
    catch (const std::exception &)
      {
        in_context(join("line ", line), [] { throw; });
      }
    if (parser.numbers.empty())
      refuse("has no row of numbers");
    width = parser.order.size();
    numbers = std::move(parser.numbers);
  }


  NumberTable
  NumberTable::read(const std::filesystem::path &file,
                    const std::vector<std::string> &columns)
  {
    return in_context(file.string(),
                      [&] { return NumberTable(read_bytes(file), columns); });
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
