// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_field_discrete_field_h
#define dealpw_methods_plane_waves_field_discrete_field_h

#include <dealpw/wave_field.h>

#include <functional>
#include <vector>

#include "field/field.h"
#include "methods/plane_waves/load/load.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  struct CellFigures;

  /** A field of plane waves. */
  template <int dim>
  struct DiscreteField
  {
    using Cell = typename Medium<dim>::Cell;
    using Points = std::vector<dealii::Point<dim>>;

    /** Collective. */
    DiscreteField(const HelmholtzSystem<dim> &system,
                  const Excitation<dim> &excitation,
                  const VectorType &solution);

    /** Of a locally owned cell. */
    ConstView
    coefficients_of(const Cell &cell) const;

    /** The field and its gradient in the cell's stretched coordinates. */
    std::vector<WaveSample<dim>>
    samples(const Cell &cell, const Points &points) const;

    /** The field, continued into the bodies. */
    std::vector<Complex>
    values(const Cell &cell, const Points &points) const;

    /** See Field. */
    std::vector<bool>
    are_solid(const Cell &cell, const Points &points) const;

    const Form<dim> &form;
    const MatrixData &matrix;
    const Load<dim> load;
    Matrix coefficients;

    /** For describe_cells(). */
    mutable std::shared_ptr<const std::vector<CellFigures>> cell_figures;
  };


  // All these are collective.

  /** `reference_degree` is the WaveSpace::degree that the reference calls for.
   */
  template <int dim>
  double
  relative_l2_distance(const DiscreteField<dim> &field,
                       const CellFunction<dim> &reference,
                       unsigned int reference_degree);

  template <int dim>
  ErrorEstimate
  estimate_error(const DiscreteField<dim> &field);

  template <int dim>
  std::vector<double>
  estimate_point_errors(const DiscreteField<dim> &field,
                        const std::vector<dealii::Point<dim>> &points);

  /** ErrorEstimate::boundary_error for a field with this squared L2 norm. */
  template <int dim>
  double
  estimate_reflection(const DiscreteField<dim> &field,
                      const std::vector<Face<dim>> &driven_faces,
                      double field_norm,
                      double volume);

  template <int dim>
  std::vector<Complex>
  far_field(const DiscreteField<dim> &field,
            const std::vector<dealii::Tensor<1, dim>> &directions);
} // namespace dealpw::internal

#endif
