#ifndef dealpw_driver_field_output_h
#define dealpw_driver_field_output_h

#include "solve.h"

namespace dealpw::driver
{
  /** Write the field outside the absorbing layer as one VTU. Collective. */
  template <int dim>
  void
  write_vtu(const Problem<dim> &problem,
            const Solution<dim> &solution,
            const std::filesystem::path &file,
            Report &report);

  /**
   * Write a picture of Re u, and one of Re(u - incident) unless its name is
   * empty. Collective.
   */
  template <int dim>
  void
  write_png(const Problem<dim> &problem,
            const Solution<dim> &solution,
            const std::filesystem::path &file,
            const std::filesystem::path &scattered_file,
            Report &report);
} // namespace dealpw::driver

#endif
