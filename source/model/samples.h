// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_model_samples_h
#define dealpw_model_samples_h

#include <string>

#include "base/geometry.h"

namespace dealpw::internal
{
  enum class SampleFormat
  {
    automatic,
    text,
    little_endian,
    big_endian
  };

  /**
   * The speeds in the bytes of a text or raw float32 file, in the file's order:
   * the last axis runs fastest, and downwards. Refuses a count that does not
   * fit, a speed that is not positive and finite, and an ambiguous layout.
   */
  std::vector<double>
  parse_speeds(const std::string &bytes,
               const Counts &counts,
               SampleFormat format);
} // namespace dealpw::internal

#endif
