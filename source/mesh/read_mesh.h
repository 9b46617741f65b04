// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_mesh_read_mesh_h
#define dealpw_mesh_read_mesh_h

#include <dealpw/mesh.h>

#include "mesh/import.h"

// Each of these works on one rank alone, and throws an Error with the cause.

namespace dealpw::internal
{
  /** The file's extension tells its format. */
  template <int dim>
  MeshNames
  read_mesh_file(const std::filesystem::path &file,
                 const ImportOptions &options,
                 dealii::Triangulation<dim> &triangulation);

  /** Call a function of dealii::GridGenerator. */
  template <int dim>
  void
  generate_mesh(const std::string &name,
                const std::string &arguments,
                dealii::Triangulation<dim> &triangulation);

  /** Curve the boundary faces, and the faces between materials, whose vertices
   * lie on one of the spheres. */
  template <int dim>
  void
  attach_spheres(const std::vector<Sphere> &spheres,
                 dealii::Triangulation<dim> &triangulation);
} // namespace dealpw::internal

#endif
