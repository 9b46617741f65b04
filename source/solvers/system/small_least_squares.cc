// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <cmath>

#include "algebra/blas.h"
#include "algebra/partial_cholesky.h"
#include "parallel/messages.h"
#include "solvers/system/small_least_squares.h"

namespace dealpw::internal
{
  namespace
  {
    class NormalEquations
    {
    public:
      NormalEquations(const std::map<Block, std::size_t> &sizes,
                      MessagesByRank &products)
      {
        for (const auto &entry : sizes)
          matrix.sizes.push_back(entry.second);
        matrix.n_interior = matrix.sizes.size();
        offsets = matrix.offsets();
        rhs = zeros(offsets.back() + matrix.sizes.back(), 1);

        for (auto &[rank, message] : products)
          while (message.has_more())
            {
              const auto blocks =
                message.read_list<std::vector<unsigned int>>();
              const Matrix product = message.read_dense<Complex>();
              const std::size_t n = product.rows - 1;
              std::size_t column = 0;
              for (const unsigned int block : blocks)
                for (std::size_t i = 0; i < matrix.sizes[block]; ++i)
                  rhs(offsets[block] + i, 0) += std::conj(product(n, column++));
              b_squared += product(n, n).real();
              largest_entry =
                std::max(largest_entry,
                         largest_diagonal_entry(product.square(0, n)));
              matrix.terms.push_back(
                {std::make_shared<HermitianMatrix>(product.square(0, n)),
                 1,
                 blocks});
            }
      }

      /**
       * Solve (AᴴA + λ²I) x = Aᴴb for λ = `damping`, and return |Ax - b|. If
       * the factorization breaks down, λ is raised tenfold.
       */
      double
      solve(const double damping, Matrix &x) const
      {
        try
          {
            // A factorization that only just succeeds has pivots of rounding
            // noise. One with half the shift shows that there is a margin.
            const double shift = damping * damping;
            if (shift < 1e-11 * largest_entry)
              factorize(shift / 2);
            x = copy_of(rhs);
            factorize(shift).solve(x);
          }
        catch (const SolverFailure &)
          {
            if (!(damping < 1))
              throw;
            return solve(10 * damping, x);
          }
        // At the minimum, |Ax - b|² = |b|² - (Aᴴb)ᴴx - λ²|x|².
        return std::sqrt(std::abs(b_squared - real_dot(rhs, x) -
                                  damping * damping * real_dot(x, x)));
      }

    private:
      PartialCholesky<Complex>
      factorize(const double shift) const
      {
        BlockMatrix shifted = matrix;
        for (unsigned int block = 0; block < matrix.n_interior; ++block)
          shifted.terms.push_back({std::make_shared<HermitianMatrix>(
                                     identity<double>(matrix.sizes[block])),
                                   shift,
                                   {block}});
        Matrix no_interface;
        return {shifted, no_interface};
      }

      BlockMatrix matrix;
      std::vector<std::size_t> offsets;
      Matrix rhs;
      double b_squared = 0;
      double largest_entry = 0;
    };
  } // namespace


  SmallLeastSquares::SmallLeastSquares(const MPI_Comm communicator,
                                       const unsigned int solving_rank,
                                       std::map<Block, std::size_t> sizes)
    : communicator(communicator)
    , solving_rank(solving_rank)
    , sizes(std::move(sizes))
  {
  }


  void
  SmallLeastSquares::add_rows(const std::size_t order,
                              const std::vector<Block> &blocks,
                              const ConstView &rows)
  {
    std::vector<unsigned int> numbers;
    numbers.reserve(blocks.size());
    for (const Block &block : blocks)
      numbers.push_back(std::distance(sizes.begin(), sizes.find(block)));
    Matrix product = zeros(rows.columns, rows.columns);
    rank_update(1, rows, Op::adjoint, 1, product);
    const std::lock_guard lock(mutex);
    products[{std::move(numbers), order}] = std::move(product);
  }


  SmallLeastSquares::Solution
  SmallLeastSquares::solve(const double least_damping) const
  {
    MessagesByRank messages;
    Message &message = messages[solving_rank];
    for (const auto &[key, product] : products)
      {
        message.write_list(key.first);
        message.write_dense(product);
      }
    messages = deliver(communicator, std::move(messages));

    // The unknowns, and then the residual.
    std::vector<Complex> values;
    fail_together(communicator, [&] {
      if (this_rank(communicator) != solving_rank)
        return;
      const SerialBlas serial_blas;
      const NormalEquations equations(sizes, messages);
      Matrix x;
      double residual = equations.solve(least_damping, x);
      if (const double damping = 0.03 * residual; damping > 2 * least_damping)
        residual = equations.solve(damping, x);
      values.assign(x.data, x.data + x.rows);
      values.emplace_back(residual);
    });
    values = concatenate(communicator, values);

    Solution solution{{}, values.back().real()};
    const Complex *next = values.data();
    for (const auto &[block, size] : sizes)
      {
        solution.blocks[block].assign(next, next + size);
        next += size;
      }
    return solution;
  }
} // namespace dealpw::internal
