// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_read_mesh_h
#define dealpw_io_meshes_read_mesh_h

#include <dealpw/mesh.h>

#include "geometry/import.h"

// Each of these works on one rank alone, and throws an Error with the cause.

namespace dealpw::internal
{
  /** What a file says beside its cells. */
  struct MeshFileFacts
  {
    MeshNames names;

    /** The file's unit of length in meters, if it states one. */
    std::optional<double> unit;

    bool has_recovered_curves = false;
  };

  /** From the `bytes` of a file, whose extension tells its format. */
  template <int dim>
  MeshFileFacts
  read_mesh_file(const std::filesystem::path &file,
                 std::string_view bytes,
                 const ImportOptions &options,
                 dealii::Triangulation<dim> &triangulation);

  /** As read_surface(), and whether curves were recovered. */
  template <int dim>
  std::pair<Surface<dim>, bool>
  read_surface_file(const std::string &file, double scale, Facets facets);

  /** Call a function of dealii::GridGenerator. `check_size` is first called
   * with a lower bound on the number of cells, and may throw. */
  template <int dim>
  void
  generate_mesh(const std::string &name,
                const std::string &arguments,
                const std::function<void(double)> &check_size,
                dealii::Triangulation<dim> &triangulation);

  /** Curve the boundary faces, and the faces between materials, whose vertices
   * lie on one of the spheres. */
  template <int dim>
  void
  attach_spheres(const std::vector<Sphere> &spheres,
                 dealii::Triangulation<dim> &triangulation);
} // namespace dealpw::internal

#endif
