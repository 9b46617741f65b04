// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_problem_h
#define dealpw_driver_problem_h

#include "driver/excitations.h"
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
    /** Read the files, and turn labels into ids. Refuses a box that is too
     * large at any frequency. Collective. */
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

  private:
    void
    load_mesh();

    /** The cells of the box that the settings give, after their refinements. */
    Counts
    given_cells() const;

    /** Empty unless the mesh is a box. */
    std::optional<bool>
    uses_face_modes(double angular_frequency) const;

    double
    least_speed() const;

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

    /** For messages. */
    std::string
    mesh_name() const;

    const Machine &machine;
    const std::shared_ptr<const NamedBodies<dim>> bodies;
    std::optional<MediumModel> model;

    /** Empty for a box. */
    dealii::Triangulation<dim> coarse_mesh;
    std::shared_ptr<const polynomials::SimplexMesh<dim>> simplices;

    BoundaryConditions conditions;
    std::map<unsigned int, Substance> materials;
    BoundaryParts reported_boundaries;

    /** The frequencies of a sweep often ask for the same domain. */
    std::tuple<Counts, GridLines, unsigned int, unsigned int, double>
      last_request;
    typename Domain<dim>::Pointer last_domain;

    /** The level of that domain whose cells draw the random speeds. */
    int drawing_level = 0;
  };
} // namespace dealpw::driver

#endif
