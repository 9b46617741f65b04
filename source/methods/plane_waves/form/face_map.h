// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_form_face_map_h
#define dealpw_methods_plane_waves_form_face_map_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/quadrature.h>

#include <functional>
#include <vector>

#include "geometry/face_points.h"
#include "methods/plane_waves/form/form.h"

namespace dealpw::internal
{
  /**
   * The polynomial map from the unit face to a face of the mesh. Unlike
   * FEFaceValues, it is cheap to evaluate at points that change with each face.
   */
  template <int dim>
  class FaceMap
  {
  public:
    using UnitPoint = dealii::Point<dim - 1>;

    struct Sample
    {
      dealii::Point<dim> position;
      std::array<dealii::Tensor<1, dim>, dim - 1> tangents;

      /** Out of the face's first cell. */
      dealii::Tensor<1, dim> normal;

      /** The surface element. */
      double area = 0;
    };

    FaceMap(const Form<dim> &form, const Face<dim> &face);

    Sample
    at(const UnitPoint &unit) const;

    /** The point of the face that is closest to `point`. */
    Sample
    nearest(const dealii::Point<dim> &point) const;

    FacePoints<dim>
    points_of(const dealii::Quadrature<dim - 1> &rule) const;

    /** The Gauss rule with which the matrix is assembled. */
    FacePoints<dim>
    gauss_points() const;

    /** A rule that also integrates functions with poles at `foci`. */
    FacePoints<dim>
    graded_points(const std::vector<dealii::Point<dim>> &foci) const;

    /** Along each axis. */
    unsigned int n_gauss_points;

  private:
    double orientation;
    dealii::Point<dim> origin;

    /** The Gauss points along each axis at which the map is interpolated, and
     * their images less `origin`. */
    std::vector<double> nodes;
    std::vector<dealii::Tensor<1, dim>> offsets;
  };


  /** QGauss(n), computed once for each thread. */
  template <int dim>
  const dealii::Quadrature<dim> &
  gauss_rule(unsigned int n);

  /** For a box of the unit face, whether to halve it along each axis. */
  template <int dim>
  using BoxSplitter =
    std::function<std::array<bool, dim>(const dealii::BoundingBox<dim> &)>;

  /**
   * Gauss rules on the boxes that `splitter` leaves. The whole face would get
   * `n_whole` points along an axis, and no box gets fewer than `n_least`.
   */
  template <int dim>
  dealii::Quadrature<dim>
  composite_rule(const BoxSplitter<dim> &splitter,
                 unsigned int n_whole,
                 unsigned int n_least);
} // namespace dealpw::internal

#endif
