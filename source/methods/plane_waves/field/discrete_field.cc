// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "algebra/blas.h"
#include "base/text.h"
#include "geometry/locate_points.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/plane_waves/field/cell_figures.h"

namespace dealpw::internal
{
  template <int dim>
  DiscreteField<dim>::DiscreteField(const HelmholtzSystem<dim> &system,
                                    const Excitation<dim> &excitation,
                                    const VectorType &solution)
    : form(system.form())
    , matrix(system.matrix().data())
    , load(form, excitation)
    , coefficients(matrix.dofs->n_owned(), 1)
  {
    fail_together(form.cells.communicator, [&] {
      matrix.dofs->check_size(solution.locally_owned_size());
    });
    matrix.dofs->read(owned_entries(solution), coefficients);
  }


  template <int dim>
  ConstView
  DiscreteField<dim>::coefficients_of(const Cell &cell) const
  {
    const Block block = form.cells(cell);
    return coefficients.row_range(std::size_t{block.index} * block.size,
                                  block.size);
  }


  template <int dim>
  std::vector<Complex>
  DiscreteField<dim>::values(const Cell &cell, const Points &points) const
  {
    const SerialBlas serial_blas;
    const Matrix waves = copy_of(coefficients_of(cell));
    const Poles<dim> poles = load.restore_singular_parts(cell, waves);
    const Matrix sum = form.waves(cell).sum(points, waves, false);
    std::vector<Complex> result(sum.data, sum.data + sum.rows);
    const PoleField<dim> singular(form.space.medium, form.waves(cell), poles);
    for (std::size_t q = 0; q < points.size() && !poles.empty(); ++q)
      result[q] += singular(points[q]).value;
    return result;
  }


  template <int dim>
  std::vector<bool>
  DiscreteField<dim>::are_solid(const Cell &cell, const Points &points) const
  {
    const CellWaves<dim> &waves = form.waves(cell);
    std::vector<bool> result(points.size(), waves.is_solid);
    for (std::size_t q = 0; q < points.size() && waves.cut != nullptr; ++q)
      result[q] = form.space.medium.bodies()->contains(points[q]);
    return result;
  }


  template <int dim>
  std::vector<WaveSample<dim>>
  DiscreteField<dim>::samples(const Cell &cell, const Points &points) const
  {
    const CellWaves<dim> &own = form.waves(cell);
    const Matrix waves = copy_of(coefficients_of(cell));
    const Poles<dim> poles = load.restore_singular_parts(cell, waves);
    const std::size_t n = points.size();
    const Matrix tables = own.sum(points, waves, true);
    const PoleField<dim> singular(form.space.medium, own, poles);

    std::vector<WaveSample<dim>> result(n);
    for (std::size_t q = 0; q < n; ++q)
      {
        result[q] = singular(points[q]);
        result[q].value += tables(q, 0);
        for (unsigned int a = 0; a < dim; ++a)
          result[q].gradient[a] += tables(q, 1 + a);
      }
    return result;
  }


  namespace
  {
    /** A point on a wall may be in a solid cell, so a point of the fluid beside
     * it chooses the cell. Collective. */
    template <int dim>
    std::vector<Complex>
    values_up_to_walls(const DiscreteField<dim> &field,
                       const std::vector<dealii::Point<dim>> &points)
    {
      const Form<dim> &form = field.form;
      std::vector<dealii::Point<dim>> beside;
      beside.reserve(points.size());
      for (const dealii::Point<dim> &point : points)
        beside.push_back(
          form.space.medium.bodies()->geometry().in_fluid(point, "point"));

      const auto cells = locate_points(*form.mapping,
                                       form.dof_handler().get_triangulation(),
                                       beside,
                                       "point");
      std::vector<Complex> result(points.size());
      for (std::size_t i = 0; i < points.size(); ++i)
        if (cells[i])
          result[i] = field.values(*cells[i], {points[i]}).front();
      sum_over_ranks(form.cells.communicator, result);
      return result;
    }


    template <int dim>
    class PlaneWaveField final : public Field<dim>
    {
    public:
      using Cell = typename Field<dim>::Cell;
      using Points = typename Field<dim>::Points;

      PlaneWaveField(const HelmholtzSystem<dim> &system,
                     const Excitation<dim> &excitation,
                     const VectorType &solution)
        : data(system, excitation, solution)
      {
      }

      const dealii::Triangulation<dim> &
      triangulation() const override
      {
        return data.form.dof_handler().get_triangulation();
      }

      const dealii::Mapping<dim> &
      mapping() const override
      {
        return *data.form.mapping;
      }

      const std::optional<AbsorbingLayer<dim>> &
      layer() const override
      {
        return data.form.space.medium.layer();
      }

      Material
      material(const Cell &cell,
               const dealii::Point<dim> & /*point*/) const override
      {
        return data.form.waves(cell).material;
      }

      double
      wave_number(const Cell &cell) const override
      {
        return data.form.waves(cell).material.wave_number.real();
      }

      std::vector<Complex>
      values(const Cell &cell, const Points &points) const override
      {
        std::vector<Complex> result = data.values(cell, points);
        const std::vector<bool> is_solid = data.are_solid(cell, points);
        for (std::size_t q = 0; q < points.size(); ++q)
          if (is_solid[q])
            result[q] = 0;
        return result;
      }

      std::vector<Complex>
      point_values(const Points &points) const override
      {
        return bodies() == nullptr ? Field<dim>::point_values(points) :
                                     values_up_to_walls(data, points);
      }

      const BodyGeometry<dim> *
      bodies() const override
      {
        return geometry_of(data.form.space.medium.bodies());
      }

      std::vector<bool>
      are_solid(const Cell &cell, const Points &points) const override
      {
        return data.are_solid(cell, points);
      }

      const Wave<dim> &
      background_wave() const override
      {
        return data.load.background.wave;
      }

      unsigned int
      degree() const override
      {
        return data.form.space.degree;
      }

      double
      relative_l2_distance(const CellFunction<dim> &reference,
                           const unsigned int reference_degree) const override
      {
        return internal::relative_l2_distance<dim>(data,
                                                   reference,
                                                   reference_degree);
      }

      ErrorEstimate
      estimate_error() const override
      {
        return internal::estimate_error<dim>(data);
      }

      std::vector<Complex>
      far_field(
        const std::vector<dealii::Tensor<1, dim>> &directions) const override
      {
        return internal::far_field<dim>(data, directions);
      }

      std::vector<double>
      estimate_point_errors(const Points &points) const override
      {
        return internal::estimate_point_errors<dim>(data, points);
      }

      double
      root_mean_square() const override
      {
        return internal::root_mean_square(data);
      }

      const Excitation<dim> &
      excitation() const override
      {
        return data.load.excitation;
      }

      Points
      silent_sources() const override
      {
        Points points;
        for (const auto &source : data.load.sources)
          if (source.part->is_on_soft_wall)
            points.push_back(source.part->given_position);
        return points;
      }

      const DiscreteField<dim> data;
    };
  } // namespace


  template struct DiscreteField<2>;
  template struct DiscreteField<3>;
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  WaveField<dim>::WaveField(const HelmholtzSystem<dim> &system,
                            const Excitation<dim> &excitation,
                            const VectorType &solution)
    : implementation(std::make_shared<internal::PlaneWaveField<dim>>(system,
                                                                     excitation,
                                                                     solution))
  {
  }


  template <int dim>
  const internal::DiscreteField<dim> &
  WaveField<dim>::data() const
  {
    return dynamic_cast<const internal::PlaneWaveField<dim> &>(*implementation)
      .data;
  }


  template WaveField<2>::WaveField(const HelmholtzSystem<2> &,
                                   const Excitation<2> &,
                                   const VectorType &);
  template const internal::DiscreteField<2> &
  WaveField<2>::data() const;
  template WaveField<3>::WaveField(const HelmholtzSystem<3> &,
                                   const Excitation<3> &,
                                   const VectorType &);
  template const internal::DiscreteField<3> &
  WaveField<3>::data() const;
} // namespace dealpw
