// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_mesh_gmsh_h
#define dealpw_mesh_gmsh_h

#include "mesh/coarse_mesh.h"

namespace dealpw::internal
{
  /** The labels that the parameters use. */
  struct UsedLabels
  {
    std::vector<std::string> boundaries;
    std::vector<std::string> materials;
  };

  /**
   * Read the decoded text of a Gmsh file of version 2 or 4.1. An element in
   * several physical groups takes the id of the one that is used, or else of
   * the first.
   */
  CoarseMesh
  parse_gmsh(std::string_view text,
             unsigned int dimension,
             const UsedLabels &used);
} // namespace dealpw::internal

#endif
