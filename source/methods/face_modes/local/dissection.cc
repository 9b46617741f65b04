// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/face_modes/local/dissection.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    class Planner
    {
    public:
      Planner(const Tiling &tiling,
              const unsigned int face_depth,
              Dissection &plan)
        : tiling(tiling)
        , face_depth(face_depth)
        , n_tiles(tiling.n_tiles())
        , fronts(plan.fronts)
        , n_nodes(plan.n_nodes)
        , order(product_of(n_nodes))
        , last_seen(order.size())
      {
        add_box({}, n_tiles, 0);
        for (Dissection::Front &front : fronts)
          std::sort(front.nodes.begin() + front.n_pivots,
                    front.nodes.end(),
                    [&](const auto a, const auto b) {
                      return order[a] < order[b];
                    });
        for (std::size_t i = 0; i < fronts.size(); ++i)
          locate_nodes(i);
      }

    private:
      Triple
      coordinates_of(const unsigned int node) const
      {
        const unsigned int row = node / n_nodes[0];
        return {{node % n_nodes[0], row % n_nodes[1], row / n_nodes[1]}};
      }

      /** The nodes that two fronts leave, each once. */
      std::vector<unsigned int>
      merged(const std::array<std::size_t, 2> &halves)
      {
        std::vector<unsigned int> nodes;
        for (const std::size_t half : halves)
          {
            const Dissection::Front &front = fronts[half];
            parents[half] = fronts.size();
            for (std::size_t i = front.n_pivots; i < front.nodes.size(); ++i)
              if (std::exchange(last_seen[front.nodes[i]], fronts.size()) !=
                  fronts.size())
                nodes.push_back(front.nodes[i]);
          }
        return nodes;
      }

      std::size_t
      add_box(const Triple &lower,
              const Triple &upper,
              const unsigned int depth)
      {
        unsigned int longest = 0;
        for (unsigned int a = 1; a < 3; ++a)
          if (upper[a] - lower[a] >= upper[longest] - lower[longest])
            longest = a;

        Dissection::Front front;
        front.tile = lower;
        front.depth = depth;
        if (upper[longest] - lower[longest] == 1)
          {
            front.nodes = tiling.nodes_of(lower);
            front.in_tile.resize(front.nodes.size());
          }
        else
          {
            Triple first_end = upper;
            Triple second_start = lower;
            first_end[longest] = second_start[longest] =
              (lower[longest] + upper[longest]) / 2;
            front.first_half = add_box(lower, first_end, depth + 1);
            front.nodes = merged(
              {{front.first_half, add_box(second_start, upper, depth + 1)}});
          }

        // The nodes from `least` up to `end` belong to this box alone.
        Triple least{};
        Triple end{{1, 1, 1}};
        for (unsigned int a = 0; a < tiling.dimension; ++a)
          {
            const unsigned int has_start =
              depth <= face_depth && lower[a] == 0 ? 1 : 0;
            const unsigned int has_end =
              depth <= face_depth && upper[a] == n_tiles[a] ? 1 : 0;
            front.faces |= (has_start + 2 * has_end) << (2 * a);
            least[a] = lower[a] * tiling.degree + 1 - has_start;
            end[a] = upper[a] * tiling.degree + has_end;
          }
        const auto others = std::stable_partition(
          front.nodes.begin(), front.nodes.end(), [&](const unsigned int node) {
            const Triple i = coordinates_of(node);
            bool is_inside = true;
            for (unsigned int a = 0; a < 3; ++a)
              is_inside = is_inside && i[a] >= least[a] && i[a] < end[a];
            return is_inside;
          });
        front.n_pivots = others - front.nodes.begin();
        for (unsigned int i = 0; i < front.n_pivots; ++i)
          order[front.nodes[i]] = n_ordered++;
        fronts.push_back(std::move(front));
        parents.push_back(0);
        return fronts.size() - 1;
      }

      void
      locate_nodes(const std::size_t index)
      {
        Dissection::Front &front = fronts[index];
        const std::vector<unsigned int> &larger = fronts[parents[index]].nodes;
        auto place = larger.begin();
        for (std::size_t i = front.n_pivots; i < front.nodes.size(); ++i)
          {
            place = std::find(place, larger.end(), front.nodes[i]);
            front.in_parent.push_back(place - larger.begin());
          }

        for (std::size_t i = 0; i < front.in_tile.size(); ++i)
          {
            const Triple node = coordinates_of(front.nodes[i]);
            for (unsigned int a = 3; a-- > 0;)
              front.in_tile[i] = front.in_tile[i] * (tiling.degree + 1) +
                                 node[a] - front.tile[a] * tiling.degree;
          }
      }

      const Tiling &tiling;
      const unsigned int face_depth;
      const Triple n_tiles;
      std::vector<Dissection::Front> &fronts;
      const Triple &n_nodes;
      std::vector<unsigned int> order;
      unsigned int n_ordered = 0;
      std::vector<std::size_t> last_seen;
      std::vector<std::size_t> parents;
    };
  } // namespace


  Dissection::Dissection(const Tiling &tiling, const unsigned int face_depth)
    : n_nodes(tiling.n_nodes())
  {
    const Planner planner(tiling, face_depth, *this);
  }


  std::vector<bool>
  Dissection::fronts_above(const std::vector<Triple> &tiles) const
  {
    std::vector<bool> is_needed(fronts.size());
    for (const Triple &tile : tiles)
      for (std::size_t index = fronts.size() - 1;;)
        {
          is_needed[index] = true;
          if (!fronts[index].in_tile.empty())
            break;
          const Triple &second = fronts[index - 1].tile;
          const bool is_in_second = tile[0] >= second[0] &&
                                    tile[1] >= second[1] &&
                                    tile[2] >= second[2];
          index = is_in_second ? index - 1 : fronts[index].first_half;
        }
    return is_needed;
  }
} // namespace dealpw::internal::face_modes
