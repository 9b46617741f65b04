// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_tuning_h
#define dealpw_methods_plane_waves_tuning_h

#include <array>

#include "methods/tuning_types.h"

// The fitted constants of plane waves. A phase is a wave number times a length.
namespace dealpw::internal::plane_waves::tuning
{
  /** cost.cc counts this work. */
  // clang-format off
  inline constexpr std::array<Rate, 8> rates{{
    {"solver set-up", 1, 1},
    {"solver steps", 1.4, 0.29},
    {"inversions", 1.6e-10, 7e-10},
    {"distinct entries", 3e-06, 9.2e-08},
    {"near field entries", 1.4e-06, 4.5e-06},
    {"unknowns", 2.6e-06, 6.9e-06},
    {"turning", 0.0048, 0.13},
    {"source fits", 0.018, 0.12},
  }};
  // clang-format on

  /** The constants that depend on the dimension. */
  struct ByDimension
  {
    /** A search takes no more directions, and at first no more than the second
     * number. */
    unsigned int most_directions;
    unsigned int usual_most_directions;

    /** Fewer directions gain nothing from being symmetric. */
    unsigned int least_symmetric;

    /**
     * Fitted to plane waves on squares and cubes: a symmetric space that lacks
     * the order m leaves the local error exp(offset - per_order m - per_excess
     * e), where e = (m - κr)/∛m. A path of N cells adds `damping` times (N
     * error)².
     */
    double offset;
    double per_order;
    double per_excess;
    double damping;

    /** The share of the accuracy that the first pair of spaces aims at. */
    double aim;

    /** The range in which the phase along a cell's side is chosen. */
    double least_phase;
    double greatest_phase;

    /** Each cut cell has matrices of its own, which grow fast with its size. */
    double greatest_phase_with_bodies;

    /** The cells of a mesh are not halved below this phase along their radius.
     */
    double least_halved_phase;

    unsigned int most_levels;

    /** In 3D each richer basis doubles the cost, so it must gain more or be the
     * last. */
    double ratio_always;
  };

  inline constexpr std::array<ByDimension, 2> by_dimension{
    {{400, 220, 48, -0.7, 0.065, 3.6, 40, 0.3, 16, 200, 24, 24, 26, 0.5},
     {840, 288, 24, 0.77, 0.155, 3.35, 12, 0.75, 4, 26, 9, 7, 17, 0.15}}};

  constexpr const ByDimension &
  in(const unsigned int dimension)
  {
    return by_dimension[dimension - 2];
  }

  /** The first two ratios come from ByDimension. */
  inline constexpr SearchRules rules{
    {0.3, 4, 1. / 3}, 0.1, 0, 0, 0.5, 0, 60, 3, 1e-7};

  /** From one symmetric set to the next, the error of a smooth field falls
   * twentyfold and more. */
  inline constexpr Margin margin_of_symmetric_sets{0.02, 2, 1};

  /** The share of the accuracy that the solver's error may take in a search. */
  inline constexpr double share_of_solver = 0.15;

  /** The seconds for each of the p³ operations and the p² entries of a face's
   * matrix, and of its load. */
  inline constexpr double seconds_per_operation = 2e-10;
  inline constexpr double seconds_per_entry = 1e-7;
  inline constexpr double seconds_per_load_entry = 1e-8;

  /** Small cells are cheaper to refine at a singularity, so larger ones must
   * save so many seconds. */
  inline constexpr double least_saving = 0.3;
} // namespace dealpw::internal::plane_waves::tuning


// The fitted constants of the error estimate for plane waves.
// docs/methods/plane-waves.md derives the estimate. A cell has the size h and
// waves of the degree m - 1.
namespace dealpw::internal::estimate_tuning
{
  /** A residual on the faces reaches this many times h/m into its cell. */
  constexpr double residual_depth = 4;

  /** The strength of the source that radiates as a residual does, over the
   * residual's flux divided by m. */
  constexpr double source_per_flux = 2;

  /** The greatest further factor at a singular corner, which detunes a room. */
  constexpr double most_at_corner = 2;

  /** Added to 8πκr in 2D, where a source's far field fails at small κr. */
  constexpr double near_field_phase = 10;

  /** The most that a resonance or a low density amplifies such a source. */
  constexpr double most_amplification = 10;

  /** The damping by a squared residual, over the squared number of cells that
   * a wave crosses. */
  constexpr double damping_per_square = 5;

  /** A resonance that the space damps away may have a path this many times
   * longer than the one that the computed field shows. */
  constexpr double hidden_path = 10;

  /** A channel is narrow below this phase across it. */
  constexpr double channel_phase = 0.5;

  /** How many h from its center a cell adds to the error at a point. Further
   * away, its error is part of that of the whole field. */
  constexpr double smooth_cell_reach = 2;
  constexpr double singular_cell_reach = 100;
} // namespace dealpw::internal::estimate_tuning

#endif
