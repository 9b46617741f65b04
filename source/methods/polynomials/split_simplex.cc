// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include "methods/polynomials/split_simplex.h"

namespace dealpw::internal::polynomials
{
  using namespace dealii;

  namespace
  {
    template <typename Object>
    bool
    has_manifold(const Object &object)
    {
      return object->manifold_id() != numbers::flat_manifold_id;
    }


    /** Those that are in a part, and then the others. */
    std::array<unsigned int, 4>
    vertices_in(const unsigned int part)
    {
      std::array<unsigned int, 4> list{};
      for (unsigned int v = 0, in = 0, out = n_vertices_of(part); v < 4; ++v)
        list[(part >> v & 1) == 1 ? in++ : out++] = v;
      return list;
    }
  } // namespace


  template <int dim>
  std::vector<SplitSimplex<dim>>
  SplitSimplex<dim>::find_all(const Mesh &mesh)
  {
    if (mesh.n_levels() != 1 || mesh.n_cells() % (dim + 1) != 0)
      return {};
    std::vector<SplitSimplex> all(mesh.n_cells() / (dim + 1));
    for (const auto &cell : mesh.cell_iterators())
      all[cell->index() / (dim + 1)].corners[cell->index() % (dim + 1)].cell =
        cell;
    for (SplitSimplex &simplex : all)
      if (!simplex.find_corners())
        return {};
    for (const SplitSimplex &simplex : all)
      for (unsigned int v = 0; v <= dim; ++v)
        if (!simplex.is_whole(v, all))
          return {};
    return all;
  }


  template <int dim>
  bool
  SplitSimplex<dim>::find_corners()
  {
    // Each cell meets the others on the faces that are away from its corner.
    for (Corner &corner : corners)
      {
        unsigned int axes = 0;
        unsigned int count = 0;
        for (const unsigned int f : corner.cell->face_indices())
          if (const int index = corner.cell->neighbor_index(f);
              index >= 0 &&
              index / (dim + 1) == corner.cell->index() / (dim + 1))
            {
              corner.number |= (1 - f % 2) << f / 2;
              axes |= 1U << f / 2;
              ++count;
            }
        if (count != dim || axes + 1 != 1U << dim || has_manifold(corner.cell))
          return false;
      }
    const auto center = [](const Corner &corner) {
      return corner.cell->vertex_index((1U << dim) - 1 - corner.number);
    };
    for (unsigned int v = 0; v <= dim; ++v)
      for (unsigned int other = 0; other < v; ++other)
        if (axis(v, other) == dim || center(corners[v]) != center(corners[0]) ||
            corners[v].cell->material_id() != corners[0].cell->material_id())
          return false;
    return true;
  }


  template <int dim>
  bool
  SplitSimplex<dim>::is_whole(const unsigned int opposite,
                              const std::vector<SplitSimplex> &all) const
  {
    const auto on_face = vertices_in((2U << dim) - 1 - (1U << opposite));
    const auto first = outer_face(on_face[0], opposite);
    const SplitSimplex *beyond = nullptr;
    bool is_flat = true;
    for (unsigned int i = 0; i < dim; ++i)
      {
        const unsigned int v = on_face[i];
        const unsigned int next = on_face[(i + 1) % dim];
        const auto face = outer_face(v, opposite);
        if (face->boundary_id() != first->boundary_id() ||
            face->manifold_id() != first->manifold_id() ||
            half_edge(v, next)->manifold_id() !=
              half_edge(next, v)->manifold_id())
          return false;

        const auto &[cell, number] = corners[v];
        const unsigned int a = axis(v, opposite);
        const int index = cell->neighbor_index(2 * a + (number >> a & 1));
        if (index >= 0)
          {
            const SplitSimplex &neighbor = all[index / (dim + 1)];
            if ((i > 0 && beyond != &neighbor) ||
                neighbor.vertex_index(index % (dim + 1)) != vertex_index(v))
              return false;
            beyond = &neighbor;
          }

        // A kink in a wall or an interface is a real corner.
        is_flat = is_flat && !has_manifold(half_edge(v, next));
        if ((beyond == nullptr ||
             beyond->corners[0].cell->material_id() != cell->material_id()) &&
            !has_manifold(half_edge(v, next)) &&
            is_curved(1U << v | 1U << next))
          return false;
      }
    if (beyond != nullptr || !is_flat || dim == 2)
      return true;
    const Point<dim> middle =
      (vertex(on_face[0]) + vertex(on_face[1]) + vertex(on_face[2])) / 3;
    for (const unsigned int v : first->vertex_indices())
      if (first->vertex(v).distance(middle) < 1e-6 * first->diameter())
        return true;
    return false;
  }


  template <int dim>
  void
  SplitSimplex<dim>::sort_vertices(const std::vector<unsigned int> &places)
  {
    std::stable_sort(corners.begin(),
                     corners.end(),
                     [&](const Corner &a, const Corner &b) {
                       return places[a.cell->vertex_index(a.number)] <
                              places[b.cell->vertex_index(b.number)];
                     });
  }


  template <int dim>
  unsigned int
  SplitSimplex<dim>::vertex_index(const unsigned int v) const
  {
    return corners[v].cell->vertex_index(corners[v].number);
  }


  template <int dim>
  Point<dim>
  SplitSimplex<dim>::vertex(const unsigned int v) const
  {
    return corners[v].cell->vertex(corners[v].number);
  }


  template <int dim>
  unsigned int
  SplitSimplex<dim>::axis(const unsigned int v, const unsigned int other) const
  {
    const auto &[cell, number] = corners[v];
    unsigned int a = 0;
    while (a < dim && cell->neighbor_index(2 * a + 1 - (number >> a & 1)) !=
                        corners[other].cell->index())
      ++a;
    return a;
  }


  template <int dim>
  double
  SplitSimplex<dim>::orientation() const
  {
    // The cells are right-handed.
    unsigned int n_flips = n_vertices_of(corners[0].number);
    for (unsigned int v = 1; v <= dim; ++v)
      for (unsigned int earlier = 1; earlier < v; ++earlier)
        n_flips += axis(0, earlier) > axis(0, v) ? 1 : 0;
    return n_flips % 2 == 0 ? 1 : -1;
  }


  template <int dim>
  typename Triangulation<dim>::face_iterator
  SplitSimplex<dim>::outer_face(const unsigned int v,
                                const unsigned int opposite) const
  {
    const unsigned int a = axis(v, opposite);
    return corners[v].cell->face(2 * a + (corners[v].number >> a & 1));
  }


  template <int dim>
  typename Triangulation<dim>::line_iterator
  SplitSimplex<dim>::half_edge(const unsigned int v,
                               const unsigned int other) const
  {
    const auto &[cell, number] = corners[v];
    const unsigned int bit = 1U << axis(v, other);
    unsigned int line = 0;
    while (GeometryInfo<dim>::line_to_cell_vertices(line, 0) !=
             (number & ~bit) ||
           GeometryInfo<dim>::line_to_cell_vertices(line, 1) != (number | bit))
      ++line;
    return cell->line(line);
  }


  template <int dim>
  Tensor<1, dim>
  SplitSimplex<dim>::bend(const unsigned int v, const unsigned int other) const
  {
    return corners[v].cell->vertex(corners[v].number ^ 1U << axis(v, other)) -
           (vertex(v) + vertex(other)) / 2;
  }


  template <int dim>
  bool
  SplitSimplex<dim>::is_curved(const unsigned int part) const
  {
    const auto [a, b, c, d] = vertices_in(part);
    if (n_vertices_of(part) == 2)
      return has_manifold(half_edge(a, b)) ||
             bend(a, b).norm() > 1e-7 * vertex(a).distance(vertex(b));
    return dim == 3 && n_vertices_of(part) == 3 &&
           has_manifold(outer_face(a, d));
  }


  template <int dim>
  Point<dim>
  SplitSimplex<dim>::point_on(const unsigned int part,
                              const Barycentric &unit) const
  {
    const std::array<unsigned int, 4> list = vertices_in(part);
    const auto [a, b, c, d] = list;
    std::vector<Point<dim>> points;
    std::vector<double> weights;
    for (unsigned int i = 0; i < n_vertices_of(part); ++i)
      {
        points.push_back(vertex(list[i]));
        weights.push_back(unit[list[i]]);
      }
    if (points.size() == 1)
      return points[0];
    if (points.size() == 3)
      return outer_face(a, d)->get_manifold().get_new_point(points, weights);
    if (const auto line = half_edge(a, b); has_manifold(line))
      return line->get_manifold().get_new_point(points, weights);
    return unit[a] * points[0] + unit[b] * points[1] +
           4 * unit[a] * unit[b] * bend(a, b);
  }


  template class SplitSimplex<2>;
  template class SplitSimplex<3>;
} // namespace dealpw::internal::polynomials
