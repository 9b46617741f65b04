// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_formats_h
#define dealpw_io_meshes_formats_h

#include <dealpw/surface.h>

#include "geometry/elements.h"

// Each reader takes the bytes of a file, and throws an Error with the cause.
//
// dealii::GridIn drops the nodes of curved elements and the names of groups,
// and checks a damaged file in debug mode only. Gmsh's library reads neither
// VTU nor Abaqus, runs a file that it does not know as a script, and is not
// part of every deal.II.

namespace dealpw::internal
{
  /** Versions 2, 4.0 and 4.1, ASCII or binary. */
  ElementMesh
  parse_gmsh(std::string_view bytes);

  /** VTK's legacy format, ASCII or binary. */
  ElementMesh
  parse_vtk(std::string_view bytes);

  /** VTK's XML format for unstructured grids. */
  ElementMesh
  parse_vtu(std::string_view bytes);

  ElementMesh
  parse_abaqus(std::string_view bytes);

  /** The universal format of I-DEAS. */
  ElementMesh
  parse_unv(std::string_view bytes);

  /** AVS's format for unstructured cell data. */
  ElementMesh
  parse_ucd(std::string_view bytes);

  /** One of the above, by the extension in lower case. A refusal lists the
   * caller's `others` first. */
  ElementMesh
  parse_elements(const std::string &extension,
                 std::string_view bytes,
                 std::string_view others = "");

  /** ASCII or binary. The ids number the solids, and those of one name share
   * their number. */
  Surface<3>
  parse_stl(std::string_view bytes);
} // namespace dealpw::internal

#endif
