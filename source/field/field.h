// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_field_h
#define dealpw_field_field_h

#include <dealpw/wave_field.h>

#include <functional>
#include <optional>
#include <set>
#include <vector>

namespace dealpw::internal
{
  template <int dim>
  class BodyGeometry;

  /** A field at the points of a quadrature on a cell. */
  template <int dim>
  struct CellSamples
  {
    std::vector<dealii::Point<dim>> points;
    /** Zero for a point that does not count. */
    std::vector<double> weights;
    std::vector<Complex> values;
  };

  /** A field at one point of a quadrature on a surface. */
  template <int dim>
  struct SurfaceSample
  {
    dealii::Point<dim> point;
    /** Out of the fluid, or out of the physical region. */
    dealii::Tensor<1, dim> normal;
    double weight = 0;
    Material material;
    WaveSample<dim> u;
  };

  template <int dim>
  using SurfaceSamples = std::vector<SurfaceSample<dim>>;


  /**
   * What is behind a WaveField. That class says what the functions of the same
   * names do, and which are collective. A method gives the virtual functions,
   * and this folder computes norms, boundary figures and far fields from them.
   */
  template <int dim>
  class Field
  {
  public:
    using Cell = typename Medium<dim>::Cell;
    using Points = std::vector<dealii::Point<dim>>;
    using CellVisitor =
      std::function<void(const Cell &, const CellSamples<dim> &)>;
    using SurfaceVisitor = std::function<void(const SurfaceSamples<dim> &)>;

    virtual ~Field() = default;

    /** At a point of a locally owned cell. */
    virtual Material
    material(const Cell &cell, const dealii::Point<dim> &point) const = 0;

    /** The greatest real part of the wave number on an owned cell. */
    virtual double
    wave_number(const Cell &cell) const = 0;

    /** The field, continued into the bodies. */
    virtual std::vector<Complex>
    continued_values(const Cell &cell, const Points &points) const = 0;

    /** Visit each of the physical_cells() once, on any thread. The quadrature
     * also resolves a field of that Setting::degree. Collective. */
    virtual void
    sample_cells(unsigned int other_degree, const CellVisitor &visit) const = 0;

    /** Visit the scattered field on the faces that are in_enclosure(). Each
     * point is on one rank. Does not communicate. */
    virtual void
    sample_enclosure(const SurfaceVisitor &visit) const = 0;

    virtual ErrorEstimate
    estimate_error() const = 0;

    virtual std::vector<double>
    estimate_point_errors(const Points &points) const = 0;

    /** Of |u| outside the absorbing layer. Collective. */
    virtual double
    root_mean_square() const = 0;

    virtual std::vector<Complex>
    point_values(const Points &points) const;

    // Only a method that takes bodies overrides the next three.

    /** Which of some points of a cell are inside a body. */
    virtual std::vector<bool>
    are_solid(const Cell &cell, const Points &points) const;

    /** On what bodies leave of a face; nothing if they leave all of it. */
    virtual std::optional<SurfaceSamples<dim>>
    sample_cut_face(const Cell &cell, unsigned int face) const;

    /** On the walls of bodies in a cell that have this id. */
    virtual SurfaceSamples<dim>
    sample_body(const Cell &cell, unsigned int id) const;

    std::vector<Complex>
    values(const Cell &cell, const Points &points) const;

    bool
    in_layer(const Cell &cell) const;

    /** The locally owned cells outside the absorbing layer. */
    std::vector<Cell>
    physical_cells() const;

    /** Whether waves leave the physical region through this face of a cell. */
    bool
    in_enclosure(const Cell &cell, unsigned int face) const;

    /** The samples of the field less the background wave. */
    SurfaceSamples<dim>
    scattered(SurfaceSamples<dim> samples) const;

    MPI_Comm
    communicator() const;

    const dealii::Triangulation<dim> &
    triangulation() const
    {
      return *setting.triangulation;
    }

    const dealii::Mapping<dim> &
    mapping() const
    {
      return *setting.mapping;
    }

    const std::optional<AbsorbingLayer<dim>> &
    layer() const
    {
      return setting.layer;
    }

    const Excitation<dim> &
    excitation() const
    {
      return *setting.excitation;
    }

    const Wave<dim> &
    background_wave() const
    {
      return *setting.background_wave;
    }

    const BodyGeometry<dim> *
    bodies() const
    {
      return setting.bodies;
    }

    const Points &
    silent_sources() const
    {
      return setting.silent_sources;
    }

    /** What a method's constructor fills in. */
    struct Setting
    {
      const dealii::Triangulation<dim> *triangulation = nullptr;
      const dealii::Mapping<dim> *mapping = nullptr;
      const Excitation<dim> *excitation = nullptr;
      const Wave<dim> *background_wave = nullptr;
      std::optional<AbsorbingLayer<dim>> layer;
      /** The boundary ids that are not open. */
      std::set<unsigned int> wall_ids;
      /** Null if there are none. */
      const BodyGeometry<dim> *bodies = nullptr;
      /** The point sources that lie on sound-soft walls. */
      Points silent_sources;
      /** The degree of the polynomials that a quadrature on a cell must
       * resolve, beyond what the wave number calls for. */
      unsigned int degree = 0;
      /** The relative change of the material that the far field accepts. */
      double material_tolerance = 1e-9;
    } setting;

    /** A DataOut does not own its postprocessor, so the field keeps it. */
    mutable std::shared_ptr<const void> postprocessor;
  };


  /** See WaveField::far_field(). */
  template <int dim>
  std::vector<Complex>
  far_field(const Field<dim> &field,
            std::vector<dealii::Tensor<1, dim>> directions);

  void
  sum_over_ranks(MPI_Comm communicator, std::vector<Complex> &values);
} // namespace dealpw::internal

#endif
