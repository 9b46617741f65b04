// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_tables_h
#define dealpw_io_output_tables_h

#include <dealpw/wave_field.h>

#include <string>

#include "base/geometry.h"
#include "field/boundary_figures.h"

// docs/reference/results.md lists the columns.
namespace dealpw::internal
{
  /** The level in dB of an amplitude, over a root-mean-square `reference`. */
  double
  pressure_level(Complex amplitude, double reference);

  /** In dB: the incident power of the inlet over the power through the outlet.
   * NaN unless both are positive. */
  double
  transmission_loss(const BoundaryFigures &inlet,
                    const BoundaryFigures &outlet);


  /** All that is written of a far field. */
  struct FarFieldTable
  {
    /**
     * Collective.
     *
     * @param incident The direction of the incident wave, if there is one.
     * @param plane The axes of a polar plot, if one is wanted.
     */
    template <int dim>
    FarFieldTable(const WaveField<dim> &field,
                  unsigned int n_azimuths,
                  const std::optional<Position> &incident,
                  const std::optional<std::array<unsigned int, 2>> &plane);

    /** Over equally spaced angles. */
    std::string csv;

    /** 20 log |F| around the plane, and back towards the wave's source. */
    std::vector<double> levels_in_plane;
    std::optional<double> target_strength;
  };


  /** The values at the probes for many runs, as CSV. */
  template <int dim>
  class ProbeTable
  {
  public:
    ProbeTable();

    /** Add a run's rows. `incident` is the field's background wave, and may be
     * empty. */
    void
    add(std::size_t run,
        double angular_frequency,
        const std::vector<Position> &probes,
        const std::vector<Complex> &values,
        const Wave<dim> &incident,
        double reference_pressure);

    std::string text;
  };


  /** The figures of some boundaries for many runs, as CSV. */
  struct BoundaryTable
  {
    void
    add(std::size_t run,
        double angular_frequency,
        const std::vector<BoundaryFigures> &boundaries);

    /** Without a density, only ratios of powers have a meaning. */
    bool has_power = true;

    std::string text = "run,angular_frequency,id,area,re_mean,im_mean,power,"
                       "incident_power,transmission_loss_db\n";
  };
} // namespace dealpw::internal

#endif
