// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <numeric>
#include <set>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/blocks/diagonal_blocks.h"
#include "solvers/system/terms.h"

namespace dealpw::internal
{
  namespace
  {
    AnyMatrix
    zeros_of(const bool is_real, const std::size_t size)
    {
      return is_real ? AnyMatrix(zeros<double>(size, size)) :
                       AnyMatrix(zeros(size, size));
    }


    /** As a real matrix if its imaginary parts are rounding errors. */
    SharedHermitian
    to_hermitian(const AnyMatrix &matrix)
    {
      if (is_real(matrix))
        return std::make_shared<HermitianMatrix>(std::get<RealMatrix>(matrix));
      const auto &entries = std::get<Matrix>(matrix);
      return is_nearly_real(entries) ?
               std::make_shared<HermitianMatrix>(real_part_of(entries)) :
               std::make_shared<HermitianMatrix>(entries);
    }


    std::vector<SharedHermitian>
    diagonal_parts(const MatrixData &matrix, const std::size_t t)
    {
      std::vector<SharedHermitian> parts;
      if (!matrix.factored.empty())
        {
          for (const AnyMatrix &part : matrix.factored[t]->diagonal_blocks())
            parts.push_back(to_hermitian(part));
          return parts;
        }

      const Term &term = matrix.terms[t];
      std::size_t first = 0;
      for (const Block &block : term.blocks)
        {
          const AnyMatrix part = zeros_of(term.matrix->is_real(), block.size);
          std::visit(
            [&](const auto &entries) {
              term.matrix->add_block_to(1, first, first, entries);
            },
            part);
          parts.push_back(to_hermitian(part));
          first += block.size;
        }
      return parts;
    }


    /** The parts of the terms that sum to each diagonal block of this rank. */
    std::vector<std::vector<SharedHermitian>>
    parts_by_block(const MatrixData &matrix)
    {
      const auto parts = map_terms(matrix, [&](const std::size_t t) {
        return diagonal_parts(matrix, t);
      });
      std::vector<Term> terms;
      for (std::size_t t = 0; t < parts.size(); ++t)
        for (std::size_t b = 0; b < matrix.terms[t].blocks.size(); ++b)
          terms.push_back({parts[t][b], {matrix.terms[t].blocks[b]}});

      std::vector<std::vector<SharedHermitian>> result(
        matrix.dofs->sort_keys.size());
      for (const Term &term : send_to_homes(matrix.dofs->communicator, terms))
        result[term.blocks[0].index].push_back(term.matrix);
      return result;
    }


    SharedHermitian
    sum_of(const std::vector<SharedHermitian> &parts)
    {
      const AnyMatrix sum =
        zeros_of(std::all_of(parts.begin(),
                             parts.end(),
                             [](const auto &part) { return part->is_real(); }),
                 parts[0]->size());
      for (const SharedHermitian &part : parts)
        std::visit(
          [&](const auto &entries) { part->add_block_to(1, 0, 0, entries); },
          sum);
      return to_hermitian(sum);
    }


    template <typename Entry>
    void
    invert(DiagonalBlocks::Kind &kind)
    {
      const Dense<Entry> factor = kind.block->unpacked<Entry>();
      for (std::size_t i = 0; i < factor.rows; ++i)
        kind.mean_diagonal +=
          std::real(factor(i, i)) / static_cast<double>(factor.rows);
      cholesky(factor, "a diagonal block");
      invert_triangular(factor);
      clear_upper(factor);
      const Dense<Entry> inverse(factor.rows, factor.rows);
      rank_update(1, factor, Op::adjoint, 0, inverse);
      kind.inverse = std::make_shared<HermitianMatrix>(inverse);
    }
  } // namespace


  std::vector<Term>
  send_to_homes(const MPI_Comm communicator, const std::vector<Term> &terms)
  {
    std::map<unsigned int, std::vector<Share>> outgoing;
    for (const Term &term : terms)
      {
        std::set<unsigned int> homes;
        for (const Block &block : term.blocks)
          if (homes.insert(block.rank).second)
            outgoing[block.rank].push_back({0, 1, term});
      }
    std::vector<Term> result;
    for (Share &share : deliver_shares(communicator, std::move(outgoing)))
      result.push_back(std::move(share.term));
    return result;
  }


  DiagonalBlocks::DiagonalBlocks(const MatrixData &matrix,
                                 const bool keeps_blocks)
    : communicator(matrix.dofs->communicator)
    , layout(matrix.exchange.layout())
  {
    auto parts = parts_by_block(matrix);
    std::vector<std::size_t> firsts;
    {
      std::map<std::multiset<SharedHermitian>, std::size_t> seen;
      for (const auto &own : parts)
        firsts.push_back(
          seen.try_emplace({own.begin(), own.end()}, firsts.size())
            .first->second);
    }
    std::vector<SharedHermitian> sums(parts.size());
    parallel_for(parts.size(), [&](const std::size_t i) {
      if (firsts[i] == i)
        sums[i] = sum_of(parts[i]);
      parts[i] = {};
    });

    // Different neighbors often leave the same sum.
    {
      EqualMatrices equal(rounding);
      std::map<const void *, unsigned int> numbers;
      for (const std::size_t first : firsts)
        {
          const SharedHermitian sum = equal.representative(sums[first]);
          const auto [entry, is_new] =
            numbers.try_emplace(sum.get(), kinds.size());
          if (is_new)
            kinds.push_back({sum, nullptr});
          kind_of_block.push_back(entry->second);
        }
      sums = {};
    }
    blocks_by_kind.resize(firsts.size());
    std::iota(blocks_by_kind.begin(), blocks_by_kind.end(), 0);
    std::stable_sort(blocks_by_kind.begin(),
                     blocks_by_kind.end(),
                     [&](const auto a, const auto b) {
                       return kind_of_block[a] < kind_of_block[b];
                     });

    fail_together(communicator, [&] {
      parallel_for(kinds.size(), [&](const std::size_t i) {
        (kinds[i].block->is_real() ? invert<double> :
                                     invert<Complex>)(kinds[i]);
        if (!keeps_blocks)
          kinds[i].block = nullptr;
      });
    });
  }


  Matrix
  DiagonalBlocks::solve(const ConstView &x) const
  {
    const std::size_t k = x.columns;
    Matrix result(x.rows, k);
    parallel_ranges(blocks_by_kind.size(),
                    [&](const std::size_t begin, const std::size_t end) {
                      for (std::size_t first = begin, count = 0; first < end;
                           first += count)
                        {
                          const unsigned int *const blocks =
                            &blocks_by_kind[first];
                          const unsigned int kind = kind_of_block[blocks[0]];
                          for (count = 1; first + count < end && count < 256 &&
                                          kind_of_block[blocks[count]] == kind;)
                            ++count;

                          const HermitianMatrix &inverse = *kinds[kind].inverse;
                          const std::size_t n = inverse.size();
                          const Matrix given(n, count * k);
                          const Matrix solved(n, count * k);
                          for (std::size_t i = 0; i < count; ++i)
                            copy(x.row_range(layout[blocks[i]], n),
                                 given.column_range(i * k, k));
                          inverse.apply(given, solved);
                          for (std::size_t i = 0; i < count; ++i)
                            copy(solved.column_range(i * k, k),
                                 result.row_range(layout[blocks[i]], n));
                        }
                    });
    return result;
  }


  std::vector<double>
  DiagonalBlocks::squares(const ConstView &x) const
  {
    std::vector<double> sums(x.columns);
    for (std::size_t j = 0; j < x.columns; ++j)
      for (std::size_t i = 0; i < kind_of_block.size(); ++i)
        {
          const ConstView own =
            x.block(layout[i], j, layout[i + 1] - layout[i], 1);
          sums[j] += kinds[kind_of_block[i]].mean_diagonal * real_dot(own, own);
        }
    reduce(communicator, MPI_SUM, sums);
    return sums;
  }
} // namespace dealpw::internal
