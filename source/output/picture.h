// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_output_picture_h
#define dealpw_output_picture_h

#include <dealpw/output.h>

#include "base/geometry.h"
#include "output/plot.h"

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
    void
    draw(const dealii::Mapping<dim> &mapping,
         const typename Medium<dim>::Cell &cell,
         const WaveField<dim> &field);

    dealii::Point<dim>
    center_of(std::size_t pixel) const;

    double
    pixel_width(std::size_t a) const;

    /** The pixels along a side of the picture whose centers are in `bounds`. */
    std::pair<int, int>
    pixel_range(const dealii::BoundingBox<dim> &bounds, std::size_t a) const;

    MPI_Comm communicator;

    /** The plane's normal axis, its own axes, and its coordinate. */
    unsigned int normal;
    std::array<unsigned int, 2> axes;
    double level = 0;

    /** Complete on the first rank. */
    Raster raster;
  };
} // namespace dealpw::internal

#endif
