// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_sizing_h
#define dealpw_methods_face_modes_local_sizing_h

#include <optional>

#include "methods/face_modes/local/tiling.h"

// docs/methods/face-modes.md derives these predictions.
namespace dealpw::internal::face_modes
{
  /** What all cells have in common when they choose their space. */
  struct Goal
  {
    double accuracy = 1e-3;
    std::optional<unsigned int> tiles;
    std::optional<unsigned int> degree;
    std::optional<unsigned int> modes;

    /** Steps by which to raise the degree and the modes. The tiles stay. */
    int surplus = 0;

    /** The relative error that rounding may make in a cell's term. BDDC needs
     * terms that are semidefinite to double precision. */
    double rounding_tolerance = 0;

    /** Whether the cells keep what the direct solver will need. */
    bool keeps_flux_responses = false;
  };


  /** What a cell knows of itself along one of its axes. */
  struct AxisSurvey
  {
    double length = 0;

    /** The modulus of the absorbing layer's factor. */
    double stretch = 1;

    /** The medium's breaks inside the cell, in its unit coordinate. */
    std::vector<double> breaks;

    /** If the cell is not aligned with the breaks: how many it crosses. */
    double n_crossed = 0;

    /** Whether the medium seems to jump where it has no break. */
    bool has_hidden_jump = false;

    /** Whether a finer neighbor halves a face along this axis. */
    bool is_halved = false;

    /** Whether the coefficients on the unit cell are constant between breaks.
     */
    bool is_constant = false;

    /** The root mean square of the first and second differences of κ² across
     * the breaks, and of the first differences of ln ρ. */
    double jumps = 0;
    double kinks = 0;
    double density_jumps = 0;
  };


  struct Survey
  {
    unsigned int dimension = 0;
    std::array<AxisSurvey, 3> axes;
    bool is_box = true;

    /** The greatest that the cell must resolve. */
    double wave_number = 0;

    /** The phase of a wave across the whole mesh. */
    double total_phase = 0;
  };


  struct CellSize
  {
    Tiling tiling;

    /** The modes that the cell asks for along each axis. */
    Triple modes{{1, 1, 1}};

    /** The distance from which it resolves the field of a point source. */
    double reach = 0;

    /** The same for its tiles alone. */
    double tile_reach = 0;
  };

  CellSize
  choose_size(const Survey &survey, const Goal &goal);
} // namespace dealpw::internal::face_modes

#endif
