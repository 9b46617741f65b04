// SPDX-License-Identifier: LGPL-2.1-or-later

#include <numeric>

#include "algebra/graph.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/system/block_exchange.h"

namespace dealpw::internal
{
  void
  copy_common_blocks(const Layout &source_layout,
                     const ConstView &source,
                     const Layout &target_layout,
                     const View &target)
  {
    parallel_for(source.columns, [&](const std::size_t j) {
      for (std::size_t block = 0; block + 1 < source_layout.size(); ++block)
        if (target_layout[block + 1] > target_layout[block])
          std::copy(source.column(j) + source_layout[block],
                    source.column(j) + source_layout[block + 1],
                    target.column(j) + target_layout[block]);
    });
  }


  BlockExchange::BlockExchange(const MPI_Comm communicator,
                               const std::size_t n_home_blocks,
                               const std::vector<std::vector<Block>> &panels)
    : communicator(communicator)
    , home_layout(n_home_blocks + 1, 0)
  {
    MessagesByRank requests;
    std::map<unsigned int, Route> routes;
    for (unsigned int panel = 0; panel < panels.size(); ++panel)
      {
        unsigned int row = 0;
        for (const Block &block : panels[panel])
          {
            requests[block.rank].write(block);
            Route &route = routes[block.rank];
            route.rank = block.rank;
            route.size += block.size;
            route.pieces.push_back({panel, row, block.size, block.index});
            row += block.size;
          }
        panel_starts.push_back(panel_starts.back() + row);
      }

    const unsigned int me = this_rank(communicator);
    for (auto &[rank, route] : routes)
      if (rank == me)
        local_pieces = std::move(route.pieces);
      else
        fetched.push_back(std::move(route));

    for (auto &[rank, message] : deliver(communicator, std::move(requests)))
      {
        Route route{rank, 0, {}};
        while (message.has_more())
          {
            const auto block = message.read<Block>();
            home_layout[block.index + 1] = block.size;
            route.size += block.size;
            route.pieces.push_back({0, 0, block.size, block.index});
          }
        if (rank != me)
          served.push_back(std::move(route));
      }

    std::partial_sum(home_layout.begin(),
                     home_layout.end(),
                     home_layout.begin());
  }


  void
  BlockExchange::widen_layout(Layout wider)
  {
    home_layout = std::move(wider);
  }


  const Layout &
  BlockExchange::layout() const
  {
    return home_layout;
  }


  Matrix
  BlockExchange::make_panels(const std::size_t k) const
  {
    return {panel_starts.back(), k};
  }


  View
  BlockExchange::run(const Matrix &panels,
                     const std::size_t first,
                     const std::size_t count) const
  {
    const std::size_t height = panel_starts[first + 1] - panel_starts[first];
    assert(panel_starts[first + count] - panel_starts[first] == count * height);
    return {panels.data + panel_starts[first] * panels.columns,
            height,
            count * panels.columns,
            height};
  }


  View
  BlockExchange::in_panel(const Matrix &panels, const Piece &piece) const
  {
    return run(panels, piece.panel, 1).row_range(piece.row, piece.size);
  }


  template <typename Pack, typename Local, typename Unpack>
  void
  BlockExchange::communicate(const std::vector<Route> &sent,
                             const std::vector<Route> &received,
                             const std::size_t k,
                             const Pack &pack,
                             const Local &local_work,
                             const Unpack &unpack) const
  {
    constexpr int tag = 27002;
    std::vector<MPI_Request> requests;
    const auto post =
      [&](const auto start, const Route &route, const View &buffer) {
        start(buffer.data,
              static_cast<int>(route.size * k),
              MPI_C_DOUBLE_COMPLEX,
              static_cast<int>(route.rank),
              tag,
              communicator,
              &requests.emplace_back());
      };
    const auto for_each_piece =
      [](const Route &route, const View &buffer, const auto &action) {
        std::size_t row = 0;
        for (const Piece &piece : route.pieces)
          {
            action(piece, buffer.row_range(row, piece.size));
            row += piece.size;
          }
      };

    std::vector<Matrix> buffers;
    for (const Route &route : received)
      post(MPI_Irecv, route, buffers.emplace_back(route.size, k));
    for (const Route &route : sent)
      {
        for_each_piece(route, buffers.emplace_back(route.size, k), pack);
        post(MPI_Isend, route, buffers.back());
      }
    local_work();
    if (!requests.empty())
      MPI_Waitall(static_cast<int>(requests.size()),
                  requests.data(),
                  MPI_STATUSES_IGNORE);
    for (std::size_t i = 0; i < received.size(); ++i)
      for_each_piece(received[i], buffers[i], unpack);
  }


  Matrix
  BlockExchange::gather(const ConstView &vectors) const
  {
    assert(vectors.rows == home_layout.back());
    Matrix panels = make_panels(vectors.columns);
    const auto fetch = [&](const Piece &piece, const View &target) {
      copy(vectors.row_range(home_layout[piece.block], piece.size), target);
    };
    communicate(
      served,
      fetched,
      vectors.columns,
      fetch,
      [&] {
        parallel_ranges(local_pieces.size(),
                        [&](const std::size_t begin, const std::size_t end) {
                          for (std::size_t i = begin; i < end; ++i)
                            fetch(local_pieces[i],
                                  in_panel(panels, local_pieces[i]));
                        });
      },
      [&](const Piece &piece, const View &values) {
        copy(values, in_panel(panels, piece));
      });
    return panels;
  }


  void
  BlockExchange::scatter_add(const Matrix &panels, const View &vectors) const
  {
    assert(vectors.rows == home_layout.back());
    const auto accumulate = [&](const Piece &piece, const ConstView &values) {
      add(1, values, vectors.row_range(home_layout[piece.block], piece.size));
    };
    communicate(
      fetched,
      served,
      vectors.columns,
      [&](const Piece &piece, const View &target) {
        copy(in_panel(panels, piece), target);
      },
      [&] {
        for (const Piece &piece : local_pieces)
          accumulate(piece, in_panel(panels, piece));
      },
      accumulate);
  }


  Matrix
  BlockExchange::sum(const Matrix &panels) const
  {
    Matrix vectors = zeros(home_layout.back(), panels.columns);
    scatter_add(panels, vectors);
    return vectors;
  }


  std::size_t
  BlockExchange::n_neighbor_ranks() const
  {
    std::vector<unsigned int> ranks;
    for (const auto *const routes : {&fetched, &served})
      for (const Route &route : *routes)
        ranks.push_back(route.rank);
    sort_unique(ranks);
    return ranks.size();
  }


  std::size_t
  BlockExchange::n_fetched_values() const
  {
    std::size_t count = 0;
    for (const Route &route : fetched)
      count += route.size;
    return count;
  }
} // namespace dealpw::internal
