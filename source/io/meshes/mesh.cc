// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/mesh.h>

#include "base/compat.h"
#include "base/points.h"
#include "geometry/contacts.h"
#include "geometry/domain.h"
#include "geometry/extrusion.h"
#include "geometry/triangulations.h"
#include "io/meshes/read_mesh.h"

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  template <int dim>
  MeshNames
  read_mesh(const std::string &file,
            Triangulation<dim> &triangulation,
            const double scale)
  {
    MeshNames names;
    Triangulation<dim> serial;
    CoarseMesh mesh;
    fail_together(compat::communicator_of(triangulation), [&] {
      in_context(file, [&] {
        if (triangulation.n_levels() > 0 || !(scale > 0))
          refuse(
            "read_mesh() needs an empty triangulation and a positive scale");
        names =
          read_mesh_file(file, read_bytes(file), {{}, {}, scale, {}}, serial)
            .names;
        mesh = to_coarse_mesh(serial);
        check_contacts(mesh, {});
      });
    });
    create_triangulation(mesh, serial, triangulation);
    return names;
  }


  template <int dim>
  AbsorbingLayer<dim>
  add_absorbing_layer(const Triangulation<dim> &mesh,
                      const BoundaryConditions &conditions,
                      const unsigned int n_cells,
                      Triangulation<dim> &result)
  {
    CoarseMesh extended;
    Box box;
    fail_together(compat::communicator_of(result), [&] {
      if (n_cells == 0 || result.n_levels() > 0)
        refuse("add_absorbing_layer() needs a depth of at least one cell, and "
               "an empty triangulation for its result.");
      extended = to_coarse_mesh(mesh);
      box = extrude_open_boundary(extended,
                                  wall_ids(conditions),
                                  n_cells,
                                  [](std::size_t /*n_cells*/) {})
              .box;
    });
    create_triangulation(extended, mesh, result);
    return {
      BoundingBox<dim>({to_point<dim>(box.lower), to_point<dim>(box.upper)})};
  }


  template MeshNames
  read_mesh(const std::string &, Triangulation<2> &, double);
  template MeshNames
  read_mesh(const std::string &, Triangulation<3> &, double);
  template AbsorbingLayer<2>
  add_absorbing_layer(const Triangulation<2> &,
                      const BoundaryConditions &,
                      unsigned int,
                      Triangulation<2> &);
  template AbsorbingLayer<3>
  add_absorbing_layer(const Triangulation<3> &,
                      const BoundaryConditions &,
                      unsigned int,
                      Triangulation<3> &);
} // namespace dealpw
