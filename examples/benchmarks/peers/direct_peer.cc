// SPDX-License-Identifier: LGPL-2.1-or-later

// Sparse direct solvers on a system that mesh_peer has written, and the speed
// of zgemm. This program does not link deal.II. Each figure "seconds" leaves
// out the loading of the matrix.

#include <mpi.h>

#include <algorithm>
#include <limits>

#include "cholesky.h"
#include "mumps.h"

extern "C" void
zgemm_(const char *,
       const char *,
       const int *,
       const int *,
       const int *,
       const std::complex<double> *,
       const std::complex<double> *,
       const int *,
       const std::complex<double> *,
       const int *,
       const std::complex<double> *,
       std::complex<double> *,
       const int *);

extern "C" void
zpotrf_(const char *, const int *, std::complex<double> *, const int *, int *);

namespace
{
  using namespace dealpw::peers;

  double
  least_seconds(const unsigned int repetitions,
                const std::function<void()> &work)
  {
    double least = std::numeric_limits<double>::max();
    for (unsigned int i = 0; i < repetitions; ++i)
      {
        const double start = MPI_Wtime();
        work();
        least = std::min(least, MPI_Wtime() - start);
      }
    return least;
  }


  Report
  solve_with_cholmod(const BlockFile &file)
  {
    Report report;
    std::vector<std::size_t> places;
    report.time("seconds", [&] { places = order_cells(file); });
    Cholesky cholesky(file, places);
    std::vector<Complex> solution = file.rhs;
    report.time("seconds", [&] {
      cholesky.analyze();
      cholesky.factorize();
      cholesky.solve(solution);
    });
    report.set_peak_memory();
    report.set("flops", cholesky.flops());
    report.set("relative_residual", file.relative_residual(solution));
    return report;
  }


  /** Both triangles, with indices from 1. */
  struct Triplets
  {
    void
    load(const BlockFile &file)
    {
      const std::size_t p = file.block_size;
      const std::size_t size =
        (2 * file.pattern.size() - file.n_cells()) * p * p;
      rows.reserve(size);
      columns.reserve(size);
      values.reserve(size);
      file.for_each_block(
        [&](const std::size_t number, const std::vector<Complex> &block) {
          const auto [a, b] = file.pattern[number];
          for (std::size_t j = 0; j < p; ++j)
            for (std::size_t i = 0; i < p; ++i)
              {
                add(a * p + i, b * p + j, block[j * p + i]);
                if (a != b)
                  add(b * p + j, a * p + i, std::conj(block[j * p + i]));
              }
        });
    }

    void
    add(const std::size_t row, const std::size_t column, const Complex value)
    {
      rows.push_back(row + 1);
      columns.push_back(column + 1);
      values.push_back(value);
    }

    std::vector<MUMPS_INT> rows;
    std::vector<MUMPS_INT> columns;
    std::vector<Complex> values;
  };


  Report
  solve_with_mumps(const BlockFile &file)
  {
    Triplets matrix;
    if (is_host())
      matrix.load(file);
    Mumps mumps(false);
    mumps.data.n = file.rhs.size();
    mumps.data.nnz = matrix.values.size();
    mumps.data.irn = matrix.rows.data();
    mumps.data.jcn = matrix.columns.data();
    mumps.data.a = Mumps::entries(matrix.values);
    // A positive definite matrix needs no pivoting.
    mumps.data.cntl[0] = 0;

    Report report;
    std::vector<Complex> solution = file.rhs;
    MPI_Barrier(MPI_COMM_WORLD);
    report.time("seconds", [&] {
      std::vector<MUMPS_INT> positions;
      if (is_host())
        for (const std::size_t place : order_cells(file))
          for (std::size_t i = 0; i < file.block_size; ++i)
            positions.push_back(place * file.block_size + i + 1);
      mumps.analyze(positions);
      mumps.factorize();
      mumps.solve(solution);
    });
    report.set_peak_memory();
    report.set("flops", 4 * mumps.data.rinfog[2]);
    if (is_host())
      report.set("relative_residual", file.relative_residual(solution));
    return report;
  }


  double
  dense_cholesky_seconds(const int n)
  {
    // The identity is its own factor, so one copy serves all repetitions.
    std::vector<Complex> matrix(n * n);
    for (int i = 0; i < n; ++i)
      matrix[i * n + i] = 1;
    int info = 0;
    return least_seconds(20,
                         [&] { zpotrf_("L", &n, matrix.data(), &n, &info); });
  }


  /**
   * Take the mesh as one subdomain whose outer cells are its interface, and
   * order them last. CHOLMOD forms their Schur complement and goes on to
   * factorize it, so the cost of that is taken off. Equal patterns share an
   * analysis, which therefore does not count either.
   */
  Report
  factorize_subdomain(const BlockFile &file)
  {
    std::vector<unsigned int> couplings(file.n_cells());
    for (const BlockFile::Cells &cells : file.pattern)
      for (const std::size_t cell : cells)
        ++couplings[cell];
    const unsigned int most =
      *std::max_element(couplings.begin(), couplings.end());
    std::vector<bool> is_outer(couplings.size());
    for (std::size_t cell = 0; cell < couplings.size(); ++cell)
      is_outer[cell] = couplings[cell] < most;

    Cholesky cholesky(file, order_cells(file, is_outer));
    cholesky.analyze();
    Report report;
    const int n =
      file.block_size * std::count(is_outer.begin(), is_outer.end(), true);
    report.set("seconds",
               least_seconds(20, [&] { cholesky.factorize(); }) -
                 dense_cholesky_seconds(n));
    report.set("flops", cholesky.flops() - 4. / 3 * n * n * n);
    std::vector<Complex> solution = file.rhs;
    cholesky.solve(solution);
    report.set("relative_residual", file.relative_residual(solution));
    return report;
  }


  Report
  multiply_dense_matrices()
  {
    const int n = 1024;
    const std::vector<Complex> a(n * n, Complex(0.6, 0.8));
    std::vector<Complex> c(a.size());
    const Complex one = 1;
    Report report;
    report.set(
      "seconds", least_seconds(5, [&] {
        zgemm_(
          "N", "N", &n, &n, &n, &one, &a[0], &n, &a[0], &n, &one, &c[0], &n);
      }));
    report.set("flops", 8. * n * n * n);
    return report;
  }


  Report
  run(const std::vector<std::string> &arguments)
  {
    if (arguments == std::vector<std::string>{"zgemm"})
      return multiply_dense_matrices();
    const std::map<std::string, Report (*)(const BlockFile &)> solvers = {
      {"cholmod", solve_with_cholmod},
      {"mumps", solve_with_mumps},
      {"subdomain", factorize_subdomain}};
    require(arguments.size() == 2 && solvers.count(arguments[0]) == 1,
            "Usage: direct_peer zgemm | (cholmod|mumps|subdomain) FILE");
    return solvers.at(arguments[0])(BlockFile::open(arguments[1]));
  }
} // namespace


int
main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  const int status = run_and_print([&] {
    return run({argv + 1, argv + argc});
  });
  MPI_Finalize();
  return status;
}
