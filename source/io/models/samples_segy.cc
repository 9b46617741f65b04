// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "io/models/samples_layout.h"

#ifdef DEALPW_WITH_SEGYIO
#  include <segyio/segy.h>

#  include <algorithm>
#  include <cmath>
#  include <cstdint>
#  include <functional>
#  include <map>
#  include <memory>
#  include <set>

#  include "base/machine.h"

// segyio reads the headers and the traces. This file puts the traces in their
// places.
namespace dealpw::internal
{
  namespace
  {
    using Pair = std::array<double, 2>;

    /** What the header of a trace says of its place. */
    struct TracePlace
    {
      /** The numbers of its inline and its crossline. */
      Pair lines{};
      Pair position{};

      /** The step to which the position is rounded. */
      double resolution = 1;
    };


    class SegyFile
    {
    public:
      SegyFile(const std::filesystem::path &path, const bool is_big_endian)
        : file(segy_open(path.c_str(), "rb"), segy_close)

      {
        static const std::map<int, BinaryType> types{
          {1, {BinaryType::floating_point, 4}},
          {2, {BinaryType::signed_integer, 4}},
          {3, {BinaryType::signed_integer, 2}},
          {5, {BinaryType::floating_point, 4}},
          {6, {BinaryType::floating_point, 8}},
          {8, {BinaryType::signed_integer, 1}},
          {9, {BinaryType::signed_integer, 8}},
          {10, {BinaryType::unsigned_integer, 4}},
          {11, {BinaryType::unsigned_integer, 2}},
          {12, {BinaryType::unsigned_integer, 8}},
          {16, {BinaryType::unsigned_integer, 1}}};

        // Traces are read as bytes, since segyio 1.8 knows only some of the
        // types.
        if (!file ||
            segy_set_format(file.get(),
                            SEGY_SIGNED_CHAR_1_BYTE |
                              (is_big_endian ? SEGY_MSB : SEGY_LSB)) !=
              SEGY_OK ||
            segy_binheader(file.get(), binary_header.data()) != SEGY_OK ||
            types.count(segy_format(binary_header.data())) == 0)
          return;
        type = types.at(segy_format(binary_header.data()));
        type.is_big_endian = is_big_endian;
        is_ibm = segy_format(binary_header.data()) == SEGY_IBM_FLOAT_4_BYTE;
        has_header = true;

        // Before revision 2, the count of further trace headers was unassigned,
        // and before revision 1 that of further text headers.
        const double n_extensions =
          BinaryType{BinaryType::unsigned_integer, 4, is_big_endian}.decode(
            &binary_header[306]);
        const bool is_revised =
          binary_header[300] != 0 || binary_header[301] != 0;
        if (!(is_revised && n_extensions < 256 &&
              finds_traces(segy_trace0(binary_header.data()),
                           static_cast<int>(n_extensions))) &&
            !finds_traces(segy_trace0(binary_header.data()), 0) && !is_revised)
          finds_traces(SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE, 0);
      }

      /** The value of a field in the header of a trace. */
      std::function<double(int)>
      header_of(const int trace) const
      {
        std::array<char, SEGY_TRACE_HEADER_SIZE> header{};
        segy_traceheader(
          file.get(), trace, header.data(), first_trace, trace_bytes);
        return [header](const int field) {
          std::int32_t value = 0;
          segy_get_field(header.data(), field, &value);
          return value;
        };
      }

      TracePlace
      place_of(const int trace, const int field_of_x) const
      {
        const auto field = header_of(trace);
        const double scalar =
          static_cast<std::int16_t>(field(SEGY_TR_SOURCE_GROUP_SCALAR));
        const double unit = scalar < 0 ? -1 / scalar : std::max(1., scalar);
        return {{{field(SEGY_TR_INLINE), field(SEGY_TR_CROSSLINE)}},
                {{unit * field(field_of_x), unit * field(field_of_x + 4)}},
                unit};
      }

      /** In meters or millimeters; 0 if the file has none. */
      double
      sample_interval() const
      {
        std::int32_t interval = 0;
        segy_get_bfield(binary_header.data(), SEGY_BIN_INTERVAL, &interval);
        return static_cast<std::uint16_t>(
          interval != 0 ? interval :
                          static_cast<int>(header_of(0)(SEGY_TR_SAMPLE_INTER)));
      }

      /** The samples of these traces. IBM numbers become IEEE ones. */
      NumberArray
      read(const std::vector<int> &traces) const
      {
        const std::size_t n_bytes = depth * type.size;
        NumberArray values{type, {}};
        values.bytes.reserve(traces.size() * n_bytes);
        if (is_ibm)
          values.type.is_big_endian = host_is_big_endian;
        std::vector<char> buffer(trace_bytes);
        char *const samples = &buffer[trace_bytes - n_bytes];
        for (const int trace : traces)
          {
            if (segy_readtrace(
                  file.get(), trace, buffer.data(), first_trace, trace_bytes) !=
                SEGY_OK)
              refuse("its trace ", trace + 1, " cannot be read");
            if (is_ibm)
              convert_ibm(samples);
            values.bytes.append(samples, n_bytes);
          }
        return values;
      }

      bool has_header = false;
      bool is_ibm = false;
      BinaryType type{BinaryType::floating_point};
      int n_traces = 0;
      unsigned int depth = 0;

    private:
      /** Whether the file ends with a whole trace, for this layout. */
      bool
      finds_traces(const long start, const int n_extensions)
      {
        first_trace = start;
        trace_bytes = 0;
        if (start < SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE)
          return false;
        const int stated = segy_samples(binary_header.data());
        depth = static_cast<std::uint16_t>(
          stated != 0 ? stated :
                        static_cast<int>(header_of(0)(SEGY_TR_SAMPLE_COUNT)));
        trace_bytes = n_extensions * SEGY_TRACE_HEADER_SIZE +
                      static_cast<int>(depth * type.size);
        return depth > 0 &&
               segy_traces(file.get(), &n_traces, first_trace, trace_bytes) ==
                 SEGY_OK &&
               n_traces > 0;
      }

      void
      convert_ibm(char *const samples) const
      {
        for (char *bytes = samples; bytes < samples + 4 * depth; bytes += 4)
          {
            if (!type.is_big_endian)
              std::reverse(bytes, bytes + 4);

            // IBM numbers are normalized: the first hexadecimal digit of the
            // fraction is not zero.
            if ((bytes[1] & 0xF0) == 0 && (bytes[1] | bytes[2] | bytes[3]) != 0)
              refuse(
                "has IBM numbers by its header, but they look like IEEE "
                "numbers; if they are, set the format code at byte 3225 to 5");
          }
        segy_to_native(SEGY_IBM_FLOAT_4_BYTE, depth, samples);
      }

      std::unique_ptr<segy_file, int (*)(segy_file *)> file;

      std::array<char, SEGY_BINARY_HEADER_SIZE> binary_header{};
      long first_trace = 0;
      int trace_bytes = 0;
    };


    /** From the coordinates of the midpoint, the source or the receiver: the
     * first that differ between traces. */
    std::vector<TracePlace>
    places_of_traces(const SegyFile &file)
    {
      int field = SEGY_TR_CDP_X;
      for (const int other : {SEGY_TR_SOURCE_X, SEGY_TR_GROUP_X})
        if (file.place_of(0, field).position ==
            file.place_of(file.n_traces - 1, field).position)
          field = other;
      std::vector<TracePlace> places(file.n_traces);
      for (int trace = 0; trace < file.n_traces; ++trace)
        places[trace] = file.place_of(trace, field);
      return places;
    }


    /** The traces on a grid along x and y. In 2D it has one line. */
    struct TraceGrid
    {
      Counts counts;

      /** The trace at each point of the grid, where y runs fastest. */
      std::vector<int> traces;
    };


    /** The traces sorted by the two parts of `key`, if these form a full grid.
     */
    std::optional<TraceGrid>
    grid_by(const std::vector<TracePlace> &places,
            Pair TracePlace::*const key,
            const bool is_swapped = false)
    {
      std::map<Pair, int> traces;
      std::array<std::set<double>, 2> lines;
      for (const TracePlace &place : places)
        {
          const Pair own{{(place.*key)[is_swapped ? 1 : 0],
                          (place.*key)[is_swapped ? 0 : 1]}};
          traces.emplace(own, static_cast<int>(&place - places.data()));
          lines[0].insert(own[0]);
          lines[1].insert(own[1]);
        }
      if (traces.size() != places.size() ||
          lines[0].size() * lines[1].size() != places.size())
        return {};
      TraceGrid grid{{static_cast<unsigned int>(lines[0].size()),
                      static_cast<unsigned int>(lines[1].size())},
                     {}};
      for (const auto &entry : traces)
        grid.traces.push_back(entry.second);
      return grid;
    }


    TraceGrid
    arrange_traces(const std::vector<TracePlace> &places,
                   const unsigned int depth,
                   const SampleRequest &request)
    {
      const std::vector<unsigned int> axes = request.axes_or_all();
      if (axes.size() != request.dimension ||
          axes.back() + 1 != request.dimension)
        refuse("its traces run downwards, so Medium/Axes must name all axes, "
               "and the depth last");
      const bool is_swapped = axes[0] == 1;
      const auto n_traces = static_cast<unsigned int>(places.size());
      std::optional<TraceGrid> grid = grid_by(places, &TracePlace::position);
      if (!grid || !request.axes.empty())
        if (const auto by_lines =
              grid_by(places, &TracePlace::lines, is_swapped))
          grid = by_lines;
      const bool is_survey = grid && grid->counts[0] > 1 && grid->counts[1] > 1;
      if (request.dimension == 2 && is_survey)
        refuse("is a 3D survey of ",
               describe_counts(grid->counts),
               " traces; set Dimension = 3, or save one line of it");
      if (grid && (request.dimension == 2 || is_survey))
        return request.dimension == 2 ? TraceGrid{{n_traces, 1}, grid->traces} :
                                        *grid;

      // The traces are taken in the order of the file.
      const Counts &wanted = request.counts;
      if (request.dimension == 3 && (wanted.empty() || wanted[2] != depth ||
                                     1. * wanted[0] * wanted[1] != n_traces))
        refuse(
          "has ",
          n_traces,
          " traces of ",
          depth,
          " samples, whose inline and crossline numbers form no grid, and ",
          expected_samples(request));
      TraceGrid plain{request.dimension == 2 ? Counts{n_traces, 1} :
                                               Counts{wanted[0], wanted[1]},
                      {}};
      for (unsigned int i = 0; i < plain.counts[0]; ++i)
        for (unsigned int j = 0; j < plain.counts[1]; ++j)
          plain.traces.push_back(static_cast<int>(
            is_swapped ? j * plain.counts[0] + i : i * plain.counts[1] + j));
      return plain;
    }


    /** The coordinates along the grid's first line in the direction of an axis:
     * the file's own if the line runs along that axis, and otherwise distances.
     * Empty if the traces have none. */
    std::vector<double>
    centers_along(const unsigned int axis,
                  const TraceGrid &grid,
                  const std::vector<TracePlace> &places)
    {
      const unsigned int n = grid.counts[axis];
      const auto position = [&](const unsigned int i) {
        return places[grid.traces[axis == 0 ? i * grid.counts[1] : i]].position;
      };
      const bool is_aligned =
        position(0)[1 - axis] == position(n - 1)[1 - axis] &&
        position(0)[axis] < position(n - 1)[axis];
      std::vector<double> centers{is_aligned ? position(0)[axis] : 0};
      for (unsigned int i = 1; i < n; ++i)
        {
          const double step = std::hypot(position(i)[0] - position(i - 1)[0],
                                         position(i)[1] - position(i - 1)[1]);
          if (step == 0)
            return {};
          centers.push_back(centers.back() + step);
        }

      // Coordinates are whole numbers, so equal steps may not look so.
      std::vector<double> equal = centers;
      for (unsigned int i = 1; i < n; ++i)
        {
          equal[i] = centers[0] + (centers.back() - centers[0]) * i / (n - 1);
          if (std::abs(equal[i] - centers[i]) >
              std::min(1.5 * places[0].resolution, 0.2 * (equal[1] - equal[0])))
            return centers;
        }
      return n > 1 ? equal : std::vector<double>();
    }


    /** The heights of the samples. A depth model has its interval in meters or
     * in millimeters: take the one that is nearer to the step between the
     * traces. */
    std::vector<double>
    heights_of_samples(const SegyFile &file, const std::vector<double> &across)
    {
      double step = file.sample_interval();
      if (across.empty() || step == 0)
        return {};
      if (step > std::sqrt(1000) * (across.back() - across.front()) /
                   (across.size() - 1.))
        step /= 1000;
      const double top =
        static_cast<std::int16_t>(file.header_of(0)(SEGY_TR_DELAY_REC_TIME));
      std::vector<double> heights(file.depth);
      for (unsigned int i = 0; i < file.depth; ++i)
        heights[i] = -top - step * (file.depth - i - 0.5);
      return heights;
    }
  } // namespace


  std::optional<SampleLayout>
  segy_layout(const std::filesystem::path &path,
              const SampleRequest &request,
              const bool is_named_segy)
  {
    std::error_code ignored;
    const auto written = std::filesystem::last_write_time(path, ignored);
    SegyFile file(path, true);
    if (!file.has_header)
      file = SegyFile(path, false);
    if (!file.has_header || (file.n_traces <= 0 && !is_named_segy))
      return {};
    if (file.n_traces <= 0)
      refuse("is a SEG-Y file that does not end with a whole trace; it is cut "
             "short, or its traces differ in length");
    if (1. * file.n_traces * file.depth * file.type.size >
        memory_of_process() / 2)
      refuse("has ",
             file.n_traces,
             " traces of ",
             file.depth,
             " samples, which would take over half of the memory");

    const unsigned int dim = request.dimension;
    const std::vector<TracePlace> places = places_of_traces(file);
    const TraceGrid grid = arrange_traces(places, file.depth, request);
    SampleRequest in_order = request;
    in_order.axes.clear();
    Counts shape = grid.counts;
    shape.resize(dim);
    shape.back() = file.depth;

    SampleLayout layout;
    layout.kind = (file.is_ibm ? "SEG-Y IBM " : "SEG-Y ") + file.type.name();
    layout.tells_format = true;
    layout.counts = agreed_counts(shape, in_order);
    layout.order = in_order.axes_or_all();
    for (unsigned int axis = 0; axis + 1 < dim; ++axis)
      layout.centers[axis] = centers_along(axis, grid, places);
    layout.centers[dim - 1] = heights_of_samples(file, layout.centers[0]);
    layout.values = file.read(grid.traces);
    if (std::filesystem::last_write_time(path, ignored) != written)
      refuse("changed while it was read");
    return layout;
  }
} // namespace dealpw::internal

#else

std::optional<dealpw::internal::SampleLayout>
dealpw::internal::segy_layout(const std::filesystem::path & /*path*/,
                              const SampleRequest & /*request*/,
                              const bool is_named_segy)
{
  if (is_named_segy)
    refuse("is a SEG-Y file, but dealpw was built without segyio");
  return {};
}

#endif
