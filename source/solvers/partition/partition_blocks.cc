// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/partition/block_graph.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * A set of blocks that is to be cut into the `n_parts` parts from
     * `first_part` on.
     */
    struct Piece
    {
      unsigned int first_part;
      unsigned int n_parts;
      double n_blocks;
    };


    /**
     * The coordinate along `axis`, plus tiny multiples of the others so that
     * the blocks of one row have distinct values.
     */
    double
    tilted_coordinate(const Position &position, const std::size_t axis)
    {
      return position[axis] + 1.1e-5 * position[(axis + 1) % 3] +
             1.3e-10 * position[(axis + 2) % 3];
    }


    /**
     * For each block, its coordinate along the longest side of its piece,
     * scaled to [0, 1].
     */
    std::vector<double>
    long_coordinates(const BlockGraph &graph,
                     const std::vector<unsigned int> &piece_of,
                     const std::size_t n_pieces)
    {
      std::vector<double> bounds(6 * n_pieces,
                                 std::numeric_limits<double>::lowest());
      for (std::size_t i = 0; i < piece_of.size(); ++i)
        for (std::size_t a = 0; a < 3; ++a)
          {
            double *const pair = &bounds[6 * std::size_t{piece_of[i]} + 2 * a];
            pair[0] = std::max(pair[0], graph.positions[i][a]);
            pair[1] = std::max(pair[1], -graph.positions[i][a]);
          }
      reduce(graph.communicator, MPI_MAX, bounds);

      std::vector<double> coordinates(piece_of.size());
      for (std::size_t i = 0; i < piece_of.size(); ++i)
        {
          const double *const b = &bounds[6 * std::size_t{piece_of[i]}];
          const Position sides{{b[0] + b[1], b[2] + b[3], b[4] + b[5]}};
          const std::size_t axis =
            std::max_element(sides.begin(), sides.end()) - sides.begin();
          Position relative{};
          for (std::size_t a = 0; a < 3; ++a)
            relative[a] =
              sides[axis] > 0 ?
                (graph.positions[i][a] + b[2 * a + 1]) / sides[axis] :
                0;
          coordinates[i] = tilted_coordinate(relative, axis);
        }
      return coordinates;
    }


    /**
     * Cut each piece in two, so that the halves have blocks in proportion to
     * their parts. Each cut is found by a binary search over all ranks.
     */
    void
    bisect(const BlockGraph &graph,
           std::vector<Piece> &pieces,
           std::vector<unsigned int> &piece_of)
    {
      const std::vector<double> coordinates =
        long_coordinates(graph, piece_of, pieces.size());
      std::vector<double> cuts(pieces.size(), 0.5);
      std::vector<double> n_below;
      for (double step = 0.5;; step /= 2)
        {
          n_below.assign(pieces.size(), 0);
          for (std::size_t i = 0; i < piece_of.size(); ++i)
            n_below[piece_of[i]] += coordinates[i] < cuts[piece_of[i]] ? 1 : 0;
          reduce(graph.communicator, MPI_SUM, n_below);
          if (step < 1e-14)
            break;
          for (std::size_t k = 0; k < pieces.size(); ++k)
            {
              const unsigned int n_lower_parts = pieces[k].n_parts / 2;
              const double wanted =
                std::round(pieces[k].n_blocks * n_lower_parts /
                           std::max(pieces[k].n_parts, 1U));
              if (n_below[k] != wanted)
                cuts[k] += n_below[k] < wanted ? step : -step;
            }
        }

      std::vector<Piece> halves;
      for (std::size_t k = 0; k < pieces.size(); ++k)
        {
          const auto [first_part, n_parts, n_blocks] = pieces[k];
          halves.push_back({first_part, n_parts / 2, n_below[k]});
          halves.push_back({first_part + n_parts / 2,
                            n_parts - n_parts / 2,
                            n_blocks - n_below[k]});
        }
      pieces = std::move(halves);
      for (std::size_t i = 0; i < piece_of.size(); ++i)
        piece_of[i] =
          2 * piece_of[i] + (coordinates[i] < cuts[piece_of[i]] ? 0 : 1);
    }


    struct Vertex
    {
      Position position;
      Block block;
      std::vector<Block> neighbors;
    };


    /**
     * Partition one piece, and write each block's part into the message for its
     * home rank.
     */
    void
    partition_piece(const Piece &piece,
                    std::vector<Vertex> &vertices,
                    MessagesByRank &answers)
    {
      // METIS's result depends on the order, which must not depend on the
      // ranks.
      std::sort(vertices.begin(),
                vertices.end(),
                [](const auto &a, const auto &b) {
                  return a.position < b.position;
                });
      std::map<Block, unsigned int> numbers;
      for (const Vertex &vertex : vertices)
        numbers.emplace(vertex.block, numbers.size());

      Graph graph(vertices.size());
      for (std::size_t i = 0; i < vertices.size(); ++i)
        {
          for (const Block &neighbor : vertices[i].neighbors)
            if (const auto found = numbers.find(neighbor);
                found != numbers.end())
              graph[i].push_back(found->second);
          sort_unique(graph[i]);
        }

      const std::vector<unsigned int> parts =
        partition_graph(graph, piece.n_parts);
      for (std::size_t i = 0; i < vertices.size(); ++i)
        answers[vertices[i].block.rank].write(std::array<unsigned int, 2>{
          {vertices[i].block.index, piece.first_part + parts[i]}});
    }
  } // namespace


  std::vector<unsigned int>
  partition_blocks(const BlockGraph &graph,
                   const unsigned int n_parts,
                   const double most_blocks_in_piece)
  {
    std::vector<Piece> pieces{{0, n_parts, graph.n_global_blocks}};
    std::vector<unsigned int> piece_of(graph.n_owned(), 0);
    const auto is_too_large = [&](const Piece &piece) {
      return piece.n_parts > 1 && piece.n_blocks > most_blocks_in_piece;
    };
    while (std::any_of(pieces.begin(), pieces.end(), is_too_large))
      bisect(graph, pieces, piece_of);

    std::vector<unsigned int> parts(graph.n_owned());
    MessagesByRank messages;
    for (std::size_t i = 0; i < parts.size(); ++i)
      {
        parts[i] = pieces[piece_of[i]].first_part;
        if (pieces[piece_of[i]].n_parts <= 1)
          continue;
        std::vector<Block> neighbors;
        for (const unsigned int neighbor : graph.neighbors[i])
          neighbors.push_back(graph.blocks[neighbor]);
        Message &message =
          messages[std::size_t{piece_of[i]} * n_ranks(graph.communicator) /
                   pieces.size()];
        message.write(piece_of[i]);
        message.write(graph.positions[i]);
        message.write(graph.blocks[i]);
        message.write_list(neighbors);
      }

    std::map<unsigned int, std::vector<Vertex>> gathered;
    for (auto &[rank, message] :
         deliver(graph.communicator, std::move(messages)))
      while (message.has_more())
        {
          std::vector<Vertex> &vertices =
            gathered[message.read<unsigned int>()];
          vertices.push_back({message.read<Position>(),
                              message.read<Block>(),
                              message.read_list<std::vector<Block>>()});
        }

    MessagesByRank answers;
    fail_together(graph.communicator, [&] {
      for (auto &[piece, vertices] : gathered)
        partition_piece(pieces[piece], vertices, answers);
    });
    for (auto &[rank, message] :
         deliver(graph.communicator, std::move(answers)))
      while (message.has_more())
        {
          const auto [index, part] =
            message.read<std::array<unsigned int, 2>>();
          parts[index] = part;
        }
    return parts;
  }
} // namespace dealpw::internal
