// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/meshes/formats.h"

namespace dealpw::internal
{
  ElementMesh
  parse_elements(const std::string &extension,
                 const std::string_view bytes,
                 const std::string_view others)
  {
    if (extension == ".msh")
      return parse_gmsh(bytes);
    if (extension == ".vtk")
      return parse_vtk(bytes);
    if (extension == ".vtu")
      return parse_vtu(bytes);
    if (extension == ".unv")
      return parse_unv(bytes);
    if (extension == ".inp" &&
        trim(decode_text(bytes.substr(0, 4096))).substr(0, 1) == "*")
      return parse_abaqus(bytes);
    if (extension == ".inp" || extension == ".ucd" || extension == ".avs")
      return parse_ucd(bytes);
    refuse("the name must end in ",
           others,
           ".msh, .inp, .ucd, .avs, .unv, .vtk or .vtu");
  }
} // namespace dealpw::internal
