// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_output_request_h
#define dealpw_io_parameters_output_request_h

#include "field/boundary_parts.h"
#include "io/parameters/sources.h"

namespace dealpw::internal
{
  /** What a parameter file asks to be written at one frequency, with ids for
   * its labels. */
  struct OutputRequest : Settings::Output
  {
    std::vector<ListedSource> sources;

    /** Those of Output/Boundaries. */
    BoundaryParts parts;
    std::vector<std::string> labels;

    /** As in Regions. */
    std::array<std::shared_ptr<const SampleGrid>, 3> models;
    bool gives_power = true;

    /** The mesh's bounding box. */
    Box box;
  };
} // namespace dealpw::internal

#endif
