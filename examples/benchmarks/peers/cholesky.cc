// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <functional>
#include <numeric>

#include "cholesky.h"

namespace dealpw::peers
{
  using Index = SuiteSparse_long;


  std::vector<std::size_t>
  order_cells(const BlockFile &file, const std::vector<bool> &last)
  {
    const std::size_t n = file.n_cells();
    const auto is_last = [&](const std::size_t cell) {
      return !last.empty() && last[cell];
    };

    cholmod_common common;
    cholmod_l_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_METIS;
    common.supernodal = CHOLMOD_SIMPLICIAL;

    cholmod_triplet *edges = cholmod_l_allocate_triplet(
      n, n, file.pattern.size(), -1, CHOLMOD_PATTERN, &common);
    require(edges != nullptr, "CHOLMOD is out of memory.");
    for (const auto &[row, column] : file.pattern)
      if (!is_last(row) && !is_last(column))
        {
          static_cast<Index *>(edges->i)[edges->nnz] = row;
          static_cast<Index *>(edges->j)[edges->nnz++] = column;
        }
    cholmod_sparse *graph = cholmod_l_triplet_to_sparse(edges, 0, &common);
    cholmod_factor *symbolic = cholmod_l_analyze(graph, &common);
    require(symbolic != nullptr, "CHOLMOD cannot order with METIS.");

    auto *const order = static_cast<Index *>(symbolic->Perm);
    std::stable_partition(order, order + n, std::not_fn(is_last));
    std::vector<std::size_t> places(n);
    for (std::size_t place = 0; place < n; ++place)
      places[order[place]] = place;

    cholmod_l_free_factor(&symbolic, &common);
    cholmod_l_free_sparse(&graph, &common);
    cholmod_l_free_triplet(&edges, &common);
    cholmod_l_finish(&common);
    return places;
  }


  Cholesky::Cholesky(const BlockFile &file,
                     std::vector<std::size_t> cell_places)
    : block_size(file.block_size)
    , places(std::move(cell_places))
  {
    cholmod_l_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NATURAL;
    common.postorder = 0;
    common.supernodal = CHOLMOD_SUPERNODAL;

    const std::size_t p = block_size;
    const std::size_t n = file.rhs.size();
    std::vector<Index> next(n + 1);
    for (const auto &[a, b] : file.pattern)
      for (std::size_t j = 0; j < p; ++j)
        next[std::min(places[a], places[b]) * p + j + 1] += a == b ? p - j : p;
    std::partial_sum(next.begin(), next.end(), next.begin());

    matrix = cholmod_l_allocate_sparse(
      n, n, next.back(), 0, 1, -1, CHOLMOD_COMPLEX, &common);
    check("allocation");
    std::copy(next.begin(), next.end(), static_cast<Index *>(matrix->p));
    file.for_each_block(
      [&](const std::size_t number, const std::vector<Complex> &block) {
        const std::size_t a = places[file.pattern[number][0]];
        const std::size_t b = places[file.pattern[number][1]];
        for (std::size_t j = 0; j < p; ++j)
          for (std::size_t i = a == b ? j : 0; i < p; ++i)
            {
              const Index entry = next[std::min(a, b) * p + j]++;
              static_cast<Index *>(matrix->i)[entry] = std::max(a, b) * p + i;
              static_cast<Complex *>(matrix->x)[entry] =
                a >= b ? block[j * p + i] : std::conj(block[i * p + j]);
            }
      });
  }


  Cholesky::~Cholesky()
  {
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_free_sparse(&matrix, &common);
    cholmod_l_finish(&common);
  }


  void
  Cholesky::analyze()
  {
    factor = cholmod_l_analyze(matrix, &common);
    check("analysis");
  }


  void
  Cholesky::factorize()
  {
    cholmod_l_factorize(matrix, factor, &common);
    check("factorization");
  }


  void
  Cholesky::solve(std::vector<Complex> &vector)
  {
    const std::size_t p = block_size;
    cholmod_dense *rhs =
      cholmod_l_zeros(vector.size(), 1, CHOLMOD_COMPLEX, &common);
    check("allocation");
    for (std::size_t cell = 0; cell < places.size(); ++cell)
      std::copy_n(&vector[cell * p],
                  p,
                  static_cast<Complex *>(rhs->x) + places[cell] * p);
    cholmod_dense *solution = cholmod_l_solve(CHOLMOD_A, factor, rhs, &common);
    check("solve");
    for (std::size_t cell = 0; cell < places.size(); ++cell)
      std::copy_n(static_cast<Complex *>(solution->x) + places[cell] * p,
                  p,
                  &vector[cell * p]);
    cholmod_l_free_dense(&solution, &common);
    cholmod_l_free_dense(&rhs, &common);
  }


  double
  Cholesky::flops() const
  {
    // CHOLMOD counts complex operations, half of them products.
    return 4 * common.fl;
  }


  void
  Cholesky::check(const std::string &step) const
  {
    require(common.status == CHOLMOD_OK,
            "CHOLMOD's " + step + " ended with status " +
              std::to_string(common.status) + ".");
  }
} // namespace dealpw::peers
