// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_output_tables_h
#define dealpw_output_tables_h

#include <dealpw/wave_field.h>

#include <string>

// docs/file-formats.md lists the columns.
namespace dealpw::internal
{
  /** The far field over equally spaced angles, as CSV. Collective. */
  template <int dim>
  std::string
  far_field_table(const WaveField<dim> &field, unsigned int n_azimuths);


  /** The values at the same points for many runs, as CSV. */
  template <int dim>
  class ProbeTable
  {
  public:
    explicit ProbeTable(std::vector<dealii::Point<dim>> points);

    /** Add a run's rows, and return its values. Collective. */
    std::vector<Complex>
    add(std::size_t run, double angular_frequency, const WaveField<dim> &field);

    std::string text;

  private:
    std::vector<dealii::Point<dim>> points;
  };
} // namespace dealpw::internal

#endif
