// SPDX-License-Identifier: LGPL-2.1-or-later

#include <utility>

#include "parallel/messages.h"
#include "solvers/system/terms.h"

namespace dealpw::internal
{
  RealMatrix
  real_form(const ConstView &matrix)
  {
    RealMatrix real(2 * matrix.rows, 2 * matrix.columns);
    for (std::size_t j = 0; j < matrix.columns; ++j)
      for (std::size_t i = 0; i < matrix.rows; ++i)
        {
          real(2 * i, 2 * j) = real(2 * i + 1, 2 * j + 1) = matrix(i, j).real();
          real(2 * i + 1, 2 * j) = matrix(i, j).imag();
          real(2 * i, 2 * j + 1) = -matrix(i, j).imag();
        }
    return real;
  }


  std::vector<Share>
  deliver_shares(const MPI_Comm communicator,
                 std::map<unsigned int, std::vector<Share>> outgoing)
  {
    std::vector<Share> result =
      std::exchange(outgoing[this_rank(communicator)], {});
    MessagesByRank messages;
    for (const auto &[rank, shares] : std::exchange(outgoing, {}))
      {
        std::unordered_map<const void *, std::size_t> numbers;
        for (const auto &[subdomain, weight, term] : shares)
          {
            Message &message = messages[rank];
            message.write(subdomain);
            message.write(weight);
            message.write_list(term.blocks);
            const auto [entry, is_new] =
              numbers.try_emplace(term.matrix.get(), numbers.size());
            message.write(entry->second);
            if (is_new)
              {
                message.write(term.matrix->size());
                message.write_dense(term.matrix->packed());
              }
          }
      }

    for (auto &[rank, message] : deliver(communicator, std::move(messages)))
      for (std::vector<SharedHermitian> known; message.has_more();)
        {
          Share &share = result.emplace_back();
          share.subdomain = message.read<unsigned int>();
          share.weight = message.read<double>();
          share.term.blocks = message.read_list<std::vector<Block>>();
          const auto number = message.read<std::size_t>();
          if (number == known.size())
            {
              const auto size = message.read<std::size_t>();
              known.push_back(std::make_shared<HermitianMatrix>(
                size, message.read_dense<double>()));
            }
          share.term.matrix = known[number];
        }
    return result;
  }
} // namespace dealpw::internal
