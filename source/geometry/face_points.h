// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_face_points_h
#define dealpw_geometry_face_points_h

#include <deal.II/base/point.h>

#include <vector>

namespace dealpw::internal
{
  /** A quadrature rule on a face, in real space. */
  template <int dim>
  struct FacePoints
  {
    std::vector<dealii::Point<dim>> points;

    /** Out of the face's first cell. */
    std::vector<dealii::Tensor<1, dim>> normals;

    std::vector<double> root_weights;


    void
    add(const dealii::Point<dim> &point,
        const dealii::Tensor<1, dim> &normal,
        const double weight)
    {
      points.push_back(point);
      normals.push_back(normal);
      root_weights.push_back(std::sqrt(weight));
    }

    double
    area() const
    {
      double sum = 0;
      for (const double root : root_weights)
        sum += root * root;
      return sum;
    }
  };
} // namespace dealpw::internal

#endif
