// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_field_field_h
#define dealpw_methods_face_modes_field_field_h

#include "field/field.h"
#include "methods/face_modes/form/form.h"

namespace dealpw::internal
{
  /**
   * A field of face modes. It holds only each cell's forces and functionals.
   * The values in a cell take a solve with its factor.
   */
  template <int dim>
  class FaceModeField final : public Field<dim>
  {
  public:
    using Cell = typename Field<dim>::Cell;
    using Points = typename Field<dim>::Points;

    /** The field of each load, from its solution. They keep a reference to the
     * form. Collective. */
    static std::vector<std::shared_ptr<FaceModeField>>
    of(const face_modes::Form<dim> &form,
       const typename face_modes::Form<dim>::Loads &loads,
       const VectorType *solutions);

    /** For of(), which then sets the states. Collective. */
    FaceModeField(const face_modes::Form<dim> &form,
                  std::shared_ptr<const face_modes::Load<dim>> load,
                  const VectorType &solution);

    Material
    material(const Cell &cell, const dealii::Point<dim> &point) const override;

    double
    wave_number(const Cell &cell) const override;

    std::vector<Complex>
    continued_values(const Cell &cell, const Points &points) const override;

    std::vector<Complex>
    point_values(const Points &points) const override;

    void
    sample_cells(unsigned int other_degree,
                 const typename Field<dim>::CellVisitor &visit) const override;

    void
    sample_enclosure(
      const typename Field<dim>::SurfaceVisitor &visit) const override;

    ErrorEstimate
    estimate_error() const override;

    std::vector<double>
    estimate_point_errors(const Points &points) const override;

    double
    root_mean_square() const override;

    /** ∫|u|² on each cell, from its random moments; zero in the layer. */
    const std::vector<double> &
    squared_norms() const;

    /** The random moments of the whole field, cell after cell. */
    std::vector<Complex>
    random_moments() const;

    /**
     * An estimate of ‖u - v‖/‖u‖ from the random moments of a field v with the
     * same excitation, mesh and tiles. Collective.
     */
    double
    distance_to(const std::vector<Complex> &other_moments) const;

    const face_modes::Form<dim> &form;
    const std::shared_ptr<const face_modes::Load<dim>> load;
    std::vector<face_modes::Response::State> states;

  private:
    /** The coefficients of the cell with this place in Space::cells. */
    std::shared_ptr<const std::vector<Complex>>
    nodes_of(std::size_t cell) const;

    /** At unit points of such a cell. */
    std::vector<WaveSample<dim>>
    samples(std::size_t cell,
            const Points &unit_points,
            bool with_gradients) const;

    /** Null if the cell has none. */
    const face_modes::CellLoad *
    load_on(std::size_t cell) const;

    /** Form::at_points(), with the singular parts added to the values. */
    std::vector<Complex>
    rows_at(std::size_t cell,
            const Points &unit_points,
            unsigned int n_rows) const;

    /** The values and the errors at some points. */
    struct Probes
    {
      Points points;
      std::vector<Complex> values;
      std::vector<double> errors;
    };

    /** Keeps the last result, as both parts need the same solves. Collective.
     */
    const Probes &
    probe(const Points &points) const;

    mutable Probes probes;

    /** The last result of nodes_of(). */
    mutable std::mutex mutex;
    mutable std::pair<std::size_t, std::shared_ptr<const std::vector<Complex>>>
      last;

    mutable std::vector<double> norms;

    /** The norm of the solution vector. */
    double solution_norm;
  };
} // namespace dealpw::internal

#endif
