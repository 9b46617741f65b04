// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/partition/subdomain_map.h"

namespace dealpw::internal
{
  namespace
  {
    using Members = std::vector<unsigned int>;

    struct Group
    {
      Position position;
      Members members;
    };


    Position
    sides_of(const std::vector<Position> &positions, const Members &members)
    {
      Position sides{};
      for (std::size_t a = 0; a < 3; ++a)
        {
          const auto [least, most] =
            std::minmax_element(members.begin(),
                                members.end(),
                                [&](auto i, auto j) {
                                  return positions[i][a] < positions[j][a];
                                });
          sides[a] = positions[*most][a] - positions[*least][a];
        }
      return sides;
    }


    void
    group_by_bisection(const std::vector<Position> &positions,
                       Members members,
                       const std::size_t n_groups,
                       std::vector<Group> &groups)
    {
      if (n_groups == 1)
        {
          Position center{};
          for (const unsigned int member : members)
            for (std::size_t a = 0; a < 3; ++a)
              center[a] +=
                positions[member][a] / static_cast<double>(members.size());
          groups.push_back({center, std::move(members)});
          return;
        }
      const Position sides = sides_of(positions, members);
      const std::size_t axis =
        std::max_element(sides.begin(), sides.end()) - sides.begin();
      std::stable_sort(members.begin(), members.end(), [&](auto i, auto j) {
        return positions[i][axis] < positions[j][axis];
      });
      const auto middle =
        members.begin() +
        static_cast<long>(members.size() * (n_groups / 2) / n_groups);
      group_by_bisection(positions,
                         {members.begin(), middle},
                         n_groups / 2,
                         groups);
      group_by_bisection(positions,
                         {middle, members.end()},
                         n_groups - n_groups / 2,
                         groups);
    }


    /** Each group goes to the least loaded rank among those of its members. */
    std::vector<unsigned int>
    assign_ranks(const std::vector<Group> &groups,
                 const std::vector<unsigned int> &member_ranks)
    {
      std::vector<Members> candidates(groups.size());
      for (std::size_t g = 0; g < groups.size(); ++g)
        {
          for (const unsigned int member : groups[g].members)
            candidates[g].push_back(member_ranks[member]);
          sort_unique(candidates[g]);
        }

      std::vector<unsigned int> result(groups.size());
      std::map<unsigned int, std::size_t> loads;
      for (const bool has_choice : {false, true})
        for (std::size_t g = 0; g < groups.size(); ++g)
          if ((candidates[g].size() > 1) == has_choice)
            {
              result[g] = *std::min_element(candidates[g].begin(),
                                            candidates[g].end(),
                                            [&](auto a, auto b) {
                                              return loads[a] < loads[b];
                                            });
              ++loads[result[g]];
            }
      return result;
    }


    std::vector<Group>
    group_boxes(const std::vector<Position> &positions, const double ratio)
    {
      LatticeCounts counts{};
      for (const Position &position : positions)
        for (std::size_t a = 0; a < 3; ++a)
          counts[a] =
            std::max(counts[a], static_cast<unsigned int>(position[a]) + 1);

      std::map<Position, Group> by_reversed_position;
      for (unsigned int i = 0; i < positions.size(); ++i)
        {
          Position box{};
          for (std::size_t a = 0; a < 3; ++a)
            box[a] = box_of(static_cast<unsigned int>(positions[i][a]),
                            counts[a],
                            std::max(1L, std::lround(counts[a] / ratio)));
          Group &group = by_reversed_position[{{box[2], box[1], box[0]}}];
          group.position = box;
          group.members.push_back(i);
        }
      std::vector<Group> groups;
      groups.reserve(by_reversed_position.size());
      for (auto &[key, group] : by_reversed_position)
        groups.push_back(std::move(group));
      return groups;
    }
  } // namespace


  unsigned int
  box_of(const unsigned int i, const unsigned int n, const unsigned int n_boxes)
  {
    // Equal subdomains share one factorization. The first and last box differ
    // from the others anyway, because they touch the boundary. So they take the
    // remainder if it is small, and all boxes in between are equal.
    const long usual = std::lround(1. * n / n_boxes);
    if (const long rest = n - usual * n_boxes;
        n_boxes > 2 && usual > 1 && 2 * std::abs(rest) <= usual)
      return std::clamp((i - rest / 2) / usual, 0L, n_boxes - 1L);

    const unsigned int size = n / n_boxes;
    const unsigned int n_larger = n % n_boxes;
    return i < n_larger * (size + 1) ? i / (size + 1) : (i - n_larger) / size;
  }


  std::size_t
  SubdomainMap::size() const
  {
    return ranks.size();
  }


  SubdomainMap
  SubdomainMap::agglomerated(const double ratio,
                             std::vector<unsigned int> &parents) const
  {
    std::vector<Group> groups;
    if (are_boxes)
      groups = group_boxes(positions, ratio);
    else
      {
        Members all(size());
        std::iota(all.begin(), all.end(), 0U);
        const long n_groups =
          std::lround(static_cast<double>(size()) / std::pow(ratio, dimension));
        group_by_bisection(positions,
                           std::move(all),
                           std::max(1L, n_groups),
                           groups);
      }

    SubdomainMap coarse{dimension, {}, {}, are_boxes};
    parents.resize(size());
    for (const auto &[position, members] : groups)
      {
        for (const unsigned int member : members)
          parents[member] = coarse.positions.size();
        coarse.positions.push_back(position);
      }
    coarse.ranks = assign_ranks(groups, ranks);
    return coarse;
  }
} // namespace dealpw::internal
