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


    /** entry(s, t) on the shapes in use, as a real matrix if it can be. */
    template <typename Function>
    AnyMatrix
    matrix_on(const LocalUnknowns &local,
              const bool is_lossless,
              const Function &entry)
    {
      Matrix matrix(local.shapes.size(), local.shapes.size());
      for (std::size_t j = 0; j < matrix.columns; ++j)
        for (std::size_t i = 0; i < matrix.rows; ++i)
          matrix(i, j) = entry(local.shapes[i], local.shapes[j]);
      if (is_lossless)
        return real_part_of(matrix);
      return matrix;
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

      AnyMatrix
      of_element(const std::size_t e) const
      {
        const Simplex<dim> &element = mesh.elements[e];
        const LocalUnknowns local = space.on(element);
        const auto [stiffness, mass] = element.is_curved() ?
                                         integrate(element, local.degree) :
                                         combine(element, local.degree);
        const Complex k = scene.materials[e].wave_number;
        const Complex inverse = inverse_density(scene.materials[e]);
        return matrix_on(local,
                         k.imag() == 0 && inverse.imag() == 0,
                         [&stiffness = stiffness,
                          &mass = mass,
                          square = k * k,
                          factor = inverse](const auto i, const auto j) {
                           return factor *
                                  (stiffness(i, j) - square * mass(i, j));
                         });
      }

      AnyMatrix
      of_face(const std::size_t f) const
      {
        const Simplex<dim> &face = mesh.faces[f];
        const LocalUnknowns local = space.on(face);
        const Material &material = scene.materials[face.element];
        const BoundaryCondition &condition = scene.conditions[f];
        const Complex factor =
          (condition.kind == BoundaryCondition::sound_soft ?
             penalty_on(face) :
             Complex(0, 1) * material.wave_number * admittance_of(condition)) *
          inverse_density(material);

        const Tables &tables = on_faces(local.degree);
        std::vector<double> weights = tables.weights;
        for (std::size_t q = 0; q < weights.size(); ++q)
          weights[q] *= face.area_at(face.locate(tables.geometry, q)).norm();
        const RealMatrix mass = weighted_products(tables, 0, 0, weights);
        return matrix_on(local,
                         factor.imag() == 0,
                         [&](const auto i, const auto j) {
                           return factor * mass(i, j);
                         });
      }

      AnyMatrix
      of_prism(const std::size_t f) const
      {
        return prisms.matrix(mesh.faces[f]);
      }

    private:
      /** The stiffness and the mass matrix. */
      using MatrixPair = std::pair<RealMatrix, RealMatrix>;

      /** A straight element combines those of the unit simplex. */
      MatrixPair
      combine(const Simplex<dim> &element, const unsigned int degree) const
      {
        Tensor<2, dim> edges;
        for (unsigned int a = 0; a < dim; ++a)
          edges[a] = element.geometry[a + 1] - element.geometry[0];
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


    /** A hard wall has no matrix. */
    template <int dim>
    std::vector<std::size_t>
    faces_with_matrices(const Scene<dim> &scene)
    {
      std::vector<std::size_t> faces;
      for (std::size_t f = 0; f < scene.conditions.size(); ++f)
        if (scene.conditions[f].kind != BoundaryCondition::sound_hard)
          faces.push_back(f);
      return faces;
    }
  } // namespace


  template <int dim>
  std::vector<std::vector<unsigned int>>
  unknowns_of_matrices(const Space<dim> &space)
  {
    const Scene<dim> &scene = *space.scene;
    std::vector<std::vector<unsigned int>> all;
    for (const Simplex<dim> &element : scene.mesh->elements)
      all.push_back(space.on(element).unknowns);
    for (const std::size_t f : faces_with_matrices(scene))
      all.push_back(scene.is_under_layer(f) ?
                      space.on_prism(scene.mesh->faces[f]).unknowns :
                      space.on(scene.mesh->faces[f]).unknowns);
    return all;
  }


  template <int dim>
  std::vector<AnyMatrix>
  assemble_matrices(const Space<dim> &space)
  {
    const Scene<dim> &scene = *space.scene;
    const Assembler<dim> assembler(space);
    const std::size_t n = scene.mesh->elements.size();
    const std::vector<std::size_t> faces = faces_with_matrices(scene);
    std::vector<AnyMatrix> all(n + faces.size());
    parallel_for(all.size(), [&](const std::size_t i) {
      all[i] = i < n ? assembler.of_element(i) :
               scene.is_under_layer(faces[i - n]) ?
                       assembler.of_prism(faces[i - n]) :
                       assembler.of_face(faces[i - n]);
    });
    return all;
  }


  template std::vector<std::vector<unsigned int>>
  unknowns_of_matrices(const Space<2> &);
  template std::vector<std::vector<unsigned int>>
  unknowns_of_matrices(const Space<3> &);
  template std::vector<AnyMatrix>
  assemble_matrices(const Space<2> &);
  template std::vector<AnyMatrix>
  assemble_matrices(const Space<3> &);
} // namespace dealpw::internal::polynomials
