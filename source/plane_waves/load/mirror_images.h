// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_plane_waves_load_mirror_images_h
#define dealpw_plane_waves_load_mirror_images_h

#include "plane_waves/form/form.h"
#include "plane_waves/load/poles.h"

namespace dealpw::internal
{
  /**
   * A unit source and its images in the flat boundaries beside it: the first
   * guess at its singular part, which is exact beside hard and soft planes.
   * Stored solution vectors hold the field less this guess, so it must not
   * change.
   */
  template <int dim>
  class MirrorImages
  {
  public:
    /** The source alone. */
    explicit MirrorImages(const dealii::Point<dim> &source = {});

    /** With the images in this form's boundaries. Collective. */
    MirrorImages(const Form<dim> &form, const dealii::Point<dim> &source);

    /** The source, and those images that are sure to lie outside the cell. */
    Poles<dim>
    on(const typename Medium<dim>::Cell &cell) const;

  private:
    struct Mirror
    {
      dealii::Point<dim> point;
      dealii::Tensor<1, dim> normal;
      double sign;
    };

    dealii::Point<dim> source;
    std::vector<Mirror> mirrors;
  };
} // namespace dealpw::internal

#endif
