#ifndef dealpw_driver_samples_h
#define dealpw_driver_samples_h

#include "settings.h"

namespace dealpw::driver
{
  /**
   * The speeds in the bytes of a text or raw float32 file, in the file's order:
   * the last axis runs fastest, and downwards. Refuses a count that does not
   * fit, a speed that is not positive and finite, and an ambiguous layout.
   */
  std::vector<double>
  parse_speeds(const std::string &bytes,
               const Counts &counts,
               SampleFormat format);
} // namespace dealpw::driver

#endif
