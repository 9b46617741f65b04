// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_meshes_named_bodies_h
#define dealpw_io_meshes_named_bodies_h

#include <dealpw/bodies.h>
#include <dealpw/boundary_condition.h>

#include <filesystem>

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /** Files of surfaces, each under a name. */
  struct SurfaceFiles
  {
    std::vector<std::pair<std::string, std::filesystem::path>> files;
    double scale = 1;
    bool has_fluid_inside = false;
    bool fills_holes = false;

    /** Those of the form "name.group" split a group off its file. */
    std::set<std::string> labels;

    Facets facets = Facets::automatic;
  };


  /** The bodies in such files. The ids count from 10, first the files and then
   * the groups that are split off. */
  template <int dim>
  struct NamedBodies
  {
    /** Throws an Error that names the file and the cause. */
    explicit NamedBodies(const SurfaceFiles &request);

    /** Give a group without a condition that of its file, and a file that of a
     * hard wall. */
    void
    complete(BoundaryConditions &conditions) const;

    /** Throws an Error unless each id has facets in the box. */
    void
    require_in(const Box &box) const;

    /** A box that holds the bodies and these points, with a margin. */
    Box
    surrounding_box(const std::vector<Position> &points) const;

    Names names;
    bool has_recovered_curves = false;

    /** For each id that a facet has, the id of its file. */
    std::map<unsigned int, unsigned int> files_of_ids;

    std::optional<Bodies<dim>> bodies;
  };
} // namespace dealpw::internal

#endif
