// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_picture_h
#define dealpw_io_output_picture_h

#include <dealpw/output.h>

#include "io/output/plot.h"

namespace dealpw::internal
{
  /** Re u on the pixels of a plane. Both functions are collective. */
  template <int dim>
  class Picture
  {
  public:
    Picture(const WaveField<dim> &field, const PictureSettings &settings);

    /** Write Re u, or Re(u - `known`) if that is given. */
    void
    write(const std::string &file,
          const std::string &title,
          const Wave<dim> &known = {}) const;

    /** Whether it has less than half the samples that were asked for. */
    bool is_coarse = false;

  private:
    MPI_Comm communicator;

    /** Complete on the first rank. */
    Raster raster;
  };
} // namespace dealpw::internal

#endif
