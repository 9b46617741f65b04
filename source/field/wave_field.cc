// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "algebra/blas.h"
#include "field/discrete_field.h"
#include "mesh/locate_points.h"
#include "parallel/messages.h"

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
  DiscreteField<dim>::values(const Cell &cell,
                             const Points &points,
                             const ConstView &shapes) const
  {
    const Matrix waves = copy_of(coefficients_of(cell));
    const Poles<dim> poles = load.restore_singular_parts(cell, waves);
    std::vector<Complex> result(points.size());
    multiply(1,
             shapes,
             Op::plain,
             waves,
             0,
             {result.data(), result.size(), 1, result.size()});
    for (std::size_t q = 0; q < points.size() && !poles.empty(); ++q)
      result[q] +=
        pole_field(form.space.medium, form.waves(cell), poles, points[q]).value;
    return result;
  }


  template <int dim>
  std::vector<Complex>
  DiscreteField<dim>::values(const Cell &cell, const Points &points) const
  {
    const SerialBlas serial_blas;
    return values(cell, points, form.waves(cell).evaluate(points, 0).values);
  }


  template <int dim>
  std::vector<WaveSample<dim>>
  DiscreteField<dim>::samples(const Cell &cell, const Points &points) const
  {
    const CellWaves<dim> &own = form.waves(cell);
    const Matrix waves = copy_of(coefficients_of(cell));
    const Poles<dim> poles = load.restore_singular_parts(cell, waves);
    const std::size_t n = points.size();
    const Matrix tables((1 + dim) * n, 1);
    multiply(1, own.evaluate(points, 1).storage, Op::plain, waves, 0, tables);

    std::vector<WaveSample<dim>> result(n);
    for (std::size_t q = 0; q < n; ++q)
      {
        result[q] = pole_field(form.space.medium, own, poles, points[q]);
        result[q].value += tables(q, 0);
        for (unsigned int a = 0; a < dim; ++a)
          result[q].gradient[a] += tables((1 + a) * n + q, 0) / own.stretch[a];
      }
    return result;
  }


  void
  sum_over_ranks(const MPI_Comm communicator, std::vector<Complex> &values)
  {
    auto *const parts = reinterpret_cast<double *>(values.data());
    std::vector<double> sums(parts, parts + 2 * values.size());
    reduce(communicator, MPI_SUM, sums);
    std::copy(sums.begin(), sums.end(), parts);
  }


  template struct DiscreteField<2>;
  template struct DiscreteField<3>;
} // namespace dealpw::internal


namespace dealpw
{
  using namespace dealii;

  template <int dim>
  WaveField<dim>::WaveField(const HelmholtzSystem<dim> &system,
                            const Excitation<dim> &excitation,
                            const VectorType &solution)
    : implementation(std::make_shared<internal::DiscreteField<dim>>(system,
                                                                    excitation,
                                                                    solution))
  {
  }


  template <int dim>
  std::vector<Complex>
  WaveField<dim>::values(const typename Medium<dim>::Cell &cell,
                         const std::vector<Point<dim>> &points) const
  {
    const internal::Form<dim> &form = implementation->form;
    if (!cell->is_active() || !cell->is_locally_owned() ||
        &cell->get_triangulation() != &form.dof_handler().get_triangulation())
      throw Error("WaveField::values() needs a locally owned, active cell of "
                  "the field's mesh.");
    return implementation->values(cell, points);
  }


  template <int dim>
  std::vector<Complex>
  WaveField<dim>::point_values(const std::vector<Point<dim>> &points) const
  {
    const internal::Form<dim> &form = implementation->form;
    const auto cells = internal::locate_points(
      *form.mapping, form.dof_handler().get_triangulation(), points, "point");
    std::vector<Complex> result(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      if (cells[i])
        result[i] = values(*cells[i], {points[i]}).front();
    internal::sum_over_ranks(form.cells.communicator, result);
    return result;
  }


  template <int dim>
  const Wave<dim> &
  WaveField<dim>::background_wave() const
  {
    return implementation->load.background.wave;
  }


  template <int dim>
  double
  WaveField<dim>::relative_l2_error(const Wave<dim> &exact) const
  {
    return internal::relative_l2_distance<dim>(
      *implementation,
      [&](const auto & /*cell*/, const auto &points) {
        std::vector<Complex> result(points.size());
        for (std::size_t q = 0; q < points.size(); ++q)
          result[q] = exact(points[q]).value;
        return result;
      },
      0);
  }


  template <int dim>
  double
  WaveField<dim>::relative_l2_error(const WaveField<dim> &reference) const
  {
    return internal::relative_l2_distance<dim>(
      *implementation,
      [&](const auto &cell, const auto &points) {
        return reference.values(cell, points);
      },
      reference.implementation->form.space.degree);
  }


  template <int dim>
  ErrorEstimate
  WaveField<dim>::estimate_error() const
  {
    return internal::estimate_error<dim>(*implementation);
  }


  template <int dim>
  std::vector<double>
  WaveField<dim>::estimate_point_errors(
    const std::vector<Point<dim>> &points) const
  {
    return internal::estimate_point_errors<dim>(*implementation, points);
  }


  template <int dim>
  std::vector<Complex>
  WaveField<dim>::far_field(const std::vector<Tensor<1, dim>> &directions) const
  {
    return internal::far_field<dim>(*implementation, directions);
  }


  template <int dim>
  const internal::DiscreteField<dim> &
  WaveField<dim>::data() const
  {
    return *implementation;
  }


  template class WaveField<2>;
  template class WaveField<3>;
} // namespace dealpw
