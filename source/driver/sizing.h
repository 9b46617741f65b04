#ifndef dealpw_driver_sizing_h
#define dealpw_driver_sizing_h

#include "machine.h"
#include "medium_model.h"

namespace dealpw::driver
{
  /**
   * A first guess at the directions for cells with this largest product of wave
   * number and radius. If the settings fix them, it is their number.
   */
  unsigned int
  first_directions(const Settings &settings, double phase);

  /** The directions of a space that is clearly richer. */
  unsigned int
  richer_directions(unsigned int dimension, unsigned int directions);

  /** The cells of the box: those of the settings, or a first guess. */
  Counts
  box_cells(const Settings &settings,
            const MediumModel &model,
            double angular_frequency);

  /** The cells of the box's mesh, with its refinements and absorbing layer. */
  double
  total_cells(const Settings &settings, const Counts &cells);

  /** The layers of cells outside a side of the box. */
  unsigned int
  layers_at(const Settings &settings, unsigned int side);

  /** The size of a discrete problem. */
  struct Size
  {
    double cells = 0;
    unsigned int directions = 0;

    /** Whether the cells are equal, so that their matrices are shared. */
    bool uniform = false;
  };

  /**
   * Why a problem cannot be solved: the index type, a lower bound on its
   * memory, or the limit of `auto`. Empty if nothing speaks against it.
   */
  std::string
  obstacle(const Settings &settings, const Machine &machine, const Size &size);

  /** Refuse a problem that has an obstacle(). */
  void
  require_feasible(const Settings &settings,
                   const Machine &machine,
                   const Size &size);
} // namespace dealpw::driver

#endif
