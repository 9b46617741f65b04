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
    explicit BoxProblem(const ParameterFile &parameters)
      : settings(*parameters.settings)
    {
      const internal::Settings::Mesh &mesh = settings.mesh;
      const internal::Counts &cells = settings.options.cells;
      require(mesh.is_box() && !cells.empty() &&
                settings.options.refinements == 0 &&
                settings.medium.materials.empty() &&
                settings.boundary.layer_cells.has_value(),
              "This peer needs a box with given Cells and Absorbing layer "
              "cells, and without Refinements or Materials.");
      require(!settings.volume_source, "This peer takes no volume source.");
      const FirstProblem<dim> problem(parameters, true);
      fluid = problem.prepared->fluid;
      conditions = problem.prepared->conditions;
      excitations = problem.excitations;
      exact = problem.exact;
      background = material(internal::to_point<dim>(mesh.box.lower));
      require(!exact || settings.boundary.layer_cells == 0U,
              "With an Exact solution, this peer takes no absorbing layer.");
      for (const Excitation<dim> &excitation : excitations)
        require(!excitation.incident_wave || conditions.empty(),
                "With an incident wave, this peer takes no walls.");

      internal::Counts tiles =
        settings.medium.random_speeds.empty() ? internal::Counts() : cells;
      for (const auto &file : settings.medium.files)
        if (file && tiles.empty() && !file->layout.has_coordinates())
          tiles = file->counts();
      is_constant_on_tiles =
        fluid.variation != Fluid<dim>::arbitrary &&
        problem.prepared->fluid_in_box->is_constant_on(
          tiles.empty() ? internal::Counts(dim, 1) : tiles);
      for (unsigned int d = 0; d < dim; ++d)
        {
          const auto layer = [&](const unsigned int side) {
            return conditions.count(2 * d + side) > 0 ?
                     0 :
                     *settings.boundary.layer_cells;
          };
          axes[d] = {mesh.box.lower[d],
                     mesh.box.upper[d],
                     cells[d],
                     {{layer(0), layer(1)}},
                     tiles.empty() ? 0 : tiles[d]};
        }
    }

    /** The absorbing layer continues the medium outwards. Safe in threads. */
    Material
    material(const dealii::Point<dim> &point) const
    {
      dealii::Point<dim> inside;
      for (unsigned int d = 0; d < dim; ++d)
        inside[d] = std::clamp(point[d],
                               settings.mesh.box.lower[d],
                               settings.mesh.box.upper[d]);
      return fluid.at({inside}).at(settings.angular_frequencies[0]);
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

    const internal::Settings &settings;
    std::array<Axis, std::size_t{dim}> axes;

    /** Without tiles, whether the medium is constant everywhere. */
    bool is_constant_on_tiles = false;

    BoundaryConditions conditions;
    std::vector<Excitation<dim>> excitations;

    /** That of the first excitation, or empty. */
    Wave<dim> exact;

  private:
    Fluid<dim> fluid;
    Material background;
  };
} // namespace dealpw::peers

#endif
