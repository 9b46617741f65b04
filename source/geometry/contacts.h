// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_contacts_h
#define dealpw_geometry_contacts_h

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /**
   * Refuse cells that overlap, and cells that touch without sharing their
   * nodes. The exception is a thin screen inside one connected part, whose
   * faces on both sides are among the `walls`. Without `walls`, any face may be
   * one. The mesh must be oriented.
   */
  void
  check_contacts(const CoarseMesh &mesh,
                 const std::optional<std::set<unsigned int>> &walls);
} // namespace dealpw::internal

#endif
