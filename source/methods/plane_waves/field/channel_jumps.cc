// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <numeric>

#include "geometry/surfaces/body_geometry.h"
#include "methods/plane_waves/field/field.h"
#include "methods/plane_waves/tuning.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    /** The distance from a point of the face to the next wall along an axis, or
     * else `reach`. */
    template <int dim>
    double
    clearance(const BodyGeometry<dim> &bodies,
              const Face<dim> &face,
              const dealii::Point<dim> &point,
              const unsigned int axis,
              const double sign,
              double reach)
    {
      const dealii::Tensor<1, dim> way =
        sign * dealii::Point<dim>::unit_vector(axis);
      for (const BodyFacet<dim> *const facet : bodies.facets_in(
             dealii::BoundingBox<dim>(std::vector{point, point + reach * way})))
        if (const auto level = piercing_of<dim>(facet->corners, point, axis);
            level && sign * (*level - point[axis]) >= 0)
          reach = std::min(reach, sign * (*level - point[axis]));
      for (const auto &side : face.cells[0]->face_iterators())
        if (side->at_boundary() &&
            (side->center() - face.cells[0]->center()) * way >
              1e-3 * side->diameter())
          reach = std::min(reach, (side->center() - point) * way);
      return reach;
    }


    /** The area of the fluid in the plane of a face, if it is a narrow channel
     * there, or else zero. */
    template <int dim>
    double
    channel_section(const Form<dim> &form, const Face<dim> &face)
    {
      const double narrow =
        estimate_tuning::channel_phase /
        std::abs(form.waves(face.cells[0]).material.wave_number);
      const FacePoints<dim> *const fluid = form.fluid_points(face);
      if (face.n_cells < 2 || form.is_hidden(face) ||
          (fluid == nullptr && face.accessor()->diameter() > narrow))
        return 0;
      const dealii::Point<dim> point =
        fluid != nullptr ? fluid->points[fluid->points.size() / 2] :
                           face.accessor()->center();
      const BodyGeometry<dim> &bodies = form.space.medium.bodies()->geometry();
      const dealii::Tensor<1, dim> normal = outer_normal(face);
      double section = 1;
      bool is_narrow = false;
      for (unsigned int a = 0; a < dim; ++a)
        if (std::abs(normal[a]) < 0.5)
          {
            const double width = clearance(bodies, face, point, a, -1, narrow) +
                                 clearance(bodies, face, point, a, 1, narrow);
            is_narrow |= width < std::min(narrow, bodies.diameter / 10);
            section *= width;
          }
      return is_narrow ? section : 0;
    }
  } // namespace


  template <int dim>
  double
  PlaneWaveField<dim>::jumps_in_channels() const
  {
    if (!form.space.medium.bodies())
      return 0;
    const Matrix panels = matrix.exchange.gather(coefficients);
    std::vector<double> jumps(form.n_terms());
    const auto measure = [&](const std::size_t i) {
      const Face<dim> &face = form.face_of_term(matrix.term_of_panel[i]);
      const double section = channel_section(form, face);
      if (!(section > 0))
        return;
      const auto [rule, residual] = load.on(face);
      for (unsigned int side = 0; side < 2; ++side)
        rule.add_product(-1,
                         side,
                         matrix.exchange.run(panels, i, 1)
                           .row_range(side * form.cells.size, form.cells.size),
                         residual);
      Complex jump = 0;
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        jump +=
          rule.root_weights[q] * residual(q, 0) / rule.residuals.root_alpha;
      jumps[i] = std::abs(jump) / std::max(section, rule.area());
    };
    fail_together(form.cells.communicator,
                  [&] { parallel_for(jumps.size(), measure); });
    return reduced(form.cells.communicator,
                   MPI_SUM,
                   std::accumulate(jumps.begin(), jumps.end(), 0.));
  }


  template double
  PlaneWaveField<2>::jumps_in_channels() const;
  template double
  PlaneWaveField<3>::jumps_in_channels() const;
} // namespace dealpw::internal
