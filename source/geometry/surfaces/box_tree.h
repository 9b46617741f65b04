// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_box_tree_h
#define dealpw_geometry_surfaces_box_tree_h

#include <deal.II/base/point.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace dealpw::internal::mending
{
  /** A box along the axes. */
  template <int dim>
  struct Bounds
  {
    explicit Bounds(const dealii::Point<dim> &point = {},
                    const double margin = 0)
      : lower(point)
      , upper(point)
    {
      widen(margin);
    }

    void
    widen(const double margin)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          lower[d] -= margin;
          upper[d] += margin;
        }
    }

    void
    add(const dealii::Point<dim> &point)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          lower[d] = std::min(lower[d], point[d]);
          upper[d] = std::max(upper[d], point[d]);
        }
    }

    /** Whether the boxes meet. */
    bool
    operator()(const Bounds &other) const
    {
      for (unsigned int d = 0; d < dim; ++d)
        if (lower[d] > other.upper[d] || upper[d] < other.lower[d])
          return false;
      return true;
    }

    double
    diameter() const
    {
      return lower.distance(upper);
    }

    dealii::Point<dim> lower;
    dealii::Point<dim> upper;
  };


  /** Finds boxes. Unlike dealii::RTree, it prunes by any predicate, such as
   * that of a ray, and a search can stop early without allocating memory. */
  template <int dim>
  class BoxTree
  {
  public:
    explicit BoxTree(const std::vector<Bounds<dim>> &boxes)
      : order(boxes.size())
    {
      std::iota(order.begin(), order.end(), 0U);
      nodes.reserve(2 * boxes.size());
      if (!boxes.empty())
        build(boxes, 0, boxes.size());
    }

    /** Call `visit` with the index of each box that `meets` accepts, for as
     * long as it returns true. */
    template <typename Predicate, typename Visitor>
    void
    search(const Predicate &meets, const Visitor &visit) const
    {
      for (std::size_t i = 0; i < nodes.size();)
        if (const Node &node = nodes[i]; !meets(node.box))
          i += 2 * node.count - 1;
        else if (node.count > 1 || visit(order[node.first]))
          ++i;
        else
          return;
    }

  private:
    /** It holds a range of `order`, and its descendants follow it. */
    struct Node
    {
      Bounds<dim> box;
      unsigned int first;
      unsigned int count;
    };

    void
    build(const std::vector<Bounds<dim>> &boxes,
          const unsigned int first,
          const unsigned int count)
    {
      const auto begin = order.begin() + first;
      Bounds<dim> box = boxes[*begin];
      Bounds<dim> centers(box.lower + box.upper);
      std::for_each(begin, begin + count, [&](const unsigned int i) {
        box.add(boxes[i].lower);
        box.add(boxes[i].upper);
        centers.add(boxes[i].lower + boxes[i].upper);
      });
      nodes.push_back({box, first, count});
      if (count == 1)
        return;

      const dealii::Tensor<1, dim> spread = centers.upper - centers.lower;
      unsigned int axis = 0;
      for (unsigned int d = 1; d < dim; ++d)
        if (spread[d] > spread[axis])
          axis = d;
      std::nth_element(begin,
                       begin + count / 2,
                       begin + count,
                       [&](const unsigned int i, const unsigned int j) {
                         return boxes[i].lower[axis] + boxes[i].upper[axis] <
                                boxes[j].lower[axis] + boxes[j].upper[axis];
                       });
      build(boxes, first, count / 2);
      build(boxes, first + count / 2, count - count / 2);
    }

    std::vector<unsigned int> order;
    std::vector<Node> nodes;
  };


  /** The tree of some of the points. It finds indices into `some`. */
  template <int dim>
  BoxTree<dim>
  tree_of_points(const std::vector<dealii::Point<dim>> &points,
                 const std::vector<unsigned int> &some)
  {
    std::vector<Bounds<dim>> boxes;
    boxes.reserve(some.size());
    for (const unsigned int v : some)
      boxes.emplace_back(points[v]);
    return BoxTree<dim>(boxes);
  }


  /** The box around some of the points, which must be at least one. */
  template <int dim, typename Indices>
  Bounds<dim>
  bounds_of(const std::vector<dealii::Point<dim>> &points, const Indices &some)
  {
    Bounds<dim> box(points[some[0]]);
    for (const unsigned int v : some)
      box.add(points[v]);
    return box;
  }
} // namespace dealpw::internal::mending

#endif
