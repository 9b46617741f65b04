// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.h"
#include "model/samples_layout.h"

// The headers of NumPy and SEG-Y files. segyio would copy the traces, where a
// rank needs only the places of the numbers in a mapped file.
namespace dealpw::internal
{
  namespace
  {
    /** A file's own sizes, or those of the request if it has only a total. */
    Counts
    agreed_counts(const Counts &own, const SampleRequest &request)
    {
      const Counts &wanted = request.counts;
      if (own.size() == request.dimension && (wanted.empty() || wanted == own))
        return own;
      if (own.size() == 1 && !wanted.empty() && own[0] == n_samples(wanted))
        return wanted;
      refuse("has ",
             describe_counts(own),
             " samples, but ",
             own.size() == 1 || !wanted.empty() ?
               expected_samples(request) :
               join("Dimension is ", request.dimension));
    }


    /** The text of a value in a Python dictionary, without its brackets. */
    std::string_view
    npy_entry(const std::string_view header, const std::string &key)
    {
      const std::size_t colon = header.find(':', header.find(key));
      const std::string_view rest =
        colon == std::string_view::npos ? "" : trim(header.substr(colon + 1));
      if (rest.empty())
        refuse("its NumPy header has no ", key);
      if (rest[0] != '(' && rest[0] != '\'' && rest[0] != '"')
        return trim(rest.substr(0, rest.find_first_of(",}")));
      return rest.substr(1, rest.find(rest[0] == '(' ? ')' : rest[0], 1) - 1);
    }


    NumberType
    npy_type(const std::string_view code)
    {
      for (const std::size_t size : {1UL, 2UL, 4UL, 8UL, sizeof(long double)})
        for (const char order : {'<', '>', '|'})
          for (const auto &[letter, kind] :
               {std::pair{'f', NumberType::ieee},
                {'i', NumberType::signed_integer},
                {'u', NumberType::unsigned_integer}})
            if (code == std::string{order, letter} + std::to_string(size) &&
                (letter == 'f' ? size > 1 : size <= 8))
              return {kind, size, order == '>'};
      refuse("is a NumPy array of the type ",
             in_quotes(code),
             ", but a model needs real floats or integers");
    }


    constexpr std::size_t segy_header_bytes = 3600;
    constexpr std::size_t trace_header_bytes = 240;

    /** The lines and the traces in each, if the inline and crossline numbers
     * form a full grid. */
    std::optional<Counts>
    survey_grid(const FileBytes &bytes,
                const SampleLayout &layout,
                const std::size_t n_traces)
    {
      const auto label = [&](const std::size_t trace, const std::size_t which) {
        return bytes.all.substr(layout.start - trace_header_bytes +
                                  trace * layout.record_bytes + 188 + 4 * which,
                                4);
      };
      if (n_traces < 2)
        return {};
      const std::size_t slow = label(0, 0) == label(1, 0) ? 0 : 1;
      std::size_t n = 1;
      while (n < n_traces && label(n, slow) == label(0, slow))
        ++n;
      if (n == 1 || n == n_traces || n_traces % n != 0 ||
          label(0, 1 - slow) == label(1, 1 - slow))
        return {};
      for (std::size_t trace = 0; trace < n_traces; ++trace)
        if (label(trace, slow) != label(trace - trace % n, slow) ||
            label(trace, 1 - slow) != label(trace % n, 1 - slow))
          return {};
        else if (trace % 1024 == 0)
          bytes.release();
      return Counts{static_cast<unsigned int>(n_traces / n),
                    static_cast<unsigned int>(n)};
    }


    /** A true IBM number other than zero has a first hexadecimal digit. */
    bool
    has_unnormalized_numbers(const std::string_view bytes,
                             const SampleLayout &layout)
    {
      const NumberType word{NumberType::unsigned_integer,
                            4,
                            layout.type.is_big_endian};
      for (std::size_t i = 0; i < layout.record_length; ++i)
        if (const double fraction =
              std::fmod(word.decode(&bytes[layout.start + 4 * i]), 0x1p24);
            fraction > 0 && fraction < 0x1p20)
          return true;
      return false;
    }


    void
    arrange_traces(const FileBytes &bytes,
                   const unsigned int n_traces,
                   const SampleRequest &request,
                   SampleLayout &layout)
    {
      const auto depth = static_cast<unsigned int>(layout.record_length);
      const auto grid = survey_grid(bytes, layout, n_traces);
      const Counts &wanted = request.counts;
      if (request.dimension == 2)
        layout.counts = agreed_counts({n_traces, depth}, request);
      else if (grid)
        layout.counts = agreed_counts({(*grid)[0], (*grid)[1], depth}, request);
      else if (!wanted.empty() && wanted[2] == depth &&
               1. * wanted[0] * wanted[1] == n_traces)
        layout.counts = wanted;
      else
        refuse("has ",
               n_traces,
               " traces of ",
               depth,
               " samples, whose inline and crossline numbers form no grid, "
               "and ",
               expected_samples(request));
      if (request.dimension == 2 && grid)
        layout.doubts.push_back("is a 3D survey of " + describe_counts(*grid) +
                                " traces, which were laid side by side in 2D");
    }
  } // namespace


  SampleLayout
  npy_layout(const std::string_view bytes, const SampleRequest &request)
  {
    if (bytes.size() < 12)
      refuse("its NumPy header is cut short");
    if (bytes[6] < 1 || bytes[6] > 3)
      refuse("is a NumPy file of the unknown version ", int{bytes[6]});
    const NumberType length{NumberType::unsigned_integer,
                            bytes[6] == 1 ? 2U : 4U};
    SampleLayout layout;
    layout.start =
      8 + length.size + static_cast<std::size_t>(length.decode(&bytes[8]));
    if (layout.start > bytes.size())
      refuse("its NumPy header is cut short");
    const std::string_view header =
      bytes.substr(0, layout.start).substr(8 + length.size);

    layout.type = npy_type(npy_entry(header, "descr"));
    layout.record_bytes = layout.type.size;
    const std::string_view order = npy_entry(header, "fortran_order");
    if (order != "True" && order != "False")
      refuse("its NumPy header has the fortran_order ", in_quotes(order));

    Counts shape;
    const std::string_view sizes = npy_entry(header, "shape");
    for (const std::string &size : split(sizes, ','))
      if (const double n =
            to_number(size.substr(0, size.find('L'))).value_or(0);
          n >= 1 && n < 4e9 && n == std::floor(n))
        shape.push_back(static_cast<unsigned int>(n));
      else
        refuse("is a NumPy array of the shape ", in_quotes(sizes));
    while (shape.size() > request.dimension &&
           std::count(shape.begin(), shape.end(), 1) > 0)
      shape.erase(std::find(shape.begin(), shape.end(), 1));
    if (shape.empty())
      refuse("is a single NumPy number, not an array");
    if (n_samples(shape) * layout.type.size != bytes.size() - layout.start)
      refuse("has ",
             bytes.size() - layout.start,
             " bytes after its NumPy header, which announces ",
             describe_counts(shape),
             " numbers of ",
             layout.type.size,
             " bytes");
    layout.counts = agreed_counts(shape, request);
    layout.is_first_axis_fastest = order == "True" && shape.size() > 1;
    layout.kind = "NumPy " + layout.type.name();
    return layout;
  }


  std::optional<SampleLayout>
  segy_layout(const FileBytes &bytes,
              const SampleRequest &request,
              const bool is_named_segy)
  {
    static const std::map<std::size_t, NumberType> types{
      {1, {NumberType::ibm, 4}},
      {2, {NumberType::signed_integer, 4}},
      {3, {NumberType::signed_integer, 2}},
      {5, {NumberType::ieee, 4}},
      {6, {NumberType::ieee, 8}},
      {8, {NumberType::signed_integer, 1}},
      {9, {NumberType::signed_integer, 8}},
      {10, {NumberType::unsigned_integer, 4}},
      {11, {NumberType::unsigned_integer, 2}},
      {12, {NumberType::unsigned_integer, 8}},
      {16, {NumberType::unsigned_integer, 1}}};
    const std::string_view all = bytes.all;
    if (all.size() < segy_header_bytes)
      return {};
    for (const bool big : {true, false})
      {
        const auto field = [&](const std::size_t place) {
          return static_cast<std::size_t>(
            NumberType{NumberType::unsigned_integer, 2, big}.decode(
              &all[place]));
        };
        const auto type = types.find(field(3224));
        if (type == types.end())
          continue;
        SampleLayout layout;
        layout.type = type->second;
        layout.type.is_big_endian = big;
        layout.kind = "SEG-Y " + layout.type.name();

        // Before revision 1, the count of further text headers was unassigned.
        const std::size_t first_trace =
          segy_header_bytes + 3200 * (field(3500) == 0 ? 0 : field(3504));
        layout.start = first_trace + trace_header_bytes;
        layout.record_length = layout.start > all.size() ? 0 :
                               field(3220) != 0          ? field(3220) :
                                                  field(first_trace + 114);
        layout.record_bytes =
          trace_header_bytes + layout.record_length * layout.type.size;
        if (layout.record_length == 0 ||
            (all.size() - first_trace) % layout.record_bytes != 0)
          {
            if (!is_named_segy)
              return {};
            refuse("is a SEG-Y file that does not end with a whole trace; it "
                   "is cut short, or its traces differ in length");
          }
        arrange_traces(bytes,
                       (all.size() - first_trace) / layout.record_bytes,
                       request,
                       layout);
        if (layout.type.kind == NumberType::ibm &&
            has_unnormalized_numbers(all, layout))
          layout.doubts.emplace_back(
            "was read as IBM numbers, as its header says, but they look like "
            "IEEE numbers, whose format code is 5");
        return layout;
      }
    return {};
  }
} // namespace dealpw::internal
