// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_field_h
#define dealpw_field_field_h

#include <dealpw/wave_field.h>

#include <functional>
#include <vector>

namespace dealpw::internal
{
  template <int dim>
  class BodyGeometry;

  /** Another field, at points of a cell. */
  template <int dim>
  using CellFunction = std::function<
    std::vector<Complex>(const typename Medium<dim>::Cell &,
                         const std::vector<dealii::Point<dim>> &)>;


  /**
   * What is behind a WaveField, whatever the discretization. That class says
   * what the functions do, and which are collective.
   */
  template <int dim>
  class Field
  {
  public:
    using Cell = typename Medium<dim>::Cell;
    using Points = std::vector<dealii::Point<dim>>;

    virtual ~Field() = default;

    virtual const dealii::Triangulation<dim> &
    triangulation() const = 0;

    virtual const dealii::Mapping<dim> &
    mapping() const = 0;

    virtual const std::optional<AbsorbingLayer<dim>> &
    layer() const = 0;

    /** Null if there are none. */
    virtual const BodyGeometry<dim> *
    bodies() const
    {
      return nullptr;
    }

    /** Which of some points of a cell are inside a body. */
    virtual std::vector<bool>
    are_solid(const Cell & /*cell*/, const Points &points) const
    {
      return std::vector<bool>(points.size());
    }

    virtual Material
    material(const Cell &cell, const dealii::Point<dim> &point) const = 0;

    /** The greatest real part of the wave number on an owned cell. */
    virtual double
    wave_number(const Cell &cell) const = 0;

    virtual std::vector<Complex>
    values(const Cell &cell, const Points &points) const = 0;

    virtual std::vector<Complex>
    point_values(const Points &points) const;

    virtual const Wave<dim> &
    background_wave() const = 0;

    virtual const Excitation<dim> &
    excitation() const = 0;

    /** The point sources that lie on sound-soft walls. */
    virtual Points
    silent_sources() const = 0;

    /** The degree of the polynomials that a quadrature must be able to follow
     * on a cell, beyond what the wave number calls for. */
    virtual unsigned int
    degree() const = 0;

    /** `reference_degree` is the degree() that the reference calls for. */
    virtual double
    relative_l2_distance(const CellFunction<dim> &reference,
                         unsigned int reference_degree) const = 0;

    virtual ErrorEstimate
    estimate_error() const = 0;

    virtual std::vector<double>
    estimate_point_errors(const Points &points) const = 0;

    /** Of |u| outside the absorbing layer. Collective. */
    virtual double
    root_mean_square() const = 0;

    virtual std::vector<Complex>
    far_field(const std::vector<dealii::Tensor<1, dim>> &directions) const = 0;

    MPI_Comm
    communicator() const;

    /** The locally owned cells outside the absorbing layer. */
    std::vector<Cell>
    physical_cells() const;

    /** A DataOut does not own its postprocessor, so the field keeps it. */
    mutable std::shared_ptr<const void> postprocessor;
  };


  /** Sum over the ranks. */
  void
  sum_over_ranks(MPI_Comm communicator, std::vector<Complex> &values);
} // namespace dealpw::internal

#endif
