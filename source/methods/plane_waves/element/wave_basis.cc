// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/geometry_info.h>
#include <deal.II/base/quadrature_lib.h>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "base/text.h"
#include "methods/plane_waves/element/wave_basis.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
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


    /** For a box, the points without negative coordinates. They give the
     * integrals of products within a class. */
    template <int dim>
    BoundarySamples<dim>
    sample_orthant(const RoundedShape<dim> &shape)
    {
      const auto all = sample_boundary<dim>(shape.vertices,
                                            (shape.n_gauss_points + 1) / 2 * 2);
      BoundarySamples<dim> kept;
      for (std::size_t k = 0; k < all.points.size(); ++k)
        {
          bool is_positive = true;
          for (unsigned int a = 0; a < dim; ++a)
            is_positive = is_positive && all.points[k][a] > 0;
          if (!is_positive)
            continue;
          kept.points.push_back(all.points[k]);
          kept.normals.push_back(all.normals[k]);
          kept.weights.push_back(all.weights[k] * (1 << dim));
        }
      return kept;
    }


    template <int dim>
    BoundarySamples<dim>
    sample_shape(const RoundedShape<dim> &shape, const bool by_class)
    {
      return by_class ?
               sample_orthant(shape) :
               sample_boundary<dim>(shape.vertices, shape.n_gauss_points);
    }


    /**
     * The rows are √w u and √w ∂u/∂n at the points, for the weights w. So
     * tracesᴴ traces is the Gram matrix for the mean of |u|² + |∂u/∂n|².
     */
    template <int dim>
    Matrix
    traces_of(const WaveFamily<dim> &family,
              const std::size_t size,
              const RoundedShape<dim> &shape,
              const BoundarySamples<dim> &samples)
    {
      const std::size_t n = samples.points.size();
      std::vector<Phase<dim>> phases(n);
      for (std::size_t k = 0; k < n; ++k)
        for (unsigned int a = 0; a < dim; ++a)
          phases[k][a] = shape.factors[a] * samples.points[k][a];

      const Matrix modes = family.modes(phases, 1);
      Matrix traces = zeros(2 * n, size);
      family.combine(modes, traces.row_range(0, n));
      const Matrix derivative(n, traces.columns);
      for (unsigned int a = 0; a < dim; ++a)
        {
          family.combine(family.derivative(modes, a), derivative);
          for (std::size_t j = 0; j < traces.columns; ++j)
            for (std::size_t k = 0; k < n; ++k)
              traces(n + k, j) += samples.normals[k][a] * derivative(k, j);
        }
      for (std::size_t j = 0; j < size; ++j)
        for (std::size_t k = 0; k < n; ++k)
          {
            const double root = std::sqrt(samples.weights[k]);
            traces(k, j) *= root;
            traces(n + k, j) *= root;
          }
      return traces;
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
          refuse("A cell with a radius of ",
                 radius / (2 * numbers::PI),
                 " wavelengths cannot carry ",
                 traces.columns,
                 " directions in double precision. Use fewer directions, or "
                 "less absorption.");
      return factor;
    }
  } // namespace


  template <int dim>
  double
  RoundedShape<dim>::radius() const
  {
    double result = 0;
    for (const auto &vertex : vertices)
      result = std::max(result, vertex.norm());
    return result;
  }


  template <int dim>
  double
  RoundedShape<dim>::inner_radius() const
  {
    double result = radius();
    for (const auto &point :
         sample_boundary<dim>(vertices, n_gauss_points).points)
      result = std::min(result, point.norm());
    return result;
  }


  template <int dim>
  double
  RoundedShape<dim>::largest_factor() const
  {
    double result = 0;
    for (const Complex &factor : factors)
      result = std::max(result, std::abs(factor));
    return result;
  }


  template <int dim>
  bool
  RoundedShape<dim>::is_real() const
  {
    return std::all_of(factors.begin(), factors.end(), [](const Complex &z) {
      return z.imag() == 0;
    });
  }


  template <int dim>
  bool
  RoundedShape<dim>::is_box() const
  {
    for (const auto &vertex : vertices)
      for (unsigned int a = 0; a < dim; ++a)
        if (std::abs(vertex[a]) != std::abs(vertices[0][a]))
          return false;
    return true;
  }


  template <int dim>
  WaveBasis<dim>::WaveBasis(const WaveFamily<dim> &family,
                            const Kind kind,
                            const std::size_t size,
                            const RoundedShape<dim> &shape,
                            const BoundarySamples<dim> *const fluid)
    : family(&family)
    , size(size)
    , shape(shape)
  {
    const bool is_symmetric = kind == Kind::symmetric;
    const bool is_cut = fluid != nullptr;
    const bool by_class = !is_cut && is_symmetric && shape.is_box();
    const Matrix traces = traces_of(
      family, size, shape, is_cut ? *fluid : sample_shape(shape, by_class));
    // Rounding errors of ψ grow as one over the damping. Stored solution
    // vectors depend on these numbers.
    const double damping = is_cut ? 1e-8 : is_symmetric ? 1e-10 : 0;
    const std::size_t width = by_class ? size >> dim : size;
    for (std::size_t first = 0; first < size; first += width)
      if (kind != Kind::general && shape.is_real())
        add_class<double>(real_part_of(traces.column_range(first, width)),
                          damping);
      else
        add_class<Complex>(traces.column_range(first, width), damping);

    is_thin = dim == 2 && !is_cut && !penalties.empty() &&
              shape.inner_radius() < 0.1 * shape.radius();
    if (kind == Kind::standing && !is_cut)
      rotation = std::make_shared<PairRotation>(
        rotation_to_circular_waves(std::get<RealMatrix>(inverse_factors[0])));
    for (const AnyMatrix &factor : inverse_factors)
      std::visit([](const auto &lower) { invert_triangular(lower); }, factor);
  }


  template <int dim>
  template <typename Entry>
  void
  WaveBasis<dim>::add_class(const MatrixView<Entry> &traces,
                            const double damping)
  {
    if (damping == 0)
      {
        inverse_factors.emplace_back(
          checked_gram_factor(traces, shape.radius()));
        return;
      }


    const std::size_t n = traces.columns;
    const Dense<Entry> diagonal = zeros<Entry>(n, n);
    for (std::size_t j = 0; j < n; ++j)
      diagonal(j, j) = damping * std::sqrt(real_dot(traces.column_range(j, 1),
                                                    traces.column_range(j, 1)));
    const Dense<Entry> stacked(traces.rows + n, n);
    copy(traces, stacked.row_range(0, traces.rows));
    copy(diagonal, stacked.row_range(traces.rows, n));
    Dense<Entry> factor = checked_gram_factor<Entry>(stacked, shape.radius());

    triangular_solve(Side::right, factor, Op::adjoint, diagonal);
    if (real_dot(diagonal, diagonal) > 0.01)
      {
        Dense<Entry> penalty(n, n);
        multiply(1, diagonal, Op::adjoint, diagonal, 0, penalty);
        penalties.emplace_back(n * inverse_factors.size(), std::move(penalty));
      }
    inverse_factors.emplace_back(std::move(factor));
  }


  template <int dim>
  void
  WaveBasis<dim>::orthonormalize(const View &table,
                                 const bool is_real_table) const
  {
    const std::size_t width = size / n_classes();
    for (std::size_t c = 0; c < n_classes(); ++c)
      {
        const View own = table.column_range(c * width, width);
        const auto *const real_factor =
          std::get_if<RealMatrix>(&inverse_factors[c]);
        if (real_factor == nullptr)
          triangular_multiply(Side::right,
                              std::get<Matrix>(inverse_factors[c]),
                              Op::adjoint,
                              own);
        else if (is_real_table)
          {
            // L⁻ᴴ would magnify the rounding errors in the imaginary parts.
            const RealMatrix real = real_part_of(own);
            triangular_multiply(Side::right, *real_factor, Op::adjoint, real);
            convert(1, real, own);
          }
        else
          triangular_multiply(Side::right,
                              *real_factor,
                              Op::adjoint,
                              parts_of(own));
      }
  }


  template <int dim>
  void
  WaveBasis<dim>::apply_inverse_factor(const Op op, const View &x) const
  {
    // For one vector, this loop is faster than the triangular product of BLAS.
    const std::size_t width = size / n_classes();
    for (std::size_t c = 0; c < n_classes(); ++c)
      std::visit(
        [&, own = x.data + c * width](const auto &lower) {
          if (op == Op::adjoint)
            for (std::size_t j = 0; j < width; ++j)
              {
                Complex sum = 0;
                for (std::size_t i = j; i < width; ++i)
                  sum += conjugate(lower(i, j)) * own[i];
                own[j] = sum;
              }
          else
            for (std::size_t j = width; j-- > 0;)
              {
                const Complex value = std::exchange(own[j], 0);
                for (std::size_t i = j; i < width; ++i)
                  own[i] += lower(i, j) * value;
              }
        },
        inverse_factors[c]);
  }


  template <int dim>
  template <typename Entry>
  void
  WaveBasis<dim>::add_penalty(const double weight,
                              const MatrixView<Entry> &matrix) const
  {
    for (const auto &[first, penalty] : penalties)
      {
        const ViewWithEntry<Entry> entries(penalty);
        add(weight, entries, matrix.square(first, entries.rows));
      }
  }


  template <int dim>
  Matrix
  WaveBasis<dim>::projection_of(const WaveBasis<dim> &other) const
  {
    const std::size_t n = std::min(n_classes(), other.n_classes());
    const auto shapes_of = [&](const WaveBasis<dim> &basis) {
      Matrix traces =
        traces_of(*basis.family, basis.size, shape, sample_shape(shape, n > 1));
      basis.orthonormalize(traces, shape.is_real());
      return traces;
    };
    const Matrix rows = shapes_of(*this);
    const Matrix columns = shapes_of(other);

    Matrix result = zeros(size, other.size);
    const std::size_t height = size / n;
    const std::size_t width = other.size / n;
    for (std::size_t c = 0; c < n; ++c)
      multiply(1,
               rows.column_range(c * height, height),
               Op::adjoint,
               columns.column_range(c * width, width),
               0,
               result.block(c * height, c * width, height, width));
    return result;
  }


  template struct RoundedShape<2>;
  template class WaveBasis<2>;
  template void
  WaveBasis<2>::add_penalty(double, const MatrixView<double> &) const;
  template void
  WaveBasis<2>::add_penalty(double, const View &) const;
  template struct RoundedShape<3>;
  template class WaveBasis<3>;
  template void
  WaveBasis<3>::add_penalty(double, const MatrixView<double> &) const;
  template void
  WaveBasis<3>::add_penalty(double, const View &) const;
} // namespace dealpw::internal
