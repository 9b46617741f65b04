#include <deal.II/base/quadrature_lib.h>

#include "algebra/blas.h"
#include "assembly/face_sampler.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    const UpdateFlags face_flags = update_values | update_gradients |
                                   update_quadrature_points |
                                   update_normal_vectors | update_JxW_values;

    /**
     * For each point on the first side, the same point on the second. On
     * hanging faces in a non-standard orientation, deal.II's orders can differ.
     */
    template <int dim>
    std::vector<unsigned int>
    match_points(const std::vector<Point<dim>> &first,
                 const std::vector<Point<dim>> &second)
    {
      const double spacing = first.front().distance_square(first[1]);
      std::vector<unsigned int> partners(first.size());
      for (unsigned int q = 0; q < first.size(); ++q)
        {
          partners[q] = q;
          for (unsigned int other = 0;
               other < first.size() &&
               first[q].distance_square(second[partners[q]]) > 1e-4 * spacing;
               ++other)
            if (first[q].distance_square(second[other]) <
                first[q].distance_square(second[partners[q]]))
              partners[q] = other;
        }
      return partners;
    }


    template <typename Entry>
    SharedHermitian
    gram_matrix(const Input<Entry> &columns)
    {
      const auto lower = zeros<Entry>(columns.columns, columns.columns);
      rank_update(1, columns, Op::adjoint, 1, lower);
      return std::make_shared<HermitianMatrix>(lower);
    }
  } // namespace


  template <int dim>
  SharedHermitian
  FaceSamples<dim>::normal_matrix() const
  {
    return is_nearly_real(matrix) ? gram_matrix<double>(real_part_of(matrix)) :
                                    gram_matrix<Complex>(matrix);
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
                       face_flags)
          .first;
    return sample(face, entry->second);
  }


  template <int dim>
  FaceSamples<dim>
  FaceSampler<dim>::sample_part(const Face<dim> &face,
                                const Point<dim - 1> &corner,
                                const Point<dim - 1> &sides) const
  {
    const QGauss<dim - 1> whole(form.n_gauss_points(face));
    std::vector<Point<dim - 1>> points = whole.get_points();
    std::vector<double> weights = whole.get_weights();
    for (unsigned int q = 0; q < whole.size(); ++q)
      for (unsigned int a = 0; a < dim - 1; ++a)
        {
          points[q][a] = corner[a] + sides[a] * points[q][a];
          weights[q] *= sides[a];
        }
    FEInterfaceValues<dim> values(*form.mapping,
                                  form.dof_handler().get_fe(),
                                  Quadrature<dim - 1>(points, weights),
                                  face_flags);
    return sample(face, values);
  }


  template <int dim>
  FaceSamples<dim>
  FaceSampler<dim>::sample(const Face<dim> &face,
                           FEInterfaceValues<dim> &values) const
  {
    if (face.n_cells == 1)
      values.reinit(face.cells[0], face.face_numbers[0]);
    else
      values.reinit(face.cells[0],
                    face.face_numbers[0],
                    numbers::invalid_unsigned_int,
                    face.cells[1],
                    face.face_numbers[1],
                    face.subface);

    FaceSamples<dim> samples{form.residuals(face),
                             values.get_quadrature_points(),
                             values.get_normal_vectors(),
                             values.get_JxW_values(),
                             {}};
    for (double &weight : samples.root_weights)
      weight = std::sqrt(weight);
    const FaceResiduals &residuals = samples.residuals;
    const std::size_t n = samples.points.size();
    const std::size_t p = form.cells.size;
    samples.matrix = Matrix(residuals.count * n, face.n_cells * p);

    // The odd shape functions are i times the even ones, and are not needed.
    for (unsigned int c = 0; c < face.n_cells; ++c)
      {
        const FEFaceValuesBase<dim> &side = values.get_fe_face_values(c);
        const std::vector<unsigned int> partners =
          match_points(samples.points, side.get_quadrature_points());

        std::array<Complex, dim> inverse_stretch =
          form.waves(face.cells[c]).stretch;
        for (Complex &factor : inverse_stretch)
          factor = 1. / factor;
        for (std::size_t j = 0; j < p; ++j)
          for (std::size_t q = 0; q < n; ++q)
            {
              const Complex value(
                side.shape_value_component(2 * j, partners[q], 0),
                side.shape_value_component(2 * j, partners[q], 1));
              const Tensor<1, dim> real =
                side.shape_grad_component(2 * j, partners[q], 0);
              const Tensor<1, dim> imaginary =
                side.shape_grad_component(2 * j, partners[q], 1);
              Complex flux = 0;
              for (unsigned int a = 0; a < dim; ++a)
                flux += samples.normals[q][a] * inverse_stretch[a] *
                        Complex(real[a], imaginary[a]);
              for (unsigned int r = 0; r < residuals.count; ++r)
                samples.matrix(r * n + q, c * p + j) =
                  samples.root_weights[q] *
                  (residuals.value[r][c] * value + residuals.flux[r][c] * flux);
            }
        if (const auto &rotation = form.waves(face.cells[c]).basis->rotation)
          rotation->apply(Side::right,
                          Op::adjoint,
                          samples.matrix.column_range(c * p, p));
      }
    return samples;
  }


  template struct FaceSamples<2>;
  template struct FaceSamples<3>;
  template class FaceSampler<2>;
  template class FaceSampler<3>;
} // namespace dealpw::internal
