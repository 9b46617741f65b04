// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_scanner_h
#define dealpw_io_meshes_scanner_h

#include "base/binary_type.h"
#include "base/text.h"
#include "geometry/elements.h"

namespace dealpw::internal
{
  /** The value, if it is a whole number that a double holds exactly. */
  long
  whole_number(double value);

  /** Reads words, lines and numbers. It never reads beyond the end. */
  class Scanner
  {
  public:
    enum class Encoding
    {
      text,
      little_endian,
      big_endian
    };

    /** The content must outlive the scanner. */
    explicit Scanner(std::string_view content,
                     Encoding encoding = Encoding::text);

    /** Skips white space. */
    bool
    at_end();

    std::string_view
    word();

    /** The word that comes next, or nothing at the end. It stays unread. */
    std::string_view
    next_word() const;

    void
    expect(std::string_view wanted);

    /** Trimmed. The scanner goes on after the line's end. */
    std::string_view
    rest_of_line();

    /** Go on after the next occurrence of `text`. */
    void
    skip_past(std::string_view text);

    std::string_view
    bytes(std::size_t count);

    /** Any number, infinite ones too. Text ignores the `type`. */
    double
    number(BinaryType type);

    long
    integer(BinaryType type = {});

    /** Read `count` whole numbers. */
    std::vector<long>
    integers(long count, BinaryType type = {});

    /** Three finite numbers. */
    Position
    position(BinaryType type = {BinaryType::floating_point, 8});

    /** A whole number that is text in a binary file too. */
    long
    text_integer();

    [[noreturn]] void
    unexpected(const std::string &wanted, std::string_view found) const;

    /** Run `work`, and put the place in front of the message if it throws. */
    template <typename Work>
    void
    with_place(const Work &work) const
    {
      try
        {
          work();
        }
      catch (const std::bad_alloc &)
        {
          throw;
        }
      catch (const std::exception &exception)
        {
          refuse(place(), ": ", cause_of(exception));
        }
    }

    /** Of the numbers. Words and lines are always text. */
    Encoding encoding;

  private:
    double
    text_number();

    /** The line, or in a binary file the byte, that was read last. */
    std::string
    place() const;

    std::string_view content;
    std::string_view rest;
  };
} // namespace dealpw::internal

#endif
