// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_box_problem_h
#define dealpw_benchmarks_box_problem_h

#include <algorithm>
#include <cmath>

#include "first_problem.h"
#include "report.h"

namespace dealpw::peers
{
  /** Equal cells along one axis of a box, and those of its absorbing layer. */
  struct Axis
  {
    /** The box itself. */
    double lower = 0;
    double upper = 0;
    unsigned int n_inner_cells = 0;

    /** The layer's cells at the lower and at the upper end. */
    std::array<unsigned int, 2> n_layer_cells{};

    /** The medium's tiles, or 0 if it has none. */
    unsigned int n_tiles = 0;

    unsigned int
    n_cells() const
    {
      return n_layer_cells[0] + n_inner_cells + n_layer_cells[1];
    }

    double
    cell_width() const
    {
      return (upper - lower) / n_inner_cells;
    }

    /** The coordinate at this many cells from the outer end of the layer. */
    double
    position(const double cells) const
    {
      return lower + (cells - n_layer_cells[0]) * cell_width();
    }
  };


  /**
   * The first frequency of a parameter file whose mesh is a box, with all its
   * sources. Unlike FirstProblem, its medium may vary inside the cells.
   */
  template <int dim>
  class BoxProblem
  {
  public:
    BoxProblem(const driver::Settings &settings,
               const internal::Machine &machine)
      : settings(settings)
      , model(dim, settings.medium.description(settings.mesh.box))
    {
      const driver::Settings::Mesh &mesh = settings.mesh;
      require(mesh.is_box() && !mesh.cells.empty() && mesh.refinements == 0 &&
                settings.medium.materials.empty() &&
                settings.request.layer_cells.has_value(),
              "This peer needs a box with given Cells and Absorbing layer "
              "cells, and without Refinements or Materials.");
      require(!settings.volume_source, "This peer takes no volume source.");
      read_excitations(machine);

      internal::Counts tiles =
        model.is_random() ? mesh.cells : internal::Counts();
      for (const auto &file : settings.medium.files)
        if (file && tiles.empty() && !file->layout.has_coordinates())
          tiles = file->counts();
      is_constant_on_tiles = model.is_constant_on(mesh.box, tiles);
      for (unsigned int d = 0; d < dim; ++d)
        {
          const auto layer = [&](const unsigned int side) {
            return conditions.count(2 * d + side) > 0 ?
                     0 :
                     *settings.request.layer_cells;
          };
          axes[d] = {mesh.box.lower[d],
                     mesh.box.upper[d],
                     mesh.cells[d],
                     {{layer(0), layer(1)}},
                     tiles.empty() ? 0 : tiles[d]};
        }
    }

    /** The absorbing layer continues the medium outwards. Safe in threads. */
    Material
    material(const dealii::Point<dim> &point) const
    {
      internal::Position x{};
      for (unsigned int d = 0; d < dim; ++d)
        {
          const Axis &axis = axes[d];
          x[d] = std::clamp(point[d], axis.lower, axis.upper);
          if (model.is_random()) // Only a tile's center gives its speed.
            {
              const double width = axis.cell_width();
              const double tile =
                std::min(std::floor((x[d] - axis.lower) / width),
                         axis.n_tiles - 1.);
              x[d] = axis.lower + (tile + 0.5) * width;
            }
        }
      const internal::Substance substance = model.at(x, settings.mesh.box);
      return {substance.wave_number(settings.angular_frequencies[0]),
              substance.density};
    }

    /**
     * With an incident wave, the peers solve for the scattered field. This is
     * its source f in -Δu - κ²u = f.
     */
    Complex
    scattering_source(const Wave<dim> &incident,
                      const dealii::Point<dim> &point) const
    {
      const Material here = material(point);
      require(here.density == background.density,
              "With an incident wave, this peer needs a uniform density.");
      const Complex contrast = here.wave_number * here.wave_number -
                               background.wave_number * background.wave_number;
      if (contrast == 0.)
        return 0;
      for (unsigned int d = 0; d < dim; ++d)
        require(point[d] > axes[d].lower && point[d] < axes[d].upper,
                "With an incident wave, this peer needs a uniform medium along "
                "the boundary.");
      return contrast * incident(point).value;
    }

    /** On a jump, a source belongs to the material above it. */
    double
    source_density(const dealii::Point<dim> &position) const
    {
      return material(position + 1e-3 * axes[dim - 1].cell_width() *
                                   internal::upwards<dim>())
        .density;
    }

    /** What the scattered field lacks of the whole field at a probe. */
    Complex
    incident_value(const std::size_t excitation, const std::size_t probe) const
    {
      const Wave<dim> &wave = excitations[excitation].incident_wave;
      return wave ? wave(internal::to_point<dim>(settings.output.probes[probe]))
                      .value :
                    0.;
    }

    const driver::Settings &settings;
    std::array<Axis, std::size_t{dim}> axes;

    /** Without tiles, whether the medium is constant everywhere. */
    bool is_constant_on_tiles = false;

    BoundaryConditions conditions;
    std::vector<Excitation<dim>> excitations;

    /** That of the first excitation, or empty. */
    Wave<dim> exact;

  private:
    // The driver makes them for one cell of the medium at the box's corner, as
    // it would refuse the real cells if they are too many for plane waves.
    void
    read_excitations(const internal::Machine &machine)
    {
      const internal::Box &box = settings.mesh.box;
      const internal::Substance corner = model.at(box.lower, box);
      background = {corner.wave_number(settings.angular_frequencies[0]),
                    corner.density};

      driver::Settings one_cell = settings;
      one_cell.mesh.cells.assign(dim, 1);
      one_cell.request.directions = dim + 1;
      one_cell.request.layer_cells = 0;
      one_cell.boundary.states_layer = true;
      one_cell.states_frequency = true;
      one_cell.medium = {};
      one_cell.medium.materials["0"] = {corner.speed,
                                        corner.density,
                                        corner.absorption};
      const FirstProblem<dim> problem(one_cell, machine);
      conditions = problem.task.conditions;
      excitations = problem.task.make_excitations(problem.medium);
      exact = problem.exact;
      require(!exact ||
                (model.is_uniform() && settings.request.layer_cells == 0U),
              "With an Exact solution, this peer needs a uniform medium and no "
              "absorbing layer.");
      for (const Excitation<dim> &excitation : excitations)
        require(!excitation.incident_wave || conditions.empty(),
                "With an incident wave, this peer takes no walls.");
    }

    const internal::MediumModel model;
    Material background;
  };
} // namespace dealpw::peers

#endif
