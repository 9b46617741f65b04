// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/small_products.h"
#include "methods/polynomials/form.h"
#include "methods/polynomials/prisms.h"
#include "parallel/threads.h"
#include "problem/materials.h"

namespace dealpw::internal::polynomials
{
  using namespace dealii;

  namespace
  {
    /** aᵀb. */
    RealMatrix
    inner_products(const MatrixView<const double> &a,
                   const MatrixView<const double> &b)
    {
      RealMatrix result(a.columns, b.columns);
      multiply_small(1, adjoint_of(a), b, Op::plain, 0, result);
      return result;
    }


    /** The integrals of block a times block b, with these weights. */
    RealMatrix
    weighted_products(const Tables &tables,
                      const unsigned int a,
                      const unsigned int b,
                      const std::vector<double> &weights)
    {
      const RealMatrix weighted = copy_of(tables.block(b));
      for (std::size_t s = 0; s < weighted.columns; ++s)
        for (std::size_t q = 0; q < weighted.rows; ++q)
          weighted(q, s) *= weights[q];
      return inner_products(tables.block(a), weighted);
    }


    template <int dim>
    class Assembler
    {
    public:
      explicit Assembler(const Space<dim> &space)
        : space(space)
        , scene(*space.scene)
        , mesh(*scene.mesh)
        , prisms(space)
      {
      }

      SymmetricTerm
      of_element(const std::size_t e) const
      {
        const Simplex<dim> &element = mesh.elements[e];
        const LocalUnknowns local = space.on(element);
        const MatrixPair pair = element.is_curved() ?
                                  integrate(element, local.degree) :
                                  combine(element, local.degree);
        const Complex k = scene.materials[e].wave_number;
        const Complex factor = inverse_density(scene.materials[e]);
        return term_on(
          local, scene.is_lossless(e), [&](const auto i, const auto j) {
            const unsigned int s = local.shapes[i];
            const unsigned int t = local.shapes[j];
            return factor * (pair.first(s, t) - k * k * pair.second(s, t));
          });
      }

      SymmetricTerm
      of_face(const std::size_t f) const
      {
        const Simplex<dim> &face = mesh.faces[f];
        if (scene.is_under_layer(f))
          return term_on(space.on_prism(face), false, prisms.matrix(face));

        const LocalUnknowns local = space.on(face);
        const Tables &tables = on_faces(local.degree);
        std::vector<double> weights = tables.weights;
        for (std::size_t q = 0; q < weights.size(); ++q)
          weights[q] *= face.area_at(face.locate(tables.geometry, q)).norm();
        const RealMatrix mass = weighted_products(tables, 0, 0, weights);
        const Complex factor = scene.robin_coefficient(f);
        return term_on(local,
                       factor.imag() == 0,
                       [&](const auto i, const auto j) {
                         return factor * mass(local.shapes[i], local.shapes[j]);
                       });
      }

    private:
      /** From entry(i, j) for the local unknowns i and j. */
      template <typename Function>
      SymmetricTerm
      term_on(const LocalUnknowns &local,
              const bool is_lossless,
              const Function &entry) const
      {
        const std::size_t n = local.unknowns.size();
        std::vector<std::size_t> order;
        SymmetricTerm term;
        for (const bool is_interior : {true, false})
          for (std::size_t i = 0; i < n; ++i)
            if ((local.unknowns[i] >= space.n_skeleton) == is_interior)
              {
                order.push_back(i);
                term.unknowns.push_back(local.unknowns[i]);
              }

        const auto fill = [&](const auto &matrix, const auto &cast) {
          for (std::size_t j = 0; j < n; ++j)
            for (std::size_t i = 0; i < n; ++i)
              matrix(i, j) = cast(entry(order[i], order[j]));
        };
        if (is_lossless)
          fill(term.matrix.emplace<RealMatrix>(n, n),
               [](const Complex z) { return z.real(); });
        else
          fill(term.matrix.emplace<Matrix>(n, n),
               [](const Complex z) { return z; });
        return term;
      }

      /** The stiffness and the mass matrix. */
      using MatrixPair = std::pair<RealMatrix, RealMatrix>;

      /** A straight element combines those of the unit simplex. */
      MatrixPair
      combine(const Simplex<dim> &element, const unsigned int degree) const
      {
        const Tensor<2, dim> edges = element.chord().tangents;
        const double volume = element.orientation * determinant(edges);
        const Tensor<2, dim> metric = invert(edges * transpose(edges));
        const std::size_t n = n_shapes(dim, degree);
        MatrixPair result(zeros<double>(n, n), zeros<double>(n, n));
        add(volume, units[0].square(0, n), result.second);
        for (unsigned int a = 0, next = 1; a < dim; ++a)
          for (unsigned int b = 0; b <= a; ++b)
            add(volume * metric[a][b],
                units[next++].square(0, n),
                result.first);
        return result;
      }

      static std::vector<RealMatrix>
      make_unit_matrices(const unsigned int degree)
      {
        const Tables tables(dim, degree + dim - 1, degree, 1);
        std::vector<RealMatrix> all;
        all.push_back(weighted_products(tables, 0, 0, tables.weights));
        for (unsigned int a = 1; a <= dim; ++a)
          for (unsigned int b = 1; b <= a; ++b)
            {
              all.push_back(weighted_products(tables, a, b, tables.weights));
              if (a != b)
                add(1, adjoint_of(all.back()), all.back());
            }
        return all;
      }

      /** Where a face bulges through a thin element, the volume is negative,
       * and takes back what the neighbors have too much. */
      MatrixPair
      integrate(const Simplex<dim> &element, const unsigned int degree) const
      {
        const Tables &tables = on_elements(degree);
        const std::size_t n = tables.points.size();
        std::vector<double> weights = tables.weights;
        const RealMatrix metrics(n, dim * dim);
        for (std::size_t q = 0; q < n; ++q)
          {
            const Tensor<2, dim> edges =
              element.locate(tables.geometry, q).tangents;
            weights[q] *= element.orientation * determinant(edges);
            const Tensor<2, dim> metric = invert(edges * transpose(edges));
            for (unsigned int i = 0; i < dim * dim; ++i)
              metrics(q, i) = weights[q] * metric[i / dim][i % dim];
          }
        const auto slopes = tables.shapes.row_range(n, dim * n);
        const RealMatrix fluxes = zeros<double>(dim * n, slopes.columns);
        for (std::size_t s = 0; s < slopes.columns; ++s)
          for (unsigned int i = 0; i < dim * dim; ++i)
            for (std::size_t q = 0; q < n; ++q)
              fluxes(i / dim * n + q, s) +=
                metrics(q, i) * slopes(i % dim * n + q, s);
        return {inner_products(slopes, fluxes),
                weighted_products(tables, 0, 0, weights)};
      }

      const Space<dim> &space;
      const Scene<dim> &scene;
      const SimplexMesh<dim> &mesh;
      const Prisms<dim> prisms;
      const ByDegree<Tables> on_elements =
        tables_by_degree(dim, 1 + (mesh.degree + 2) / 4, mesh.degree);
      const ByDegree<Tables> on_faces =
        tables_by_degree(dim - 1, 2 + mesh.degree / 2, mesh.degree);
      const std::vector<RealMatrix> units = make_unit_matrices(
        *std::max_element(space.degrees.begin(), space.degrees.end()));
    };


  } // namespace


  template <int dim>
  std::vector<SymmetricTerm>
  assemble_terms(const Space<dim> &space,
                 const unsigned int share,
                 const unsigned int n_shares)
  {
    // In the order of a nested dissection, a range of parts is a compact
    // region.
    const Scene<dim> &scene = *space.scene;
    const SimplexMesh<dim> &mesh = *scene.mesh;
    const auto is_own = [&](const std::size_t e) {
      return std::size_t{mesh.elements[e].parts.back()} * n_shares /
               mesh.part_sizes.size() ==
             share;
    };
    std::vector<std::size_t> elements;
    for (std::size_t e = 0; e < mesh.elements.size(); ++e)
      if (is_own(e))
        elements.push_back(e);
    std::vector<std::size_t> faces;
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
      if (is_own(mesh.faces[f].element) && scene.robin_coefficient(f) != 0.)
        faces.push_back(f);

    const Assembler<dim> assembler(space);
    std::vector<SymmetricTerm> terms(elements.size() + faces.size());
    parallel_for(terms.size(), [&](const std::size_t i) {
      terms[i] = i < elements.size() ?
                   assembler.of_element(elements[i]) :
                   assembler.of_face(faces[i - elements.size()]);
    });
    return terms;
  }


  template std::vector<SymmetricTerm>
  assemble_terms(const Space<2> &, unsigned int, unsigned int);
  template std::vector<SymmetricTerm>
  assemble_terms(const Space<3> &, unsigned int, unsigned int);
} // namespace dealpw::internal::polynomials
