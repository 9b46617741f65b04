// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_cholesky_h
#define dealpw_benchmarks_cholesky_h

#include <cholmod.h>

#include <vector>

#include "block_file.h"

namespace dealpw::peers
{
  /**
   * Each cell's place in METIS's nested dissection of the cell graph, which is
   * much cheaper to order than the graph of the unknowns. Cells that are marked
   * in `last` are left out of the graph and placed at the end.
   */
  std::vector<std::size_t>
  order_cells(const BlockFile &file, const std::vector<bool> &last = {});


  /**
   * CHOLMOD's complex supernodal Cholesky with 64-bit indices. It gets the
   * lower triangle in pivot order, the one form of which it makes no copy.
   */
  class Cholesky
  {
  public:
    /** Load the matrix. `places` come from order_cells(). */
    Cholesky(const BlockFile &file, std::vector<std::size_t> places);

    Cholesky(const Cholesky &) = delete;

    Cholesky &
    operator=(const Cholesky &) = delete;

    ~Cholesky();

    void
    analyze();

    void
    factorize();

    /** Replace the right side, in the file's order, by the solution. */
    void
    solve(std::vector<Complex> &vector);

    /** The real floating-point operations of factorize(). */
    double
    flops() const;

  private:
    void
    check(const std::string &step) const;

    const std::size_t block_size;
    const std::vector<std::size_t> places;
    cholmod_common common{};
    cholmod_sparse *matrix = nullptr;
    cholmod_factor *factor = nullptr;
  };
} // namespace dealpw::peers

#endif
