// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/mpi.h>

#include <dealpw/exceptions.h>

#include <algorithm>
#include <cmath>

#include "solvers/partition/decomposition.h"

namespace dealpw::internal
{
  namespace
  {
    using Owners = Decomposition::Owners;

    /**
     * The owners of each block: its own part, and each part with a lower number
     * that has one of its neighbors.
     */
    std::vector<Owners>
    share_with_lower_parts(const BlockGraph &graph,
                           const std::vector<unsigned int> &parts)
    {
      std::vector<Owners> own(parts.size());
      for (std::size_t i = 0; i < parts.size(); ++i)
        own[i] = {parts[i]};
      std::vector<Owners> owners = own;
      graph.append_ghosts(own);
      for (std::size_t i = 0; i < parts.size(); ++i)
        for (const unsigned int neighbor : graph.neighbors[i])
          if (const unsigned int part = own[neighbor].front(); part < parts[i])
            if (const auto place =
                  std::lower_bound(owners[i].begin(), owners[i].end(), part);
                *place != part)
              owners[i].insert(place, part);
      return owners;
    }


    /**
     * Give each subdomain to the rank that has most of its blocks, and the mean
     * of their positions.
     */
    SubdomainMap
    place_subdomains(const BlockGraph &graph,
                     const std::vector<unsigned int> &parts,
                     const std::size_t n_parts)
    {
      // The positions are rounded to integers, whose sum is exact and so does
      // not depend on the number of ranks.
      constexpr double resolution = 1 << 20;
      double extent = 0;
      for (std::size_t a = 0; a < 3; ++a)
        extent = std::max(extent, graph.upper[a] - graph.lower[a]);
      std::vector<double> sums(4 * n_parts);
      for (std::size_t i = 0; i < parts.size(); ++i)
        {
          double *const sum = &sums[4 * std::size_t{parts[i]}];
          for (std::size_t a = 0; a < 3; ++a)
            sum[a] += std::round((graph.positions[i][a] - graph.lower[a]) /
                                 extent * resolution);
          ++sum[3];
        }

      // On n ranks, each offers n · (its blocks in the
      // part) + (rank + part) mod n. The maximum identifies the rank with most
      // blocks, and the second summand spreads ties evenly over the ranks.
      const std::size_t n = n_ranks(graph.communicator);
      std::vector<double> offers(n_parts);
      for (std::size_t part = 0; part < n_parts; ++part)
        offers[part] =
          sums[4 * part + 3] * static_cast<double>(n) +
          static_cast<double>((this_rank(graph.communicator) + part) % n);
      reduce(graph.communicator, MPI_MAX, offers);
      reduce(graph.communicator, MPI_SUM, sums);

      SubdomainMap map{graph.dimension, {}, {}, false};
      for (std::size_t part = 0; part < n_parts; ++part)
        {
          const double *const sum = &sums[4 * part];
          map.ranks.push_back(
            (static_cast<std::size_t>(offers[part]) + n - part % n) % n);
          map.positions.push_back(
            {{sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3]}});
        }
      return map;
    }


    /**
     * Number the parts that occur without gaps, and make them the subdomains.
     * `used` is set to the original number of each.
     */
    Decomposition
    make_decomposition(const BlockGraph &graph,
                       std::vector<unsigned int> parts,
                       std::vector<Owners> owners,
                       std::vector<unsigned int> &used)
    {
      used = parts;
      sort_unique(used);
      if (n_ranks(graph.communicator) > 1)
        used =
          dealii::Utilities::MPI::compute_set_union(used, graph.communicator);
      const auto renumber = [&](unsigned int &part) {
        part = std::lower_bound(used.begin(), used.end(), part) - used.begin();
      };

      Decomposition result;
      result.parts.resize(graph.n_user_indices);
      for (std::size_t i = 0; i < parts.size(); ++i)
        {
          result.parts[graph.user_indices[i]] = parts[i];
          renumber(parts[i]);
          std::for_each(owners[i].begin(), owners[i].end(), renumber);
        }
      result.map = place_subdomains(graph, parts, used.size());

      graph.append_ghosts(owners);
      for (std::size_t i = 0; i < owners.size(); ++i)
        result.owners.emplace_back(graph.blocks[i], std::move(owners[i]));
      std::sort(result.owners.begin(),
                result.owners.end(),
                [](const auto &a, const auto &b) { return a.first < b.first; });
      result.n_owned_blocks = graph.n_owned();
      result.blocks_across =
        std::pow(graph.n_global_blocks / static_cast<double>(used.size()),
                 1. / graph.dimension);
      return result;
    }


    /** Which of n equal slices of the bounding box holds this position. */
    unsigned int
    slice_of(const BlockGraph &graph,
             const Position &position,
             const std::size_t axis,
             const unsigned int n)
    {
      const double fraction = (position[axis] - graph.lower[axis]) /
                              (graph.upper[axis] - graph.lower[axis]);
      return std::min(static_cast<unsigned int>(fraction * n), n - 1);
    }
  } // namespace


  Owners
  Decomposition::common_owners(const std::vector<Block> &blocks) const
  {
    const auto owners_of = [&](const Block &block) -> const Owners & {
      const auto found = std::partition_point(owners.begin(),
                                              owners.end(),
                                              [&](const auto &entry) {
                                                return entry.first < block;
                                              });
      if (found == owners.end() || block < found->first)
        throw Error(
          "The subdomains were made for another mesh than the matrix.");
      return found->second;
    };

    Owners common = owners_of(blocks.front());
    for (auto block = blocks.begin() + 1; block != blocks.end(); ++block)
      {
        const Owners &others = owners_of(*block);
        common.erase(std::remove_if(common.begin(),
                                    common.end(),
                                    [&](const unsigned int owner) {
                                      return !std::binary_search(others.begin(),
                                                                 others.end(),
                                                                 owner);
                                    }),
                     common.end());
      }
    // Only blocks that are not neighbors can lack a common owner. Any subdomain
    // may take their term, and so becomes an owner of them all.
    if (common.empty())
      common.push_back(owners_of(blocks.front()).front());
    return common;
  }


  std::vector<Share>
  Decomposition::share_out(const std::vector<Term> &terms) const
  {
    std::vector<Share> shares = transfers;
    shares.reserve(shares.size() + terms.size() * 5 / 4);
    for (const Term &term : terms)
      {
        const Owners common = common_owners(term.blocks);
        for (const unsigned int owner : common)
          shares.push_back(
            {owner, 1. / static_cast<double>(common.size()), term});
      }
    return shares;
  }


  Decomposition
  decompose_by_parts(const BlockGraph &graph,
                     const std::vector<unsigned int> &parts)
  {
    std::vector<unsigned int> used;
    return make_decomposition(graph,
                              parts,
                              share_with_lower_parts(graph, parts),
                              used);
  }


  bool
  fits_papers_layout(const BlockGraph &graph, const LatticeCounts &counts)
  {
    bool fits = graph.is_lattice &&
                graph.n_global_blocks ==
                  1. * graph.lattice[0] * graph.lattice[1] * graph.lattice[2];
    for (std::size_t a = 0; a < graph.dimension; ++a)
      fits = fits && (graph.lattice[a] + 1) % counts[a] == 0 &&
             (graph.lattice[a] + 1) / counts[a] > 1;
    return fits;
  }


  Decomposition
  decompose_into_boxes(const BlockGraph &graph,
                       const LatticeCounts &counts,
                       const bool use_papers_layout)
  {
    std::vector<unsigned int> parts(graph.n_owned(), 0);
    std::vector<Owners> owners(graph.n_owned(), Owners{0});
    double shortest_side = std::numeric_limits<double>::max();
    for (unsigned int a = 0, stride = 1; a < graph.dimension;
         stride *= counts[a++])
      {
        const unsigned int n = graph.lattice[a];
        const unsigned int period = (n + 1) / counts[a];
        shortest_side = std::min<double>(shortest_side, period);
        for (std::size_t i = 0; i < parts.size(); ++i)
          {
            const unsigned int slice = slice_of(
              graph, graph.positions[i], a, graph.is_lattice ? n : counts[a]);
            if (!use_papers_layout)
              {
                parts[i] +=
                  stride *
                  (graph.is_lattice ? box_of(slice, n, counts[a]) : slice);
                continue;
              }
            parts[i] += stride * (slice / period);
            for (std::size_t k = 0, end = owners[i].size(); k < end; ++k)
              {
                owners[i][k] += stride * (slice / period);
                if (slice % period == period - 1)
                  owners[i].push_back(owners[i][k] + stride);
              }
          }
      }
    if (!use_papers_layout)
      owners = share_with_lower_parts(graph, parts);

    std::vector<unsigned int> used;
    Decomposition result =
      make_decomposition(graph, std::move(parts), std::move(owners), used);
    result.map.are_boxes = true;
    for (std::size_t i = 0; i < used.size(); ++i)
      {
        const LatticeCounts box{{used[i] % counts[0],
                                 used[i] / counts[0] % counts[1],
                                 used[i] / counts[0] / counts[1]}};
        std::copy(box.begin(), box.end(), result.map.positions[i].begin());
      }
    if (use_papers_layout)
      result.blocks_across = shortest_side;
    return result;
  }


  Decomposition
  decompose_automatically(const BlockGraph &graph)
  {
    // The blocks along a side of a subdomain. Per block, the cost of the local
    // set-up grows with this, and that of the coarse problem shrinks. Both grow
    // with the cube of the block size, so the optimum, which is flat, does not
    // depend on it.
    return decompose_by_size(graph, graph.dimension == 2 ? 7 : 3);
  }


  Decomposition
  decompose_by_size(const BlockGraph &graph, const double side)
  {
    if (!graph.is_lattice)
      {
        const long n_parts =
          std::lround(graph.n_global_blocks / std::pow(side, graph.dimension));
        return decompose_by_parts(graph,
                                  partition_blocks(graph,
                                                   std::max(1L, n_parts)));
      }
    LatticeCounts counts{};
    for (std::size_t a = 0; a < 3; ++a)
      counts[a] = std::max(1L, std::lround(graph.lattice[a] / side));
    return decompose_into_boxes(graph, counts, false);
  }
} // namespace dealpw::internal
