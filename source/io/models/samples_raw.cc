// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/text.h"
#include "io/models/samples_layout.h"

// Binary files without a header, whose type of number must be inferred.
namespace dealpw::internal
{
  namespace
  {
    BinaryType
    float_type(const std::size_t size, const bool is_big_endian)
    {
      return {BinaryType::floating_point, size, is_big_endian};
    }


    /** The share of the numbers that a medium may have. A wrong type or byte
     * order scatters the exponents over their whole range. */
    double
    plausible_share(const std::string_view bytes,
                    const BinaryType &type,
                    const bool may_vanish = false)
    {
      const std::size_t n = bytes.size() / type.size;
      std::size_t count = 0;
      for (std::size_t i = 0; i < n; ++i)
        if (const double x = type.decode(&bytes[i * type.size]);
            may_vanish ? x == 0 || (x >= 1e-9 && x <= 10) :
                         x >= 1e-3 && x <= 1e9)
          ++count;
      return static_cast<double>(count) / n;
    }


    /** Whether all numbers are plausible in one of the byte orders. */
    bool
    passes_for_floats(const std::string_view bytes, const std::size_t size)
    {
      return plausible_share(bytes, float_type(size, false)) == 1 ||
             plausible_share(bytes, float_type(size, true)) == 1;
    }


    BinaryType
    choose_byte_order(const std::string_view bytes,
                      const std::size_t size,
                      const SampleRequest &request)
    {
      const BinaryType little = float_type(size, false);
      const BinaryType big = float_type(size, true);
      const double in_little =
        plausible_share(bytes, little, request.may_vanish());
      const double in_big = plausible_share(bytes, big, request.may_vanish());
      if (in_little != in_big && std::max(in_little, in_big) >= 0.5)
        return in_little > in_big ? little : big;

      for (std::size_t i = 0; i < bytes.size(); i += size)
        if (little.decode(&bytes[i]) != big.decode(&bytes[i]))
          refuse(
            "the byte order is ambiguous: as float",
            8 * size,
            ", the first ",
            request.quantity,
            " is ",
            little.decode(bytes.data()),
            " in little endian and ",
            big.decode(bytes.data()),
            " in big endian; check Medium/Samples, or set Medium/File format");
      return little;
    }


    struct FortranRecords
    {
      std::size_t count;
      std::size_t bytes_each;
      bool is_big_endian;
    };


    /** Fortran writes each record's length before and after it. If the bytes
     * are such records, remove these markers. */
    std::optional<FortranRecords>
    strip_fortran_markers(std::string &bytes)
    {
      for (const std::size_t marker : {4, 8})
        for (const bool big : {false, true})
          {
            const BinaryType type{BinaryType::unsigned_integer, marker, big};
            const auto length_at = [&](const std::size_t place) {
              const double length =
                place + marker <= bytes.size() ? type.decode(&bytes[place]) : 0;
              return length < bytes.size() ? static_cast<std::size_t>(length) :
                                             0;
            };
            const std::size_t length = length_at(0);
            if (length == 0 || length % 4 != 0 ||
                length_at(marker + length) != length)
              continue;
            std::size_t count = 0;
            for (std::size_t place = 0; place < bytes.size();
                 place += length + 2 * marker, ++count)
              {
                if (length_at(place) != length ||
                    length_at(place + marker + length) != length)
                  refuse("has Fortran records, but record ",
                         count + 1,
                         " is cut short or is not ",
                         length,
                         " bytes long like the first; write the samples alone");
                std::memmove(&bytes[count * length],
                             &bytes[place + marker],
                             length);
              }
            bytes.resize(count * length);
            return FortranRecords{count, length, big};
          }
      return {};
    }


    /** The type and the counts of the numbers in Fortran records. Without
     * counts in the request, each record is a column in 2D. */
    std::pair<BinaryType, Counts>
    interpret_records(const std::string_view bytes,
                      const FortranRecords &records,
                      const SampleRequest &request)
    {
      const BinaryType float32 = float_type(4, records.is_big_endian);
      const BinaryType float64 = float_type(8, records.is_big_endian);
      const bool may_be_double =
        records.bytes_each % 8 == 0 &&
        plausible_share(bytes, float64, request.may_vanish()) > 0.5;
      const bool may_be_single =
        !may_be_double ||
        plausible_share(bytes, float32, request.may_vanish()) == 1;
      const Counts &wanted = request.counts;
      const BinaryType type =
        may_be_double &&
            (!may_be_single || 8 * n_samples(wanted) == bytes.size()) ?
          float64 :
          float32;
      const auto length =
        static_cast<unsigned int>(records.bytes_each / type.size);
      if (wanted.empty() && request.dimension == 2 && records.count > 1 &&
          may_be_single != may_be_double)
        return {type,
                agreed_counts(
                  {static_cast<unsigned int>(records.count), length}, request)};

      if (type.size * n_samples(wanted) == bytes.size())
        {
          if (request.axes.empty() && length == wanted.front() && length > 1 &&
              length % wanted.back() != 0 && wanted.back() % length != 0)
            refuse("has Fortran records of ",
                   length,
                   " numbers, like the rows of a picture, but samples are "
                   "read column by column; set Medium/Axes, or swap the "
                   "counts in Medium/Samples");
          if (type.size == 4 || plausible_share(bytes, float32) < 1)
            return {type, wanted};
        }
      refuse("has ",
             records.count,
             " Fortran records of ",
             records.bytes_each,
             " bytes, but ",
             expected_samples(request));
    }


    BinaryType
    type_of_raw_numbers(const std::string_view bytes,
                        const SampleRequest &request)
    {
      const SampleFormat format = request.format;
      const double n = n_samples(request.counts);
      const std::size_t size = format == SampleFormat::float64_little_endian ||
                                   format == SampleFormat::float64_big_endian ||
                                   (format == SampleFormat::automatic &&
                                    8 * std::max(1., n) == bytes.size()) ?
                                 8 :
                                 4;
      if (size * n != bytes.size())
        refuse("has ",
               bytes.size(),
               " bytes of binary data, or ",
               bytes.size() / size,
               " float",
               8 * size,
               " numbers, but ",
               expected_samples(request));
      if (format != SampleFormat::automatic)
        return float_type(size,
                          format == SampleFormat::big_endian ||
                            format == SampleFormat::float64_big_endian);

      // Two small float32 side by side make a plausible float64.
      if (size == 8 && passes_for_floats(bytes, 4))
        refuse("seems to hold ",
               bytes.size() / 4,
               " float32 numbers, but ",
               expected_samples(request),
               "; if they are float64, set Medium/File format");
      return choose_byte_order(bytes, size, request);
    }
  } // namespace


  bool
  is_binary_model(const std::string_view bytes, const SampleRequest &request)
  {
    // Any bytes are text in some encoding, but a model's text is mostly digits
    // and separators.
    const std::string text = decode_text(bytes.substr(0, 1 << 20));
    const std::size_t n_ascii =
      std::count_if(text.begin(), text.end(), [](const char c) {
        return (c & 0x80) == 0;
      });
    if (looks_binary(text) || 3 * n_ascii < text.size())
      return true;

    // Some floats, such as 1500.1, have no control character among their bytes.
    const double size = bytes.size() / n_samples(request.counts);
    return (size == 4 || size == 8) &&
           passes_for_floats(bytes, static_cast<std::size_t>(size));
  }


  SampleLayout
  raw_layout(std::string &bytes, const SampleRequest &request)
  {
    std::optional<FortranRecords> records;
    if (request.format == SampleFormat::automatic &&
        4 * n_samples(request.counts) != bytes.size())
      records = strip_fortran_markers(bytes);
    const auto [type, counts] =
      records ? interpret_records(bytes, *records, request) :
                std::pair(type_of_raw_numbers(bytes, request), request.counts);

    SampleLayout layout;
    layout.values = {type, std::move(bytes)};
    layout.counts = counts;
    layout.order = request.axes_or_all();
    layout.kind = (records ? "Fortran records of " : "raw ") + type.name();
    return layout;
  }
} // namespace dealpw::internal
