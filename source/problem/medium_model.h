// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_medium_model_h
#define dealpw_problem_medium_model_h

#include <complex>
#include <functional>
#include <optional>

#include "io/models/sample_grid.h"

namespace dealpw::internal
{
  /** The medium at one point, whatever the frequency. */
  struct Substance
  {
    double speed = 1;
    double density = 1;
    double absorption = 0;

    /** As in Material. */
    double density_loss_angle = 0;

    bool
    operator==(const Substance &other) const
    {
      return speed == other.speed && density == other.density &&
             absorption == other.absorption &&
             density_loss_angle == other.density_loss_angle;
    }

    std::complex<double>
    wave_number(const double angular_frequency) const
    {
      return angular_frequency / speed * std::complex<double>(1, -absorption);
    }
  };


  /** The quantities that files may give, in the order of Substance. */
  inline constexpr std::array<const char *, 3> sampled_quantities{
    {"speed", "density", "absorption"}};


  /** Where the values of a medium come from. */
  struct MediumDescription
  {
    /** It gives what no file and no random range gives. */
    std::function<Substance(const Position &)> formula;
    bool is_formula_constant = false;

    /** The speed, the density and the absorption from files, or null. */
    std::array<std::shared_ptr<const SampleGrid>, 3> files;

    /** The least and the greatest speed that a cell draws, if it does. */
    std::vector<double> random_speeds;
    unsigned int seed = 0;
  };


  /** The medium as a function of space, before any mesh samples it. */
  class MediumModel
  {
  public:
    MediumModel(unsigned int dimension, MediumDescription description);

    /** The medium at a point. Random speeds are laid over `box`. */
    Substance
    at(const Position &point, const Box &box) const;

    /** The speed that a cell with this center draws. */
    double
    random_speed(const Position &point, const Box &box) const;

    /** Whether at() is a constant. */
    bool
    is_uniform() const;

    /** Whether a value belongs to a cell, and not to a point. */
    bool
    is_random() const;

    /** Whether it is sure to be constant on each of a box's `cells`, or on any
     * cell if these are empty. */
    bool
    is_constant_on(const Box &box, const Counts &cells) const;

    /** Whether it is constant on each of these cells, as far as many samples
     * can tell. */
    bool
    follows(const Box &box, const Counts &cells) const;

    /** Whether it is made of a few materials, so that many cells are equal. */
    bool
    has_few_values(const Box &box) const;

    /** The least speed in the file, or at many points in the box. */
    double
    least_speed(const Box &box) const;

    /**
     * A number of equal slabs along an axis, `least` or more, such that the
     * medium changes along that axis only between slabs, if one can be found.
     */
    std::optional<unsigned int>
    fitting_slabs(const Box &box, unsigned int axis, unsigned int least) const;

    /** The planes in a box on which the medium jumps or has a kink, as far as
     * they are known. `cells` are those that draw random speeds. */
    GridLines
    breaks(const Box &box, const Counts &cells) const;

    /** Whether it is sure to be constant between those. */
    bool
    is_constant_between_breaks() const;

  private:
    /** The planes across an axis on which the formulas jump. */
    std::vector<double>
    flat_jumps(const Box &box, unsigned int axis) const;

    /** The same as at(), but unchecked. */
    Substance
    raw_at(const Position &point, const Box &box) const;


    bool
    slabs_fit(const Box &box, unsigned int axis, unsigned int n_slabs) const;

    bool
    is_interpolated() const;

    unsigned int dimension;
    MediumDescription description;

    /** Those of the description's files that are given. */
    std::vector<const SampleGrid *> files;
  };
} // namespace dealpw::internal

#endif
