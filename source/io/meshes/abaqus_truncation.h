// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_abaqus_truncation_h
#define dealpw_io_meshes_abaqus_truncation_h

#include "geometry/elements.h"

namespace dealpw::internal::abaqus
{
  /** The format marks no end, so a file that ends among its elements may have
   * lost some. */
  void
  refuse_if_cut(const ElementMesh &mesh, bool is_from_gmsh);
} // namespace dealpw::internal::abaqus

#endif
