// SPDX-License-Identifier: LGPL-2.1-or-later

// The dense and sparse kernels on seeded matrices, against products by the
// definition.

#include <random>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "algebra/partial_cholesky.h"
#include "algebra/real_or_complex.h"
#include "algebra/segmented_matrix.h"
#include "algebra/sines.h"
#include "cases.h"

using namespace dealpw::internal;
using namespace dealpw::tests;

namespace
{
  std::mt19937 generator(1);

  template <typename Entry>
  const std::string kind = n_parts<Entry> == 1 ? "real, " : "complex, ";

  template <typename Entry>
  Dense<Entry>
  random_matrix(const std::size_t rows, const std::size_t columns)
  {
    std::normal_distribution<Part<Entry>> normal;
    Dense<Entry> result(rows, columns);
    std::generate_n(parts_of(result).data,
                    n_parts<Entry> * rows * columns,
                    [&] { return normal(generator); });
    return result;
  }


  template <typename Left, typename Entry>
  Dense<Entry>
  times(const MatrixView<Left> &a, const MatrixView<Entry> &b)
  {
    Dense<Entry> result = zeros<Entry>(a.rows, b.columns);
    for (std::size_t j = 0; j < b.columns; ++j)
      for (std::size_t k = 0; k < a.columns; ++k)
        for (std::size_t i = 0; i < a.rows; ++i)
          result(i, j) += a(i, k) * b(k, j);
    return result;
  }


  template <typename Entry>
  double
  distance(const MatrixView<Entry> &a, const ConstViewOf<Entry> &b)
  {
    double difference = 0;
    double size = 0;
    for (std::size_t j = 0; j < a.columns; ++j)
      for (std::size_t i = 0; i < a.rows; ++i)
        {
          difference += std::norm(a(i, j) - b(i, j));
          size += std::norm(b(i, j));
        }
    return std::sqrt(difference / size);
  }


  /** Sizes on both sides of each vector length, in views with a stride. */
  template <typename Entry>
  void
  products(const std::string &name, const double tolerance)
  {
    double worst = 0;
    for (int trial = 0; trial < 300; ++trial)
      {
        const auto storage = random_matrix<Entry>(40, 1 + generator() % 20);
        const auto a = storage.row_range(generator() % 3, 1 + generator() % 35);
        const bool is_adjoint = trial % 2 == 1;
        const auto whole = is_adjoint ? adjoint_of(a) : copy_of(a);
        const auto x = random_matrix<Entry>(whole.columns, 1 + trial % 3);
        const auto y = times(whole, x);
        multiply(2, a, is_adjoint ? Op::adjoint : Op::plain, x, 1, y);
        convert(1. / 3, y, y);
        worst = std::max(worst, distance(y, times(whole, x)));
      }
    check_below(name + " products", worst, tolerance);
  }


  template <typename Entry>
  void
  packed_products()
  {
    double worst = 0;
    for (std::size_t n = 1; n < 12; ++n)
      {
        const auto root = random_matrix<Entry>(n, n);
        const auto whole = times(root, adjoint_of(root));
        const Matrix x = random_matrix<Complex>(n, 1 + n % 3);
        const Matrix y(n, x.columns);
        HermitianMatrix(whole).apply(x, y);
        worst = std::max(worst, distance(y, times(whole, x)));
      }
    check_below(kind<Entry> + "packed products", worst, 1e-14);
  }


  /** A random graph of blocks of mixed sizes. */
  template <typename Entry>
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

    const Dense<Entry> dense = zeros<Entry>(starts.back(), starts.back());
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
        const Dense<Entry> root =
          random_matrix<Entry>(rows.size(), rows.size());
        const Dense<Entry> term = times(root, adjoint_of(root));
        matrix.terms.push_back(
          {std::make_shared<HermitianMatrix>(term), 0.5, blocks});
        for (std::size_t j = 0; j < rows.size(); ++j)
          for (std::size_t i = 0; i < rows.size(); ++i)
            dense(rows[i], rows[j]) += 0.5 * term(i, j);
      }

    Dense<Entry> schur;
    const PartialCholesky<Entry> factor(matrix, schur);
    mirror_lower(schur);
    const std::size_t inner = starts[n_interior];
    const std::size_t outer = starts.back() - inner;
    const Dense<Entry> solved = copy_of(dense.block(0, inner, inner, outer));
    factor.solve(solved);
    const std::string name =
      kind<Entry> + std::to_string(n_interior) + " interior blocks";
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
  template <typename Entry>
  void
  eigenvectors()
  {
    constexpr std::size_t n = 60;
    const Dense<Entry> v = random_matrix<Entry>(n, 1);
    const Dense<Entry> reflection = identity<Entry>(n);
    add(-2 / real_dot(v, v), times(v, adjoint_of(v)), reflection);
    const Dense<Entry> scaled = copy_of(reflection);
    for (std::size_t j = 0; j < n; ++j)
      scale(1. + j, scaled.column_range(j, 1));

    const Dense<Entry> found =
      dominant_eigenvectors(times(scaled, reflection), 49.5, 0, n);
    const auto expected = reflection.column_range(49, 11);
    check_below(kind<Entry> + "eigenvectors",
                distance(times(found, adjoint_of(found)),
                         times(expected, adjoint_of(expected))),
                1e-12);

    // A vector that is built from the solved conditions meets the original
    // ones.
    const auto conditions = solve_conditions(copy_of(found));
    const Dense<Entry> dual = random_matrix<Entry>(n - 11, 1);
    const Dense<Entry> at_pivots = times(conditions.weights, dual);
    const Dense<Entry> x(n, 1);
    for (std::size_t i = 0; i < dual.rows; ++i)
      x(conditions.others[i], 0) = dual(i, 0);
    for (std::size_t i = 0; i < at_pivots.rows; ++i)
      x(conditions.pivots[i], 0) = -at_pivots(i, 0);
    const Dense<Entry> violation = times(adjoint_of(found), x);
    check_below(kind<Entry> + "solved conditions",
                std::sqrt(real_dot(violation, violation)),
                1e-12);
  }


  /** No array may overwrite another, whatever the order of release. */
  TEST_CASE(page_pool)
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


  TEST_CASE(products)
  {
    products<double>("double", 1e-13);
    products<float>("float", 1e-4);
    products<Complex>("complex double", 1e-13);
    products<ComplexFloat>("complex float", 1e-4);
    packed_products<double>();
    packed_products<Complex>();
  }


  TEST_CASE(partial_cholesky)
  {
    for (const auto &[n_interior, n_interface] :
         {std::pair(8U, 4U), {40, 60}, {300, 5}})
      {
        schur_complement<double>(n_interior, n_interface);
        schur_complement<Complex>(n_interior, n_interface);
      }
  }


  TEST_CASE(eigenvectors)
  {
    eigenvectors<double>();
    eigenvectors<Complex>();
  }
} // namespace


TEST_CASE(sines)
{
  const RealMatrix angles = random_matrix<double>(1001, 1);
  for (std::size_t i = 0; i < angles.rows; ++i)
    angles(i, 0) =
      i % 2 == 0 ? angles(i, 0) * std::exp(i / 100.) : M_PI / 4 * i;
  const RealMatrix values(angles.rows, 2);
  sines_and_cosines(angles.data,
                    angles.rows,
                    values.column(0),
                    values.column(1));
  double error = 0;
  for (std::size_t i = 0; i < angles.rows; ++i)
    error = std::max(error,
                     std::abs(Complex(values(i, 1), values(i, 0)) -
                              std::polar(1., angles(i, 0))));
  check_below("against the standard functions", error, 5e-16);
}


TEST_CASE(segmented_products)
{
  for (std::size_t length = 1; length < 90; length += 1 + length / 3)
    {
      // Some parts are zero, some real, and some complex.
      const std::size_t n = 4 * length;
      const Matrix a = random_matrix<Complex>(n, n);
      for (std::size_t j = 0; j < n; ++j)
        for (std::size_t i = 0; i < n; ++i)
          if (const std::size_t pattern =
                (i / length + j / length * length) % 3;
              pattern < 2)
            a(i, j) = pattern == 0 ? 0 : a(i, j).real();
      const Matrix x = random_matrix<Complex>(n, 1 + length % 8);

      const auto error_in = [&](const auto unit) {
        using Real = std::remove_const_t<decltype(unit)>;
        const Segments<Real> segments(n, 4);
        const Dense<Real> given(segments.stride(), x.columns);
        const Dense<Real> product = zeros<Real>(given.rows, given.columns);
        std::vector<const Real *> from;
        std::vector<Real *> to;
        for (std::size_t j = 0; j < x.columns; ++j)
          {
            segments.pack(1, x.column(j), given.column(j));
            from.push_back(given.column(j));
            to.push_back(product.column(j));
          }
        SegmentedMatrix<Real>(2, a, segments, 0)
          .add_products(from.data(), to.data(), to.size());
        const Matrix difference = times(a, x);
        const double size = real_dot(difference, difference);
        for (std::size_t j = 0; j < x.columns; ++j)
          segments.add_unpacked(-0.5, product.column(j), difference.column(j));
        return std::sqrt(real_dot(difference, difference) / size);
      };
      check_below("single, segments of " + std::to_string(length),
                  error_in(1.F),
                  1e-6);
      check_below("double, segments of " + std::to_string(length),
                  error_in(1.),
                  1e-14);
    }
}


int
main(int argc, char **argv)
{
  return run_cases(argc, argv);
}
