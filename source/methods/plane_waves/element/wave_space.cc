// SPDX-License-Identifier: LGPL-2.1-or-later


#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <mutex>

#include "algebra/blas.h"
#include "base/text.h"
#include "methods/plane_waves/element/wave_space.h"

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

    /**
     * The first term of the series of J_l(r) in 2D, and of j_l(r) in 3D. A
     * combination of raw waves that gives the mode of degree l cancels down to
     * this size.
     */
    double
    bessel_size(const unsigned int dimension,
                const unsigned int degree,
                const double r)
    {
      double size = 1;
      for (unsigned int l = 1; l <= degree; ++l)
        size *= r / (2 * l + dimension - 2);
      return size;
    }
  } // namespace


  template <int dim>
  std::array<Complex, dim>
  CellWaves<dim>::rates() const
  {
    std::array<Complex, dim> result = stretch;
    for (Complex &rate : result)
      rate *= material.wave_number;
    return result;
  }


  template <int dim>
  std::vector<Phase<dim>>
  CellWaves<dim>::phases_at(const std::vector<Point<dim>> &points) const
  {
    const std::array<Complex, dim> rates = this->rates();
    std::vector<Phase<dim>> phases(points.size());
    for (std::size_t k = 0; k < points.size(); ++k)
      for (unsigned int a = 0; a < dim; ++a)
        phases[k][a] = rates[a] * (points[k][a] - center[a]);
    return phases;
  }


  template <int dim>
  Matrix
  CellWaves<dim>::sum(const std::vector<Point<dim>> &points,
                      const ConstView &coefficients,
                      const bool with_gradient) const
  {
    const Matrix of_family = copy_of(coefficients);
    basis->apply_inverse_factor(Op::adjoint, of_family);
    Matrix result(points.size(), with_gradient ? 1 + dim : 1);
    basis->family->sum(phases_at(points), of_family, result);
    scale(material.wave_number, result.column_range(1, result.columns - 1));
    return result;
  }


  template <int dim>
  void
  CellWaves<dim>::moments(const std::vector<Point<dim>> &points,
                          const View &weights,
                          const View &result) const
  {
    // The rounding in a table of ψ averages out over the points.
    if (basis->is_thin)
      {
        const ShapeTables<dim> tables =
          evaluate(points, weights.columns > 1 ? 1 : 0);
        for (std::size_t t = 0; t < weights.columns; ++t)
          multiply(1,
                   t == 0 ? tables.values : tables.gradients[t - 1],
                   Op::adjoint,
                   weights.column_range(t, 1),
                   t == 0 ? 0 : 1,
                   result);
        return;
      }
    scale(std::conj(material.wave_number),
          weights.column_range(1, weights.columns - 1));
    basis->family->moments(phases_at(points), weights, result);
    basis->apply_inverse_factor(Op::plain, result);
  }


  template <int dim>
  ShapeTables<dim>
  CellWaves<dim>::evaluate(const std::vector<Point<dim>> &points,
                           const unsigned int n_derivatives) const
  {
    const std::array<Complex, dim> rates = this->rates();
    const WaveFamily<dim> &family = *basis->family;
    const std::size_t n = points.size();
    const std::array<std::size_t, 3> n_tables{
      {1, 1 + dim, (dim + 1) * (dim + 2) / 2}};
    ShapeTables<dim> tables;
    tables.storage = Matrix(n * n_tables[n_derivatives], basis->size);

    std::size_t n_filled = 0;
    const auto shapes = [&](const ConstView &modes, const Complex factor) {
      const View table = tables.storage.row_range(n * n_filled++, n);
      family.combine(modes, table);
      if (factor != 1.)
        scale(factor, table);
      return table;
    };

    const Matrix modes = family.modes(phases_at(points), n_derivatives);
    tables.values = shapes(modes, 1);
    for (unsigned int a = 0; a < dim && n_derivatives > 0; ++a)
      {
        const Matrix first = family.derivative(modes, a);
        tables.gradients[a] = shapes(first, rates[a]);
        for (unsigned int b = 0; b <= a && n_derivatives > 1; ++b)
          tables.hessians[a][b] =
            shapes(family.derivative(first, b), rates[a] * rates[b]);
      }
    const auto is_real = [](const Complex &z) { return z.imag() == 0; };
    basis->orthonormalize(tables.storage,
                          std::all_of(rates.begin(), rates.end(), is_real));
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
                            const Medium<dim> &medium,
                            const bool is_symmetric)
    : medium(medium)
    , is_symmetric(is_symmetric)
    , degree(dim == 2 ? n_directions / 2 :
                        spherical_degree(std::max(n_directions, 1U)))
  {
    if (n_directions <= dim || n_directions > most_directions)
      refuse("The number of directions is ",
             n_directions,
             ", but must be from ",
             dim + 1,
             " to ",
             most_directions,
             '.');

    if (is_symmetric)
      make_symmetric_families(n_directions);
    else if constexpr (dim == 2)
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
  void
  WaveSpace<dim>::make_symmetric_families(const unsigned int n_directions)
  {
    if (!is_symmetric_count(dim, n_directions))
      throw Error("There is no symmetric set of " +
                  std::to_string(n_directions) + " directions. Take " +
                  (dim == 2 ? "a multiple of 4." :
                              "the square of an odd number less one, such as "
                              "48, 80, 120, 168 or 224."));

    const std::vector<Direction> positive =
      positive_directions(dim, n_directions);
    for (unsigned int signs = 0; signs < 1U << dim; ++signs)
      for (const Direction &given : positive)
        {
          Tensor<1, dim> &direction = directions.emplace_back();
          for (unsigned int a = 0; a < dim; ++a)
            direction[a] = (signs >> a & 1) == 0 ? given[a] : -given[a];
        }

    const SerialBlas serial_blas;
    raw_waves = make_product_waves<dim>(positive);
    if constexpr (dim == 2)
      series = make_symmetric_circular_waves(n_directions);
    else
      series = make_symmetric_spherical_waves(n_directions);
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

    const double rounding = 8 * std::numeric_limits<double>::epsilon() *
                            (waves.center.norm() + waves.longest_side);
    for (const Point<dim> &vertex : vertices)
      for (unsigned int a = 0; a < dim; ++a)
        waves.is_box &=
          std::abs(std::abs(vertex[a] - waves.center[a]) -
                   std::abs(vertices[0][a] - waves.center[a])) <= rounding;

    const double modulus = std::abs(waves.material.wave_number);
    const double phase_change = waves.phase_rate() * waves.longest_side;
    if (!(shortest_side > 1e-9 * waves.longest_side &&
          phase_change < most_phase_change))
      refuse("The cell at (",
             waves.center,
             ") has sides from ",
             shortest_side,
             " to ",
             waves.longest_side,
             " and spans ",
             phase_change / (2 * numbers::PI),
             " wavelengths. It is degenerate or far too large: check the mesh, "
             "and the units of the frequency and the speed.");

    if (medium.bodies())
      add_bodies(cell, waves);
    if (waves.cut != nullptr)
      return waves;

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
    RoundedShape<dim> shape;
    for (auto &vertex : shape.vertices)
      for (unsigned int a = 0; a < dim; ++a)
        vertex[a] = step * static_cast<double>(*next++);
    for (Complex &factor : shape.factors)
      {
        factor =
          Complex(static_cast<double>(next[0]), static_cast<double>(next[1])) /
          steps_per_side;
        next += 2;
      }
    const double reach = shape.radius() * shape.largest_factor();
    shape.n_gauss_points = n_gauss_points(2 * reach);

    const auto [family, kind] = family_for(shape);
    return {*family, kind, directions.size(), shape};
  }


  template <int dim>
  std::pair<const WaveFamily<dim> *, typename WaveBasis<dim>::Kind>
  WaveSpace<dim>::family_for(const RoundedShape<dim> &shape) const
  {
    using Kind = typename WaveBasis<dim>::Kind;
    if (standing_waves && shape.is_real())
      return {standing_waves.get(), Kind::standing};
    const double reach = shape.radius() * shape.largest_factor();

    // Use the raw waves if the series is out of its range, or if they lose at
    // most four digits to cancellation. The symmetric ones are so much faster
    // than their series that they may lose six.
    const bool is_large =
      raw_waves &&
      (reach > degree + 4 ||
       bessel_size(dim, degree, std::sqrt(dim) * shape.inner_radius()) >
         (is_symmetric ? 1e-6 : 1e-4));
    return {(is_large ? raw_waves : series).get(),
            is_symmetric ? Kind::symmetric : Kind::general};
  }


  template struct CellWaves<2>;
  template struct CellWaves<3>;
  template class WaveSpace<2>;
  template class WaveSpace<3>;
} // namespace dealpw::internal
