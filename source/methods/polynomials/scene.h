// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_scene_h
#define dealpw_methods_polynomials_scene_h

#include <dealpw/excitation.h>

#include <map>
#include <set>

#include "geometry/sloping_walls.h"
#include "methods/polynomials/simplex_mesh.h"
#include "problem/wall_law.h"
#include "problem/waves/background_wave.h"

namespace dealpw::internal::polynomials
{
  /** The problem on a SimplexMesh, without its excitations. */
  template <int dim>
  struct Scene
  {
    Scene(std::shared_ptr<const SimplexMesh<dim>> mesh,
          std::vector<Material> materials,
          const BoundaryConditions &given);

    /**
     * Prepare an absorbing layer. Returns false unless the open boundary is
     * convex and in one material, and the walls at its rim are hard or soft and
     * can run on.
     */
    bool
    add_layer(const std::vector<SlopingWall> &sloping_walls);

    bool
    is_under_layer(const std::size_t face) const
    {
      return !directions.empty() && walls[face].is_open;
    }

    /** Whether an element's matrix is real. */
    bool
    is_lossless(std::size_t element) const;

    /**
     * A wall adds ∮ (γu - wg)v to the form, with this weight w. A Dirichlet
     * condition is a penalty, which leaves a relative error of 1e-12.
     */
    Complex
    data_weight(std::size_t face) const;

    /** That γ. */
    Complex
    robin_coefficient(std::size_t face) const;

    /** The middle of a part of a face. */
    BoundaryPoint<dim>
    point_on(unsigned int face, unsigned int part = (1U << dim) - 1) const;

    /** Where an incident wave must fit. */
    std::vector<Checkpoint<dim>>
    checkpoints(bool with_walls) const;

    /** Whether the polynomials can follow the rest of the field, if that of a
     * point source is split off everywhere. */
    bool
    takes_source(const dealii::Point<dim> &source) const;

    /** The vertices, by part, at which walls make the field singular: where
     * they jut into the fluid, or a soft one runs on into another kind. */
    std::set<unsigned int>
    singular_vertices() const;

    std::shared_ptr<const SimplexMesh<dim>> mesh;

    /** Of each element, and of each face. */
    std::vector<Material> materials;
    std::vector<WallLaw> walls;

    /** The faces that are open, and the walls that touch them, each with the
     * part of it that does. */
    std::vector<unsigned int> open_faces;
    std::vector<std::pair<unsigned int, unsigned int>> rim;

    /** With a layer: where it leads from each open vertex, by part. */
    std::map<unsigned int, dealii::Tensor<1, dim>> directions;

    /** The parts at which a soft wall runs on through the layer. */
    std::set<unsigned int> soft_parts;
  };
} // namespace dealpw::internal::polynomials

#endif
