// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_split_simplex_h
#define dealpw_methods_polynomials_split_simplex_h

#include <deal.II/grid/tria.h>

#include "methods/polynomials/shapes.h"

namespace dealpw::internal::polynomials
{
  /** The cells into which split_cells() has cut a triangle or tetrahedron. */
  template <int dim>
  class SplitSimplex
  {
  public:
    using Mesh = dealii::Triangulation<dim>;

    /** Empty unless each run of dim + 1 cells is one, and they fit together. */
    static std::vector<SplitSimplex>
    find_all(const Mesh &mesh);

    /** By the `places` of the mesh's vertices. */
    void
    sort_vertices(const std::vector<unsigned int> &places);

    unsigned int
    vertex_index(unsigned int v) const;

    dealii::Point<dim>
    vertex(unsigned int v) const;

    /** 1 if the edges from the first vertex are right-handed, or else -1. */
    double
    orientation() const;

    /** The piece at vertex v of the face that is opposite another vertex. */
    typename Mesh::face_iterator
    outer_face(unsigned int v, unsigned int opposite) const;

    /** Whether a part has a manifold, or is an edge that was bent. */
    bool
    is_curved(unsigned int part) const;

    /** On a vertex, or on a part that is curved. */
    dealii::Point<dim>
    point_on(unsigned int part, const Barycentric &unit) const;

  private:
    /** A cell, and the number of its vertex that is one of the simplex. */
    struct Corner
    {
      typename Mesh::cell_iterator cell;
      unsigned int number = 0;
    };

    /** The axis of the cell at v that leads to another vertex, or dim. */
    unsigned int
    axis(unsigned int v, unsigned int other) const;

    /** The half at v of the edge to another vertex. */
    typename Mesh::line_iterator
    half_edge(unsigned int v, unsigned int other) const;

    /** How far the middle of an edge is from that of its chord. */
    dealii::Tensor<1, dim>
    bend(unsigned int v, unsigned int other) const;

    bool
    find_corners();

    /** Whether the pieces of a face make up one face of a simplex. */
    bool
    is_whole(unsigned int opposite, const std::vector<SplitSimplex> &all) const;

    std::array<Corner, dim + 1> corners;
  };
} // namespace dealpw::internal::polynomials

#endif
