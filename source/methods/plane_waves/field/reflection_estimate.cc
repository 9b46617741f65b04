// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "field/reflection.h"
#include "methods/plane_waves/field/discrete_field.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Reflections
    integrate(const DiscreteField<dim> &field, const Face<dim> &face)
    {
      const Form<dim> &form = field.form;
      const Load<dim> &load = field.load;
      const bool in_layer = form.space.medium.in_layer(face.cells[0]);
      const Complex k = form.waves(face.cells[0]).material.wave_number;
      const FaceMap<dim> map(form, face);
      const FacePoints<dim> *const fluid = form.fluid_points(face);
      const FacePoints<dim> rule =
        fluid != nullptr ? *fluid :
                           map.points_of(gauss_rule<dim - 1>(
                             dim == 2 ? (map.n_gauss_points + 1) / 2 : 3));
      const auto samples = field.samples(face.cells[0], rule.points);

      Reflections result;
      auto &sums = result.sums;
      double value_square = 0;
      double normal_square = 0;
      double tangential_square = 0;
      for (std::size_t q = 0; q < samples.size(); ++q)
        {
          WaveSample<dim> u = samples[q];
          if (load.background.wave && !in_layer)
            {
              const WaveSample<dim> known =
                load.background.wave(rule.points[q]);
              u = {u.value - known.value, u.gradient - known.gradient};
            }
          const double weight = std::pow(rule.root_weights[q], 2);
          const Complex slope = u.gradient * rule.normals[q];
          value_square += weight * std::norm(u.value);
          normal_square += weight * std::norm(slope / k);
          tangential_square +=
            weight * (u.gradient - slope * rule.normals[q]).norm_square() /
            std::norm(k);
        }

      if (face.n_cells == 2)
        sums[Reflections::layer_inner_square] = value_square;
      else if (form.condition(face).kind != BoundaryCondition::open)
        sums[Reflections::layer_reflection] =
          sums[Reflections::layer_outer_square] =
            (value_square + normal_square) / 4;
      else
        {
          const double curvature =
            fluid != nullptr ?
              0 :
              (dim - 1) * (rule.normals.front() - rule.normals.back()).norm() /
                rule.points.front().distance(rule.points.back());
          result.add_open_face(in_layer,
                               value_square,
                               tangential_square,
                               curvature / std::abs(k));
        }
      return result;
    }


    /** The open faces, and both sides of the layer. Each face is on the rank of
     * its first cell. */
    template <int dim>
    std::vector<Face<dim>>
    exits(const Form<dim> &form, const bool with_open_faces)
    {
      const Medium<dim> &medium = form.space.medium;
      std::vector<Face<dim>> faces;
      for (const Face<dim> &face : form.faces)
        if (form.is_hidden(face))
          continue;
        else if (face.n_cells == 2 ? medium.in_layer(face.cells[0]) !=
                                       medium.in_layer(face.cells[1]) :
                 medium.in_layer(face.cells[0]) ? form.ends_layer(face) :
                                                  with_open_faces &&
                                                    form.condition(face).kind ==
                                                      BoundaryCondition::open)
          faces.push_back(face);
      return faces;
    }
  } // namespace


  template <int dim>
  double
  estimate_reflection(const DiscreteField<dim> &field,
                      const std::vector<Face<dim>> &driven_faces,
                      const double field_norm,
                      const double volume)
  {
    const Form<dim> &form = field.form;
    const auto faces = exits(form, !field.load.excitation.boundary_wave);
    std::vector<Reflections> by_face(faces.size());
    fail_together(form.cells.communicator, [&] {
      parallel_for(faces.size(), [&](const std::size_t i) {
        by_face[i] = integrate(field, faces[i]);
      });
    });
    Reflections all;
    for (const Reflections &part : by_face)
      all += part;
    for (const Face<dim> &face : driven_faces)
      if (form.condition(face).kind == BoundaryCondition::open)
        ++all.sums[Reflections::n_open_with_data];
    return std::min(1.,
                    field.load.background.misfit +
                      all.relative_error(form.cells.communicator,
                                         field_norm,
                                         std::pow(volume, 1. / dim)));
  }


  template double
  estimate_reflection(const DiscreteField<2> &,
                      const std::vector<Face<2>> &,
                      double,
                      double);
  template double
  estimate_reflection(const DiscreteField<3> &,
                      const std::vector<Face<3>> &,
                      double,
                      double);
} // namespace dealpw::internal
