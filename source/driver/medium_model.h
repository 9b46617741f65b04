#ifndef dealpw_driver_medium_model_h
#define dealpw_driver_medium_model_h

#include "settings.h"

namespace dealpw::driver
{
  /** The medium as a function of space, before any mesh samples it. */
  class MediumModel
  {
  public:
    /** Reads the file of speeds, if there is one. */
    explicit MediumModel(const Settings &settings);

    /** The medium at a point. Files and random speeds are laid over `box`. */
    Substance
    at(const Position &point, const Box &box) const;

    /** Whether at() is a constant. */
    bool
    is_uniform() const;

    /** Whether a value belongs to a cell, and not to a point. */
    bool
    is_random() const;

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

  private:
    double
    speed_at(const Position &point, const Box &box) const;

    bool
    slabs_fit(const Box &box, unsigned int axis, unsigned int n_slabs) const;

    unsigned int dimension;
    Settings::Medium settings;
    std::vector<double> speeds;
  };
} // namespace dealpw::driver

#endif
