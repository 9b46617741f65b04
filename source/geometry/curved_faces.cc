// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "geometry/curved_faces.h"

namespace dealpw::internal
{
  namespace
  {
    /** Another chart that has the same ridge: a vertex in 2D, or an edge. */
    struct Joint
    {
      unsigned int other = 0;
      CoarseMesh::Corners ridge;
      bool is_smooth = false;
    };

    using Joints = std::vector<std::vector<Joint>>;


    std::vector<CoarseMesh::Corners>
    ridges_of(const FaceChart &chart)
    {
      const CoarseMesh::Corners &corners = chart.corners;
      if (corners.size() == 2)
        return {{corners[0]}, {corners[1]}};
      std::vector<CoarseMesh::Corners> ridges;
      for (std::size_t v = 0; v < corners.size(); ++v)
        ridges.push_back(
          sorted({corners[v], corners[(v + 1) % corners.size()]}));
      return ridges;
    }


    Joints
    find_joints(const std::vector<FaceChart> &charts)
    {
      Joints joints(charts.size());
      std::map<CoarseMesh::Corners, std::vector<unsigned int>> charts_at_ridge;
      for (unsigned int c = 0; c < charts.size(); ++c)
        for (const CoarseMesh::Corners &ridge : ridges_of(charts[c]))
          {
            for (const unsigned int other : charts_at_ridge[ridge])
              {
                joints[c].push_back({other, ridge});
                joints[other].push_back({c, ridge});
              }
            charts_at_ridge[ridge].push_back(c);
          }
      return joints;
    }


    /** A polynomial misses a circle by about Rθ⁴/500 on an arc of angle θ.
     * Where the nodes of two faces lie on one circle or sphere, take that. */
    void
    recognize_spheres(std::vector<FaceChart> &charts, const Joints &joints)
    {
      for (std::size_t c = 0; c < charts.size(); ++c)
        if (const std::optional<Sphere> sphere = charts[c].circumsphere();
            sphere && !charts[c].sphere && charts[c].fits(*sphere))
          for (const Joint &joint : joints[c])
            if (charts[joint.other].fits(*sphere))
              charts[c].sphere = sphere;
    }


    /** At the middle of a ridge: the unit tangent that is normal to the ridge,
     * and points into the chart. */
    dealii::Tensor<1, 3>
    inward_conormal(const FaceChart &chart, const CoarseMesh::Corners &ridge)
    {
      const FaceChart::Unit middle = chart.center_of(ridge);
      dealii::Tensor<1, 3> way =
        chart.tangent(middle, chart.center_of(chart.corners) - middle);
      if (ridge.size() == 2)
        {
          const dealii::Tensor<1, 3> along =
            chart.tangent(middle, chart.center_of({ridge[0]}) - middle);
          way -= way * along / along.norm_square() * along;
        }
      return way / way.norm();
    }


    /** The elements of a smooth surface meet at kinks that are much less than
     * the angles by which they turn themselves. */
    bool
    join_smoothly(const FaceChart &a,
                  const FaceChart &b,
                  const CoarseMesh::Corners &ridge)
    {
      const double turn =
        8 * std::max(a.bulge() / a.size(), b.bulge() / b.size());
      return (inward_conormal(a, ridge) + inward_conormal(b, ridge)).norm() <
             std::clamp(0.2 * turn, 0.02, 0.2);
    }


    /** A surface grows across smooth joints, but never so that it has a kink
     * inside, as a drop's outline would at its tip. */
    void
    number_surfaces(std::vector<FaceChart> &charts, const Joints &joints)
    {
      std::vector<bool> is_numbered(charts.size());
      for (unsigned int first = 0; first < charts.size(); ++first)
        {
          std::vector<unsigned int> queue{first};
          for (std::size_t next = 0; next < queue.size(); ++next)
            {
              const unsigned int c = queue[next];
              const auto is_inner_kink = [&](const Joint &joint) {
                return !joint.is_smooth && is_numbered[joint.other] &&
                       charts[joint.other].surface == first;
              };
              if (is_numbered[c] || std::any_of(joints[c].begin(),
                                                joints[c].end(),
                                                is_inner_kink))
                continue;
              is_numbered[c] = true;
              charts[c].surface = first;
              for (const Joint &joint : joints[c])
                if (joint.is_smooth)
                  queue.push_back(joint.other);
            }
        }
    }


    /** The polynomial that vanishes at the nodes of a line of this order. */
    double
    node_polynomial(const unsigned int order, const double t)
    {
      double product = 1;
      for (unsigned int k = 0; k <= order; ++k)
        product *= order * t - k;
      return std::abs(product);
    }


    /**
     * The error of interpolation is a multiple of the node polynomial. How far
     * the chart's continuation misses a neighbor's center gives that multiple.
     * The least value counts, as the curvature may jump at one ridge.
     */
    double
    misfit_of(const FaceChart &chart,
              const std::vector<FaceChart> &charts,
              const std::vector<Joint> &joints)
    {
      std::vector<double> misfits;
      for (const Joint &joint : joints)
        if (joint.is_smooth && !chart.sphere)
          {
            const FaceChart &other = charts[joint.other];
            const FaceChart::Unit ridge = other.center_of(joint.ridge);
            const FaceChart::Point point =
              other.at(ridge + (other.center_of(other.corners) - ridge) *
                                 std::min(1., chart.size() / other.size()));
            const FaceChart::Unit unit = chart.pull_back(point);
            const double beyond = std::max(
              {-unit[0],
               -unit[1],
               unit[0] - 1,
               unit[1] - 1 + (chart.corners.size() == 3 ? unit[0] : 0)});
            const unsigned int order = chart.type.order;
            if (beyond > 0.05)
              misfits.push_back(point.distance(chart.at(unit)) *
                                node_polynomial(order, 0.4 / order) /
                                node_polynomial(order, -beyond));
          }
      if (misfits.size() >= 2)
        return *std::min_element(misfits.begin(), misfits.end());

      // Without them, judge by how far a parabola misses a circle.
      return chart.type.order == 2 && !chart.sphere && chart.circumsphere() ?
               std::pow(chart.bulge(), 3) / (chart.size() * chart.size()) :
               0;
    }


    void
    analyze_surfaces(std::vector<FaceChart> &charts)
    {
      Joints joints = find_joints(charts);
      recognize_spheres(charts, joints);
      for (std::size_t c = 0; c < charts.size(); ++c)
        for (Joint &joint : joints[c])
          joint.is_smooth =
            join_smoothly(charts[c], charts[joint.other], joint.ridge);
      number_surfaces(charts, joints);
      for (std::size_t c = 0; c < charts.size(); ++c)
        charts[c].misfit =
          std::max(charts[c].misfit, misfit_of(charts[c], charts, joints[c]));
    }
  } // namespace


  CurvedFaces::CurvedFaces(const std::vector<Element> &cells,
                           const std::vector<unsigned int> &material_ids,
                           const std::vector<Position> &nodes,
                           const std::vector<Sphere> &spheres,
                           const RecoveredFaces &recovered)
  {
    if (spheres.empty() && recovered.empty() &&
        std::all_of(cells.begin(), cells.end(), [](const Element &cell) {
          return cell.type.order == 1;
        }))
      return;

    std::vector<FaceChart> outer;
    std::vector<FaceChart> inner;
    for (const auto &[corners, face] : sides_of(cells))
      {
        const bool is_inner =
          face.cells.size() > 1 &&
          material_ids[face.cells.front()] == material_ids[face.cells.back()];
        const auto bent = recovered.find(corners);
        FaceChart chart(bent == recovered.end() ? face.element : bent->second,
                        nodes);
        std::vector<Position> positions;
        for (const unsigned int v : corners)
          positions.push_back(nodes[v]);
        for (const Sphere &sphere : spheres)
          if (!is_inner && follows_sphere(positions, sphere))
            {
              chart.sphere = sphere;
              chart.misfit = 0;
            }
        if (chart.sphere || chart.is_curved() ||
            chart.misfit > 1e-6 * chart.size())
          (is_inner ? inner : outer).push_back(std::move(chart));
      }

    analyze_surfaces(outer);
    for (const bool on_sphere : {true, false})
      for (const FaceChart &chart : outer)
        if (chart.sphere.has_value() == on_sphere)
          add(chart);

    for (FaceChart &chart : inner)
      {
        const auto is_uncharted = [&](const CoarseMesh::Corners &edge) {
          return chart.is_curved_along(edge[0]) &&
                 !find({chart.corners[edge[0]], chart.corners[edge[1]]});
        };
        const auto &edges = topology_of(chart.type.shape).edges;
        chart.surface = charts.size();
        if (std::any_of(edges.begin(), edges.end(), is_uncharted))
          add(std::move(chart));
      }
  }


  void
  CurvedFaces::add(FaceChart chart)
  {
    for (const unsigned int corner : chart.corners)
      charts_at_node[corner].push_back(charts.size());
    charts.push_back(std::move(chart));
  }


  std::optional<unsigned int>
  CurvedFaces::find(const CoarseMesh::Corners &corners) const
  {
    if (const auto near = charts_at_node.find(corners[0]);
        near != charts_at_node.end())
      for (const unsigned int index : near->second)
        if (charts[index].has_corners(corners))
          return index;
    return {};
  }
} // namespace dealpw::internal
