// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_vtk_arrays_h
#define dealpw_io_meshes_vtk_arrays_h

#include "geometry/elements.h"
#include "io/meshes/scanner.h"

namespace dealpw::internal
{
  /** An unstructured grid, as both of VTK's formats store it. */
  struct VtkArrays
  {
    std::vector<double> points;
    std::vector<double> connectivity;

    /** Where each cell ends in `connectivity`. */
    std::vector<double> offsets;

    std::vector<double> types;

    /** Empty, or one for each cell. A negative id stands for none. */
    std::vector<double> ids;

    ElementMesh
    to_elements() const;
  };

  /** Whether deal.II, Gmsh or meshio gives this name to its array of ids. */
  bool
  is_name_of_ids(std::string_view name);

  /** The type that either format calls so. */
  BinaryType
  vtk_number_type(std::string_view name);
} // namespace dealpw::internal

#endif
