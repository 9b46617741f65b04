// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_shapes_h
#define dealpw_methods_polynomials_shapes_h

#include <array>
#include <functional>
#include <vector>

#include "algebra/matrix.h"

// Hierarchical polynomials on a line, a triangle or a tetrahedron. deal.II's
// FE_SimplexP ends at degree 2 in version 9.4. A *part* of a simplex is a
// vertex, an edge, a face or the whole, and has a bit for each of its vertices.
namespace dealpw::internal::polynomials
{
  using Barycentric = std::array<double, 4>;

  /** A quadrature on the unit simplex. */
  struct Rule
  {
    /** Collapsed Gauss points, with n along each axis. */
    Rule(unsigned int dimension, unsigned int n);

    std::vector<Barycentric> points;
    std::vector<double> weights;
  };

  unsigned int
  n_vertices_of(unsigned int part);

  /** A point of a part, in the coordinates of the whole. */
  Barycentric
  embedded(const Barycentric &point, unsigned int part);


  /**
   * A shape function vanishes on all parts that do not contain its own. Those
   * of one part are orthonormal on it, and depend only on the order of its
   * vertices. So neighbors agree if both sort their vertices.
   */
  struct Shape
  {
    unsigned int part = 0;
    unsigned int degree = 0;

    /** Counts the shapes of the part. */
    unsigned int index = 0;
  };

  constexpr unsigned int
  greatest_degree(const unsigned int dimension)
  {
    return dimension == 3 ? 14 : dimension == 2 ? 32 : 48;
  }

  /** Sorted by degree, and then by part. */
  const std::vector<Shape> &
  shapes_of(unsigned int dimension);

  /** How many shapes have at most this degree. */
  unsigned int
  n_shapes(unsigned int dimension, unsigned int degree);

  /** The same for those of one part. */
  unsigned int
  n_shapes_of_part(unsigned int n_vertices, unsigned int degree);

  /**
   * A column for each shape up to the degree, and a row for each point. The
   * derivatives along the edges from the first vertex follow as further blocks
   * of rows, if wanted.
   */
  RealMatrix
  tabulate(unsigned int dimension,
           unsigned int degree,
           const std::vector<Barycentric> &points,
           bool with_slopes = true);


  /** Fits polynomials to a function part by part, so that neighbors agree. */
  class PartwiseFit
  {
  public:
    /** Replaces the fit so far, with a row for each point of the part, by the
     * function's values. Returns false to leave the part as it is. */
    using Sampler = std::function<bool(unsigned int part,
                                       const std::vector<Barycentric> &points,
                                       const MatrixView<double> &values)>;

    PartwiseFit(unsigned int dimension, unsigned int degree);

    /** A row for each shape, and a column for each component. */
    RealMatrix
    operator()(unsigned int n_components, const Sampler &sample) const;

  private:
    struct Part
    {
      std::vector<Barycentric> points;
      std::vector<double> weights;
      RealMatrix shapes;
    };

    unsigned int dimension;
    std::vector<Part> parts;
  };
} // namespace dealpw::internal::polynomials

#endif
