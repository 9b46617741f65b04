// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_problem_h
#define dealpw_driver_problem_h

#include "driver/excitations.h"
#include "driver/geometry.h"
#include "driver/regions.h"
#include "field/boundary_integrals.h"
#include "resolution/box_cells.h"
#include "resolution/task.h"

namespace dealpw::driver
{
  /** What the settings describe, as tasks for the library. */
  template <int dim>
  class Problem
  {
  public:
    /** Read the mesh, and turn labels into ids. Refuses a box that is too large
     * at any frequency. Does not communicate. */
    Problem(const Settings &settings, const Machine &machine);

    /** The task refers to this object. */
    Task<dim>
    task(double angular_frequency);

    /** For each of Output/Boundaries. Collective. */
    std::vector<BoundaryFigures>
    boundary_figures(const WaveField<dim> &field,
                     double angular_frequency) const;

    const Settings &settings;
    std::vector<Source> sources;
    const Geometry<dim> geometry;
    const Regions regions;

    /** That of the settings, with the layer that the geometry needs. */
    Request request;

  private:
    /** The cells of the box that the settings give, after their refinements. */
    Counts
    given_cells() const;

    /** Empty unless the mesh is a box. */
    std::optional<bool>
    uses_face_modes(double angular_frequency) const;


    /** Whether face modes solve on the given cells. Those that only say where
     * the medium changes leave them their own. */
    bool
    keeps_given_cells() const;

    /** Refuse sources, probes and slices that are outside the domain. */
    void
    check_positions(const Domain<dim> &domain) const;

    /** The cells of the box after the settings' refinements. Refuses too many
     * for plane waves.
     */
    BoxCells
    checked_box_cells(double angular_frequency) const;

    typename Domain<dim>::Pointer
    make_domain(const BoxCells &cells,
                unsigned int refinements,
                const LayerShape &layer);

    PointMedium<dim>
    medium(double angular_frequency, const Counts &cells) const;

    const Machine &machine;
    const MediumModel &model = regions.common();
    const BoundaryConditions &conditions = geometry.conditions;

    /** Whether the medium varies inside the box's given cells. */
    bool varies_in_given_cells = false;

    /** The frequencies of a sweep often ask for the same domain. */
    std::tuple<Counts, GridLines, unsigned int, unsigned int, double>
      last_request;
    typename Domain<dim>::Pointer last_domain;

    /** The level of that domain whose cells draw the random speeds. */
    int drawing_level = 0;
  };
} // namespace dealpw::driver

#endif
