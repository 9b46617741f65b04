// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <bitset>
#include <cmath>

#include "algebra/blas.h"
#include "methods/polynomials/shapes.h"

namespace dealpw::internal::polynomials
{
  namespace
  {
    /** A value with its derivatives along the three edges. */
    struct Jet
    {
      std::array<double, 4> entries{};
    };

    Jet
    operator+(Jet a, const Jet &b)
    {
      for (unsigned int i = 0; i < 4; ++i)
        a.entries[i] += b.entries[i];
      return a;
    }

    Jet
    operator*(const double factor, Jet a)
    {
      for (double &entry : a.entries)
        entry *= factor;
      return a;
    }

    Jet
    operator*(const Jet &a, const Jet &b)
    {
      Jet product = a.entries[0] * b + b.entries[0] * a;
      product.entries[0] /= 2;
      return product;
    }


    /**
     * Visit the shapes of a part, given the coordinates of its vertices. Each
     * vertex after the first multiplies by its coordinate and by a homogeneous
     * Jacobi polynomial, whose weight makes the products orthogonal. `visit`
     * gets the value, the degree, and a key that is unique within the part.
     */
    template <typename Number, typename Visitor>
    void
    visit_products(const Number *const next,
                   const unsigned int n_left,
                   const Number &sum_so_far,
                   const Number &product,
                   const std::array<unsigned int, 3> &degree_depth_key,
                   const unsigned int most,
                   const Visitor &visit)
    {
      const auto [degree, depth, key] = degree_depth_key;
      if (n_left == 0)
        return visit(product, degree, key);
      const Number x = *next + -1. * sum_so_far;
      const Number t = *next + sum_so_far;
      const Number t_squared = t * t;
      const double a = 2 * degree + depth;

      // The recurrence of the orthonormal polynomials for (1 - x)ᵃ (1 + x)².
      Number current =
        std::sqrt((a + 1) * (a + 2) * (a + 3) / 2) * (product * *next);
      Number previous{};
      double coupling = 0;
      for (unsigned int n = 0; degree + n + n_left <= most; ++n)
        {
          visit_products(next + 1,
                         n_left - 1,
                         t,
                         current,
                         {{degree + n + 1, depth + 1, 48 * key + n}},
                         most,
                         visit);
          const double c = 2 * n + a + 2;
          const Number raised =
            (x + (a * a - 4) / (c * (c + 2)) * t) * current +
            -coupling * (t_squared * previous);
          coupling = 2 / (c + 2) *
                     std::sqrt((n + 1) * (n + 1 + a) * (n + 3) * (n + 3 + a) /
                               ((c + 1) * (c + 3)));
          previous = std::exchange(current, 1 / coupling * raised);
        }
    }


    template <typename Number, typename Visitor>
    void
    visit_shapes(const unsigned int dimension,
                 const unsigned int degree,
                 const std::array<Number, 4> &point,
                 const Visitor &visit)
    {
      for (unsigned int part = 1; part < 2U << dimension; ++part)
        {
          std::array<Number, 4> own{};
          unsigned int count = 0;
          for (unsigned int v = 0; v <= dimension; ++v)
            if ((part >> v & 1) == 1)
              own[count++] = point[v];
          visit_products(&own[1],
                         count - 1,
                         own[0],
                         own[0],
                         {{1, 0, 0}},
                         degree,
                         [&](const Number &value,
                             const unsigned int own_degree,
                             const unsigned int key) {
                           visit(value, part, own_degree, key);
                         });
        }
    }


    struct Catalog
    {
      explicit Catalog(const unsigned int dimension)
      {
        std::vector<std::array<unsigned int, 3>> found;
        visit_shapes(dimension,
                     greatest_degree(dimension),
                     Barycentric(),
                     [&](double /*value*/, auto part, auto degree, auto key) {
                       found.push_back({{degree, part, key}});
                     });
        std::sort(found.begin(), found.end());
        std::array<unsigned int, 16> counts{};
        for (const auto &[degree, part, key] : found)
          {
            numbers[part].resize(
              std::max<std::size_t>(numbers[part].size(), key + 1));
            numbers[part][key] = shapes.size();
            shapes.push_back({part, degree, counts[part]++});
          }
      }

      std::vector<Shape> shapes;

      /** By part and key. */
      std::array<std::vector<unsigned int>, 16> numbers;
    };


    const Catalog &
    catalog_of(const unsigned int dimension)
    {
      static const std::array<Catalog, 3> all{
        {Catalog(1), Catalog(2), Catalog(3)}};
      return all[dimension - 1];
    }


    unsigned int
    binomial(const unsigned int n, const unsigned int k)
    {
      unsigned int result = n >= k ? 1 : 0;
      for (unsigned int i = 0; i < k && result > 0; ++i)
        result = result * (n - i) / (i + 1);
      return result;
    }
  } // namespace


  Rule::Rule(const unsigned int dimension, const unsigned int n)
    : points{{{1, 0, 0, 0}}}
    , weights{1}
  {
    const dealii::QGauss<1> line(n);
    for (unsigned int d = 1; d <= dimension; ++d)
      {
        const std::vector<Barycentric> base = std::exchange(points, {});
        const std::vector<double> base_weights = std::exchange(weights, {});
        for (unsigned int i = 0; i < n; ++i)
          for (std::size_t q = 0; q < base.size(); ++q)
            {
              const double rest = 1 - line.point(i)[0];
              for (double &coordinate : points.emplace_back(base[q]))
                coordinate *= rest;
              points.back()[d] = line.point(i)[0];
              weights.push_back(base_weights[q] * line.weight(i) *
                                std::pow(rest, d - 1));
            }
      }
  }


  unsigned int
  n_vertices_of(const unsigned int part)
  {
    return std::bitset<4>(part).count();
  }


  Barycentric
  embedded(const Barycentric &point, const unsigned int part)
  {
    Barycentric result{};
    for (unsigned int v = 0, own = 0; v < 4; ++v)
      if ((part >> v & 1) == 1)
        result[v] = point[own++];
    return result;
  }


  const std::vector<Shape> &
  shapes_of(const unsigned int dimension)
  {
    return catalog_of(dimension).shapes;
  }


  unsigned int
  n_shapes(const unsigned int dimension, const unsigned int degree)
  {
    return binomial(degree + dimension, dimension);
  }


  unsigned int
  n_shapes_of_part(const unsigned int n_vertices, const unsigned int degree)
  {
    return binomial(degree - 1, n_vertices - 1);
  }


  RealMatrix
  tabulate(const unsigned int dimension,
           const unsigned int degree,
           const std::vector<Barycentric> &points,
           const bool with_slopes)
  {
    assert(degree > 0 && degree <= greatest_degree(dimension));
    const auto &numbers = catalog_of(dimension).numbers;
    const std::size_t n = points.size();
    RealMatrix table(n * (with_slopes ? dimension + 1 : 1),
                     n_shapes(dimension, degree));
    for (std::size_t q = 0; q < n; ++q)
      if (with_slopes)
        {
          std::array<Jet, 4> point{{{{{points[q][0], -1, -1, -1}}}}};
          for (unsigned int v = 1; v < 4; ++v)
            std::tie(point[v].entries[0], point[v].entries[v]) =
              std::pair(points[q][v], 1.);
          visit_shapes(
            dimension,
            degree,
            point,
            [&](const Jet &jet, auto part, auto /*degree*/, auto key) {
              for (unsigned int a = 0; a <= dimension; ++a)
                table(a * n + q, numbers[part][key]) = jet.entries[a];
            });
        }
      else
        visit_shapes(dimension,
                     degree,
                     points[q],
                     [&](double value, auto part, auto /*degree*/, auto key) {
                       table(q, numbers[part][key]) = value;
                     });
    return table;
  }


  PartwiseFit::PartwiseFit(const unsigned int dimension,
                           const unsigned int degree)
    : dimension(dimension)
    , parts(2U << dimension)
  {
    for (unsigned int part = 1; part < parts.size(); ++part)
      {
        const Rule rule(n_vertices_of(part) - 1, degree + 2);
        for (const Barycentric &point : rule.points)
          parts[part].points.push_back(embedded(point, part));
        parts[part].weights = rule.weights;
        parts[part].shapes =
          tabulate(dimension, degree, parts[part].points, false);
      }
  }


  RealMatrix
  PartwiseFit::operator()(const unsigned int n_components,
                          const Sampler &sample) const
  {
    const std::vector<Shape> &shapes = shapes_of(dimension);
    RealMatrix fit = zeros<double>(parts[1].shapes.columns, n_components);

    // Each part comes after those that it contains.
    for (unsigned int part = 1; part < parts.size(); ++part)
      {
        const Part &own = parts[part];
        const RealMatrix so_far(own.points.size(), n_components);
        multiply<double>(1, own.shapes, Op::plain, fit, 0, so_far);
        const RealMatrix values = copy_of(so_far);
        if (!sample(part, own.points, values))
          continue;
        for (std::size_t s = 0; s < fit.rows; ++s)
          for (unsigned int c = 0; c < n_components && shapes[s].part == part;
               ++c)
            for (std::size_t q = 0; q < values.rows; ++q)
              fit(s, c) += own.weights[q] * own.shapes(q, s) *
                           (values(q, c) - so_far(q, c));
      }
    return fit;
  }
} // namespace dealpw::internal::polynomials
