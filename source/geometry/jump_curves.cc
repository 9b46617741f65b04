// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <set>

#include "geometry/jump_curves.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::size_t most_rectangles = 100000;

    /** A piece of a jump that is nearly straight, and alone within its reach.
     */
    struct Link
    {
      /** The jumps beside a share of the way, within a share of the reach. */
      std::vector<PlanePoint>
      jumps_beside(const double share,
                   const JumpMap &map,
                   const double part = 1) const
      {
        const PlanePoint foot = from + share * (to - from);
        const PlanePoint across =
          (to - from) *
          PlanePoint(0,
                     (part * reach + 4 * map.rounding) / std::abs(to - from));
        return map.between(foot - across, foot + across);
      }

      bool
      follows_jump(const JumpMap &map) const
      {
        // Beside the ends, this bounds the angle, and so excludes corners.
        const std::vector<PlanePoint> middle = jumps_beside(0.5, map);
        return middle.size() == 1 &&
               std::abs(middle[0] - (from + to) / 2.) <
                 reach / 3 + 4 * map.rounding &&
               !jumps_beside(1e-4, map, 1e-4).empty() &&
               !jumps_beside(1 - 1e-4, map, 1e-4).empty();
      }

      bool
      passes(const PlanePoint point, const JumpMap &map) const
      {
        const std::vector<PlanePoint> found =
          jumps_beside(((point - from) / (to - from)).real(), map);
        return std::any_of(found.begin(),
                           found.end(),
                           [&](const PlanePoint own) {
                             return std::abs(own - point) < map.resolution;
                           });
      }

      PlanePoint from;
      PlanePoint to;
      double reach;
    };


    double
    coordinate(const PlanePoint point, const unsigned int axis)
    {
      return axis == 0 ? point.real() : point.imag();
    }


    PlanePoint
    point_on(const unsigned int axis, const double level, const double x)
    {
      return axis == 0 ? PlanePoint(x, level) : PlanePoint(level, x);
    }


    /**
     * Halves rectangles until links join the jumps on the sides of each. That
     * never happens around a corner or a junction, which is so located.
     */
    class Tracer
    {
    public:
      Tracer(const JumpMap &map, const std::vector<PlanePoint> &known)
        : map(map)
      {
        tree.push_back({map.inner, known});
        for (; !queue.empty() && tree.size() < most_rectangles;
             queue.pop_front())
          visit(tree[queue.front()]);
      }

      /** Empty if there were too many rectangles. */
      std::vector<Link>
      links() const
      {
        std::vector<Link> all;
        for (std::size_t r = 0; r < tree.size() && queue.empty(); ++r)
          all.insert(all.end(), tree[r].links.begin(), tree[r].links.end());
        return all;
      }

    private:
      struct Rectangle
      {
        Box box;
        std::vector<PlanePoint> known = {};
        std::vector<Link> links = {};
        bool is_queued = true;

        /** The first of its two halves, if any, and the axis that they share
         * out. */
        std::size_t half = 0;
        unsigned int axis = 0;
      };

      void
      visit(Rectangle &own)
      {
        const Box &box = own.box;
        std::vector<PlanePoint> rim = rim_of(box);
        for (unsigned int side = 0; side < 4; ++side)
          search_side(box, side, rim);
        rim = rim_of(box);
        own.is_queued = false;

        // The known points are dense where the features are small.
        if (rim.size() % 2 == 0 && rim.size() <= 8 && own.known.size() <= 4)
          for (std::size_t first = 0; first == 0 || first < rim.size() / 2;
               ++first)
            if (link_up(own, rim, first))
              return;
        own.links.clear();

        own.axis =
          box.upper[0] - box.lower[0] > box.upper[1] - box.lower[1] ? 0 : 1;
        const double width = box.upper[own.axis] - box.lower[own.axis];
        if (width < map.resolution)
          return;

        // No jump that a person states runs along these cuts.
        const double cut = box.lower[own.axis] +
                           (own.axis == 0 ? 0.48713906 : 0.52139471) * width;
        own.half = tree.size();
        for (const bool is_upper : {false, true})
          {
            queue.push_back(tree.size());
            Rectangle &half = tree.emplace_back(Rectangle{box});
            (is_upper ? half.box.lower : half.box.upper)[own.axis] = cut;
            for (const PlanePoint point : own.known)
              if ((coordinate(point, own.axis) > cut) == is_upper)
                half.known.push_back(point);
          }
      }

      /** Join the points of the rim side by side, starting with `first` and the
       * one before it. Returns whether that explains all jumps. */
      bool
      link_up(Rectangle &own,
              const std::vector<PlanePoint> &rim,
              const std::size_t first)
      {
        own.links.clear();
        const std::size_t n = rim.size();
        for (std::size_t i = 0; i < n / 2; ++i)
          {
            Link link{rim[(first + i) % n], rim[(first + n - 1 - i) % n], 0};
            const PlanePoint chord = link.to - link.from;
            double room = 0.3;
            for (const PlanePoint other : rim)
              if (other != link.from && other != link.to)
                room = std::min(room,
                                std::abs(((other - link.from) / chord).imag()));
            for (unsigned int d = 0; d < 2; ++d)
              for (const double side : {map.box.lower[d], map.box.upper[d]})
                room =
                  std::min(room,
                           std::abs(
                             (coordinate(link.from + 0.5 * chord, d) - side) /
                             std::abs(chord)));
            link.reach = 0.3 * room * std::abs(chord);
            if (chord == 0. || !link.follows_jump(map))
              return false;
            own.links.push_back(link);
            headings[link.from] = headings[link.to] = chord;
          }
        return std::all_of(
          own.known.begin(), own.known.end(), [&](const PlanePoint point) {
            return std::any_of(own.links.begin(),
                               own.links.end(),
                               [&](const Link &link) {
                                 return link.passes(point, map);
                               });
          });
      }

      /** The jumps around a box, counterclockwise, that any rectangle has
       * found. */
      std::vector<PlanePoint>
      rim_of(const Box &box)
      {
        std::vector<PlanePoint> rim;
        for (const unsigned int side : {2, 1, 3, 0})
          {
            const unsigned int along = 1 - side / 2;
            const double level =
              (side % 2 == 0 ? box.lower : box.upper)[side / 2];
            const std::set<double> &line = crossings[along][level];
            const std::size_t start = rim.size();
            for (auto x = line.lower_bound(box.lower[along]);
                 x != line.lower_bound(box.upper[along]);
                 ++x)
              rim.push_back(point_on(along, level, *x));
            if (side == 3 || side == 0)
              std::reverse(rim.begin() + start, rim.end());
          }
        return rim;
      }

      /** Look for more: beside those, and where the layers between them lead,
       * which may be too thin to be seen. */
      void
      search_side(const Box &box,
                  const unsigned int side,
                  const std::vector<PlanePoint> &rim)
      {
        const unsigned int along = 1 - side / 2;
        const double level = (side % 2 == 0 ? box.lower : box.upper)[side / 2];
        const double gap = 10 * map.rounding;
        std::set<double> stops;
        const auto stop_at = [&](const double x) {
          if (x >= box.lower[along] && x <= box.upper[along])
            stops.insert(x);
        };
        for (const double x : {box.lower[along],
                               (box.lower[along] + box.upper[along]) / 2,
                               box.upper[along]})
          stop_at(x);
        for (std::size_t i = 0; i < rim.size(); ++i)
          if (coordinate(rim[i], side / 2) == level)
            for (const double offset : {-gap, gap})
              stop_at(coordinate(rim[i], along) + offset);
          else if (const auto heading = headings.find(rim[i]);
                   heading != headings.end())
            {
              const PlanePoint middle =
                (rim[i] + rim[(i + 1) % rim.size()]) / 2.;
              if (const double rate = coordinate(heading->second, side / 2);
                  rate != 0)
                stop_at(
                  coordinate(middle + (level - coordinate(middle, side / 2)) /
                                        rate * heading->second,
                             along));
            }

        std::set<double> &line = crossings[along][level];
        for (auto stop = stops.begin(); std::next(stop) != stops.end(); ++stop)
          for (const PlanePoint point :
               map.between(point_on(along, level, *stop),
                           point_on(along, level, *std::next(stop))))
            if (const double x = coordinate(point, along);
                line.lower_bound(x - gap) == line.upper_bound(x + gap))
              {
                line.insert(x);
                revisit_around(point);
              }
      }

      void
      revisit_around(const PlanePoint point, const std::size_t index = 0)
      {
        Rectangle &own = tree[index];
        for (unsigned int d = 0; d < 2; ++d)
          if (coordinate(point, d) < own.box.lower[d] ||
              coordinate(point, d) > own.box.upper[d])
            return;
        if (own.half > 0)
          for (const std::size_t half : {own.half, own.half + 1})
            revisit_around(point, half);
        else if (!std::exchange(own.is_queued, true))
          queue.push_back(index);
      }

      const JumpMap &map;
      std::deque<Rectangle> tree;
      std::deque<std::size_t> queue{0};

      /** For the lines along each axis, by their level. */
      std::array<std::map<double, std::set<double>>, 2> crossings;

      /** The direction of the jump at a crossing, if it is known. */
      std::map<PlanePoint, PlanePoint, PlaneOrder> headings;
    };


    /** The point, or the corner or the side of the box that it stands for. */
    PlanePoint
    shared_end(const PlanePoint point,
               const JumpMap &map,
               std::vector<PlanePoint> &ends)
    {
      for (const PlanePoint end : ends)
        if (std::abs(end - point) < 2 * map.least_length)
          return end;
      Position end{{point.real(), point.imag()}};
      for (unsigned int d = 0; d < 2; ++d)
        for (const double side : {map.box.lower[d], map.box.upper[d]})
          if (std::abs(end[d] - side) < map.least_length)
            end[d] = side;
      return ends.emplace_back(end[0], end[1]);
    }
  } // namespace


  JumpMap::JumpMap(const Box &box)
    : box(box)
    , inner(box)
    , size(std::max(box.upper[0] - box.lower[0], box.upper[1] - box.lower[1]))
    , rounding(2e-15 * (size + std::max(std::abs(box.lower[0]),
                                        std::abs(box.lower[1]))))
    , resolution(std::max(1e-10 * size, 100 * rounding))
    , least_length(std::max(1e-6 * size, 100 * resolution))
  {
    for (unsigned int d = 0; d < 2; ++d)
      {
        inner.lower[d] += 10 * rounding;
        inner.upper[d] -= 10 * rounding;
      }
  }


  void
  JumpCurve::extend(const PlanePoint point, const double reach)
  {
    distances.push_back(
      points.empty() ? 0 : distances.back() + std::abs(point - points.back()));
    points.push_back(point);
    reaches.push_back(reach);
  }


  PlanePoint
  JumpCurve::at(const double distance, const JumpMap &map) const
  {
    if (distance <= 0 || distance >= distances.back())
      return distance <= 0 ? points.front() : points.back();
    const std::size_t i =
      std::upper_bound(distances.begin(), distances.end(), distance) -
      distances.begin();
    const double share =
      (distance - distances[i - 1]) / (distances[i] - distances[i - 1]);
    if (reaches[i] > 0)
      if (const std::vector<PlanePoint> found =
            Link{points[i - 1], points[i], reaches[i]}.jumps_beside(share, map);
          found.size() == 1)
        return found[0];
    return points[i - 1] + share * (points[i] - points[i - 1]);
  }


  std::vector<JumpCurve>
  trace_jumps(const JumpMap &map, const std::vector<PlanePoint> &known)
  {
    std::map<PlanePoint, std::map<PlanePoint, double, PlaneOrder>, PlaneOrder>
      reach_between;
    for (const auto &[from, to, reach] : Tracer(map, known).links())
      reach_between[from][to] = reach_between[to][from] = reach;

    // What is left after the curves with ends is closed.
    std::vector<JumpCurve> curves;
    std::vector<PlanePoint> ends;
    for (const std::size_t n_links : {1, 2})
      for (const auto &[start, neighbors] : reach_between)
        if (neighbors.size() == n_links)
          {
            JumpCurve curve;
            curve.extend(shared_end(start, map, ends), 0);
            PlanePoint point = start;
            while (!reach_between[point].empty())
              {
                const auto [next, reach] = *reach_between[point].begin();
                reach_between[point].erase(next);
                reach_between[next].erase(point);
                point = next;
                curve.extend(reach_between[point].empty() ?
                               shared_end(point, map, ends) :
                               point,
                             reach);
              }
            if (curve.points.front() != curve.points.back() ||
                curve.distances.back() > 20 * map.least_length)
              curves.push_back(std::move(curve));
          }
    return curves;
  }
} // namespace dealpw::internal
