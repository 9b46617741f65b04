// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <fstream>
#include <iomanip>
#include <system_error>

#include "base/compat.h"
#include "base/text.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::uintmax_t max_file_bytes = std::uintmax_t{1} << 31;

    struct Encoding
    {
      std::size_t width = 1;
      bool big_endian = false;
    };


    // From a byte-order mark, or from the zeros in a first ASCII character.
    Encoding
    detect_encoding(const std::string_view bytes)
    {
      using namespace std::string_view_literals;
      if (bytes.size() < 4)
        return {};
      const auto is_ascii = [&](const std::size_t i) {
        return bytes[i] >= '\t' && bytes[i] <= '~';
      };
      if (bytes.substr(0, 4) == "\xFF\xFE\0\0"sv)
        return {4, false};
      if (bytes.substr(0, 4) == "\0\0\xFE\xFF"sv)
        return {4, true};
      if (bytes.substr(0, 2) == "\xFF\xFE" ||
          (is_ascii(0) && bytes[1] == 0 && is_ascii(2) && bytes[3] == 0))
        return {2, false};
      if (bytes.substr(0, 2) == "\xFE\xFF" ||
          (bytes[0] == 0 && is_ascii(1) && bytes[2] == 0 && is_ascii(3)))
        return {2, true};
      return {};
    }


    char32_t
    take_unit(std::string_view &bytes, const Encoding &encoding)
    {
      const std::size_t width = std::min(encoding.width, bytes.size());
      char32_t unit = 0;
      for (std::size_t i = 0; i < width; ++i)
        unit = unit << 8 | static_cast<unsigned char>(
                             bytes[encoding.big_endian ? i : width - 1 - i]);
      bytes.remove_prefix(width);
      return unit;
    }


    // A byte that starts no UTF-8 sequence is taken as Latin-1.
    char32_t
    take_character(std::string_view &bytes, const Encoding &encoding)
    {
      const char32_t first = take_unit(bytes, encoding);
      if (encoding.width == 2 && first >> 10 == 0x36)
        return 0x10000 + ((first & 0x3FF) << 10) +
               (take_unit(bytes, encoding) & 0x3FF);
      if (encoding.width > 1 || first < 0xC2 || first > 0xF4)
        return first;

      const std::size_t more = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
      char32_t character = first & (0x3FU >> more);
      for (std::size_t i = 0; i < more; ++i)
        {
          if (i >= bytes.size() || (bytes[i] & 0xC0) != 0x80)
            return first;
          character = character << 6 | (bytes[i] & 0x3F);
        }
      bytes.remove_prefix(more);
      return character;
    }


    void
    append_utf8(std::string &text, char32_t character)
    {
      if (character > 0x10FFFF || character >> 11 == 0x1B)
        character = 0xFFFD;
      const unsigned int more = character < 0x80    ? 0 :
                                character < 0x800   ? 1 :
                                character < 0x10000 ? 2 :
                                                      3;
      constexpr std::array<char32_t, 4> lead{{0, 0xC0, 0xE0, 0xF0}};
      text += static_cast<char>(lead[more] | character >> (6 * more));
      for (unsigned int i = more; i-- > 0;)
        text += static_cast<char>(0x80 | (character >> (6 * i) & 0x3F));
    }


    bool
    is_control(const char c)
    {
      return static_cast<unsigned char>(c) < ' ' || c == '\x7F';
    }
  } // namespace


  std::string
  read_bytes(const std::filesystem::path &file)
  {
    if (std::error_code ignored; std::filesystem::is_directory(file, ignored))
      refuse("this is a directory, not a file");
    std::ifstream in(file, std::ios::binary);
    if (!in)
      refuse("cannot be read: ", std::generic_category().message(errno));

    // A pipe has no size, so the limit is checked while reading too.
    std::error_code no_size;
    const std::uintmax_t size = std::filesystem::file_size(file, no_size);
    bool too_large = !no_size && size > max_file_bytes;
    std::string bytes;
    std::array<char, 65536> buffer{};
    while (in && !too_large)
      {
        in.read(buffer.data(), buffer.size());
        bytes.append(buffer.data(), in.gcount());
        too_large = bytes.size() > max_file_bytes;
      }
    if (too_large)
      refuse("is larger than the limit of 2 GiB");
    if (in.bad())
      refuse("cannot be read to its end");
    return bytes;
  }


  std::string
  decode_text(std::string_view bytes)
  {
    const Encoding encoding = detect_encoding(bytes);
    std::string text;
    text.reserve(bytes.size() / encoding.width);
    char32_t previous = 0;
    while (!bytes.empty())
      {
        const char32_t c = take_character(bytes, encoding);
        const bool is_mark = c == 0xFEFF || c == 0x200B ||
                             (c == 0x1A && trim(bytes).empty()); // DOS's end
        if (c == '\r')
          text += '\n';
        else if (c == '\t' || c == '\f' || c == 0xA0 || c == 0x202F)
          text += ' ';
        else if (c == 0x2212) // the typographic minus
          text += '-';
        else if (!is_mark && !(c == '\n' && previous == '\r'))
          append_utf8(text, c);
        previous = c;
      }
    return text;
  }


  bool
  looks_binary(const std::string_view text)
  {
    return std::any_of(text.begin(), text.end(), [](const char c) {
      return c != '\n' && is_control(c);
    });
  }


  std::string_view
  trim(const std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string_view::npos)
      return {};
    return text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
  }


  std::string
  lower_case(const std::string_view text)
  {
    std::string result(text);
    for (char &c : result)
      if (c >= 'A' && c <= 'Z')
        c = static_cast<char>(c - 'A' + 'a');
    return result;
  }


  std::string_view
  take_line(std::string_view &text)
  {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
  }


  std::vector<std::string>
  split(const std::string_view text, const char separator)
  {
    std::vector<std::string> parts;
    std::size_t start = 0;
    long depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] == '(')
        ++depth;
      else if (text[i] == ')')
        --depth;
      else if (text[i] == separator && depth == 0)
        {
          parts.emplace_back(trim(text.substr(start, i - start)));
          start = i + 1;
        }
    if (const auto last = trim(text.substr(start)); !last.empty())
      parts.emplace_back(last);
    return parts;
  }


  std::optional<double>
  to_number(std::string_view text)
  {
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
      text.remove_prefix(1);
    double value = 0;
    const char *const end = text.data() + text.size();
    const auto [stop, error] = compat::from_chars(text.data(), end, value);
    if (error != std::errc())
      return {};
    if (stop == end)
      return value;
    if (*stop != 'D' && *stop != 'd')
      return {};

    std::string fortran(text); // 1.5D+03
    fortran[stop - text.data()] = 'e';
    return fortran.find_first_of("Dd") == std::string::npos ?
             to_number(fortran) :
             std::nullopt;
  }


  std::string
  in_quotes(const std::string_view text)
  {
    std::size_t length = std::min<std::size_t>(text.size(), 60);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
      --length;
    std::string shown(text.substr(0, length));
    std::replace_if(shown.begin(), shown.end(), is_control, '?');
    return '\'' + shown + (length < text.size() ? "...'" : "'");
  }


  std::string
  describe(const Position &point, const unsigned int dimension)
  {
    return join('(', point[0], ", ", point[1]) +
           (dimension == 3 ? join(", ", point[2], ')') : ")");
  }


  std::string
  rounded(const double value, const int digits)
  {
    return join(std::setprecision(digits), value);
  }


  std::string
  exact_text(const double value)
  {
    std::array<char, 32> buffer{};
    return {
      buffer.data(),
      std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
  }
} // namespace dealpw::internal
