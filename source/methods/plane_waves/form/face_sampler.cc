// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include "algebra/blas.h"
#include "methods/plane_waves/form/face_sampler.h"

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


    /** Inside a body, a term couples nothing. It sets the unknowns of a solid
     * cell to zero, and keeps those of a cut one definite. */
    template <int dim>
    SharedHermitian
    hidden_term(const Form<dim> &form, const Face<dim> &face)
    {
      const std::size_t p = form.cells.size;
      const double weight =
        std::pow(form.residuals(face).root_alpha, 2) *
        std::pow(form.waves(face.cells[0]).longest_side, dim - 1);
      const RealMatrix lower =
        zeros<double>(face.n_cells * p, face.n_cells * p);
      for (std::size_t i = 0; i < lower.rows; ++i)
        lower(i, i) =
          form.waves(face.cells[i / p]).is_solid ? weight : 1e-14 * weight;
      return std::make_shared<HermitianMatrix>(lower);
    }


    /** The bits of the axes whose reflection leaves a straight face and its
     * cells as they are, if their bases have classes. */
    template <int dim>
    unsigned int
    mirrored_axes_of(const Form<dim> &form, const Face<dim> &face)
    {
      for (unsigned int side = 0; side < face.n_cells; ++side)
        if (const CellWaves<dim> &waves = form.waves(face.cells[side]);
            !waves.is_box || waves.basis->n_classes() == 1)
          return 0;
      if (face.subface != numbers::invalid_unsigned_int)
        return 0;

      unsigned int axes = 0;
      for (unsigned int a = 0; a < dim; ++a)
        axes |= std::abs(outer_normal(face)[a]) < 0.5 ? 1U << a : 0;
      return axes;
    }


    /** Of a rule that is symmetric along some axes, one half along each. */
    template <int dim>
    FacePoints<dim>
    folded(const FacePoints<dim> &rule,
           const CellWaves<dim> &cell,
           const unsigned int axes,
           const double size)
    {
      FacePoints<dim> kept;
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        {
          double copies = 1;
          for (unsigned int a = 0; a < dim; ++a)
            if (const double offset = rule.points[q][a] - cell.center[a];
                (axes >> a & 1) == 1 && std::abs(offset) > 1e-4 * size)
              copies *= offset > 0 ? 2 : 0;
          if (copies == 0)
            continue;
          kept.points.push_back(rule.points[q]);
          kept.normals.push_back(rule.normals[q]);
          kept.root_weights.push_back(std::sqrt(copies) * rule.root_weights[q]);
        }
      return kept;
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
        for (unsigned int r = 0; r < residuals.count; ++r)
          rows(r * field.rows + q, 0) += factor * residual_of(r, side, q, wave);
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
  SharedHermitian
  FaceSamples<dim>::normal_matrix(const unsigned int mirrored_axes) const
  {
    return is_nearly_real(matrix) ?
             gram_matrix<double>(*this, real_part_of(matrix), mirrored_axes) :
             gram_matrix<Complex>(*this, matrix, mirrored_axes);
  }


  template <int dim>
  FaceSamples<dim>
  sample_face(const Form<dim> &form,
              const Face<dim> &face,
              FacePoints<dim> rule)
  {
    FaceSamples<dim> samples{{form, face, std::move(rule)}, {}};
    samples.matrix = Matrix(samples.n_rows(), face.n_cells * form.cells.size);
    const std::size_t n = samples.points.size();
    const std::size_t p = form.cells.size;
    for (unsigned int side = 0; side < face.n_cells; ++side)
      {
        const CellWaves<dim> &waves = form.waves(face.cells[side]);
        const ShapeTables<dim> tables = waves.evaluate(samples.points, 1);
        std::array<Complex, dim> inverse_stretch = waves.stretch;
        for (Complex &factor : inverse_stretch)
          factor = 1. / factor;
        for (std::size_t j = 0; j < p; ++j)
          for (std::size_t q = 0; q < n; ++q)
            {
              WaveSample<dim> wave{tables.values(q, j), {}};
              for (unsigned int a = 0; a < dim; ++a)
                wave.gradient[a] =
                  inverse_stretch[a] * tables.gradients[a](q, j);
              for (unsigned int r = 0; r < samples.residuals.count; ++r)
                samples.matrix(r * n + q, side * p + j) =
                  samples.residual_of(r, side, q, wave);
            }
      }
    return samples;
  }


  template <int dim>
  FaceSampler<dim>::FaceSampler(const Form<dim> &form)
    : form(form)
  {
  }


  template <int dim>
  FacePoints<dim>
  FaceSampler<dim>::points_on(const Face<dim> &face)
  {
    const std::pair key(form.n_gauss_points(face),
                        form.is_straight(face.accessor()));

    // In 3D, FEInterfaceValues prepares its mapping at 500 times the points of
    // one face. That takes seconds for a curved mapping or many points.
    if (dim == 3 && (!key.second || key.first > 7))
      return FaceMap<dim>(form, face).gauss_points();


    auto entry = cache.find(key);
    if (entry == cache.end())
      entry =
        cache
          .try_emplace(key,
                       key.second ? get_default_linear_mapping(
                                      face.cells[0]->get_triangulation()) :
                                    *form.mapping,
                       form.dof_handler().get_fe(),
                       QGauss<dim - 1>(key.first),
                       update_quadrature_points | update_normal_vectors |
                         update_JxW_values)
          .first;

    // Both cells' waves are taken at the first cell's points. The second cell's
    // own would differ at a hanging node that lies on a manifold.
    FEInterfaceValues<dim> &values = entry->second;
    values.reinit(face.cells[0], face.face_numbers[0]);
    FacePoints<dim> rule{values.get_quadrature_points(),
                         values.get_normal_vectors(),
                         values.get_JxW_values()};
    for (double &weight : rule.root_weights)
      weight = std::sqrt(weight);
    return rule;
  }


  template <int dim>
  SharedHermitian
  FaceSampler<dim>::term(const Face<dim> &face)
  {
    if (const FacePoints<dim> *const fluid = form.fluid_points(face))
      return fluid->points.empty() ?
               hidden_term(form, face) :
               sample_face(form, face, *fluid).normal_matrix();

    FacePoints<dim> rule = points_on(face);
    const unsigned int axes =
      form.is_straight(face.accessor()) ? mirrored_axes_of(form, face) : 0;
    if (axes != 0)
      rule = folded(rule,
                    form.waves(face.cells[0]),
                    axes,
                    face.cells[0]->minimum_vertex_distance());
    return sample_face(form, face, std::move(rule)).normal_matrix(axes);
  }


  template struct FaceRule<2>;
  template struct FaceRule<3>;
  template struct FaceSamples<2>;
  template struct FaceSamples<3>;
  template class FaceSampler<2>;
  template class FaceSampler<3>;
  template FaceSamples<2>
  sample_face(const Form<2> &, const Face<2> &, FacePoints<2>);
  template FaceSamples<3>
  sample_face(const Form<3> &, const Face<3> &, FacePoints<3>);
} // namespace dealpw::internal
