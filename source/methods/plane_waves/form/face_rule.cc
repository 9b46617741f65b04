// SPDX-License-Identifier: LGPL-2.1-or-later


#include "algebra/blas.h"
#include "methods/plane_waves/form/face_rule.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <typename Entry, int dim>
    SharedHermitian
    gram_matrix(const FaceRule<dim> &rule,
                const ConstViewOf<Entry> &columns,
                const unsigned int mirrored_axes)
    {
      const auto lower = zeros<Entry>(columns.columns, columns.columns);
      const std::size_t p = columns.columns / rule.sides.size();
      const std::size_t q = p >> dim;
      if (mirrored_axes == 0)
        rank_update(1, columns, Op::adjoint, 1, lower);
      else
        for (std::size_t j = 0; j < columns.columns / q; ++j)
          for (std::size_t i = j; i < columns.columns / q; ++i)
            if (((i ^ j) & mirrored_axes) == 0)
              multiply(1,
                       columns.column_range(i * q, q),
                       Op::adjoint,
                       columns.column_range(j * q, q),
                       1,
                       lower.block(i * q, j * q, q, q));

      double weight = 0;
      for (const double root : rule.root_weights)
        weight += std::pow(root * rule.residuals.root_alpha, 2);
      for (std::size_t side = 0; side < rule.sides.size(); ++side)
        rule.sides[side]->basis->add_penalty(weight, lower.square(side * p, p));
      return std::make_shared<HermitianMatrix>(lower);
    }
  } // namespace


  template <int dim>
  FaceRule<dim>::FaceRule(const Form<dim> &form,
                          const Face<dim> &face,
                          FacePoints<dim> rule)
    : FacePoints<dim>(std::move(rule))
    , residuals(form.residuals(face))
  {
    for (unsigned int side = 0; side < face.n_cells; ++side)
      sides.push_back(&form.waves(face.cells[side]));
  }


  template <int dim>
  void
  FaceRule<dim>::add_product(const double factor,
                             const unsigned int side,
                             const ConstView &x,
                             const View &rows) const
  {
    const Matrix field = sides[side]->sum(this->points, x, true);
    for (std::size_t q = 0; q < field.rows; ++q)
      {
        WaveSample<dim> wave{field(q, 0), {}};
        for (unsigned int a = 0; a < dim; ++a)
          wave.gradient[a] = field(q, 1 + a);
        add_sample(factor, side, q, wave, rows.data);
      }
  }


  template <int dim>
  void
  FaceRule<dim>::apply_adjoint(const ConstView &rows, const View &x) const
  {
    const std::size_t n = this->points.size();
    const std::size_t p = x.rows / sides.size();
    for (unsigned int side = 0; side < sides.size(); ++side)
      {
        const Matrix weights = zeros(n, 1 + dim);
        for (unsigned int r = 0; r < residuals.count; ++r)
          for (std::size_t q = 0; q < n; ++q)
            {
              const Complex entry = this->root_weights[q] * rows(r * n + q, 0);
              weights(q, 0) += std::conj(residuals.value[r][side]) * entry;
              for (unsigned int a = 0; a < dim; ++a)
                weights(q, 1 + a) += std::conj(residuals.flux[r][side]) *
                                     this->normals[q][a] * entry;
            }
        sides[side]->moments(this->points, weights, x.row_range(side * p, p));
      }
  }


  template <int dim>
  Matrix
  FaceRule<dim>::matrix() const
  {
    const std::size_t p = sides[0]->basis->size;
    Matrix result = zeros(n_rows(), sides.size() * p);
    for (unsigned int side = 0; side < sides.size(); ++side)
      {
        const ShapeTables<dim> tables = sides[side]->evaluate(this->points, 1);
        std::array<Complex, dim> inverse_stretch = sides[side]->stretch;
        for (Complex &factor : inverse_stretch)
          factor = 1. / factor;
        for (std::size_t j = 0; j < p; ++j)
          for (std::size_t q = 0; q < this->points.size(); ++q)
            {
              WaveSample<dim> wave{tables.values(q, j), {}};
              for (unsigned int a = 0; a < dim; ++a)
                wave.gradient[a] =
                  inverse_stretch[a] * tables.gradients[a](q, j);
              add_sample(1, side, q, wave, result.column(side * p + j));
            }
      }
    return result;
  }


  template <int dim>
  SharedHermitian
  FaceRule<dim>::normal_matrix(const unsigned int mirrored_axes) const
  {
    const Matrix b = matrix();
    return is_nearly_real(b) ?
             gram_matrix<double>(*this, real_part_of(b), mirrored_axes) :
             gram_matrix<Complex>(*this, b, mirrored_axes);
  }


  template struct FaceRule<2>;
  template struct FaceRule<3>;
} // namespace dealpw::internal
