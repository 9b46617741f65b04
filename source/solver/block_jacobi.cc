// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <mutex>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solver/block_jacobi.h"

namespace dealpw::internal
{
  namespace
  {
    /** A sum of matrices, which stays real as long as they are. */
    class BlockSum
    {
    public:
      void
      add(const AnyMatrix &part)
      {
        const std::lock_guard lock(mutex);
        if (std::visit([](const auto &entries) { return entries.rows == 0; },
                       sum))
          std::visit([&](const auto &entries) { sum = copy_of(entries); },
                     part);
        else if (is_real(sum) && is_real(part))
          internal::add(1,
                        std::get<RealMatrix>(part),
                        std::get<RealMatrix>(sum));
        else
          {
            Matrix both = copy_of(ViewWithEntry<Complex>(sum));
            internal::add(1, ViewWithEntry<Complex>(part), both);
            sum = std::move(both);
          }
      }

      /** Frees the sum. */
      SharedHermitian
      invert()
      {
        const AnyMatrix own = std::move(sum);
        return std::visit(
          [](const auto &factor) -> SharedHermitian {
            cholesky(factor, "a diagonal block");
            invert_triangular(factor);
            clear_upper(factor);
            const auto inverse = copy_of(factor);
            triangular_multiply(Side::left, factor, Op::adjoint, inverse);
            return std::make_shared<HermitianMatrix>(inverse);
          },
          own);
      }

    private:
      std::mutex mutex;
      AnyMatrix sum;
    };


    std::vector<AnyMatrix>
    diagonal_blocks(const HermitianMatrix &matrix,
                    const std::vector<Block> &blocks)
    {
      std::vector<AnyMatrix> parts;
      std::size_t first = 0;
      for (const Block &block : blocks)
        {
          if (matrix.is_real())
            parts.emplace_back(zeros<double>(block.size, block.size));
          else
            parts.emplace_back(zeros(block.size, block.size));
          std::visit(
            [&](const auto &part) {
              matrix.add_block_to(1, first, first, part);
            },
            parts.back());
          first += block.size;
        }
      return parts;
    }
  } // namespace


  BlockJacobi::BlockJacobi(const MatrixData &matrix)
    : matrix(matrix)
    , inverses(matrix.dofs->sort_keys.size())
  {
    const MPI_Comm communicator = matrix.dofs->communicator;
    const unsigned int rank = this_rank(communicator);
    std::vector<BlockSum> sums(inverses.size());
    MessagesByRank outgoing;
    std::mutex outgoing_mutex;
    parallel_ranges(
      matrix.terms.size(), [&](const std::size_t begin, const std::size_t end) {
        // Terms that share a matrix have consecutive panels.
        const void *last_matrix = nullptr;
        std::vector<AnyMatrix> parts;
        for (std::size_t panel = begin; panel < end; ++panel)
          {
            const std::size_t t = matrix.term_of_panel[panel];
            const Term &term = matrix.terms[t];
            if (std::exchange(last_matrix, matrix.matrix_address(t)) !=
                matrix.matrix_address(t))
              parts = matrix.factored.empty() ?
                        diagonal_blocks(*term.matrix, term.blocks) :
                        matrix.factored[t]->diagonal_blocks();
            for (std::size_t b = 0; b < parts.size(); ++b)
              if (const Block &block = term.blocks[b]; block.rank == rank)
                sums[block.index].add(parts[b]);
              else
                {
                  const std::lock_guard lock(outgoing_mutex);
                  outgoing[block.rank].write(block.index);
                  outgoing[block.rank].write_matrix(parts[b]);
                }
          }
      });
    for (auto &[sender, message] : deliver(communicator, std::move(outgoing)))
      while (message.has_more())
        {
          const auto index = message.read<unsigned int>();
          sums[index].add(message.read_matrix());
        }
    fail_together(communicator, [&] {
      parallel_for(sums.size(), [&](const std::size_t i) {
        inverses[i] = sums[i].invert();
      });
    });
  }


  std::vector<SolveReport>
  BlockJacobi::solve(const View &x, const IterationSettings &settings) const
  {
    const BlockExchange &exchange = matrix.exchange;
    const auto precondition = [&](const ConstView &residual) {
      Matrix result(residual.rows, residual.columns);
      parallel_ranges(
        inverses.size(), [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t i = begin; i < end; ++i)
            {
              const std::size_t first = exchange.layout()[i];
              const std::size_t size = inverses[i]->size();
              inverses[i]->apply(copy_of(residual.row_range(first, size)),
                                 result.row_range(first, size));
            }
        });
      return result;
    };
    const SerialBlas serial_blas;
    Matrix rhs = copy_of(x);
    set_zero(x);
    return conjugate_gradients(
      matrix.dofs->communicator,
      [&](const ConstView &v) {
        return exchange.sum(matrix.apply_terms(exchange.gather(v)));
      },
      precondition,
      std::move(rhs),
      x,
      settings);
  }
} // namespace dealpw::internal
