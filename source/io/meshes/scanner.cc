// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "io/meshes/scanner.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::string_view white_space = " \n\r\t";

    [[noreturn]] void
    refuse_early_end()
    {
      refuse("the file ends too early; is it truncated?");
    }
  } // namespace


  long
  whole_number(const double value)
  {
    if (!(value == std::floor(value) && std::abs(value) < 0x1p53))
      refuse("expected a whole number below 2^53, but found ", value);
    return static_cast<long>(value);
  }


  Scanner::Scanner(const std::string_view content, const Encoding encoding)
    : encoding(encoding)
    , content(content)
    , rest(content)
  {
  }


  bool
  Scanner::at_end()
  {
    rest.remove_prefix(
      std::min(rest.find_first_not_of(white_space), rest.size()));
    return rest.empty();
  }


  std::string_view
  Scanner::word()
  {
    if (at_end())
      refuse_early_end();
    return bytes(std::min(rest.find_first_of(white_space), rest.size()));
  }


  std::string_view
  Scanner::next_word() const
  {
    Scanner ahead = *this;
    return ahead.at_end() ? std::string_view() : ahead.word();
  }


  void
  Scanner::expect(const std::string_view wanted)
  {
    if (const std::string_view found = word(); found != wanted)
      unexpected(in_quotes(wanted), found);
  }


  std::string_view
  Scanner::rest_of_line()
  {
    if (rest.empty())
      refuse_early_end();
    return trim(take_line(rest));
  }


  void
  Scanner::skip_past(const std::string_view text)
  {
    const std::size_t start = rest.find(text);
    if (start == std::string_view::npos)
      refuse(in_quotes(trim(text)), " is missing; is the file truncated?");
    rest.remove_prefix(start + text.size());
  }


  std::string_view
  Scanner::bytes(const std::size_t count)
  {
    if (count > rest.size())
      refuse_early_end();
    const std::string_view result = rest.substr(0, count);
    rest.remove_prefix(count);
    return result;
  }


  double
  Scanner::text_number()
  {
    const std::string_view text = word();
    const std::optional<double> value = to_number(text);
    if (!value)
      unexpected("a number", text);
    return *value;
  }


  double
  Scanner::number(BinaryType type)
  {
    if (encoding == Encoding::text)
      return text_number();

    type.is_big_endian = encoding == Encoding::big_endian;
    return type.decode(bytes(type.size).data());
  }


  long
  Scanner::integer(const BinaryType type)
  {
    return whole_number(number(type));
  }


  std::vector<long>
  Scanner::integers(long count, const BinaryType type)
  {
    std::vector<long> values;
    for (; count > 0; --count)
      values.push_back(integer(type));
    return values;
  }


  Position
  Scanner::position(const BinaryType type)
  {
    Position result{};
    for (double &coordinate : result)
      coordinate = number(type);
    return checked_position(result);
  }


  long
  Scanner::text_integer()
  {
    return whole_number(text_number());
  }


  void
  Scanner::unexpected(const std::string &wanted,
                      const std::string_view found) const
  {
    refuse("expected ",
           wanted,
           ", but found ",
           in_quotes(found),
           trim(rest).empty() ? "; is the file truncated?" : "");
  }


  std::string
  Scanner::place() const
  {
    const std::string_view done =
      content.substr(0, content.size() - rest.size());
    if (encoding != Encoding::text)
      return join("byte ", done.size());
    const std::string_view before =
      done.substr(0, done.find_last_not_of(white_space) + 1);
    return join("line ", 1 + std::count(before.begin(), before.end(), '\n'));
  }
} // namespace dealpw::internal
