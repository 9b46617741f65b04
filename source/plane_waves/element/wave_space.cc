// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <mutex>
#include <sstream>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "plane_waves/element/wave_space.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * The shape of a cell is rounded to about this many steps along its
     * shortest side. With a power of two, the vertices of regular meshes would
     * lie halfway between steps, and equal cells could round differently.
     */
    constexpr double steps_per_side = 256.7;

    constexpr unsigned int most_directions = 1024;

    /** Beyond this κh, no allowed number of directions resolves a cell. */
    constexpr double most_phase_change = 1000;

    /** Quadrature points on a cell's boundary, in ξ. The weights sum to 1. */
    template <int dim>
    struct BoundarySamples
    {
      std::vector<Tensor<1, dim>> points;
      std::vector<Tensor<1, dim>> normals;
      std::vector<double> weights;
    };


    template <int dim>
    BoundarySamples<dim>
    sample_boundary(const std::array<Tensor<1, dim>, (1 << dim)> &vertices,
                    const unsigned int n_points)
    {
      using Face = GeometryInfo<dim - 1>;
      const QGauss<dim - 1> quadrature(n_points);
      BoundarySamples<dim> samples;
      double measure = 0;
      for (const unsigned int face : GeometryInfo<dim>::face_indices())
        for (unsigned int q = 0; q < quadrature.size(); ++q)
          {
            Tensor<1, dim> point;
            std::array<Tensor<1, dim>, dim - 1> tangents;
            for (const unsigned int v : Face::vertex_indices())
              {
                const auto &vertex =
                  vertices[GeometryInfo<dim>::face_to_cell_vertices(face, v)];
                point += Face::d_linear_shape_function(quadrature.point(q), v) *
                         vertex;
                for (unsigned int t = 0; t < dim - 1; ++t)
                  tangents[t] +=
                    Face::d_linear_shape_function_gradient(quadrature.point(q),
                                                           v)[t] *
                    vertex;
              }
            Tensor<1, dim> normal;
            if constexpr (dim == 2)
              normal = cross_product_2d(tangents[0]);
            else
              normal = cross_product_3d(tangents[0], tangents[1]);
            samples.points.push_back(point);
            samples.normals.push_back(normal / normal.norm());
            measure += samples.weights.emplace_back(quadrature.weight(q) *
                                                    normal.norm());
          }
      for (double &weight : samples.weights)
        weight /= measure;
      return samples;
    }


    /**
     * j_l(r) ≈ rˡ/(2l + 1)!! for small r. A combination of raw waves that gives
     * the mode of degree l cancels down to this size.
     */
    double
    spherical_bessel_size(const unsigned int degree, const double r)
    {
      double size = 1;
      for (unsigned int l = 1; l <= degree; ++l)
        size *= r / (2 * l + 1);
      return size;
    }


    template <int dim>
    bool
    are_real(const std::array<Complex, dim> &numbers)
    {
      return std::all_of(numbers.begin(), numbers.end(), [](const Complex &z) {
        return z.imag() == 0;
      });
    }


    /** L in LLᴴ = tracesᴴ traces, for a cell of this radius in ξ. */
    template <typename Entry>
    Dense<Entry>
    checked_gram_factor(const MatrixView<Entry> &traces, const double radius)
    {
      Dense<Entry> factor = gram_factor(traces);
      for (std::size_t j = 0; j < traces.columns; ++j)
        if (const double size = std::real(factor(j, j));
            !(size > 1e-140 && size < 1e140))
          throw Error(
            "A cell with a radius of " +
            std::to_string(radius / (2 * numbers::PI)) +
            " wavelengths cannot carry " + std::to_string(traces.columns) +
            " directions in double precision. Use fewer directions, or "
            "less absorption.");
      return factor;
    }
  } // namespace


  template <int dim>
  ShapeTables<dim>
  CellWaves<dim>::evaluate(const std::vector<Point<dim>> &points,
                           const unsigned int n_derivatives) const
  {
    std::array<Complex, dim> rates = stretch;
    for (Complex &rate : rates)
      rate *= material.wave_number;
    std::vector<Phase<dim>> phases(points.size());
    for (std::size_t k = 0; k < points.size(); ++k)
      for (unsigned int a = 0; a < dim; ++a)
        phases[k][a] = rates[a] * (points[k][a] - center[a]);

    const WaveFamily<dim> &family = *basis->family;
    const std::size_t n = points.size();
    const std::array<std::size_t, 3> n_tables{
      {1, 1 + dim, (dim + 1) * (dim + 2) / 2}};
    ShapeTables<dim> tables;
    tables.storage =
      Matrix(n * n_tables[n_derivatives],
             std::visit([](const auto &factor) { return factor.rows; },
                        basis->inverse_factor));
    std::size_t n_filled = 0;
    const auto shapes = [&](const ConstView &modes, const Complex factor) {
      const View table = tables.storage.row_range(n * n_filled++, n);
      family.combine(modes, table);
      if (factor != 1.)
        scale(factor, table);
      return table;
    };

    const Matrix modes = family.modes(phases, n_derivatives);
    tables.values = shapes(modes, 1);
    for (unsigned int a = 0; a < dim && n_derivatives > 0; ++a)
      {
        const Matrix first = family.derivative(modes, a);
        tables.gradients[a] = shapes(first, rates[a]);
        for (unsigned int b = 0; b <= a && n_derivatives > 1; ++b)
          tables.hessians[a][b] =
            shapes(family.derivative(first, b), rates[a] * rates[b]);
      }
    if (!is_real(basis->inverse_factor))
      triangular_multiply(Side::right,
                          std::get<Matrix>(basis->inverse_factor),
                          Op::adjoint,
                          tables.storage);
    else if (const auto &factor = std::get<RealMatrix>(basis->inverse_factor);
             are_real<dim>(rates))
      {
        // L⁻ᴴ would magnify the rounding errors in the imaginary parts.
        const RealMatrix real = real_part_of(tables.storage);
        triangular_multiply(Side::right, factor, Op::adjoint, real);
        convert(1, real, tables.storage);
      }
    else
      triangular_multiply(Side::right,
                          factor,
                          Op::adjoint,
                          parts_of(tables.storage));
    return tables;
  }


  template <int dim>
  double
  CellWaves<dim>::phase_rate() const
  {
    double largest = 0;
    for (const Complex &factor : stretch)
      largest = std::max(largest, std::norm(factor));
    return std::sqrt(largest * std::norm(material.wave_number));
  }


  template <int dim>
  WaveSpace<dim>::WaveSpace(const unsigned int n_directions,
                            const Medium<dim> &medium)
    : medium(medium)
    , degree(dim == 2 ? n_directions / 2 :
                        spherical_degree(std::max(n_directions, 1U)))
  {
    if (n_directions <= dim || n_directions > most_directions)
      throw Error("The number of directions is " +
                  std::to_string(n_directions) + ", but must be from " +
                  std::to_string(dim + 1) + " to " +
                  std::to_string(most_directions) + ".");

    if constexpr (dim == 2)
      {
        for (unsigned int j = 0; j < n_directions; ++j)
          {
            const double angle = 2 * numbers::PI * j / n_directions;
            directions.push_back(Point<2>(std::cos(angle), std::sin(angle)));
          }
        series = make_circular_waves(n_directions);
        if (n_directions % 2 == 0)
          standing_waves = make_standing_waves(n_directions);
      }
    else
      {
        const SerialBlas serial_blas;
        const std::vector<Direction> spread = spread_on_sphere(n_directions);
        for (const auto &[x, y, z] : spread)
          directions.push_back(Point<3>(x, y, z));
        series = make_spherical_waves(spread);
        raw_waves = make_raw_waves(spread);
      }
  }


  template <int dim>
  bool
  WaveSpace<dim>::has_standing_waves() const
  {
    return standing_waves != nullptr;
  }


  template <int dim>
  unsigned int
  WaveSpace<dim>::n_gauss_points(const double phase_change) const
  {
    const double for_waves = 0.6 * phase_change + (dim == 2 ? 6.97 : 3.97);
    return std::max(degree + 2, static_cast<unsigned int>(for_waves));
  }


  template <int dim>
  CellWaves<dim>
  WaveSpace<dim>::on_cell(const typename Medium<dim>::Cell &cell) const
  {
    if (cell->n_vertices() != (1 << dim))
      throw Error("FE_PlaneWave needs a mesh of quadrilaterals or hexahedra.");

    CellWaves<dim> waves{
      medium.material(cell), medium.stretch(cell), {}, 0, nullptr};
    std::array<Point<dim>, (1 << dim)> vertices;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      waves.center += (vertices[v] = cell->vertex(v)) / (1 << dim);
    double shortest_side = std::numeric_limits<double>::max();
    for (unsigned int v = 0; v < vertices.size(); ++v)
      for (unsigned int bit = 1; bit <= v; bit *= 2)
        if ((v & bit) != 0)
          {
            const double length = vertices[v].distance(vertices[v - bit]);
            shortest_side = std::min(shortest_side, length);
            waves.longest_side = std::max(waves.longest_side, length);
          }

    const double modulus = std::abs(waves.material.wave_number);
    const double phase_change = waves.phase_rate() * waves.longest_side;
    if (!(shortest_side > 1e-9 * waves.longest_side &&
          phase_change < most_phase_change))
      {
        std::ostringstream message;
        message << "The cell at (" << waves.center << ") has sides from "
                << shortest_side << " to " << waves.longest_side
                << " and spans " << phase_change / (2 * numbers::PI)
                << " wavelengths. It is degenerate or far too large: check the "
                   "mesh, and the "
                   "units of the frequency and the speed.";
        throw Error(message.str());
      }

    // Round the shape in ξ. Cells with the same key share one basis.
    ShapeKey key;
    auto next = key.begin();
    *next++ = std::ilogb(modulus * shortest_side / steps_per_side);
    const double per_step =
      std::ldexp(modulus * steps_per_side / 256, static_cast<int>(-key[0]));
    for (const Point<dim> &vertex : vertices)
      for (unsigned int a = 0; a < dim; ++a)
        *next++ = std::llround((vertex[a] - waves.center[a]) * per_step);
    for (const Complex &factor : waves.stretch)
      {
        const Complex phase =
          factor * waves.material.wave_number * (steps_per_side / modulus);
        *next++ = std::llround(phase.real());
        *next++ = std::llround(phase.imag());
      }

    {
      const std::shared_lock lock(mutex);
      if (const auto entry = bases.find(key); entry != bases.end())
        waves.basis = &entry->second;
    }
    if (waves.basis == nullptr)
      {
        WaveBasis<dim> basis = make_basis(key);
        const std::lock_guard lock(mutex);
        waves.basis = &bases.emplace(key, std::move(basis)).first->second;
      }
    return waves;
  }


  template <int dim>
  WaveBasis<dim>
  WaveSpace<dim>::make_basis(const ShapeKey &key) const
  {
    const SerialBlas serial_blas; // Threads would change the rounding.
    auto next = key.begin();
    const double step =
      std::ldexp(256 / steps_per_side, static_cast<int>(*next++));
    std::array<Tensor<1, dim>, (1 << dim)> vertices;
    double radius = 0;
    for (auto &vertex : vertices)
      {
        for (unsigned int a = 0; a < dim; ++a)
          vertex[a] = step * static_cast<double>(*next++);
        radius = std::max(radius, vertex.norm());
      }
    std::array<Complex, dim> factors;
    double largest_factor = 0;
    for (Complex &factor : factors)
      {
        factor =
          Complex(static_cast<double>(next[0]), static_cast<double>(next[1])) /
          steps_per_side;
        largest_factor = std::max(largest_factor, std::abs(factor));
        next += 2;
      }

    const auto samples =
      sample_boundary<dim>(vertices,
                           n_gauss_points(2 * radius * largest_factor));
    const std::size_t n = samples.points.size();
    std::vector<Phase<dim>> phases(n);
    double inner_radius = radius;
    for (std::size_t k = 0; k < n; ++k)
      {
        inner_radius = std::min(inner_radius, samples.points[k].norm());
        for (unsigned int a = 0; a < dim; ++a)
          phases[k][a] = factors[a] * samples.points[k][a];
      }

    // In 3D, use the raw waves if the series is out of its range, or if they
    // lose at most four digits to cancellation.
    const bool is_large =
      radius * largest_factor > degree + 4 ||
      spherical_bessel_size(degree, std::sqrt(dim) * inner_radius) > 1e-4;
    const bool is_standing = standing_waves && are_real<dim>(factors);
    const WaveFamily<dim> &family = is_standing           ? *standing_waves :
                                    raw_waves && is_large ? *raw_waves :
                                                            *series;

    // The rows of `traces` are √w u and √w ∂u/∂n at the points, for the weights
    // w. So tracesᴴ traces is the Gram matrix for the mean of |u|² + |∂u/∂n|².
    const Matrix modes = family.modes(phases, 1);
    const Matrix traces = zeros(2 * n, directions.size());
    family.combine(modes, traces.row_range(0, n));
    const Matrix derivative(n, traces.columns);
    for (unsigned int a = 0; a < dim; ++a)
      {
        family.combine(family.derivative(modes, a), derivative);
        for (std::size_t j = 0; j < traces.columns; ++j)
          for (std::size_t k = 0; k < n; ++k)
            traces(n + k, j) += samples.normals[k][a] * derivative(k, j);
      }
    for (std::size_t k = 0; k < 2 * n; ++k)
      scale(std::sqrt(samples.weights[k % n]), traces.row_range(k, 1));

    WaveBasis<dim> basis{&family, {}, {}};
    if (is_standing)
      {
        RealMatrix factor = checked_gram_factor(real_part_of(traces), radius);
        basis.rotation =
          std::make_shared<PairRotation>(rotation_to_circular_waves(factor));
        basis.inverse_factor = std::move(factor);
      }
    else
      basis.inverse_factor = checked_gram_factor(traces, radius);
    std::visit([](const auto &factor) { invert_triangular(factor); },
               basis.inverse_factor);
    return basis;
  }


  template struct CellWaves<2>;
  template struct CellWaves<3>;
  template class WaveSpace<2>;
  template class WaveSpace<3>;
} // namespace dealpw::internal
