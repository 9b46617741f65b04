// The dense and sparse kernels on seeded matrices, against products by the
// definition.

#include <random>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "algebra/partial_cholesky.h"
#include "checks.h"

using namespace dealpw::internal;
using namespace dealpw::tests;

namespace
{
  std::mt19937 generator(1);

  Matrix
  random_matrix(const std::size_t rows, const std::size_t columns)
  {
    std::normal_distribution<double> normal;
    Matrix result(rows, columns);
    std::generate_n(result.data, rows * columns, [&] {
      return Complex{normal(generator), normal(generator)};
    });
    return result;
  }


  Matrix
  times(const ConstView &a, const ConstView &b)
  {
    Matrix result = zeros(a.rows, b.columns);
    for (std::size_t j = 0; j < b.columns; ++j)
      for (std::size_t k = 0; k < a.columns; ++k)
        for (std::size_t i = 0; i < a.rows; ++i)
          result(i, j) += a(i, k) * b(k, j);
    return result;
  }


  double
  distance(const Matrix &a, const ConstView &b)
  {
    add(-1, b, a);
    return std::sqrt(real_dot(a, a) / real_dot(b, b));
  }


  /** A random graph of blocks of mixed sizes. */
  void
  schur_complement(const unsigned int n_interior,
                   const unsigned int n_interface)
  {
    BlockMatrix matrix;
    matrix.n_interior = n_interior;
    std::vector<std::size_t> starts{0};
    for (unsigned int block = 0; block < n_interior + n_interface; ++block)
      starts.push_back(starts.back() +
                       matrix.sizes.emplace_back(1 + generator() % 7));

    const Matrix dense = zeros(starts.back(), starts.back());
    for (unsigned int t = 0; t < 2 * matrix.sizes.size(); ++t)
      {
        const std::vector<unsigned int> blocks{t / 2,
                                               static_cast<unsigned int>(
                                                 (t / 2 + 1 + generator() % 9) %
                                                 matrix.sizes.size())};
        std::vector<std::size_t> rows;
        for (const unsigned int block : blocks)
          for (std::size_t row = starts[block]; row < starts[block + 1]; ++row)
            rows.push_back(row);
        const Matrix root = random_matrix(rows.size(), rows.size());
        const Matrix term = times(root, adjoint_of(root));
        matrix.terms.push_back(
          {std::make_shared<HermitianMatrix>(term), 0.5, blocks});
        for (std::size_t j = 0; j < rows.size(); ++j)
          for (std::size_t i = 0; i < rows.size(); ++i)
            dense(rows[i], rows[j]) += 0.5 * term(i, j);
      }

    Matrix schur;
    const PartialCholesky factor(matrix, schur);
    mirror_lower(schur);
    const std::size_t inner = starts[n_interior];
    const std::size_t outer = starts.back() - inner;
    const Matrix solved = copy_of(dense.block(0, inner, inner, outer));
    factor.solve(solved);
    const std::string name = std::to_string(n_interior) + " interior blocks";
    check_below(name + ", solve",
                distance(times(dense.square(0, inner), solved),
                         dense.block(0, inner, inner, outer)),
                1e-12);
    add(1, times(dense.block(inner, 0, outer, inner), solved), schur);
    check_below(name + ", Schur complement",
                distance(schur, dense.square(inner, outer)),
                1e-12);
  }


  /** The reflection I - 2vvᴴ/|v|² has the eigenvectors of a matrix with the
   * eigenvalues 1, 2, ... */
  void
  eigenvectors()
  {
    constexpr std::size_t n = 60;
    const Matrix v = random_matrix(n, 1);
    const Matrix reflection = identity(n);
    add(-2 / real_dot(v, v), times(v, adjoint_of(v)), reflection);
    const Matrix scaled = copy_of(reflection);
    for (std::size_t j = 0; j < n; ++j)
      scale(1. + j, scaled.column_range(j, 1));

    const Matrix found =
      dominant_eigenvectors(times(scaled, reflection), 49.5, 0, n);
    const ConstView expected = reflection.column_range(49, 11);
    check_below("eigenvectors",
                distance(times(found, adjoint_of(found)),
                         times(expected, adjoint_of(expected))),
                1e-12);

    // A vector that is built from the solved conditions meets the original
    // ones.
    const SolvedConditions conditions = solve_conditions(copy_of(found));
    const Matrix dual = random_matrix(n - 11, 1);
    const Matrix at_pivots = times(conditions.weights, dual);
    const Matrix x(n, 1);
    for (std::size_t i = 0; i < dual.rows; ++i)
      x(conditions.others[i], 0) = dual(i, 0);
    for (std::size_t i = 0; i < at_pivots.rows; ++i)
      x(conditions.pivots[i], 0) = -at_pivots(i, 0);
    const Matrix violation = times(adjoint_of(found), x);
    check_below("solved conditions",
                std::sqrt(real_dot(violation, violation)),
                1e-12);
  }


  /** No array may overwrite another, whatever the order of release. */
  void
  pool()
  {
    std::vector<Matrix> live(50);
    bool is_intact = true;
    for (int step = 0; step < 2000; ++step)
      {
        const std::size_t slot = generator() % live.size();
        Matrix &matrix = live[slot];
        is_intact &=
          std::count(matrix.data, matrix.data + matrix.rows, Complex(slot)) ==
          static_cast<long>(matrix.rows);
        matrix = Matrix(step % 500 == 0 ? 2500000 : generator() % 20000, 1);
        std::fill_n(matrix.data, matrix.rows, Complex(slot));
      }
    check("pool", is_intact);
  }
} // namespace


int
main()
{
  schur_complement(8, 4);
  schur_complement(40, 60);
  schur_complement(300, 5);
  eigenvectors();

  pool();
}
