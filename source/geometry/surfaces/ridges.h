// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_ridges_h
#define dealpw_geometry_surfaces_ridges_h

#include <dealpw/surface.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "base/points.h"
#include "base/text.h"
#include "geometry/box_tree.h"

// The geometry of single facets, and how facets join.
namespace dealpw::internal::mending
{
  using Indices = std::vector<unsigned int>;

  /** 0, 1, ..., n - 1. */
  inline Indices
  first_indices(const std::size_t n)
  {
    Indices indices(n);
    std::iota(indices.begin(), indices.end(), 0U);
    return indices;
  }


  /** The indices of the values in ascending order. Equal ones keep their order.
   */
  template <typename Value>
  Indices
  sorting_order(const std::vector<Value> &values)
  {
    Indices order = first_indices(values.size());
    std::stable_sort(order.begin(),
                     order.end(),
                     [&](const unsigned int i, const unsigned int j) {
                       return values[i] < values[j];
                     });
    return order;
  }


  template <int dim>
  using Facet = std::array<unsigned int, dim>;

  /** Where facets meet: the ends of an edge in ascending order, or in 2D one
   * vertex twice. */
  using Ridge = std::pair<unsigned int, unsigned int>;

  inline Ridge
  ridge_between(const unsigned int a, const unsigned int b)
  {
    return {std::min(a, b), std::max(a, b)};
  }


  /** The ridge opposite a corner. */
  template <int dim>
  Ridge
  ridge_of(const Facet<dim> &facet, const unsigned int corner)
  {
    return ridge_between(facet[(corner + 1) % dim],
                         facet[(corner + dim - 1) % dim]);
  }


  /** The corner opposite a ridge. */
  template <int dim>
  unsigned int
  corner_opposite(const Facet<dim> &facet, const Ridge &ridge)
  {
    unsigned int corner = 0;
    while (facet[corner] == ridge.first || facet[corner] == ridge.second)
      ++corner;
    return corner;
  }


  /** Two facets are oriented alike if this differs at their common ridge. */
  template <int dim>
  bool
  runs_forward(const Facet<dim> &facet, const Ridge &ridge)
  {
    const unsigned int corner = corner_opposite<dim>(facet, ridge);
    return dim == 2 ? corner == 0 : facet[(corner + 1) % dim] == ridge.first;
  }


  template <int dim>
  std::array<dealii::Point<dim>, dim>
  points_of(const Surface<dim> &surface, const unsigned int f)
  {
    std::array<dealii::Point<dim>, dim> points;
    for (unsigned int c = 0; c < dim; ++c)
      points[c] = surface.vertices[surface.facets[f][c]];
    return points;
  }


  /** Its length is that of the segment, or twice the triangle's area. */
  template <int dim>
  dealii::Tensor<1, dim>
  normal_of(const std::array<dealii::Point<dim>, std::size_t{dim}> &points)
  {
    if constexpr (dim == 2)
      return dealii::cross_product_2d(points[1] - points[0]);
    else
      return dealii::cross_product_3d(points[1] - points[0],
                                      points[2] - points[0]);
  }


  template <int dim>
  dealii::BoundingBox<dim>
  bounds_of_facets(const Surface<dim> &surface, const Indices &facets)
  {
    dealii::BoundingBox<dim> box(points_of(surface, facets[0]));
    for (const unsigned int f : facets)
      box.merge_with(dealii::BoundingBox<dim>(points_of(surface, f)));
    return box;
  }


  /** Item i is the vertex `some[i]`. */
  template <int dim>
  BoxTree<dim>
  tree_of_vertices(const Surface<dim> &surface, const Indices &some)
  {
    return {some.size(), [&](const unsigned int i) {
              return box_around(surface.vertices[some[i]]);
            }};
  }


  /** The center of some vertices, for a message. */
  template <int dim, typename Vertices>
  std::string
  place_among(const Surface<dim> &surface, const Vertices &some)
  {
    dealii::Tensor<1, dim> sum;
    for (const unsigned int v : some)
      sum += surface.vertices[v];
    return describe(to_position<dim>(sum / static_cast<double>(some.size())),
                    dim);
  }


  template <int dim>
  std::string
  place_of_ridge(const Surface<dim> &surface, const Ridge &ridge)
  {
    return place_among(surface, Indices{ridge.first, ridge.second});
  }


  /** The facets at each ridge. It stays valid if facets are flipped. */
  class Ridges
  {
  public:
    template <int dim>
    explicit Ridges(const Surface<dim> &surface)
    {
      uses.reserve(dim * surface.facets.size());
      for (unsigned int f = 0; f < surface.facets.size(); ++f)
        for (unsigned int corner = 0; corner < dim; ++corner)
          uses.emplace_back(ridge_of<dim>(surface.facets[f], corner), f);
      std::stable_sort(uses.begin(),
                       uses.end(),
                       [](const Use &a, const Use &b) {
                         return a.first < b.first;
                       });
    }

    /** Call `visit` with each ridge and its facets. */
    template <typename Visitor>
    void
    for_each(const Visitor &visit) const
    {
      Indices facets;
      for (std::size_t i = 0; i < uses.size(); ++i)
        {
          facets.push_back(uses[i].second);
          if (i + 1 == uses.size() || uses[i + 1].first != uses[i].first)
            {
              visit(uses[i].first, facets);
              facets.clear();
            }
        }
    }

    bool
    contains(const Ridge &ridge) const
    {
      const auto found =
        std::lower_bound(uses.begin(), uses.end(), Use(ridge, 0));
      return found != uses.end() && found->first == ridge;
    }

    /** A ridge and one of its facets. */
    using Use = std::pair<Ridge, unsigned int>;

    /** Those with one facet. */
    std::vector<Use>
    open() const
    {
      std::vector<Use> result;
      for_each([&](const Ridge &ridge, const Indices &facets) {
        if (facets.size() == 1)
          result.emplace_back(ridge, facets[0]);
      });
      return result;
    }

  private:
    std::vector<Use> uses;
  };


  /** For each value, the index of the first that equals it. */
  template <typename Value>
  Indices
  first_equals(const std::vector<Value> &values)
  {
    const Indices order = sorting_order(values);
    Indices first(values.size());
    for (std::size_t i = 0; i < order.size(); ++i)
      first[order[i]] = i > 0 && values[order[i]] == values[order[i - 1]] ?
                          first[order[i - 1]] :
                          order[i];
    return first;
  }


  /** Remove the facets whose index `is_dropped` accepts. It may read only the
   * facet that it is asked about. */
  template <int dim, typename Predicate>
  void
  drop_facets(Surface<dim> &surface, const Predicate &is_dropped)
  {
    unsigned int n = 0;
    for (unsigned int f = 0; f < surface.facets.size(); ++f)
      if (!is_dropped(f))
        {
          surface.facets[n] = surface.facets[f];
          surface.boundary_ids[n++] = surface.boundary_ids[f];
        }
    surface.facets.resize(n);
    surface.boundary_ids.resize(n);
  }


  /** For some edges of one triangle, the vertices to put on them, in order from
   * the ridge's first end. */
  using EdgePoints = std::map<Ridge, Indices>;

  /** Cut a triangle into fans that have these vertices. */
  inline void
  split_triangle(Surface<3> &surface,
                 const unsigned int f,
                 const EdgePoints &points)
  {
    Indices parts{f};
    for (const auto &[ridge, inner] : points)
      for (std::size_t i = 0; i < parts.size(); ++i)
        {
          const Facet<3> whole = surface.facets[parts[i]];
          if (std::count(whole.begin(), whole.end(), ridge.first) != 1 ||
              std::count(whole.begin(), whole.end(), ridge.second) != 1)
            continue;
          const auto piece = [&, ends = ridge](const unsigned int a,
                                               const unsigned int b) {
            Facet<3> result = whole;
            for (unsigned int &v : result)
              v = v == ends.first ? a : v == ends.second ? b : v;
            return result;
          };
          unsigned int last = ridge.first;
          for (const unsigned int v : inner)
            {
              parts.push_back(surface.facets.size());
              surface.facets.push_back(piece(last, v));
              surface.boundary_ids.push_back(surface.boundary_ids[f]);
              last = v;
            }
          surface.facets[parts[i]] = piece(last, ridge.second);
          break;
        }
  }
} // namespace dealpw::internal::mending

#endif
