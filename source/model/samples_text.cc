// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.h"
#include "model/number_table.h"
#include "model/samples_layout.h"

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


    /** Lay a table of coordinates and values, in any order, on its grid. */
    SampleLayout
    table_layout(const NumberTable &table, const SampleRequest &request)
    {
      const unsigned int dim = request.dimension;
      SampleLayout layout;
      layout.kind = "a table of coordinates and values";
      Box &extent = layout.extent.emplace();
      std::vector<std::size_t> places(table.n_rows());
      for (unsigned int d = 0; d < dim; ++d)
        {
          std::set<double> lines;
          for (std::size_t row = 0; row < table.n_rows(); ++row)
            lines.insert(table(row, d));
          const std::size_t n = lines.size();
          const double first = *lines.begin();
          const double step = (*lines.rbegin() - first) / (n - 1.);
          if (n < 2 || !std::isnormal(step))
            refuse("its column of ", "xyz"[d], " must hold several values");
          layout.counts.push_back(n);
          extent.lower[d] = first - step / 2;
          extent.upper[d] = *lines.rbegin() + step / 2;
          for (std::size_t row = 0; row < table.n_rows(); ++row)
            {
              const double steps = (table(row, d) - first) / step;
              const auto i = static_cast<std::size_t>(std::round(steps));
              if (std::abs(steps - i) > 0.02)
                refuse("its ",
                       n,
                       " values of ",
                       "xyz"[d],
                       " are not equally spaced, as at ",
                       table(row, d));
              places[row] = places[row] * n + (d + 1 == dim ? n - 1 - i : i);
            }
        }
      if (n_samples(layout.counts) != table.n_rows())
        refuse("has ",
               table.n_rows(),
               " rows, but their coordinates span a grid of ",
               describe_counts(layout.counts),
               " points");
      if (!request.counts.empty() && request.counts != layout.counts)
        refuse("has a grid of ",
               describe_counts(layout.counts),
               " points, but ",
               expected_samples(request));

      layout.values.assign(table.n_rows(), std::nan(""));
      for (std::size_t row = 0; row < table.n_rows(); ++row)
        if (double &value = layout.values[places[row]]; std::isnan(value))
          value = table(row, dim);
        else
          refuse("has two rows for ", describe(table.point(row, dim), dim));
      return layout;
    }


    /** Without counts to check against, only a strict table is safe. */
    SampleLayout
    picture_layout(const NumberTable &table)
    {
      SampleLayout layout;
      layout.kind = "text, row by row";
      layout.counts = {static_cast<unsigned int>(table.n_columns()),
                       static_cast<unsigned int>(table.n_rows())};
      for (std::size_t column = 0; column < table.n_columns(); ++column)
        for (std::size_t row = 0; row < table.n_rows(); ++row)
          layout.values.push_back(table(row, column));
      return layout;
    }


    void
    check_orientation(const NumberList &list,
                      const SampleRequest &request,
                      SampleLayout &layout)
    {
      const Counts &counts = layout.counts;
      const std::size_t width = list.width();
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
        layout.doubts.emplace_back(
          "was read column by column, each from the top down, but its lines "
          "could also be the rows of a picture; set Medium/File format to "
          "'text rows' if they are, and otherwise to 'text'");
    }
  } // namespace


  SampleLayout
  text_layout(const std::string_view bytes, const SampleRequest &request)
  {
    const unsigned int dim = request.dimension;
    const bool has_rows = request.format == SampleFormat::text_rows;
    const auto as_table = [&] {
      return table_layout(NumberTable(bytes,
                                      point_columns(dim, {request.quantity})),
                          request);
    };
    if (request.counts.empty() && has_rows && dim == 2)
      return picture_layout(NumberTable(bytes, {}));
    if (request.counts.empty())
      return in_context("read as coordinates and values, for lack of "
                        "Medium/Samples",
                        as_table);

    const std::string text = decode_text(bytes);
    NumberList list(text);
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

    check_orientation(list, request, layout);
    layout.kind = has_rows ? "text, row by row" : "text, column by column";
    layout.is_first_axis_fastest = has_rows;
    layout.values = std::move(list.values);
    return layout;
  }
} // namespace dealpw::internal
