#include <algorithm>
#include <cmath>
#include <numeric>

#include "partition/subdomain_map.h"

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


    std::vector<Group>
    group_boxes(const std::vector<Position> &positions, const double ratio)
    {
      Counts counts{};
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
    std::map<unsigned int, std::size_t> loads;
    for (const auto &[position, members] : groups)
      {
        // The rank with the most members; of equals, the one with least work so
        // far.
        std::map<unsigned int, double> votes;
        for (const unsigned int member : members)
          {
            parents[member] = coarse.size();
            votes[ranks[member]] += 1;
          }
        for (auto &[rank, vote] : votes)
          vote += 1 / (2. + static_cast<double>(loads[rank]));
        const auto winner = std::max_element(votes.begin(),
                                             votes.end(),
                                             [](const auto &a, const auto &b) {
                                               return a.second < b.second;
                                             });
        ++loads[winner->first];
        coarse.ranks.push_back(winner->first);
        coarse.positions.push_back(position);
      }
    return coarse;
  }
} // namespace dealpw::internal
