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

    const dealii::Triangulation<dim> &
    triangulation() const override;

    const dealii::Mapping<dim> &
    mapping() const override;

    const std::optional<AbsorbingLayer<dim>> &
    layer() const override;

    Material
    material(const Cell &cell, const dealii::Point<dim> &point) const override;

    double
    wave_number(const Cell &cell) const override;

    std::vector<Complex>
    values(const Cell &cell, const Points &points) const override;

    std::vector<Complex>
    point_values(const Points &points) const override;

    const Wave<dim> &
    background_wave() const override;

    const Excitation<dim> &
    excitation() const override;

    Points
    silent_sources() const override;

    unsigned int
    degree() const override;

    double
    relative_l2_distance(const CellFunction<dim> &reference,
                         unsigned int reference_degree) const override;

    ErrorEstimate
    estimate_error() const override;

    std::vector<double>
    estimate_point_errors(const Points &points) const override;

    double
    root_mean_square() const override;

    std::vector<Complex>
    far_field(
      const std::vector<dealii::Tensor<1, dim>> &directions) const override;

    /** At unit points of the cell with this place in Space::cells, given its
     * nodes_of(). */
    std::vector<WaveSample<dim>>
    samples(std::size_t cell,
            const std::vector<Complex> &nodes,
            const Points &unit_points,
            bool with_gradients) const;

    /** ∫|u|² on each cell, from its sketches; zero in the layer. */
    const std::vector<double> &
    squared_norms() const;

    /** The sketches of the whole field, cell after cell. */
    std::vector<Complex>
    sketches() const;

    /**
     * An estimate of ‖u - v‖/‖u‖ from the sketches of a field v with the same
     * excitation, mesh and tiles. Collective.
     */
    double
    distance_to(const std::vector<Complex> &other_sketches) const;

    const face_modes::Form<dim> &form;
    const std::shared_ptr<const face_modes::Load<dim>> load;
    std::vector<face_modes::Response::State> states;

  private:
    std::shared_ptr<const std::vector<Complex>>
    nodes_of(std::size_t cell) const;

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
