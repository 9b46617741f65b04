// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_import_h
#define dealpw_geometry_import_h

#include "geometry/curved_faces.h"

namespace dealpw::internal
{
  /** What the parameters say about a mesh file. */
  struct ImportOptions
  {
    /** The labels in use. An element in several groups takes the id of the one
     * that is used, or else of the first. */
    std::vector<std::string> boundaries;
    std::vector<std::string> materials;

    /** The factor on all coordinates. */
    double scale = 1;

    /** Splitting a face that follows one of these keeps it there. */
    std::vector<Sphere> spheres;

    /** See recover_curves(). */
    bool recovers_curves = true;
  };


  struct ImportedMesh
  {
    CoarseMesh mesh;
    std::vector<FaceChart> charts;

    /** The chart of each curved face of `mesh`, by its sorted corners. */
    std::map<CoarseMesh::Corners, unsigned int> chart_of_face;

    bool has_recovered_curves = false;
  };

  /** Turn a file's elements into checked quadrilaterals or hexahedra. */
  ImportedMesh
  import_elements(ElementMesh file,
                  unsigned int dimension,
                  const ImportOptions &options);
} // namespace dealpw::internal

#endif
