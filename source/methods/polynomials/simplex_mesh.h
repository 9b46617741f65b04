// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_simplex_mesh_h
#define dealpw_methods_polynomials_simplex_mesh_h

#include <deal.II/grid/tria.h>

#include <memory>
#include <optional>

#include "algebra/elimination_plan.h"
#include "methods/polynomials/shapes.h"

namespace dealpw::internal::polynomials
{
  /** A point of a simplex, with the derivatives along its edges. */
  template <int dim>
  struct Location
  {
    dealii::Point<dim> position;
    dealii::Tensor<2, dim> tangents;
  };


  /** An element, or a face of one at the boundary. */
  template <int dim>
  struct Simplex
  {
    /** At a point of a table of the mesh's degree, with slopes. */
    Location<dim>
    locate(const RealMatrix &table, std::size_t point) const;

    /** The first vertex, and the edges from it of the straight simplex. */
    Location<dim>
    chord() const;

    /** The outer normal of a face, times its area over the unit simplex's. */
    dealii::Tensor<1, dim>
    area_at(const Location<dim> &location) const;

    bool
    is_curved() const
    {
      return geometry.size() > dimension + 1;
    }

    unsigned int dimension = dim;

    /** The mesh's number of each part. */
    std::array<unsigned int, 2 << dim> parts{};

    /** The coefficient of each shape. The first are the vertices. */
    std::vector<dealii::Tensor<1, dim>> geometry;

    /** -1 if the edges are left-handed, or would give the inner normal. */
    double orientation = 1;
    double diameter = 0;

    /** For a face: its element, which part of that it is, and its id. */
    unsigned int element = 0;
    unsigned int part_of_element = 0;
    dealii::types::boundary_id boundary_id = 0;
  };


  /**
   * The triangles or tetrahedra that a mesh was split from. Element e stands
   * for the dim + 1 cells from (dim + 1)e on. Every rank holds all of it, as it
   * does the coarse mesh.
   */
  template <int dim>
  struct SimplexMesh
  {
    /** Null unless all cells of a serial mesh come from such a split. Curves
     * are followed by polynomials, by default of the mesh's mapping degree. */
    static std::shared_ptr<const SimplexMesh>
    of(const dealii::Triangulation<dim> &split,
       std::optional<unsigned int> degree = {});

    /** The coordinates of a point in or near an element. */
    Barycentric
    to_unit(unsigned int element, const dealii::Point<dim> &point) const;

    std::vector<Simplex<dim>> elements;
    std::vector<Simplex<dim>> faces;

    /** Of the geometry. */
    unsigned int degree = 1;

    /** The number of vertices of each part. The parts are sorted by their
     * vertices, whose order is a nested dissection.
     */
    std::vector<unsigned char> part_sizes;

    /** The symbolic factorization on the vertices, in that order. */
    std::vector<Supernode> supernodes;
  };
} // namespace dealpw::internal::polynomials

#endif
