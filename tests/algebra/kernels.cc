// SPDX-License-Identifier: LGPL-2.1-or-later

// The dense and sparse kernels on seeded matrices, against products by the
// definition.

#include <random>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "algebra/front_sum.h"
#include "algebra/partial_cholesky.h"
#include "algebra/real_or_complex.h"
#include "algebra/segmented_matrix.h"
#include "algebra/sines.h"
#include "algebra/small_products.h"
#include "algebra/symmetric_elimination.h"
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


  /** Unlike std::max(), this keeps a NaN. */
  double
  worse(const double a, const double b)
  {
    return a > b || std::isnan(a) ? a : b;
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
        worst = worse(worst, distance(y, times(whole, x)));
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
        worst = worse(worst, distance(y, times(whole, x)));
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


  template <typename Entry>
  void
  check_small_products()
  {
    double error = 0;
    for (const auto &[rows, depth, columns] :
         std::initializer_list<std::array<std::size_t, 3>>{{{3, 5, 2}},
                                                           {{5, 1, 7}},
                                                           {{9, 4, 15}},
                                                           {{23, 9, 8}},
                                                           {{31, 2, 3}},
                                                           {{57, 17, 13}},
                                                           {{389, 131, 35}},
                                                           {{771, 260, 3}}})
      {
        const Dense<Entry> a = random_matrix<Entry>(rows, depth);
        const Dense<Entry> b = random_matrix<Entry>(depth, columns);
        const Dense<Entry> c = random_matrix<Entry>(rows, columns);
        multiply_small<Entry>(3, a, b, Op::plain, 0, c);
        multiply_small<Entry>(-2, a, b, Op::plain, 1, c);
        error = worse(error, distance(c, times(a, b)));
      }
    check_below(kind<Entry> + "small products", error, 1e-13);
  }


  /** LDLᵀ and the Schur complement must add up to the matrix with its raised
   * pivots. The entry `weak` is set so that its pivot vanishes. */
  template <typename Entry>
  void
  check_elimination(const std::size_t rows,
                    const std::size_t columns,
                    const std::size_t n,
                    const std::size_t weak)
  {
    const Dense<Entry> given = random_matrix<Entry>(rows, columns);
    for (std::size_t j = 0; j < columns; ++j)
      given(j, j) += (j % 2 == 0 ? 1. : -1.) * static_cast<double>(rows + 5);
    const Dense<Entry> partial = copy_of(given);
    eliminate(partial, weak, 0);
    given(weak, weak) -= partial(weak, weak);

    const Dense<Entry> factors = copy_of(given);
    const std::vector<RaisedPivot> raised = eliminate(factors, n, 1e-6);
    check(kind<Entry> + "one pivot is raised",
          raised.size() == 1 && raised[0].index == weak);
    for (const RaisedPivot &pivot : raised)
      given(pivot.index, pivot.index) += pivot.amount;

    const auto lower = [&](const std::size_t i, const std::size_t k) {
      return i == k ? Entry(1) : factors(i, k);
    };
    const Dense<Entry> sum = zeros<Entry>(rows, columns);
    for (std::size_t j = 0; j < columns; ++j)
      for (std::size_t i = j; i < rows; ++i)
        {
          sum(i, j) = j < n ? 0 : factors(i, j);
          for (std::size_t k = 0; k < std::min(n, j + 1); ++k)
            sum(i, j) += lower(i, k) * factors(k, k) * lower(j, k);
        }
    clear_upper(given);
    check_below(kind<Entry> + "elimination", distance(sum, given), 1e-13);
  }


  template <typename First, typename Entry>
  void
  check_front_sum(const unsigned int rows, const unsigned int columns)
  {
    const Dense<Entry> expected = zeros<Entry>(rows, columns);
    const auto add_part = [&](const auto &storage) {
      Summand summand;
      std::size_t n_columns = 0;
      for (unsigned int i = 0; i < rows; ++i)
        if (generator() % 3 > 0)
          {
            summand.places.push_back(i);
            n_columns += i < columns ? 1 : 0;
          }
      summand.entries = storage.block(1, 1, summand.places.size(), n_columns);
      for (std::size_t j = 0; j < n_columns; ++j)
        for (std::size_t i = j; i < summand.places.size(); ++i)
          expected(summand.places[i], summand.places[j]) +=
            storage(i + 1, j + 1);
      return summand;
    };
    const Dense<First> first = random_matrix<First>(rows + 1, rows + 1);
    const Dense<Entry> second = random_matrix<Entry>(rows + 1, rows + 1);
    const Dense<Entry> sum = random_matrix<Entry>(rows, columns);
    const Summand own = add_part(first);
    sum_fronts(own, add_part(second), sum);
    clear_upper(sum);
    add(-1, expected, sum);
    check_below(kind<Entry> + "sum of fronts", real_dot(sum, sum), 1e-28);
  }


  TEST_CASE(small_products)
  {
    check_small_products<double>();
    check_small_products<Complex>();
  }


  TEST_CASE(symmetric_elimination)
  {
    for (std::size_t n = 1; n < 300; n += 1 + n * n / 40)
      {
        const std::size_t columns = n + 1 + generator() % (3 * n);
        const std::size_t rows = columns + generator() % 9;
        check_elimination<double>(rows, columns, n, generator() % n);
        check_elimination<Complex>(rows, columns, n, generator() % n);

        const Matrix a = random_matrix<Complex>(n, n);
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i <= j; ++i)
            a(i, j) = a(j, i) + (i == j ? 3. * static_cast<double>(n) : 0);
        const Matrix inverse = symmetric_inverse(copy_of(a));
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i < j; ++i)
            inverse(i, j) = inverse(j, i);
        check_below("inverse", distance(times(a, inverse), identity(n)), 1e-13);
      }
  }


  TEST_CASE(inverse_that_needs_pivoting)
  {
    const Matrix a = zeros(2, 2);
    a(1, 0) = {0, 2};
    const Matrix inverse = symmetric_inverse(a);
    check_below("the inverse of [0 2i; 2i 0]",
                std::abs(inverse(0, 0)) + std::abs(inverse(1, 1)) +
                  std::abs(inverse(1, 0) - Complex(0, -0.5)),
                1e-15);
  }


  TEST_CASE(sums_of_fronts)
  {
    for (unsigned int rows = 2; rows < 70; rows += 1 + rows / 4)
      {
        const unsigned int columns = rows - generator() % (rows / 2);
        check_front_sum<double, double>(rows, columns);
        check_front_sum<double, Complex>(rows, columns);
        check_front_sum<Complex, Complex>(rows, columns);
      }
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
    error = worse(error,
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
