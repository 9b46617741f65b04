#include <deal.II/base/mpi.h>

#include <dealpw/exceptions.h>

#include <algorithm>
#include <cmath>

#include "partition/decomposition.h"

namespace dealpw::internal
{
  namespace
  {
    using Owners = Decomposition::Owners;

    /** Each cell's own part, and the lower ones across its faces. */
    std::vector<Owners>
    share_with_lower_parts(const CellGraph &graph,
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


    /** A subdomain goes to the rank that has most of its cells. */
    SubdomainMap
    place_subdomains(const CellGraph &graph,
                     const std::vector<unsigned int> &parts,
                     const std::size_t n_parts)
    {
      // Integers sum exactly, so the centers do not depend on the ranks.
      constexpr double resolution = 1 << 20;
      double extent = 0;
      for (std::size_t a = 0; a < 3; ++a)
        extent = std::max(extent, graph.upper[a] - graph.lower[a]);
      std::vector<double> sums(4 * n_parts);
      for (std::size_t i = 0; i < parts.size(); ++i)
        {
          double *const sum = &sums[4 * std::size_t{parts[i]}];
          for (std::size_t a = 0; a < 3; ++a)
            sum[a] += std::round((graph.centers[i][a] - graph.lower[a]) /
                                 extent * resolution);
          ++sum[3];
        }

      // Ties go to the ranks in turn.
      const std::size_t n = n_ranks(graph.communicator);
      std::vector<double> bids(n_parts);
      for (std::size_t part = 0; part < n_parts; ++part)
        bids[part] =
          sums[4 * part + 3] * static_cast<double>(n) +
          static_cast<double>((this_rank(graph.communicator) + part) % n);
      reduce(graph.communicator, MPI_MAX, bids);
      reduce(graph.communicator, MPI_SUM, sums);

      SubdomainMap map{graph.dimension, {}, {}, false};
      for (std::size_t part = 0; part < n_parts; ++part)
        {
          const double *const sum = &sums[4 * part];
          map.ranks.push_back(
            (static_cast<std::size_t>(bids[part]) + n - part % n) % n);
          map.positions.push_back(
            {{sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3]}});
        }
      return map;
    }


    /** `used` is set to the part numbers that occur; the subdomains are
     * numbered without gaps. */
    Decomposition
    assemble(const CellGraph &graph,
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
      result.parts.resize(graph.n_active_cells);
      for (std::size_t i = 0; i < parts.size(); ++i)
        {
          result.parts[graph.active_indices[i]] = parts[i];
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
      result.n_owned_cells = graph.n_owned();
      result.cells_across =
        std::pow(graph.n_global_cells / static_cast<double>(used.size()),
                 1. / graph.dimension);
      return result;
    }


    /** The index of a cell's center among n equal slices of the bounding box.
     */
    unsigned int
    slice_of(const CellGraph &graph,
             const Position &center,
             const std::size_t axis,
             const unsigned int n)
    {
      const double fraction = (center[axis] - graph.lower[axis]) /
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
    // Only cells without a common face get here. Any subdomain can take their
    // term.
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
  decompose_by_parts(const CellGraph &graph,
                     const std::vector<unsigned int> &parts)
  {
    std::vector<unsigned int> used;
    return assemble(graph, parts, share_with_lower_parts(graph, parts), used);
  }


  bool
  fits_papers_layout(const CellGraph &graph, const LatticeCounts &counts)
  {
    bool fits = graph.is_lattice &&
                graph.n_global_cells ==
                  1. * graph.lattice[0] * graph.lattice[1] * graph.lattice[2];
    for (std::size_t a = 0; a < graph.dimension; ++a)
      fits = fits && (graph.lattice[a] + 1) % counts[a] == 0 &&
             (graph.lattice[a] + 1) / counts[a] > 1;
    return fits;
  }


  Decomposition
  decompose_into_boxes(const CellGraph &graph,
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
              graph, graph.centers[i], a, graph.is_lattice ? n : counts[a]);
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
      assemble(graph, std::move(parts), std::move(owners), used);
    result.map.are_boxes = true;
    for (std::size_t i = 0; i < used.size(); ++i)
      {
        const LatticeCounts box{{used[i] % counts[0],
                                 used[i] / counts[0] % counts[1],
                                 used[i] / counts[0] / counts[1]}};
        std::copy(box.begin(), box.end(), result.map.positions[i].begin());
      }
    if (use_papers_layout)
      result.cells_across = shortest_side;
    return result;
  }


  Decomposition
  decompose_for_speed(const CellGraph &graph)
  {
    // A cell's share of the set-up grows with the side, and its share of the
    // coarse
    // problem shrinks. The optimum is flat, and every cost goes with p³.
    const double side = graph.dimension == 2 ? 7 : 3;
    if (!graph.is_lattice)
      {
        const long n_parts =
          std::lround(graph.n_global_cells / std::pow(side, graph.dimension));
        return decompose_by_parts(graph,
                                  partition_cells(graph,
                                                  std::max(1L, n_parts)));
      }
    LatticeCounts counts{};
    for (std::size_t a = 0; a < 3; ++a)
      counts[a] = std::max(1L, std::lround(graph.lattice[a] / side));
    return decompose_into_boxes(graph, counts, false);
  }
} // namespace dealpw::internal
