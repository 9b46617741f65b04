// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "base/text.h"
#include "io/models/samples_layout.h"

// Binary numbers, and the files that have no header to describe them.
namespace dealpw::internal
{
  namespace
  {
    std::uint64_t
    word_at(const char *const bytes,
            const std::size_t size,
            const bool is_big_endian)
    {
      std::uint64_t word = 0;
      for (std::size_t b = 0; b < size; ++b)
        word = word << 8 | static_cast<unsigned char>(
                             bytes[is_big_endian ? b : size - 1 - b]);
      return word;
    }


    template <typename Float, typename Word>
    double
    float_at(const char *const bytes, const bool is_big_endian)
    {
      const auto word =
        static_cast<Word>(word_at(bytes, sizeof(Word), is_big_endian));
      Float number = 0;
      std::memcpy(&number, &word, sizeof number);
      return number;
    }


    double
    half_float(const std::uint64_t word)
    {
      const auto exponent = static_cast<int>(word >> 10 & 31);
      const auto fraction = static_cast<double>(word & 1023);
      return (word >> 15 == 0 ? 1 : -1) *
             (exponent == 31 ? std::numeric_limits<double>::quiet_NaN() :
              exponent == 0  ? std::ldexp(fraction, -24) :
                               std::ldexp(1024 + fraction, exponent - 25));
    }


    /** The share of the numbers that a medium may have. A wrong type or byte
     * order scatters the exponents over their whole range. */
    double
    plausible_share(const std::string_view bytes,
                    const SampleLayout &layout,
                    const bool may_vanish)
    {
      double count = 0;
      layout.for_each_part(bytes, [&](const std::vector<double> &part) {
        count += std::count_if(part.begin(), part.end(), [&](const double x) {
          return may_vanish ? x == 0 || (x >= 1e-9 && x <= 10) :
                              x >= 1e-3 && x <= 1e9;
        });
      });
      return count / n_samples(layout.counts);
    }


    /** A file of `count` equal records, each between two markers. */
    struct Records
    {
      SampleLayout
      layout(const std::size_t size, const bool big_endian) const
      {
        SampleLayout result;
        result.type = {NumberType::ieee, size, big_endian};
        result.start = marker;
        result.record_length = payload / size;
        result.record_bytes = payload + 2 * marker;
        result.counts = {static_cast<unsigned int>(count),
                         static_cast<unsigned int>(result.record_length)};
        result.kind =
          (marker == 0 ? "raw " : "Fortran records of ") + result.type.name();
        return result;
      }

      std::size_t count;
      std::size_t payload;
      std::size_t marker = 0;
      bool is_big_endian = false;
    };


    /** Fortran writes each record's length before and after it. */
    std::optional<Records>
    find_fortran_records(const std::string_view bytes)
    {
      for (const std::size_t marker : {4, 8})
        for (const bool big : {false, true})
          {
            const auto length_at = [&](const std::size_t place) {
              return place + marker <= bytes.size() ?
                       word_at(&bytes[place], marker, big) :
                       0;
            };
            const std::size_t payload = length_at(0);
            if (payload == 0 || payload % 4 != 0 || payload >= bytes.size() ||
                length_at(marker + payload) != payload)
              continue;
            std::size_t count = 0;
            for (std::size_t place = 0; place < bytes.size();
                 place += payload + 2 * marker)
              if (length_at(place) != payload ||
                  length_at(place + marker + payload) != payload)
                refuse("has Fortran records, but record ",
                       count + 1,
                       " is cut short or is not ",
                       payload,
                       " bytes long like the first; write the samples alone");
              else
                ++count;
            return Records{count, payload, marker, big};
          }
      return {};
    }


    /** Of two layouts that differ in their byte order. */
    SampleLayout
    choose_byte_order(const std::string_view bytes,
                      const SampleLayout &little,
                      const SampleRequest &request)
    {
      SampleLayout big = little;
      big.type.is_big_endian = true;
      big.kind = "raw " + big.type.name();
      const double in_little =
        plausible_share(bytes, little, request.may_vanish());
      const double in_big = plausible_share(bytes, big, request.may_vanish());
      if (in_little != in_big && std::max(in_little, in_big) >= 0.5)
        return in_little > in_big ? little : big;

      const std::size_t n = bytes.size() / little.type.size;
      for (std::size_t i = 0; i < n; ++i)
        if (little.number(bytes, i) != big.number(bytes, i))
          refuse("the byte order is ambiguous: as float",
                 8 * little.type.size,
                 ", the first ",
                 request.quantity,
                 " is ",
                 little.number(bytes, 0),
                 " in little endian and ",
                 big.number(bytes, 0),
                 " in big endian; check Medium/Samples, or set Medium/File "
                 "format");
      return little;
    }


    /** Two small float32 side by side make a plausible float64. */
    bool
    passes_for_float32(const std::string_view bytes,
                       const Records &records,
                       const bool is_big_endian)
    {
      return plausible_share(bytes, records.layout(4, is_big_endian), false) ==
             1;
    }


    SampleLayout
    fortran_layout(const std::string_view bytes,
                   const Records &records,
                   const SampleRequest &request)
    {
      const bool big = records.is_big_endian;
      const auto share = [&](const std::size_t size) {
        return plausible_share(bytes,
                               records.layout(size, big),
                               request.may_vanish());
      };
      const bool may_be_double = records.payload % 8 == 0 && share(8) > 0.5;
      const bool may_be_single = !may_be_double || share(4) == 1;
      const Counts &wanted = request.counts;
      for (const std::size_t size : {4, 8})
        if (SampleLayout layout = records.layout(size, big);
            (size == 4 ? may_be_single : may_be_double) &&
            (wanted.empty() ? request.dimension == 2 && records.count > 1 &&
                                may_be_single != may_be_double :
                              n_samples(layout.counts) == n_samples(wanted)))
          {
            layout.order = request.axes_or_all();
            if (wanted.empty())
              {
                layout.counts = agreed_counts(layout.counts, request);
                return layout;
              }
            if (request.axes.empty() &&
                layout.record_length == wanted.front() && wanted.front() > 1 &&
                layout.record_length % wanted.back() != 0 &&
                wanted.back() % layout.record_length != 0)
              refuse("has Fortran records of ",
                     wanted.front(),
                     " numbers, like the rows of a picture, but samples are "
                     "read column by column; set Medium/Axes, or swap the "
                     "counts in Medium/Samples");
            if (size == 8 && passes_for_float32(bytes, records, big))
              break;
            layout.counts = wanted;
            return layout;
          }
      refuse("has ",
             records.count,
             " Fortran records of ",
             records.payload,
             " bytes, but ",
             expected_samples(request));
    }
  } // namespace


  double
  NumberType::decode(const char *const bytes) const
  {
    if (kind == ieee && size == 4)
      return float_at<float, std::uint32_t>(bytes, is_big_endian);
    if (kind == ieee && size == 8)
      return float_at<double, std::uint64_t>(bytes, is_big_endian);
    if (size > 8)
      {
        // NumPy writes the machine's own long double.
        std::array<char, sizeof(long double)> copy{};
        for (std::size_t b = 0; b < copy.size(); ++b)
          copy[b] = bytes[is_big_endian ? copy.size() - 1 - b : b];
        long double number = 0;
        std::memcpy(&number, copy.data(), copy.size());
        return static_cast<double>(number);
      }

    const std::uint64_t word = word_at(bytes, size, is_big_endian);
    const std::uint64_t sign = std::uint64_t{1} << (8 * size - 1);
    if (kind == ieee)
      return half_float(word);
    if (kind == signed_integer && word >= sign)
      return -static_cast<double>(sign - (word - sign));
    return static_cast<double>(word);
  }


  std::string
  NumberType::name() const
  {
    constexpr std::array<const char *, 4> names{
      {"float", "IBM float", "int", "uint"}};
    return join(names[kind], 8 * size, is_big_endian ? " big endian" : "");
  }


  double
  SampleLayout::number(const std::string_view bytes,
                       const std::size_t index) const
  {
    return !values.empty() ?
             values[index] :
             type.decode(&bytes[start + index / record_length * record_bytes +
                                index % record_length * type.size]);
  }


  void
  SampleLayout::for_each_part(
    const std::string_view bytes,
    const std::function<void(const std::vector<double> &)> &work) const
  {
    if (!values.empty())
      return work(values);
    const auto n = static_cast<std::size_t>(n_samples(counts));
    std::vector<double> part;
    std::size_t record = start;
    std::size_t column = 0;
    for (std::size_t first = 0; first < n; first += part.size())
      {
        part.resize(std::min<std::size_t>(n - first, 1 << 18));
        for (double &value : part)
          {
            value = type.decode(&bytes[record + column * type.size]);
            if (++column == record_length)
              {
                column = 0;
                record += record_bytes;
              }
          }
        work(part);
      }
  }


  bool
  is_binary_model(const std::string_view bytes, const SampleRequest &request)
  {
    // Any bytes are text in some encoding, but a model's text is mostly digits
    // and separators.
    const std::string text = decode_text(bytes.substr(0, 1 << 20));
    const auto n_plain =
      std::count_if(text.begin(), text.end(), [](const char c) {
        return (c & 0x80) == 0;
      });
    if (looks_binary(text) ||
        3 * static_cast<std::size_t>(n_plain) < text.size())
      return true;

    // Some floats, such as 1500.1, have no control character among them.
    for (const std::size_t size : {4, 8})
      for (const bool big : {false, true})
        if (static_cast<double>(bytes.size()) ==
              size * n_samples(request.counts) &&
            plausible_share(bytes,
                            Records{bytes.size() / size, size}.layout(size,
                                                                      big),
                            false) == 1)
          return true;
    return false;
  }


  SampleLayout
  raw_layout(const std::string_view bytes, const SampleRequest &request)
  {
    const SampleFormat format = request.format;
    const bool is_automatic = format == SampleFormat::automatic;
    const double width = static_cast<double>(bytes.size()) /
                         std::max(1., n_samples(request.counts));
    if (is_automatic && (request.counts.empty() || width != 4))
      if (const auto records = find_fortran_records(bytes))
        return fortran_layout(bytes, *records, request);

    const std::size_t size = format == SampleFormat::float64_little_endian ||
                                 format == SampleFormat::float64_big_endian ||
                                 (is_automatic && width == 8) ?
                               8 :
                               4;
    if (request.counts.empty() || width != static_cast<double>(size))
      refuse("has ",
             bytes.size(),
             " bytes of binary data, or ",
             bytes.size() / size,
             " float",
             8 * size,
             " numbers, but ",
             expected_samples(request));

    const std::size_t column = size * request.counts.back();
    const Records records{bytes.size() / column, column};
    SampleLayout layout =
      records.layout(size,
                     format == SampleFormat::big_endian ||
                       format == SampleFormat::float64_big_endian);
    layout.counts = request.counts;
    layout.order = request.axes_or_all();
    if (!is_automatic)
      return layout;
    for (const bool big : {false, true})
      if (size == 8 && passes_for_float32(bytes, records, big))
        refuse("seems to hold ",
               bytes.size() / 4,
               " float32 numbers, but ",
               expected_samples(request),
               "; if they are float64, set Medium/File format");
    return choose_byte_order(bytes, layout, request);
  }
} // namespace dealpw::internal
