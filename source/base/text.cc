// SPDX-License-Identifier: LGPL-2.1-or-later

#include <boost/algorithm/string/replace.hpp>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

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
    bool
    is_control(const char c)
    {
      return static_cast<unsigned char>(c) < ' ' || c == '\x7F';
    }
  } // namespace


  std::string
  read_bytes(const std::filesystem::path &file, const double max_bytes)
  {
    std::error_code ignored;
    if (std::filesystem::is_directory(file, ignored))
      refuse("this is a directory, not a file");
    std::ifstream in(file, std::ios::binary);
    if (!in)
      refuse("cannot be read: ", std::generic_category().message(errno));
    const auto require_size = [&](const std::size_t size) {
      if (static_cast<double>(size) > max_bytes)
        refuse("is larger than the limit of ",
               rounded(max_bytes / 0x1p30),
               " GiB");
    };

    // A pipe has no size, so the limit is checked while reading too.
    std::string bytes;
    const bool is_regular = std::filesystem::is_regular_file(file, ignored);
    const auto written = std::filesystem::last_write_time(file, ignored);
    if (is_regular)
      {
        require_size(std::filesystem::file_size(file));
        bytes.reserve(std::filesystem::file_size(file));
      }
    std::array<char, 65536> buffer{};
    while (in)
      {
        in.read(buffer.data(), buffer.size());
        bytes.append(buffer.data(), in.gcount());
        require_size(bytes.size());
      }
    if (in.bad())
      refuse("cannot be read to its end");
    if (is_regular &&
        std::filesystem::last_write_time(file, ignored) != written)
      refuse("changed while it was read");
    return bytes;
  }


  std::string
  decode_text(const std::string_view bytes, const Tabs tabs)
  {
    if (static_cast<double>(bytes.size()) > max_text_bytes)
      refuse("is larger than the limit of 2 GiB for a text");
    const auto size = static_cast<std::int32_t>(bytes.size());
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
    ucsdet_setText(detector.getAlias(), bytes.data(), size, &status);
    const UCharsetMatch *const match =
      ucsdet_detect(detector.getAlias(), &status);
    std::string text;
    icu::UnicodeString(bytes.data(),
                       size,
                       match != nullptr ? ucsdet_getName(match, &status) :
                                          "UTF-8")
      .toUTF8String(text);

    // What editors and spreadsheets write for line ends, spaces and the minus.
    for (const auto &[written, plain] :
         {std::pair("\r\n", "\n"),
          {"\r", "\n"},
          {"\t", tabs == Tabs::kept ? "\t" : " "},
          {"\f", " "},
          {"\x1A", " "},
          {"\u00A0", " "},
          {"\u202F", " "},
          {"\u200B", ""},
          {"\uFEFF", ""},
          {"\u2212", "-"}})
      if (text.find(written) != std::string::npos)
        text = boost::replace_all_copy(text, written, plain);
    return text;
  }


  bool
  looks_binary(const std::string_view text)
  {
    return std::any_of(text.begin(), text.end(), [](const char c) {
      return c != '\n' && c != '\t' && is_control(c);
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
      if (const std::size_t end =
            text[i] == '"' ? text.find('"', i + 1) : std::string_view::npos;
          end != std::string_view::npos)
        i = end;
      else if (text[i] == '(')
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


  std::string
  unquoted(std::string_view text)
  {
    text = trim(text);
    if (text.size() >= 2 && (text[0] == '"' || text[0] == '\'') &&
        text.find(text[0], 1) == text.size() - 1)
      text = trim(text.substr(1, text.size() - 2));
    return std::string(text);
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
  listed(const std::vector<std::string> &items)
  {
    std::string text;
    for (const std::string &item : items)
      text += (text.empty() ? "" : ", ") + item;
    return text;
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
