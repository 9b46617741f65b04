// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_box_tree_h
#define dealpw_geometry_box_tree_h

#include <deal.II/base/bounding_box.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace dealpw::internal
{
  template <int dim>
  dealii::BoundingBox<dim>
  box_around(const dealii::Point<dim> &point, const double margin = 0)
  {
    dealii::BoundingBox<dim> box(std::pair(point, point));
    box.extend(margin);
    return box;
  }


  /** The ray from a point in the negative direction of an axis. */
  template <int dim>
  dealii::BoundingBox<dim>
  ray_below(const dealii::Point<dim> &point, const unsigned int axis)
  {
    dealii::BoundingBox<dim> box = box_around(point);
    box.get_boundary_points().first[axis] = -HUGE_VAL;
    return box;
  }


  /** The box around the points with these indices, at least one.
   */
  template <int dim>
  dealii::BoundingBox<dim>
  bounds_of(const std::vector<dealii::Point<dim>> &points,
            const std::vector<unsigned int> &indices)
  {
    dealii::BoundingBox<dim> box = box_around(points[indices[0]]);
    for (const unsigned int i : indices)
      box.merge_with(box_around(points[i]));
    return box;
  }


  template <int dim>
  double
  diagonal_of(const dealii::BoundingBox<dim> &box)
  {
    const auto &[lower, upper] = box.get_boundary_points();
    return lower.distance(upper);
  }


  /** A bounding volume hierarchy. Unlike dealii::RTree, it finds items in an
   * order that does not depend on Boost's version. The points of cut cells
   * depend on that order. */
  template <int dim>
  class BoxTree
  {
  public:
    /** `box_of(i)` is the box of item i, or an array of its corners. */
    template <typename BoxOf>
    BoxTree(const std::size_t n_items, const BoxOf &box_of)
    {
      std::vector<Node> leaves(n_items);
      for (unsigned int i = 0; i < n_items; ++i)
        leaves[i] = {dealii::BoundingBox<dim>(box_of(i)), i, 1};
      nodes.reserve(2 * n_items);
      if (n_items > 0)
        build(leaves.data(), n_items);
    }

    /** Call `visit` with each item whose box intersects this one, until it
     * returns false. */
    template <typename Visitor>
    void
    search(const dealii::BoundingBox<dim> &box, const Visitor &visit) const
    {
      const auto &[lower, upper] = box.get_boundary_points();
      for (std::size_t i = 0; i < nodes.size();)
        {
          const Node &node = nodes[i];
          const auto &[node_lower, node_upper] = node.box.get_boundary_points();
          bool is_apart = false;
          for (unsigned int d = 0; d < dim && !is_apart; ++d)
            is_apart = lower[d] > node_upper[d] || upper[d] < node_lower[d];
          if (!is_apart && node.n_leaves == 1 && !visit(node.item))
            return;
          i += is_apart ? 2 * node.n_leaves - 1 : 1;
        }
    }

    /** All items whose boxes intersect this one. */
    std::vector<unsigned int>
    find(const dealii::BoundingBox<dim> &box) const
    {
      std::vector<unsigned int> items;
      search(box, [&](const unsigned int item) {
        items.push_back(item);
        return true;
      });
      return items;
    }

  private:
    struct Node
    {
      dealii::BoundingBox<dim> box;
      unsigned int item = 0;
      unsigned int n_leaves = 0;
    };

    /** Split at the median of the axis along which the centers spread most. */
    void
    build(Node *const leaves, const unsigned int n)
    {
      const std::size_t root = nodes.size();
      nodes.push_back(leaves[0]);
      if (n == 1)
        return;

      const auto center = [](const Node &leaf, const unsigned int d) {
        const auto &[lower, upper] = leaf.box.get_boundary_points();
        return (lower[d] + upper[d]) / 2;
      };
      unsigned int axis = 0;
      double widest = 0;
      for (unsigned int d = 0; d < dim; ++d)
        {
          double least = HUGE_VAL;
          double greatest = -HUGE_VAL;
          for (unsigned int i = 0; i < n; ++i)
            {
              least = std::min(least, center(leaves[i], d));
              greatest = std::max(greatest, center(leaves[i], d));
            }
          axis = greatest - least > widest ? d : axis;
          widest = std::max(widest, greatest - least);
        }
      std::nth_element(leaves,
                       leaves + n / 2,
                       leaves + n,
                       [&](const Node &a, const Node &b) {
                         return center(a, axis) < center(b, axis);
                       });
      build(leaves, n / 2);
      build(leaves + n / 2, n - n / 2);
      nodes[root] = {nodes[root + 1].box, 0, n};
      nodes[root].box.merge_with(nodes[root + 2 * (n / 2)].box);
    }

    /** In depth-first order. */
    std::vector<Node> nodes;
  };
} // namespace dealpw::internal

#endif
