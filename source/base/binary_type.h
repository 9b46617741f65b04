// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_binary_type_h
#define dealpw_base_binary_type_h

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <string>
#include <type_traits>

namespace dealpw::internal
{
  inline constexpr bool host_is_big_endian =
    __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

  /** How a binary file stores a number. */
  struct BinaryType
  {
    enum Kind
    {
      floating_point,
      signed_integer,
      unsigned_integer
    };

    double
    decode(const char *const bytes) const
    {
      if (kind != floating_point)
        return size == 1 ? integer<std::int8_t>(bytes) :
               size == 2 ? integer<std::int16_t>(bytes) :
               size == 4 ? integer<std::int32_t>(bytes) :
                           integer<std::int64_t>(bytes);
      return size == 4 ? load<float>(bytes) :
             size == 8 ? load<double>(bytes) :
             size == 2 ? half_float(load<std::uint16_t>(bytes)) :
                         static_cast<double>(load<long double>(bytes));
    }

    /** "float32 big endian". */
    std::string
    name() const
    {
      constexpr std::array<const char *, 3> names{{"float", "int", "uint"}};
      return names[kind] + std::to_string(8 * size) +
             (is_big_endian ? " big endian" : "");
    }

    Kind kind = signed_integer;

    /** 1, 2, 4 or 8 bytes, or for a float those of `long double`. */
    std::size_t size = 4;
    bool is_big_endian = false;

  private:
    /** Unlike Boost.Endian, this takes `long double` too. */
    template <typename Number>
    Number
    load(const char *const bytes) const
    {
      std::array<char, sizeof(Number)> copy{};
      std::memcpy(copy.data(), bytes, copy.size());
      if (is_big_endian != host_is_big_endian)
        std::reverse(copy.begin(), copy.end());
      Number number = 0;
      std::memcpy(&number, copy.data(), copy.size());
      return number;
    }

    template <typename Signed>
    double
    integer(const char *const bytes) const
    {
      if (kind == signed_integer)
        return load<Signed>(bytes);
      return load<std::make_unsigned_t<Signed>>(bytes);
    }

    static double
    half_float(const std::uint16_t word)
    {
      const int exponent = word >> 10 & 31;
      const double fraction = word & 1023;
      return (word >> 15 == 0 ? 1 : -1) *
             (exponent == 31 ? std::numeric_limits<double>::quiet_NaN() :
              exponent == 0  ? std::ldexp(fraction, -24) :
                               std::ldexp(1024 + fraction, exponent - 25));
    }
  };
} // namespace dealpw::internal

#endif
