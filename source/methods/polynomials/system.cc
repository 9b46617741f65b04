// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "algebra/small_products.h"
#include "methods/polynomials/form.h"
#include "methods/polynomials/system.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal::polynomials
{
  namespace
  {
    Matrix
    rows_of(const ConstView &x, const std::vector<unsigned int> &rows)
    {
      Matrix result(rows.size(), x.columns);
      for (std::size_t j = 0; j < x.columns; ++j)
        for (std::size_t i = 0; i < rows.size(); ++i)
          result(i, j) = x(rows[i], j);
      return result;
    }


    /** Add row i of `values` to row rows[i] of x. */
    void
    add_to_rows(const ConstView &values,
                const std::vector<unsigned int> &rows,
                const View &x)
    {
      for (std::size_t j = 0; j < x.columns; ++j)
        for (std::size_t i = 0; i < values.rows; ++i)
          x(rows[i], j) += values(i, j);
    }


    void
    sum_over_ranks(const MPI_Comm communicator, const View &x)
    {
      for (std::size_t j = 0; j < x.columns; ++j)
        MPI_Allreduce(MPI_IN_PLACE,
                      x.column(j),
                      static_cast<int>(2 * x.rows),
                      MPI_DOUBLE,
                      MPI_SUM,
                      communicator);
    }


    /** How many of a term's unknowns, which come first, are interior. */
    std::size_t
    n_interior(const SymmetricTerm &term, const std::size_t n_skeleton)
    {
      return std::partition_point(term.unknowns.begin(),
                                  term.unknowns.end(),
                                  [&](const unsigned int i) {
                                    return i >= n_skeleton;
                                  }) -
             term.unknowns.begin();
    }


    /** The least root mean square of a term's first column. Penalties do not
     * raise it. */
    double
    least_entry_size(const std::vector<SymmetricTerm> &terms)
    {
      double least = std::numeric_limits<double>::max();
      const auto include = [&](const auto &matrix) {
        const auto column = matrix.column_range(0, 1);
        least =
          std::min(least,
                   real_dot(column, column) / static_cast<double>(column.rows));
      };
      for (const SymmetricTerm &term : terms)
        std::visit(include, term.matrix);
      return std::sqrt(least);
    }


    /** Eliminate n unknowns of a term, and return its Schur complement. */
    SymmetricTerm
    condense(const SymmetricTerm &term,
             const std::size_t n,
             Condensation &factor)
    {
      const auto schur_complement = [&](const auto &matrix) -> AnyMatrix {
        auto work = copy_of(matrix);
        if (n == 0)
          return work;
        factor = Condensation(work, n, 1e-10);
        return copy_of(work.square(n, work.rows - n));
      };
      return {{term.unknowns.begin() + static_cast<std::ptrdiff_t>(n),
               term.unknowns.end()},
              std::visit(schur_complement, term.matrix)};
    }
  } // namespace


  template <int dim>
  System<dim>::System(const MPI_Comm communicator,
                      std::shared_ptr<const Space<dim>> given_space)
    : communicator(communicator)
    , space(std::move(given_space))
  {
    fail_together(communicator, [&] {
      terms =
        assemble_terms(*space, this_rank(communicator), n_ranks(communicator));
    });
  }


  template <int dim>
  void
  System<dim>::factorize()
  {
    const std::size_t n_real = space->n_real;
    const std::size_t n_complex = space->n_skeleton - n_real;
    std::vector<SymmetricTerm> real_terms;
    std::vector<SymmetricTerm> complex_terms;
    fail_together(communicator, [&] {
      interiors.resize(terms.size());
      std::vector<SymmetricTerm> condensed(terms.size());
      parallel_for(terms.size(), [&](const std::size_t t) {
        condensed[t] = condense(terms[t],
                                n_interior(terms[t], space->n_skeleton),
                                interiors[t]);
      });
      for (SymmetricTerm &term : condensed)
        (n_real > 0 && is_real(term.matrix) ? real_terms : complex_terms)
          .push_back(std::move(term));
      for (SymmetricTerm &term : complex_terms)
        for (unsigned int &unknown : term.unknowns)
          unknown -= n_real;
    });

    // A pivot vanishes where a part of the mesh has a resonance of its own.
    // Raising it to √ε balances that change against the growth of the factors.
    // Below the first resonance, the pivot of the constants is rightly as small
    // as κ².
    const Scene<dim> &scene = *space->scene;
    double phase = 0;
    for (std::size_t e = 0; e < scene.materials.size(); ++e)
      phase += std::abs(scene.materials[e].wave_number) *
               scene.mesh->elements[e].diameter;
    phase =
      std::min(1., phase / std::pow(scene.materials.size(), 1 - 1. / dim));
    const double least_pivot =
      1e-8 * phase * phase *
      reduced(communicator, MPI_MIN, least_entry_size(terms));
    if (n_real > 0)
      {
        real_factor.emplace(communicator,
                            space->n_skeleton,
                            std::move(real_terms),
                            MumpsSettings{true, n_complex, least_pivot});
        RealMatrix schur_complement = real_factor->schur_complement();
        std::vector<unsigned int> all(schur_complement.rows);
        std::iota(all.begin(), all.end(), 0U);
        complex_terms.push_back({std::move(all), std::move(schur_complement)});
      }
    if (n_complex > 0)
      complex_factor.emplace(communicator,
                             n_complex,
                             std::move(complex_terms),
                             MumpsSettings{true, 0, least_pivot});
  }


  template <int dim>
  void
  System<dim>::solve_on_skeleton(const View &x) const
  {
    if (!real_factor)
      return complex_factor->solve(x);

    const VectorsWithEntry<double> parts(x);
    real_factor->solve(parts, [&](const MatrixView<double> &lossy_parts) {
      const Matrix lossy(lossy_parts.rows, x.columns);
      join_vectors(1, lossy_parts, lossy);
      complex_factor->solve(lossy);
      split_vectors(1, lossy, lossy_parts);
    });
    parts.write_back();
  }


  template <int dim>
  void
  System<dim>::apply_inverse(const View &x) const
  {
    // Each rank adds the rows of its own interiors to the result.
    const std::size_t n_skeleton = space->n_skeleton;
    const Matrix forward = zeros(x.rows, x.columns);
    for (std::size_t t = 0; t < terms.size(); ++t)
      if (const std::size_t n = n_interior(terms[t], n_skeleton); n > 0)
        {
          const Matrix own = rows_of(x, terms[t].unknowns);
          set_zero(own.row_range(n, own.rows - n));
          interiors[t].forward(own);
          add_to_rows(own, terms[t].unknowns, forward);
        }

    const View skeleton = forward.row_range(0, n_skeleton);
    sum_over_ranks(communicator, skeleton);
    add(1, x.row_range(0, n_skeleton), skeleton);
    solve_on_skeleton(skeleton);
    for (std::size_t j = 0; j < x.columns; ++j)
      MPI_Bcast(skeleton.column(j),
                static_cast<int>(2 * n_skeleton),
                MPI_DOUBLE,
                0,
                communicator);

    set_zero(x);
    for (std::size_t t = 0; t < terms.size(); ++t)
      if (const std::size_t n = n_interior(terms[t], n_skeleton); n > 0)
        {
          const Matrix own = rows_of(forward, terms[t].unknowns);
          interiors[t].backward(own);
          add_to_rows(own.row_range(0, n), terms[t].unknowns, x);
        }
    sum_over_ranks(communicator, x.row_range(n_skeleton, x.rows - n_skeleton));
    copy(skeleton, x.row_range(0, n_skeleton));
  }


  template <int dim>
  Matrix
  System<dim>::residual(const ConstView &b, const ConstView &x) const
  {
    Matrix result = zeros(x.rows, x.columns);
    for (const auto &[unknowns, matrix] : terms)
      {
        const Matrix product(unknowns.size(), x.columns);
        multiply_vectors(matrix, rows_of(x, unknowns), product);
        add_to_rows(product, unknowns, result);
      }
    sum_over_ranks(communicator, result);
    scale(-1, parts_of(result));
    add(1, b, result);
    return result;
  }


  template <int dim>
  double
  System<dim>::solve(const View &x, const double tolerance) const
  {
    constexpr std::size_t batch = 32;
    const SerialBlas serial_blas;
    double worst = 0;
    for (std::size_t first = 0; first < x.columns; first += batch)
      {
        const View own =
          x.column_range(first, std::min(batch, x.columns - first));
        const Matrix b = copy_of(own);
        apply_inverse(own);
        double change = 0;
        unsigned int n_steps = 0;
        do
          {
            const Matrix correction = residual(b, own);
            apply_inverse(correction);
            add(1, correction, own);
            change = 0;
            for (std::size_t j = 0; j < own.columns; ++j)
              {
                const View step = correction.column_range(j, 1);
                const View whole = own.column_range(j, 1);
                // A ratio that is not finite counts as 1.
                if (const double square = real_dot(step, step); square != 0)
                  change =
                    std::max(change,
                             std::sqrt(
                               std::fmin(1., square / real_dot(whole, whole))));
              }
            change = reduced(communicator, MPI_MAX, change);
          }
        while (change > tolerance && ++n_steps < 8);
        worst = std::max(worst, change);
      }
    return worst;
  }


  template <int dim>
  FactorSize
  predict_factor(const Space<dim> &space)
  {
    FactorSize size;
    // Eliminate n unknowns that are coupled with m later ones.
    const auto add_front =
      [&](const double n, const double m, const bool is_real) {
        size.entries += n * (m + n / 2);
        size.flops += (is_real ? 1 : 4) * n * (m * m + m * n + n * n / 3);
      };
    const auto add_term =
      [&](const double n_all, const double n_inside, const bool is_real) {
        size.entries += n_all * n_all;
        add_front(n_inside, n_all - n_inside, is_real);
      };

    const Scene<dim> &scene = *space.scene;
    for (std::size_t e = 0; e < space.degrees.size(); ++e)
      add_term(n_shapes(dim, space.degrees[e]),
               n_shapes_of_part(dim + 1, space.degrees[e]),
               scene.is_lossless(e));
    for (const unsigned int f : scene.open_faces)
      {
        const unsigned int degree = space.degrees[scene.mesh->faces[f].element];
        add_term(n_shapes(dim - 1, degree) * (space.layer.degree + 1),
                 n_shapes_of_part(dim, degree) * space.layer.degree,
                 false);
      }

    for (const Supernode &supernode : scene.mesh->supernodes)
      {
        std::array<double, 2> counts{};
        for (std::size_t i = 0; i < supernode.blocks.size(); ++i)
          counts[i < supernode.n_pivots ? 0 : 1] +=
            space.skeleton_by_vertex[supernode.blocks[i]];
        add_front(counts[0], counts[1], space.n_real > 0);
      }
    if (space.n_real > 0)
      add_front(space.n_skeleton - space.n_real, 0, false);
    return size;
  }


  template class System<2>;
  template class System<3>;
  template FactorSize
  predict_factor(const Space<2> &);
  template FactorSize
  predict_factor(const Space<3> &);
} // namespace dealpw::internal::polynomials
