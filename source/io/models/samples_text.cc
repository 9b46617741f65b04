// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "base/text.h"
#include "io/models/samples_layout.h"
#include "io/tables/number_table.h"
#include "io/tables/table_header.h"
#include "io/tables/table_line.h"

namespace dealpw::internal
{
  namespace
  {
    std::string_view
    take_field(std::string_view &line)
    {
      constexpr std::string_view separators = " ,;|\"";
      line.remove_prefix(
        std::min(line.find_first_not_of(separators), line.size()));
      const auto field = line.substr(0, line.find_first_of(separators));
      line.remove_prefix(field.size());
      return field;
    }


    /** All numbers of a text, however its lines are broken. */
    struct NumberList
    {
      explicit NumberList(std::string_view text)
      {
        for (std::size_t number = 1; !text.empty(); ++number)
          {
            std::string_view line = before_comment(take_line(text));
            const std::size_t before = values.size();
            std::string_view word;
            std::size_t n_words = 0;
            for (auto field = take_field(line); !field.empty();
                 field = take_field(line))
              if (const auto value = to_number(field))
                values.push_back(*value);
              else if (n_words++ == 0)
                word = field;
            if (n_words > 0 && before > 0)
              refuse(
                "line ", number, ": ", in_quotes(word), " is not a number");
            if (n_words > 0) // a header, which may hold numbers too
              {
                values.clear();
                header_hint = join("; line ",
                                   number,
                                   " was taken for a header because of ",
                                   in_quotes(word));
              }
            if (values.size() > before)
              line_lengths.insert(values.size() - before);
          }
      }

      /** The numbers on each line, or 0 if that varies. */
      std::size_t
      width() const
      {
        return line_lengths.size() == 1 ? *line_lengths.begin() : 0;
      }

      std::vector<double> values;
      std::set<std::size_t> line_lengths;
      std::string header_hint;
    };


    /** Values along the last axis alone. A coordinate that comes twice marks a
     * jump. */
    void
    lay_out_profile(const NumberTable &table,
                    const unsigned int column,
                    SampleLayout &layout)
    {
      std::vector<std::size_t> rows(table.n_rows());
      std::iota(rows.begin(), rows.end(), 0);
      if (table(0, column) > table(rows.back(), column))
        std::reverse(rows.begin(), rows.end());
      std::stable_sort(rows.begin(),
                       rows.end(),
                       [&](const auto a, const auto b) {
                         return table(a, column) < table(b, column);
                       });
      std::vector<double> &centers = layout.centers[layout.counts.size() - 1];
      std::vector<double> values;
      for (std::size_t i = 0; i < rows.size(); ++i)
        {
          centers.push_back(table(rows[i], column));
          if (i > 0 && centers[i] == centers[i - 1] &&
              (std::max(rows[i], rows[i - 1]) - std::min(rows[i], rows[i - 1]) >
                 1 ||
               (i > 1 && centers[i] == centers[i - 2])))
            refuse(
              "is a profile with several rows for ",
              centers[i],
              "; only two in a row may share a coordinate, to mark a jump");
          values.push_back(
            table(rows[rows.size() - 1 - i], table.n_columns() - 1));
        }
      layout.counts.back() = rows.size();
      layout.values = NumberArray::of(values);
    }


    /** Values on a full grid, in any order. `columns` has the table's column
     * for each axis. */
    void
    lay_out_grid(const NumberTable &table,
                 const std::vector<unsigned int> &columns,
                 SampleLayout &layout)
    {
      const std::size_t dim = columns.size();
      std::vector<std::size_t> places(table.n_rows());
      for (unsigned int d = 0; d < dim; ++d)
        if (table.places[columns[d]])
          {
            std::set<double> lines;
            for (std::size_t row = 0; row < table.n_rows(); ++row)
              lines.insert(table(row, columns[d]));
            const std::vector<double> &centers =
              layout.centers[d] = {lines.begin(), lines.end()};
            const std::size_t n = layout.counts[d] = centers.size();
            for (std::size_t row = 0; row < table.n_rows(); ++row)
              {
                const std::size_t i = std::lower_bound(centers.begin(),
                                                       centers.end(),
                                                       table(row, columns[d])) -
                                      centers.begin();
                places[row] = places[row] * n + (d + 1 == dim ? n - 1 - i : i);
              }
          }
      if (n_samples(layout.counts) != table.n_rows())
        refuse("has ",
               table.n_rows(),
               " rows, but their coordinates span a grid of ",
               describe_counts(layout.counts),
               " points");

      std::vector<double> values(table.n_rows(), std::nan(""));
      for (std::size_t row = 0; row < table.n_rows(); ++row)
        if (double &value = values[places[row]]; std::isnan(value))
          value = table(row, dim);
        else
          refuse("has two rows for ", describe(table.point(row, dim), dim));
      layout.values = NumberArray::of(values);
    }


    /** A table of coordinates and values. It is constant along an axis that it
     * lacks. */
    SampleLayout
    table_layout(const std::string_view bytes, const SampleRequest &request)
    {
      const unsigned int dim = request.dimension;
      std::vector<unsigned int> axes = request.axes_or_all();
      std::vector<std::string> optional = request.axes.empty() ?
                                            point_columns(dim - 1) :
                                            std::vector<std::string>();
      for (unsigned int d = 0; d < dim; ++d)
        if (std::count(axes.begin(), axes.end(), d) == 0)
          optional.push_back(point_columns(dim)[axes.emplace_back(d)]);
      std::vector<std::string> names(dim + 1, request.quantity);
      std::vector<unsigned int> columns(dim);
      for (unsigned int c = 0; c < dim; ++c)
        {
          names[c] = point_columns(dim)[axes[c]];
          columns[axes[c]] = c;
        }
      const NumberTable table(bytes, names, optional);
      for (std::size_t c = 1; c < request.axes.size(); ++c)
        if (table.places[c] < table.places[c - 1])
          refuse(
            "its header has the coordinates in another order than Medium/Axes");

      SampleLayout layout;
      layout.kind = "a table of coordinates and values";
      layout.is_table = true;
      layout.has_depths = has_word(table.headings[columns.back()], "depth");
      layout.unused_columns = table.unused;
      layout.doubt = table.doubt;
      layout.counts.assign(dim, 1);
      layout.order = SampleRequest{dim, {}}.axes_or_all();
      if (table.places[columns.back()] &&
          std::count(table.places.begin(), table.places.end(), std::nullopt) ==
            dim - 1)
        lay_out_profile(table, columns.back(), layout);
      else
        lay_out_grid(table, columns, layout);
      for (unsigned int d = 0; d < dim; ++d)
        if (const auto &centers = layout.centers[d];
            !centers.empty() &&
            !std::isnormal(centers.back() - centers.front()))
          refuse("its column of ", "xyz"[d], " must hold several values");
      if (!request.counts.empty() && request.counts != layout.counts)
        refuse("has a grid of ",
               describe_counts(layout.counts),
               " points, but ",
               expected_samples(request));
      return layout;
    }


    /** The order of the axes in a list of numbers. */
    std::vector<unsigned int>
    order_of_list(const SampleRequest &request)
    {
      std::vector<unsigned int> order = request.axes_or_all();
      if (request.axes.empty() && request.format == SampleFormat::text_rows)
        std::reverse(order.begin(), order.end());
      return order;
    }


    /** A 2D model that is written like a picture. With no counts to check, all
     * rows must be equally long. */
    SampleLayout
    picture_layout(const NumberTable &table, const SampleRequest &request)
    {
      SampleRequest by_rows = request;
      by_rows.axes = order_of_list(request);
      SampleLayout layout;
      layout.kind = "text, row by row";
      layout.order = by_rows.axes;
      layout.counts =
        agreed_counts({static_cast<unsigned int>(table.n_rows()),
                       static_cast<unsigned int>(table.n_columns())},
                      by_rows);
      layout.values = NumberArray::of(table.numbers);
      return layout;
    }


    void
    check_orientation(const NumberList &list, const SampleRequest &request)
    {
      const Counts &counts = request.counts;
      const std::size_t width = list.width();
      if (!request.axes.empty())
        return;
      if (request.format == SampleFormat::text_rows)
        {
          if (width == counts.back() && counts.front() % width != 0)
            refuse("has ",
                   width,
                   " numbers on each line, but a row has ",
                   counts.front(),
                   "; swap the counts in Medium/Samples, or leave Medium/File "
                   "format out");
          return;
        }
      if (width != counts.front() || width == 1)
        return;
      if (counts.back() % width != 0)
        refuse("has ",
               width,
               " numbers on each line, like the rows of a picture, but samples "
               "are read column by column, ",
               counts.back(),
               " in each; set Medium/File format = text rows, transpose the "
               "table, or swap the counts in Medium/Samples");
      if (request.format == SampleFormat::automatic)
        refuse(
          "its lines may be the columns of the model, each from the top down, "
          "or the rows of a picture; "
          "set Medium/File format to 'text' for columns, or to 'text rows'");
    }
  } // namespace


  SampleLayout
  text_layout(const std::string_view bytes, const SampleRequest &request)
  {
    const unsigned int dim = request.dimension;
    const bool has_rows = request.format == SampleFormat::text_rows;
    const auto as_table = [&] { return table_layout(bytes, request); };
    if (request.counts.empty() && has_rows && dim == 2)
      return picture_layout(NumberTable(bytes, {}), request);
    if (request.counts.empty())
      return in_context("read as coordinates and values, for lack of "
                        "Medium/Samples",
                        as_table);

    const std::string text = decode_text(bytes);
    const NumberList list(text);
    const std::size_t found = list.values.size();
    SampleLayout layout;
    layout.counts = request.counts;
    const double wanted = n_samples(layout.counts);
    if (!has_rows && list.width() == dim + 1 && found == (dim + 1) * wanted)
      return as_table();
    if (found != wanted)
      refuse("has ",
             found,
             " numbers, but ",
             expected_samples(request),
             found > wanted && text.find(',') != std::string::npos ?
               "; every comma separates two numbers, so write decimals with a "
               "point" :
               list.header_hint);

    check_orientation(list, request);
    layout.order = order_of_list(request);
    layout.kind = layout.order.back() + 1 < dim ? "text, row by row" :
                                                  "text, column by column";
    layout.values = NumberArray::of(list.values);
    return layout;
  }
} // namespace dealpw::internal
