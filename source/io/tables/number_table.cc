// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "base/text.h"
#include "io/tables/number_table.h"
#include "io/tables/table_header.h"
#include "io/tables/table_line.h"

namespace dealpw::internal
{
  namespace
  {
    using Headings = std::vector<std::string>;

    /** The headings in a line, each above its cell of `row`; or none if they do
     * not fit. */
    Headings
    headings_over(const TableLine &line, const TableLine &row)
    {
      // Between spaces, a unit stands apart from its name.
      Headings headings;
      long depth = 0;
      for (const std::string_view cell : line.cells)
        {
          if (line.separator == ' ' && !headings.empty() &&
              (depth > 0 || cell.find_first_of("([") == 0))
            headings.back().append(" ").append(cell);
          else if (!headings.empty() || cell.empty() || cell.back() != ':')
            headings.emplace_back(cell);
          for (const char c : cell)
            depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
        }

      // The row labels of pandas and of R have no heading.
      const std::size_t least = row.n_cells_without_notes();
      if (headings.size() + 1 == least && !line.is_comment &&
          (line.text[0] == '\t' || row.text[0] == '"'))
        headings.emplace(headings.begin());
      const bool may_be_longer = line.separator != ' ' &&
                                 line.separator == row.separator &&
                                 !line.is_comment;
      return headings.size() >= least &&
                 (headings.size() <= row.cells.size() || may_be_longer) ?
               headings :
               Headings();
    }


    /** Where the rows of a table start, and where each column is in them. */
    class TableLayout
    {
    public:
      /** The arguments are those of NumberTable. The text must outlive this. */
      TableLayout(std::string_view text,
                  Headings given_columns,
                  Headings given_optional)
        : columns(std::move(given_columns))
        , optional(std::move(given_optional))
        , n_required(std::max<std::size_t>(1, columns.size() - optional.size()))
      {
        for (std::size_t number = 1;
             !text.empty() && (lines.empty() || !is_plain_row(lines.back()));
             ++number)
          if (const TableLine line(take_line(text), number);
              !line.cells.empty())
            lines.push_back(line);
        find_header();
        if (first_row == lines.size())
          refuse("has no row of numbers");
        in_context(join("line ", row().number), [&] { place_columns(); });

        // A header settles the order of the columns, but may not tell the unit.
        const bool is_in_doubt =
          n_named < n_required ||
          (columns[0] == "frequency" && !has_word(listed(headings), "hz"));
        for (std::size_t i = 0; i < first_row; ++i)
          {
            titles.emplace_back(lines[i].text);
            if (is_in_doubt && i != header_line)
              check_title(titles[i],
                          n_named < n_required ? present_columns() :
                                                 std::vector{columns[0]});
          }
      }

      const TableLine &
      row() const
      {
        return lines[first_row];
      }

      /** Refuse a row that lacks cells, or has further numbers. */
      void
      check_width(const TableLine &line) const
      {
        if (line.cells.size() < least_cells ||
            (line.cells.size() > most_cells &&
             line.n_cells_without_notes() > most_cells))
          refuse("expected ",
                 most_cells,
                 " columns like the first row, but found ",
                 line.cells.size());
      }

      Headings columns;

      /** The lines above the first row. */
      std::vector<std::string> titles;

      /** One for each cell of a row, or none. */
      Headings headings;

      /** For each column, its cell. */
      std::vector<std::optional<std::size_t>> places;

    private:
      /** Whether the line can hardly be a title. */
      bool
      is_plain_row(const TableLine &line) const
      {
        const std::size_t size = line.cells.size();
        const std::size_t n = line.is_data() ? line.n_numbers() : 0;
        const bool has_run =
          n > 1 && (line.n_numbers(0, n) == n || line.n_numbers(size - n) == n);
        return n >= n_required && (2 * n > size || has_run);
      }

      /** Of the lines that fit the row below them, take the one that names the
       * most columns. */
      void
      find_header()
      {
        // A first row with a mistake in it must not pass for a title.
        const auto may_be_row = [&](const TableLine &line) {
          return is_plain_row(line) ||
                 (line.is_data() && (line.cells.size() == n_required ||
                                     line.cells.size() == columns.size() ||
                                     2 * line.n_numbers() > line.cells.size()));
        };
        first_row =
          std::find_if(lines.begin(), lines.end(), may_be_row) - lines.begin();

        std::size_t next_row = lines.size();
        for (std::size_t i = lines.size(); i-- > 0 && !columns.empty();)
          if (lines[i].is_data())
            next_row = i;
          else if (next_row < lines.size() &&
                   (!lines[i].is_comment || lines[i].n_numbers() == 0))
            {
              const auto own = headings_over(lines[i], lines[next_row]);
              const auto found = find_columns(own, columns);
              const std::size_t n =
                found.size() -
                std::count(found.begin(), found.end(), std::nullopt);
              const bool has_other_names =
                headings.empty() && !lines[i].is_comment &&
                next_row <= first_row &&
                own.size() == lines[next_row].cells.size() &&
                own.size() >= n_required;
              if (n > n_named || has_other_names)
                std::tie(headings, places, n_named, header_line, first_row) =
                  std::tuple(own, found, n, i, next_row);
            }

        // The lines between the header and the rows hold units.
        for (std::size_t i = header_line + 1;
             !headings.empty() && i < first_row;
             ++i)
          if (const auto &units = lines[i].cells;
              units.size() == headings.size() ||
              (units.size() < headings.size() && !lines[i].is_comment))
            for (std::size_t cell = 0; cell < units.size(); ++cell)
              headings[cell] += join(" (", units[cell], ')');
      }

      /** The cells of the first row that no column has, and that hold no label.
       */
      std::vector<std::size_t>
      free_cells() const
      {
        std::vector<std::size_t> cells;
        const std::size_t end =
          std::min(row().cells.size(),
                   std::max(columns.size(), row().n_cells_without_notes()));
        for (std::size_t cell = 0; cell < end; ++cell)
          {
            const bool is_skipped =
              headings.empty() ?
                cells.empty() && row().cells[cell].empty() :
                cell >= headings.size() ||
                  (headings.size() > n_required && is_label(headings[cell]));
            if (!is_skipped &&
                std::count(places.begin(), places.end(), cell) == 0)
              cells.push_back(cell);
          }
        return cells;
      }

      /** Give the columns that the header does not name the free cells. */
      void
      place_columns()
      {
        places.resize(columns.size());
        if (columns.empty())
          {
            if (first_row > 0 && !lines[first_row - 1].is_comment &&
                lines[first_row - 1].cells[0].empty())
              headings = headings_over(lines[first_row - 1], row());
            columns.resize(row().cells.size());
            columns.resize(free_cells().size());
            if (columns.empty())
              refuse("by the header, all columns only label the rows");
            places.resize(columns.size());
          }
        const std::vector<std::size_t> free = free_cells();

        // Of the optional columns, only leading ones need no name, and only if
        // all have room.
        const bool has_room =
          free.size() + n_named >= columns.size() && !free.empty() &&
          std::all_of(places.begin(), places.end(), [&](const auto &place) {
            return !place || place > free[0];
          });
        std::size_t n_placed = 0;
        for (std::size_t c = 0; c < columns.size(); ++c)
          if (!places[c] &&
              (std::count(optional.begin(), optional.end(), columns[c]) == 0 ||
               (has_room && c < optional.size() && columns[c] == optional[c])))
            {
              places[c] =
                n_placed < free.size() ? free[n_placed] : row().cells.size();
              ++n_placed;
            }

        const std::vector<std::string> present = present_columns();
        const std::size_t end =
          std::max_element(places.begin(), places.end())->value_or(0) + 1;
        if (end > row().cells.size() ||
            (n_placed > 0 && n_placed < free.size() &&
             free[n_placed] < row().n_cells_without_notes()))
          refuse("expected ",
                 present.size(),
                 " columns (",
                 listed(present),
                 "), but found ",
                 std::min(free.size() + n_named, row().cells.size()));

        // A title may have as many words as there are columns.
        auto used = places;
        used.erase(std::remove(used.begin(), used.end(), std::nullopt),
                   used.end());
        if (n_named > 0 && n_placed > 0 &&
            !std::is_sorted(used.begin(), used.end()) &&
            (lines[header_line].is_comment ||
             lines[header_line].separator == ' '))
          refuse(
            in_quotes(lines[header_line].text),
            " above it may be a title or a header; name all of the columns ",
            listed(present));

        const bool keeps_gaps = !headings.empty() && row().separator != ' ' &&
                                row().separator != '\t';
        least_cells =
          keeps_gaps ? end : std::max(end, row().n_cells_without_notes());
        most_cells = keeps_gaps ? headings.size() : least_cells;
      }

      /** The names of the columns that have a place. */
      Headings
      present_columns() const
      {
        std::vector<std::string> names;
        for (std::size_t c = 0; c < columns.size(); ++c)
          if (places[c])
            names.push_back(columns[c]);
        return names;
      }

      Headings optional;
      std::size_t n_required;

      /** Those that are not empty, up to the first plain row. */
      std::vector<TableLine> lines;
      std::size_t header_line = -1;
      std::size_t first_row = 0;
      std::size_t n_named = 0;

      /** The range of a row's cells, without its notes. */
      std::size_t least_cells = 0;
      std::size_t most_cells = 0;
    };


    /** Reads the cells of one table, which must agree on their decimal mark. */
    class CellReader
    {
    public:
      double
      operator()(const std::string_view cell)
      {
        const std::optional<double> number = number_in(cell);
        const std::size_t comma = cell.find(',');
        if (number && comma != std::string_view::npos &&
            cell.size() == comma + 4 && std::abs(*number) >= 1 &&
            std::abs(*number) < 1000)
          refuse(
            "the comma in ",
            in_quotes(cell),
            " may mark decimals or thousands; write decimals with a point");
        if (!number || !std::isfinite(*number))
          refuse(in_quotes(cell), " is not a finite number");
        has_decimal_comma |= comma != std::string_view::npos;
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


    /** NumberTable::doubt. Refuses coordinates in different units. */
    std::string
    doubt_on_units(const Headings &headings, const TableLayout &layout)
    {
      std::string doubt;
      const auto note = [&](const char *const verb, const std::string &text) {
        if (const std::string unit = foreign_unit(text);
            doubt.empty() && !unit.empty())
          doubt = join(verb,
                       in_quotes(text),
                       ". No unit is converted, so all other input must be in ",
                       unit,
                       " too");
      };
      std::optional<std::string> length;
      for (std::size_t c = 0; c < headings.size(); ++c)
        {
          const std::string unit = foreign_unit(headings[c]);
          if (is_coordinate(layout.columns[c]) &&
              (!unit.empty() || has_word(headings[c], "m")) &&
              std::exchange(length, unit).value_or(unit) != unit)
            refuse("the header has ",
                   in_quotes(headings[c]),
                   ", but all coordinates must have one unit");
          note("has the column ", headings[c]);
        }
      for (const std::string &title : layout.titles)
        if (has_word(title, "unit") || has_word(title, "units"))
          note("says ", title);
      return doubt;
    }


    /** pandas heads columns without names 0, 1, ..., and writes all other
     * numbers with a point. */
    void
    refuse_numbered_header(std::string_view text)
    {
      const TableLine first(take_line(text), 1);
      bool is_header =
        !first.is_comment && first.counts_from(0) && !trim(text).empty();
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
