// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_field_field_h
#define dealpw_methods_plane_waves_field_field_h

#include <optional>
#include <vector>

#include "field/field.h"
#include "methods/plane_waves/load/load.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  /** What the error estimate needs to know of a cell. */
  struct CellFigures
  {
    double size = 0;
    double volume = 0;
    double wave_number = 0;
    double density = 1;
    bool in_layer = false;

    /** The mean of |u|² + |∂u/∂n|²/|κ|² over its faces. */
    double field_square = 0;

    /** The same for the residual, and for the part of that which damps. */
    double residual_square = 0;
    double damping_square = 0;

    /** The form's energy on its faces for a mean square of 1. */
    double unit_energy = 0;

    double data_energy = 0;

    /** About the power that its walls, its medium or the layer take. */
    double loss = 0;

    /** The least of corner_exponents(), or 1. */
    double exponent = 1;
  };


  /** The waves of a solution vector, plus the singular parts of its sources. */
  template <int dim>
  class PlaneWaveField final : public Field<dim>
  {
  public:
    using Cell = typename Field<dim>::Cell;
    using Points = typename Field<dim>::Points;

    /** Collective. */
    PlaneWaveField(const HelmholtzSystem<dim> &system,
                   const Excitation<dim> &excitation,
                   const VectorType &solution);

    Material
    material(const Cell &cell, const dealii::Point<dim> &point) const override;

    double
    wave_number(const Cell &cell) const override;

    std::vector<Complex>
    continued_values(const Cell &cell, const Points &points) const override;

    void
    sample_cells(unsigned int other_degree,
                 const typename Field<dim>::CellVisitor &visit) const override;

    void
    sample_enclosure(
      const typename Field<dim>::SurfaceVisitor &visit) const override;

    std::vector<bool>
    are_solid(const Cell &cell, const Points &points) const override;

    std::optional<SurfaceSamples<dim>>
    sample_cut_face(const Cell &cell, unsigned int face) const override;

    SurfaceSamples<dim>
    sample_body(const Cell &cell, unsigned int id) const override;

    ErrorEstimate
    estimate_error() const override;

    std::vector<double>
    estimate_point_errors(const Points &points) const override;

    double
    root_mean_square() const override;

    /** Gradients are in the cell's stretched coordinates. */
    SurfaceSamples<dim>
    samples(const Cell &cell, const FacePoints<dim> &rule) const;

    /** Of a locally owned cell. */
    ConstView
    coefficients_of(const Cell &cell) const;

    const Form<dim> &form;
    const MatrixData &matrix;
    const Load<dim> load;
    Matrix coefficients;

  private:
    /** For each locally owned cell, in the order of its block. Collective. */
    const std::vector<CellFigures> &
    cell_figures() const;

    /** ErrorEstimate::boundary_error, for this squared L2 norm of the field.
     * It must follow cell_figures(). Collective. */
    double
    estimate_reflection(double field_norm, double volume) const;

    /**
     * The sum of the field's mean jumps across narrow channels between bodies.
     * At a low frequency, the least residual may be that of a closed channel.
     * It is small, but the field behind is off by these jumps. Collective.
     */
    double
    jumps_in_channels() const;

    /** Set by cell_figures(). */
    mutable std::optional<std::vector<CellFigures>> known_figures;
    mutable bool has_open_data = false;
  };
} // namespace dealpw::internal

#endif
