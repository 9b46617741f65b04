// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_tuning_types_h
#define dealpw_methods_tuning_types_h

#include <optional>

// The kinds of fitted constants that each method states in its tuning.h.
namespace dealpw::internal
{
  /** The seconds for a unit of some work. `./dev refit` measures and rewrites
   * them. */
  struct Rate
  {
    const char *name;
    double in_2d;
    double in_3d;
  };


  /**
   * If the error falls by the factor r from one space to the next, two fields
   * at the distance d leave the richer one the error Rd, with R = r/(1 - r). As
   * r is known only roughly, R is raised to `floor` + `slope` R, up to 1. Two
   * fields may also be close and both wrong, so a share of the estimate is the
   * least error.
   */
  struct Margin
  {
    double floor;
    double slope;
    double share_of_estimate;
  };


  /** How a method's error falls. A ratio is the richer space's error over the
   * poorer one's. */
  struct SearchRules
  {
    Margin margin;

    /** Fields that are further apart than this tell no error. */
    double greatest_distance;

    /**
     * A richer basis pays more than refining below these ratios: always; if the
     * error is spread over the region; and if one more step should meet the
     * accuracy.
     */
    double ratio_always;
    double ratio_if_spread;
    double ratio_if_last;

    /** It also pays for a spread error, if the distance between two fields has
     * fallen by this. */
    double ratio_of_distances;

    /** The search gives up after so many comparisons. */
    unsigned int most_rounds;

    /** How many local refinements may follow one, on the estimate alone. */
    unsigned int unconfirmed_refinements = 0;

    /** Below this, an estimate is rounding noise. */
    double noise = 0;

    /** A smaller margin for ratios below 0.2, if the step is wide enough to
     * trust them. */
    std::optional<Margin> margin_if_fast = {};

    /** Whether the user has fixed the basis, so that the richer space only
     * confirms. */
    bool keeps_poorer = false;
  };
} // namespace dealpw::internal

#endif
