// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_geometry_h
#define dealpw_io_parameters_geometry_h

#include "field/boundary_parts.h"
#include "geometry/unlisted_faces.h"
#include "io/meshes/read_mesh.h"
#include "io/parameters/settings.h"

namespace dealpw::internal
{
  /** The coarse mesh of the settings, and the role of each part of its
   * boundary. */
  template <int dim>
  class Geometry
  {
  public:
    /** Throws an Error that starts with `name`. Does not communicate. */
    explicit Geometry(const Settings &settings);

    /** For messages. */
    std::string name;

    /** A box has one cell here. */
    std::shared_ptr<dealii::Triangulation<dim>> shared_mesh =
      std::make_shared<dealii::Triangulation<dim>>();
    dealii::Triangulation<dim> &mesh = *shared_mesh;
    std::shared_ptr<const NamedBodies<dim>> bodies;

    /** The bounding box, with the bulge of curved faces. */
    Box box;

    MeshNames names;
    std::set<unsigned int> material_ids;

    /** The walls, and those of them that the parameters do not list, which take
     * no data. */
    BoundaryConditions conditions;
    std::set<unsigned int> unlisted_walls;

    /** The ids of Boundary/Open. */
    std::vector<unsigned int> open_ids;

    /** As in Settings::Boundary. */
    std::optional<unsigned int> layer_cells;

    /** Those of Output/Boundaries. */
    BoundaryParts reported_parts;
    std::vector<std::string> reported_labels;

    std::vector<std::string> notes;
    std::vector<std::string> warnings;

  private:
    void
    load_mesh();

    std::vector<unsigned int>
    ids_in(const std::string &list) const;

    void
    assign_walls();

    /** Holes become walls, and the rest is open, with or without a layer. */
    void
    assign_unlisted_faces();

    /** Refuse the outer faces of a file that nothing says to be open. */
    void
    require_meant_open(const UnlistedFaces<dim> &open,
                       const std::set<unsigned int> &listed_ids,
                       const std::set<unsigned int> &ids_with_data);

    const Settings &settings;
    CoarseMesh plain;
    std::set<unsigned int> boundary_ids;
  };
} // namespace dealpw::internal

#endif
