// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_tuning_h
#define dealpw_methods_face_modes_tuning_h

#include <array>

#include "methods/tuning_types.h"

// The fitted constants of face modes. A phase is a wave number times a length.
namespace dealpw::internal::face_modes::tuning
{
  /** method.cc counts this work. */
  // clang-format off
  inline constexpr std::array<Rate, 7> rates{{
    {"solver set-up", 1, 1},
    {"solver steps", 1.9, 0.53},
    {"cells", 0.00036, 0.0011},
    {"nodes", 9.1e-07, 1.6e-06},
    {"eliminations", 4.3e-10, 4.8e-09},
    {"turning", 0.029, 0.053},
    {"source loads", 5.5e-08, 1e-07},
  }};
  // clang-format on

  /** The constants that depend on the dimension. */
  struct ByDimension
  {
    /**
     * The phase along the side of the cells that solve fastest. Larger cells
     * cost more to factorize, and leave less to the solver. Each source has
     * work to do on all cells around it, so more than eight get the second
     * number.
     */
    double cell_phase;
    double cell_phase_for_many_sources;

    /** The most tiles along a cell, over its phase. */
    double tiles_per_phase;

    /** The share of the accuracy that a search's first pair aims at. In 2D a
     * margin costs less than a further solve. */
    double aim;

    /** A search raises the degree no further. */
    unsigned int most_degree;
    unsigned int most_levels;
  };

  inline constexpr std::array<ByDimension, 2> by_dimension{
    {{140, 70, 0.4, 0.5, 20, 24}, {7.5, 7.5, 0.8, 1, 9, 16}}};

  constexpr const ByDimension &
  in(const unsigned int dimension)
  {
    return by_dimension[dimension - 2];
  }

  /** Samples that are closer than this phase share tiles. */
  inline constexpr double least_tile_phase = 0.9;

  /** The tiles of a layer grow more slowly with its strength than its depth
   * shrinks. */
  inline constexpr double layer_strength = 3;

  inline constexpr SearchRules rules{
    {0.05, 1.2, 0.5}, 0.5, 0.3, 0.7, 1, 0.3, 40};
} // namespace dealpw::internal::face_modes::tuning


// The fitted constants with which a cell of face modes chooses its tiles, its
// degree and its modes, and estimates its error. docs/methods/face-modes.md
// derives the formulas.
namespace dealpw::internal::face_modes::sizing_tuning
{
  /** The constants that differ between 2D and 3D. */
  struct ByDimension
  {
    /** The cheapest degree for d digits is 2.5 + d times this, up to a limit.
     */
    double degree_per_digit;
    double most_degree;
    /** A tile of the degree k with n nodes costs
     * tile_cost + n (1 + (k / costly_degree)^cost_power). */
    double tile_cost;
    double costly_degree;
    double cost_power;
    /** The modes' error from a rough medium may be this times the accuracy. */
    double roughness_allowance;
    /** The modes that a step of Goal::surplus adds at least. */
    int modes_per_step;
  };

  constexpr std::array<ByDimension, 2> in_2d_and_3d{
    {{1.4, 14, 6, 9, 4, 1.2, 2}, {0.7, 7, 2, 7, 6, 3, 1}}};

  /** In the PML only the first waves are strong, so tiles and modes resolve
   * these powers of its stretch. */
  constexpr double stretch_power_of_tiles = 0.8;
  constexpr double stretch_power_of_modes = 0.4;

  /** The phase across a box that stands for the field's slow changes. */
  constexpr double static_phase = 1.5;

  /** A bent cell adds harmonics: the factor on its phase, and a phase to add.
   */
  constexpr double bent_factor = 1.1;
  constexpr double bent_phase = 2;

  /** A cell resolves this share of the wave numbers of its neighbors, whose
   * point sources it may see. */
  constexpr double neighbor_wave_number = 0.7;

  /** How far a curved cell may reach beyond its vertices, in diameters. */
  constexpr double bulge = 0.3;

  /** The error of tiles and of n modes, over a wave's first missing Legendre
   * coefficient. The latter is also divided by n. */
  constexpr double tile_error = 0.65;
  constexpr double mode_error = 0.5;

  /** The error of n modes fills this share of a cell, over n. */
  constexpr double mode_sheet = 0.4;

  /** n polynomials resolve the frequencies of a medium up to this times n, less
   * `wave_shift` times the wave's phase, and at least `least_cutoff` times
   * that. */
  constexpr double cutoff_per_polynomial = 2.4;
  constexpr double wave_shift = 0.8;
  constexpr double least_cutoff = 0.1;

  /** The error from unresolved jumps of κ², over their size times the squared
   * width of a sample. */
  constexpr double jump_error = 0.006;

  /** The margin on the error of tiles that span several samples. */
  constexpr double roughness_margin = 1.5;

  /** A step of Goal::surplus multiplies the modes by the first going up, and
   * their error by the second going down. */
  constexpr double mode_growth = 1.2;
  constexpr double error_growth = 3;

  /** If a tile's last degree has r times the square of the one before, the
   * missing ones have next_degree · r / (1 - later_degrees · r) times its own,
   * with r at least `least_decay`. */
  constexpr double next_degree = 3;
  constexpr double later_degrees = 0.6;
  constexpr double least_decay = 0.003;

  /** At a point, the error is at most this times r times the last degree. */
  constexpr double point_decay = 3;

  /** If waves cross N cells once, the norm of the solution is this times √N
   * times that of the right side. */
  constexpr double one_crossing = 3;
} // namespace dealpw::internal::face_modes::sizing_tuning

#endif
