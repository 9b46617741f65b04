// SPDX-License-Identifier: LGPL-2.1-or-later

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <set>

#include "base/text.h"
#include "model/samples.h"

namespace dealpw::internal
{
  namespace
  {
    double
    product(const Counts &counts)
    {
      double result = 1;
      for (const unsigned int n : counts)
        result *= n;
      return result;
    }


    std::string
    expectation(const Counts &counts)
    {
      std::string text = "Medium/Samples asks for ";
      for (std::size_t d = 0; d < counts.size(); ++d)
        text += join(d == 0 ? "" : " x ", counts[d]);
      return text + " = " + rounded(product(counts), 15);
    }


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


    std::vector<double>
    parse_text_speeds(std::string_view text, const Counts &counts)
    {
      const bool has_commas = text.find(',') != std::string_view::npos;
      std::vector<double> speeds;
      std::set<std::size_t> line_lengths;
      std::string hint;
      for (std::size_t number = 1; !text.empty(); ++number)
        {
          std::string_view line = take_line(text);
          line = line.substr(0, line.find('#'));
          const std::size_t before = speeds.size();
          for (auto field = take_field(line); !field.empty();
               field = take_field(line))
            if (const auto speed = to_number(field))
              speeds.push_back(*speed);
            else if (before == 0) // a header, which may hold numbers too
              {
                speeds.clear();
                hint = join("; line ",
                            number,
                            " was taken for a header because of ",
                            in_quotes(field));
                break;
              }
            else
              refuse(
                "line ", number, ": ", in_quotes(field), " is not a number");
          if (speeds.size() > before)
            line_lengths.insert(speeds.size() - before);
        }

      const auto found = static_cast<double>(speeds.size());
      if (has_commas && found > product(counts))
        hint =
          "; every comma separates two numbers, so write decimals with a point";
      if (found != product(counts))
        refuse(
          "has ", speeds.size(), " numbers, but ", expectation(counts), hint);
      if (line_lengths == std::set<std::size_t>{counts.front()} &&
          counts.front() > 1 && counts.back() % counts.front() != 0)
        refuse("has ",
               counts.front(),
               " numbers on each line, like the rows of a picture, but samples "
               "are read column by column, ",
               counts.back(),
               " in each; transpose the table, or swap the counts in "
               "Medium/Samples");
      return speeds;
    }


    double
    float_at(const char *const bytes, const bool big_endian)
    {
      std::uint32_t word = 0;
      for (std::size_t b = 0; b < 4; ++b)
        word =
          word << 8 | static_cast<unsigned char>(bytes[big_endian ? b : 3 - b]);
      float speed = 0;
      std::memcpy(&speed, &word, sizeof speed);
      return speed;
    }


    std::vector<double>
    parse_floats(const std::string &bytes, const bool big_endian)
    {
      std::vector<double> speeds(bytes.size() / 4);
      for (std::size_t i = 0; i < speeds.size(); ++i)
        speeds[i] = float_at(&bytes[4 * i], big_endian);
      return speeds;
    }


    // Bytes in the wrong order scatter the exponents over their whole range.
    std::size_t
    count_plausible(const std::vector<double> &speeds)
    {
      return std::count_if(speeds.begin(), speeds.end(), [](const double c) {
        return c >= 1e-3 && c <= 1e9;
      });
    }


    std::vector<double>
    parse_raw_speeds(const std::string &bytes,
                     const Counts &counts,
                     const SampleFormat format)
    {
      if (static_cast<double>(bytes.size()) != 4 * product(counts))
        refuse("has ",
               bytes.size(),
               " bytes of binary data, or ",
               bytes.size() / 4,
               " float32 numbers, but ",
               expectation(counts));
      if (format != SampleFormat::automatic)
        return parse_floats(bytes, format == SampleFormat::big_endian);

      std::vector<double> little = parse_floats(bytes, false);
      std::vector<double> big = parse_floats(bytes, true);
      const std::size_t n_little = count_plausible(little);
      const std::size_t n_big = count_plausible(big);
      if (little != big &&
          (n_little == n_big || 2 * std::max(n_little, n_big) < big.size()))
        refuse("the byte order is ambiguous: the first speed is ",
               little[0],
               " in little endian and ",
               big[0],
               " in big endian; set Medium/File format");
      return n_little >= n_big ? std::move(little) : std::move(big);
    }


    std::vector<double>
    parse_any_speeds(const std::string &bytes,
                     const Counts &counts,
                     const SampleFormat format)
    {
      if (format == SampleFormat::little_endian ||
          format == SampleFormat::big_endian)
        return parse_raw_speeds(bytes, counts, format);

      const std::string text = decode_text(bytes);
      const bool fits_raw =
        static_cast<double>(bytes.size()) == 4 * product(counts);
      // Some floats, such as 1500.1, have no control character among them.
      const auto all_plausible = [&](const bool big_endian) {
        return 4 * count_plausible(parse_floats(bytes, big_endian)) ==
               bytes.size();
      };
      if (format == SampleFormat::automatic &&
          (looks_binary(text) ||
           (fits_raw && (all_plausible(false) || all_plausible(true)))))
        return parse_raw_speeds(bytes, counts, format);
      return parse_text_speeds(text, counts);
    }


    void
    check_speed(const double speed,
                const std::size_t index,
                const Counts &counts)
    {
      if (!std::isfinite(speed) || speed <= 0)
        refuse("sample ",
               index + 1,
               " (column ",
               index / counts.back() + 1,
               ", row ",
               index % counts.back() + 1,
               " from the top) is ",
               speed,
               ", but a speed must be positive and finite");
    }


    /** Call `work` with the numbers of a raw file, a part at a time. */
    template <typename Work>
    void
    for_each_part(const std::filesystem::path &file, const Work &work)
    {
      std::ifstream in(file, std::ios::binary);
      std::string part(std::size_t{1} << 18, 0);
      while (in.read(part.data(), static_cast<std::streamsize>(part.size()))
               .gcount() > 0)
        {
          part.resize(in.gcount());
          work(part);
        }
    }


    /** Whether a file is big endian, if all its numbers are plausible speeds in
     * just one of the allowed byte orders. */
    std::optional<bool>
    sure_byte_order(const std::filesystem::path &file,
                    const SampleFormat format,
                    double &least)
    {
      std::array<bool, 2> fits{{format != SampleFormat::big_endian,
                                format != SampleFormat::little_endian}};
      std::array<double, 2> leasts{{1e9, 1e9}};
      for_each_part(file, [&](const std::string &part) {
        for (std::size_t order = 0; order < 2; ++order)
          if (fits[order] && part.size() >= 4)
            {
              const std::vector<double> speeds = parse_floats(part, order == 1);
              fits[order] = count_plausible(speeds) == speeds.size();
              leasts[order] =
                std::min(leasts[order],
                         *std::min_element(speeds.begin(), speeds.end()));
            }
      });
      least = leasts[fits[1] ? 1 : 0];
      return fits[0] != fits[1] && least < 1e9 ? std::optional(fits[1]) :
                                                 std::nullopt;
    }


    /** Null if the system cannot map the file. */
    std::shared_ptr<const char>
    map_file(const std::filesystem::path &file, const std::size_t size)
    {
      const int descriptor = open(file.c_str(), O_RDONLY);
      if (descriptor < 0)
        return {};
      void *const start =
        mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
      close(descriptor);
      if (start == MAP_FAILED)
        return {};
      return {static_cast<const char *>(start),
              [start, size](const char * /*same*/) { munmap(start, size); }};
    }
  } // namespace


  std::vector<double>
  parse_speeds(const std::string &bytes,
               const Counts &counts,
               const SampleFormat format)
  {
    std::vector<double> speeds = parse_any_speeds(bytes, counts, format);
    for (std::size_t i = 0; i < speeds.size(); ++i)
      check_speed(speeds[i], i, counts);
    return speeds;
  }


  SampledSpeeds::SampledSpeeds(const std::filesystem::path &file,
                               const Counts &counts,
                               const SampleFormat format)
  {
    // Any doubt about a file is left to parse_speeds(), which names its cause.
    constexpr std::size_t large = std::size_t{1} << 20;
    std::error_code has_no_size;
    if (const std::size_t size = std::filesystem::file_size(file, has_no_size);
        !has_no_size && size >= large &&
        static_cast<double>(size) == 4 * product(counts) &&
        format != SampleFormat::text)
      if (const auto order = sure_byte_order(file, format, least))
        {
          is_big_endian = *order;
          mapped = map_file(file, size);
        }
    if (mapped)
      return;
    values = parse_speeds(read_bytes(file), counts, format);
    least = *std::min_element(values.begin(), values.end());
  }


  double
  SampledSpeeds::operator[](const std::size_t index) const
  {
    return mapped ? float_at(mapped.get() + 4 * index, is_big_endian) :
                    values[index];
  }
} // namespace dealpw::internal
