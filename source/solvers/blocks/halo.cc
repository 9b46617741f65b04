// SPDX-License-Identifier: LGPL-2.1-or-later

#include "parallel/messages.h"
#include "solvers/blocks/halo.h"

namespace dealpw::internal
{
  Halo::Halo(const MPI_Comm communicator,
             const std::vector<Block> &ghosts,
             const std::vector<unsigned int> &slots)
    : communicator(communicator)
    , n_ghosts(ghosts.size())
  {
    MessagesByRank questions;
    for (const Block &ghost : ghosts)
      {
        questions[ghost.rank].write(ghost.index);
        ++counts[ghost.rank];
      }
    for (auto &[rank, message] : deliver(communicator, std::move(questions)))
      while (message.has_more())
        wanted[rank].push_back(slots[message.read<unsigned int>()]);
  }


  template <typename Real>
  Dense<Real>
  Halo::fetch(const ConstViewOf<Real> &vectors, const std::size_t stride) const
  {
    constexpr int tag = 27003;
    const MPI_Datatype type =
      std::is_same_v<Real, float> ? MPI_FLOAT : MPI_DOUBLE;
    Dense<Real> ghosts(n_ghosts * stride, vectors.columns);
    std::vector<MPI_Request> requests;
    std::vector<Dense<Real>> buffers;
    for (std::size_t j = 0; j < vectors.columns; ++j)
      {
        Real *next = ghosts.column(j);
        for (const auto &[rank, count] : counts)
          {
            MPI_Irecv(next,
                      static_cast<int>(count * stride),
                      type,
                      static_cast<int>(rank),
                      tag,
                      communicator,
                      &requests.emplace_back());
            next += count * stride;
          }
        for (const auto &[rank, slots] : wanted)
          {
            const Dense<Real> &buffer =
              buffers.emplace_back(stride, slots.size());
            for (std::size_t i = 0; i < slots.size(); ++i)
              std::copy_n(vectors.column(j) + slots[i] * stride,
                          stride,
                          buffer.column(i));
            MPI_Isend(buffer.data,
                      static_cast<int>(slots.size() * stride),
                      type,
                      static_cast<int>(rank),
                      tag,
                      communicator,
                      &requests.emplace_back());
          }
      }
    if (!requests.empty())
      MPI_Waitall(static_cast<int>(requests.size()),
                  requests.data(),
                  MPI_STATUSES_IGNORE);
    return ghosts;
  }


  template Dense<float>
  Halo::fetch<float>(const ConstViewOf<float> &, std::size_t) const;
  template Dense<double>
  Halo::fetch<double>(const ConstViewOf<double> &, std::size_t) const;
} // namespace dealpw::internal
