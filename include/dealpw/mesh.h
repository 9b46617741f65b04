// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_mesh_h
#define dealpw_mesh_h

#include <deal.II/grid/tria.h>

#include <dealpw/boundary_condition.h>
#include <dealpw/medium.h>
#include <dealpw/surface.h>

#include <map>
#include <string>

namespace dealpw
{
  /** The ids of a mesh file's named groups. */
  struct MeshNames
  {
    /** Boundary ids by name. */
    std::map<std::string, unsigned int> boundaries;

    /** Material ids by name. */
    std::map<std::string, unsigned int> materials;
  };


  /**
   * Read a mesh in one of the formats of docs/reference/meshes.md. Triangles,
   * tetrahedra, prisms and pyramids are split into quadrilaterals or hexahedra.
   * The faces of elements of order 2 and above get manifolds, and so do curves
   * that are recovered, so use a dealii::MappingQ of a high degree on them.
   *
   * Unlike dealii::GridIn, this reorients clockwise cells, refuses cells that
   * are not convex and parts that overlap or are not joined, and throws an
   * Error that names the file and the cause. Every rank reads the whole file.
   * Collective.
   *
   * @code
   * const MeshNames names = read_mesh("room.msh", triangulation);
   * BoundaryConditions conditions;
   * conditions[names.boundaries.at("floor")] = {BoundaryCondition::sound_hard};
   * @endcode
   *
   * @param[in] file Its extension tells the format.
   * @param[out] triangulation It must be empty, and may be serial or
   *   distributed.
   * @param[in] scale The factor on the file's coordinates.
   * @param[in] facets Whether to recover curves.
   * @return The ids of the file's named groups.
   */
  template <int dim>
  MeshNames
  read_mesh(const std::string &file,
            dealii::Triangulation<dim> &triangulation,
            double scale = 1,
            Facets facets = Facets::automatic);


  /**
   * Copy a mesh, and surround the copy with the cells of an absorbing layer.
   * They are added outside the open boundary, which must lie on the mesh's
   * bounding box. In 2D it may also be a convex curve, such as a circle: cells
   * then fill the gap out to a box first. Each cell of the layer is as deep as
   * the open faces are wide on average, and has the material id of the cell
   * that it continues. Walls that reach the layer run on through it. Collective
   * on the communicator of `result`.
   *
   * @code
   * const AbsorbingLayer<2> layer =
   *   add_absorbing_layer(inner_mesh, conditions, 2, triangulation);
   * const FE_PlaneWave<2> fe(20, Medium<2>(Material{wave_number}, layer));
   * @endcode
   *
   * @param[in] mesh A serial mesh without hanging nodes. It is not needed after
   *   the call.
   * @param[in] conditions Boundary ids that are not listed as walls are open.
   * @param[in] n_cells The depth of the layer in cells, at least 1.
   * @param[out] result It must be empty, and may be serial or distributed. It
   *   gets the manifolds of `mesh`.
   * @return The layer for the Medium, with the default strength.
   */
  template <int dim>
  AbsorbingLayer<dim>
  add_absorbing_layer(const dealii::Triangulation<dim> &mesh,
                      const BoundaryConditions &conditions,
                      unsigned int n_cells,
                      dealii::Triangulation<dim> &result);


} // namespace dealpw

#endif
