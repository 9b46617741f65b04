// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include "geometry/triangulations.h"
#include "methods/polynomials/simplex_mesh.h"
#include "methods/polynomials/split_simplex.h"
#include "parallel/threads.h"

namespace dealpw::internal::polynomials
{
  using namespace dealii;

  namespace
  {
    /** The place of each vertex in a nested dissection, and its supernodes. */
    template <int dim>
    std::vector<unsigned int>
    order_vertices(const std::vector<SplitSimplex<dim>> &splits,
                   const unsigned int n_vertices,
                   std::vector<Supernode> &supernodes)
    {
      std::vector<unsigned int> numbers(n_vertices, n_vertices);
      Graph graph;
      for (const SplitSimplex<dim> &split : splits)
        {
          for (unsigned int v = 0; v <= dim; ++v)
            if (numbers[split.vertex_index(v)] == n_vertices)
              {
                numbers[split.vertex_index(v)] = graph.size();
                graph.emplace_back();
              }
          for (unsigned int v = 0; v <= dim; ++v)
            for (unsigned int step = 1; step <= dim; ++step)
              graph[numbers[split.vertex_index(v)]].push_back(
                numbers[split.vertex_index((v + step) % (dim + 1))]);
        }
      for (std::vector<unsigned int> &neighbors : graph)
        sort_unique(neighbors);

      std::vector<unsigned int> places(graph.size(), 1);
      unsigned int count = 0;
      supernodes = plan_elimination(graph, places, graph.size());
      for (const Supernode &supernode : supernodes)
        for (unsigned int i = 0; i < supernode.n_pivots; ++i)
          places[supernode.blocks[i]] = count++;
      for (Supernode &supernode : supernodes)
        for (unsigned int &vertex : supernode.blocks)
          vertex = places[vertex];
      for (unsigned int &number : numbers)
        number = number < n_vertices ? places[number] : number;
      return numbers;
    }


    /** A part is eliminated with its first vertex. */
    template <int dim>
    void
    number_parts(const std::vector<SplitSimplex<dim>> &splits,
                 const std::vector<unsigned int> &places,
                 SimplexMesh<dim> &mesh)
    {
      // The places of the vertices plus 1, and which part of which element.
      using Key = std::array<unsigned int, 4>;
      std::vector<std::tuple<Key, unsigned int, unsigned int>> all;
      for (unsigned int e = 0; e < splits.size(); ++e)
        for (unsigned int part = 1; part < 2 << dim; ++part)
          {
            Key key{};
            for (unsigned int v = 0, count = 0; v <= dim; ++v)
              if ((part >> v & 1) == 1)
                key[count++] = places[splits[e].vertex_index(v)] + 1;
            all.emplace_back(key, e, part);
          }
      std::sort(all.begin(), all.end());


      Key last{};
      for (const auto &[key, e, part] : all)
        {
          if (std::exchange(last, key) != key)
            mesh.part_sizes.push_back(n_vertices_of(part));
          mesh.elements[e].parts[part] = mesh.part_sizes.size() - 1;
        }
    }


    template <int dim>
    void
    fit_geometry(const SplitSimplex<dim> &split,
                 const PartwiseFit &fit,
                 Simplex<dim> &element)
    {
      element.orientation = split.orientation();
      bool is_curved = false;
      for (unsigned int part = 1; part < 2 << dim; ++part)
        is_curved = is_curved || split.is_curved(part);
      for (unsigned int v = 0; v <= dim; ++v)
        {
          element.geometry.push_back(split.vertex(v));
          for (unsigned int other = 0; other < v; ++other)
            element.diameter =
              std::max(element.diameter,
                       split.vertex(v).distance(split.vertex(other)));
        }
      if (!is_curved)
        return;

      const RealMatrix coefficients =
        fit(dim, [&](const auto part, const auto &points, const auto &values) {
          if (n_vertices_of(part) > 1 && !split.is_curved(part))
            return false;
          for (std::size_t q = 0; q < points.size(); ++q)
            {
              const Point<dim> point = split.point_on(part, points[q]);
              for (unsigned int a = 0; a < dim; ++a)
                values(q, a) = point[a];
            }
          return true;
        });
      element.geometry.resize(coefficients.rows);
      for (std::size_t s = 0; s < coefficients.rows; ++s)
        for (unsigned int a = 0; a < dim; ++a)
          element.geometry[s][a] = coefficients(s, a);
    }


    template <int dim>
    Simplex<dim>
    face_opposite(const Simplex<dim> &element, const unsigned int vertex)
    {
      Simplex<dim> face;
      face.dimension = dim - 1;
      face.orientation = (vertex % 2 == 0 ? 1 : -1) * element.orientation;
      face.part_of_element = (2U << dim) - 1 - (1U << vertex);
      for (unsigned int part = 1, count = 1; part < 2 << dim; ++part)
        if ((part >> vertex & 1) == 0)
          face.parts[count++] = element.parts[part];
      for (std::size_t s = 0; s < element.geometry.size(); ++s)
        if ((shapes_of(dim)[s].part >> vertex & 1) == 0)
          face.geometry.push_back(element.geometry[s]);
      for (unsigned int v = 0; v < dim; ++v)
        face.diameter =
          std::max(face.diameter,
                   (face.geometry[v] - face.geometry[(v + 1) % dim]).norm());
      return face;
    }
  } // namespace


  template <int dim>
  Location<dim>
  Simplex<dim>::locate(const RealMatrix &table, const std::size_t point) const
  {
    const std::size_t n = table.rows / (dimension + 1);
    Location<dim> location;
    for (std::size_t s = 0; s < geometry.size(); ++s)
      {
        location.position += table(point, s) * geometry[s];
        for (unsigned int a = 0; a < dimension; ++a)
          location.tangents[a] += table((a + 1) * n + point, s) * geometry[s];
      }
    return location;
  }


  template <int dim>
  Location<dim>
  Simplex<dim>::chord() const
  {
    Location<dim> location{Point<dim>(geometry[0]), {}};
    for (unsigned int a = 0; a < dimension; ++a)
      location.tangents[a] = geometry[a + 1] - geometry[0];
    return location;
  }


  template <int dim>
  Tensor<1, dim>
  Simplex<dim>::area_at(const Location<dim> &location) const
  {
    if constexpr (dim == 2)
      return orientation * cross_product_2d(location.tangents[0]);
    else
      return orientation *
             cross_product_3d(location.tangents[0], location.tangents[1]);
  }


  template <int dim>
  std::shared_ptr<const SimplexMesh<dim>>
  SimplexMesh<dim>::of(const Triangulation<dim> &split,
                       const std::optional<unsigned int> degree)
  {
    std::vector<SplitSimplex<dim>> splits = SplitSimplex<dim>::find_all(split);
    if (splits.empty())
      return nullptr;

    const auto mesh = std::make_shared<SimplexMesh>();
    mesh->degree =
      std::min(degree.value_or(mapping_degree_for(split)), greatest_degree(3));
    const std::vector<unsigned int> places =
      order_vertices(splits, split.n_vertices(), mesh->supernodes);
    for (SplitSimplex<dim> &own : splits)
      own.sort_vertices(places);
    mesh->elements.resize(splits.size());
    number_parts(splits, places, *mesh);

    const PartwiseFit fit(dim, mesh->degree);
    parallel_for(splits.size(), [&](const std::size_t e) {
      fit_geometry(splits[e], fit, mesh->elements[e]);
    });
    for (unsigned int e = 0; e < splits.size(); ++e)
      for (unsigned int v = 0; v <= dim; ++v)
        if (const auto piece = splits[e].outer_face((v + 1) % (dim + 1), v);
            piece->at_boundary())
          {
            Simplex<dim> &face =
              mesh->faces.emplace_back(face_opposite(mesh->elements[e], v));
            face.element = e;
            face.boundary_id = piece->boundary_id();
          }
    return mesh;
  }


  template <int dim>
  Barycentric
  SimplexMesh<dim>::to_unit(const unsigned int element,
                            const Point<dim> &point) const
  {
    // Newton's method starts with the straight element.
    const Simplex<dim> &own = elements[element];
    Location<dim> location = own.chord();
    Barycentric unit{{1, 0, 0, 0}};
    Barycentric best = unit;
    double least = std::numeric_limits<double>::max();
    for (unsigned int i = 0; i < 12 && least > 1e-10 * own.diameter; ++i)
      {
        const Tensor<1, dim> step =
          (point - location.position) * invert(location.tangents);
        for (unsigned int a = 0; a < dim; ++a)
          {
            unit[0] -= step[a];
            unit[a + 1] += step[a];
          }
        if (!own.is_curved())
          return unit;
        location = own.locate(tabulate(dim, degree, {unit}), 0);

        // The map may fold outside, where the field means nothing.
        if (*std::min_element(unit.begin(), unit.end()) < -0.05)
          {
            double sum = 0;
            for (double &coordinate : unit)
              sum += coordinate = std::max(coordinate, 0.);
            for (double &coordinate : unit)
              coordinate /= sum;
            location = own.locate(tabulate(dim, degree, {unit}), 0);
          }
        if (const double gap = point.distance(location.position); gap < least)
          std::tie(best, least) = std::pair(unit, gap);
      }
    return best;
  }


  template struct Simplex<2>;
  template struct Simplex<3>;
  template struct SimplexMesh<2>;
  template struct SimplexMesh<3>;
} // namespace dealpw::internal::polynomials
