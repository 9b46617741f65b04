// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_models_samples_h
#define dealpw_io_models_samples_h

#include <filesystem>

#include "io/models/samples_layout.h"

namespace dealpw::internal
{
  /** One quantity of a medium on a grid, from a file of any known kind. It is a
   * copy, so later changes to the file do not reach it. */
  class Samples
  {
  public:
    /** Refuses sizes that do not fit, a value that the quantity cannot have,
     * and an ambiguous layout. */
    Samples(const std::filesystem::path &file, const SampleRequest &request);

    const Counts &
    counts() const
    {
      return layout.counts;
    }

    /** By the sample's index along each axis. The last axis runs downwards. */
    double
    operator[](const std::array<std::size_t, 3> &index) const;

    std::string name;
    SampleRequest request;
    SampleLayout layout;
    double least = 0;
    double greatest = 0;
  };
} // namespace dealpw::internal

#endif
