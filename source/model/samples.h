// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_model_samples_h
#define dealpw_model_samples_h

#include <filesystem>
#include <memory>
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


  /**
   * The speeds of a file, as parse_speeds() gives them. A large raw file is
   * mapped into memory, so that a rank holds only the pages that it reads.
   */
  class SampledSpeeds
  {
  public:
    /** No speeds. */
    SampledSpeeds() = default;

    SampledSpeeds(const std::filesystem::path &file,
                  const Counts &counts,
                  SampleFormat format);

    bool
    empty() const
    {
      return least == 0;
    }

    double
    operator[](std::size_t index) const;

    double least = 0;

  private:
    std::vector<double> values;
    std::shared_ptr<const char> mapped;
    bool is_big_endian = false;
  };
} // namespace dealpw::internal

#endif
