// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_mirror_images_h
#define dealpw_methods_plane_waves_load_mirror_images_h

#include "methods/plane_waves/form/form.h"
#include "methods/plane_waves/load/poles.h"

namespace dealpw::internal
{
  /** A cell's vertices, which take long to look up for each of many sources. */
  template <int dim>
  struct CellCorners
  {
    explicit CellCorners(const typename Medium<dim>::Cell &cell);

    std::array<dealii::Point<dim>, 1 << dim> vertices;
    double diameter;
  };


  /** The same for what decides whether images obey a face's conditions. */
  template <int dim>
  struct FaceGeometry
  {
    FaceGeometry(const Form<dim> &form, const Face<dim> &face);

    /** Of the first and the last cell. */
    std::array<CellCorners<dim>, 2> corners;

    /** Whether the face lies inside one material. */
    bool is_plain;

    /** 1 on a flat hard wall, -1 on a flat soft one, and otherwise 0. */
    double sign = 0;
    dealii::Point<dim> center;
    dealii::Tensor<1, dim> normal;

    /** The rounding error of a distance. */
    double tolerance = 0;

    /** The axes that the layer stretches at a wall, or on one side only. */
    std::array<bool, dim> is_stretched{};
  };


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

    /** Append those, times `amplitude`. */
    void
    add_to(Poles<dim> &poles,
           Complex amplitude,
           const CellCorners<dim> &cell) const;

    /** Whether they are sure to leave no residual on a face. */
    bool
    is_exact_on(const FaceGeometry<dim> &face) const;

  private:
    struct Mirror
    {
      dealii::Point<dim> point;
      dealii::Tensor<1, dim> normal;
      double sign;

      bool
      applies_to(const CellCorners<dim> &cell) const;
    };

    dealii::Point<dim> source;
    std::vector<Mirror> mirrors;
  };
} // namespace dealpw::internal

#endif
