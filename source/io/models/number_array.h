// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_models_number_array_h
#define dealpw_models_number_array_h

#include <vector>

#include "base/binary_type.h"

namespace dealpw::internal
{
  /** Numbers in the type that their file has, which may need less memory than
   * doubles. */
  struct NumberArray
  {
    static NumberArray
    of(const std::vector<double> &values)
    {
      return {{BinaryType::floating_point, sizeof(double), host_is_big_endian},
              {reinterpret_cast<const char *>(values.data()),
               values.size() * sizeof(double)}};
    }

    std::size_t
    size() const
    {
      return bytes.size() / type.size;
    }

    double
    operator[](const std::size_t index) const
    {
      return type.decode(&bytes[index * type.size]);
    }

    BinaryType type{BinaryType::floating_point};
    std::string bytes;
  };
} // namespace dealpw::internal

#endif
