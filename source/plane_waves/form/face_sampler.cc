// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include "algebra/blas.h"
#include "plane_waves/form/face_sampler.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <typename Entry>
    SharedHermitian
    gram_matrix(const ConstViewOf<Entry> &columns)
    {
      const auto lower = zeros<Entry>(columns.columns, columns.columns);
      rank_update(1, columns, Op::adjoint, 1, lower);
      return std::make_shared<HermitianMatrix>(lower);
    }
  } // namespace


  template <int dim>
  FaceSamples<dim>::FaceSamples(const Form<dim> &form,
                                const Face<dim> &face,
                                FacePoints<dim> rule)
    : FacePoints<dim>(std::move(rule))
    , residuals(form.residuals(face))
    , matrix(residuals.count * this->points.size(),
             face.n_cells * form.cells.size)
  {
  }


  template <int dim>
  SharedHermitian
  FaceSamples<dim>::normal_matrix() const
  {
    return is_nearly_real(matrix) ? gram_matrix<double>(real_part_of(matrix)) :
                                    gram_matrix<Complex>(matrix);
  }


  template <int dim>
  FaceSamples<dim>
  sample_face(const Form<dim> &form,
              const Face<dim> &face,
              FacePoints<dim> rule)
  {
    FaceSamples<dim> samples(form, face, std::move(rule));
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
  FaceSamples<dim>
  FaceSampler<dim>::sample(const Face<dim> &face)
  {
    const std::pair key(form.n_gauss_points(face),
                        form.is_straight(face.accessor()));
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
    return sample_face(form, face, std::move(rule));
  }


  template struct FaceSamples<2>;
  template struct FaceSamples<3>;
  template class FaceSampler<2>;
  template class FaceSampler<3>;
  template FaceSamples<2>
  sample_face(const Form<2> &, const Face<2> &, FacePoints<2>);
  template FaceSamples<3>
  sample_face(const Form<3> &, const Face<3> &, FacePoints<3>);
} // namespace dealpw::internal
