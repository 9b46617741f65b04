// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/small_products.h"
#include "methods/polynomials/prisms.h"
#include "problem/materials.h"

namespace dealpw::internal::polynomials
{
  using namespace dealii;

  namespace
  {
    /** A term of the form on a prism: a block of the shapes on the face, and
     * one of those in t, for each of the two functions. */
    struct PrismTerm
    {
      /** Term 0 has no derivatives, and 1 + a · dim + b those along a and b.
       * The last axis is t. */
      PrismTerm(const unsigned int dimension, const unsigned int number)
      {
        for (unsigned int i = 0; i < 2 && number > 0; ++i)
          {
            const unsigned int axis =
              i == 0 ? (number - 1) / dimension : (number - 1) % dimension;
            on_face[i] = (axis + 1) % dimension;
            in_depth[i] = axis + 1 == dimension ? 1 : 0;
          }
      }

      std::array<unsigned int, 2> on_face{};
      std::array<unsigned int, 2> in_depth{};
    };


    /** A row for each pair of shapes of two blocks, a column for each point. */
    template <typename Entry>
    void
    fill_pairs(const Tables &tables,
               const std::array<unsigned int, 2> &blocks,
               const MatrixView<Entry> &pairs)
    {
      const auto a = tables.block(blocks[0]);
      const auto b = tables.block(blocks[1]);
      for (std::size_t q = 0; q < a.rows; ++q)
        for (std::size_t j = 0; j < a.columns; ++j)
          for (std::size_t i = 0; i < a.columns; ++i)
            pairs(i + j * a.columns, q) = tables.weights[q] * a(q, i) * b(q, j);
    }
  } // namespace


  template <int dim>
  Prisms<dim>::Prisms(const Space<dim> &space)
    : space(space)
    , in_depth(1, space.layer.degree + 3, std::max(1U, space.layer.degree), 1)
    , on_faces(tables_by_degree(dim - 1, 2, space.scene->mesh->degree))
  {
  }


  template <int dim>
  Matrix
  Prisms<dim>::matrix(const Simplex<dim> &face) const
  {
    // The sum runs over the face first, and then over t.
    const LocalUnknowns local = space.on_prism(face);
    const Tables &tables = on_faces(local.degree);
    const Matrix factors = factors_on(face, tables);
    const std::size_t n = tables.shapes.columns;
    const std::size_t m = in_depth.shapes.columns;
    const std::size_t n_depths = in_depth.points.size();
    const Matrix by_depth(n * n, n_terms * n_depths);
    const Matrix face_pairs(n * n, tables.points.size());
    const RealMatrix depth_pairs(m * m, by_depth.columns);
    for (unsigned int term = 0; term < n_terms; ++term)
      {
        const PrismTerm blocks(dim, term);
        const std::size_t first = term * n_depths;
        fill_pairs<Complex>(tables, blocks.on_face, face_pairs);
        fill_pairs(in_depth,
                   blocks.in_depth,
                   depth_pairs.column_range(first, n_depths));
        multiply_small<Complex>(1,
                                face_pairs,
                                factors.column_range(first, n_depths),
                                Op::plain,
                                0,
                                by_depth.column_range(first, n_depths));
      }
    const Matrix sum(n * n, m * m);
    multiply_small(
      1, parts_of(by_depth), depth_pairs, Op::transpose, 0, parts_of(sum));

    // A soft wall holds its unknowns at zero.
    for (std::size_t s = 0; s < n; ++s)
      if (space.scene->soft_parts.count(
            face.parts[shapes_of(dim - 1)[s].part]) > 0)
        for (std::size_t r = 1; r < m; ++r)
          sum(s + s * n, r + r * m) *= 1e14;
    Matrix result(local.shapes.size(), local.shapes.size());
    for (std::size_t j = 0; j < result.columns; ++j)
      for (std::size_t i = 0; i < result.rows; ++i)
        {
          const unsigned int a = local.shapes[i];
          const unsigned int b = local.shapes[j];
          result(i, j) = sum(a % n + b % n * n, a / n + b / n * m);
        }
    return result;
  }


  template <int dim>
  Matrix
  Prisms<dim>::factors_on(const Simplex<dim> &face, const Tables &tables) const
  {
    const Material &material = space.scene->materials[face.element];
    const LayerDepth &layer = space.layer;
    Simplex<dim> directions;
    directions.dimension = dim - 1;
    for (unsigned int v = 0; v < dim; ++v)
      directions.geometry.push_back(
        space.scene->directions.at(face.parts[1U << v]));

    const std::size_t n_depths = in_depth.points.size();
    Matrix factors(tables.points.size(), n_terms * n_depths);
    const Complex unit = std::polar(layer.scale, LayerDepth::angle);
    for (std::size_t q = 0; q < factors.rows; ++q)
      {
        const Location<dim> base = face.locate(tables.geometry, q);
        const Location<dim> lead = directions.locate(tables.geometry, q);
        for (std::size_t t = 0; t < n_depths; ++t)
          {
            const double growth = std::exp(layer.rate * in_depth.points[t][1]);
            Tensor<2, dim, Complex> edges =
              base.tangents + unit * (growth - 1) * lead.tangents;
            edges[dim - 1] = unit * layer.rate * growth *
                             static_cast<Tensor<1, dim>>(lead.position);
            const Complex volume = (dim == 2 ? -1. : 1.) * face.orientation *
                                   determinant(edges) *
                                   inverse_density(material);
            const Tensor<2, dim, Complex> metric =
              invert(edges * transpose(edges));
            factors(q, t) =
              -material.wave_number * material.wave_number * volume;
            for (unsigned int i = 0; i < dim * dim; ++i)
              factors(q, (1 + i) * n_depths + t) =
                volume * metric[i / dim][i % dim];
          }
      }
    return factors;
  }


  template class Prisms<2>;
  template class Prisms<3>;
} // namespace dealpw::internal::polynomials
