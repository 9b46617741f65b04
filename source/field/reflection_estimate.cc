// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "field/discrete_field.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

// docs/accuracy.md derives this estimate.
namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** Integrals over faces, of the field that should leave. */
    enum Sum
    {
      /** The power that the plain open boundary sends back. */
      open_reflection,
      /** The same for the outer side of the layer. */
      layer_reflection,
      /** |u|² on the outer and on the inner side of the layer. */
      layer_outer_square,
      layer_inner_square,
      /** The open faces that have data. */
      n_open_with_data,
      n_sums
    };

    using Sums = std::array<double, n_sums>;


    /**
     * The share of |u|² on an open face that comes back as power. A wave at the
     * angle θ to the normal returns with the amplitude (cos θ - 1)/(2 cos θ) u,
     * and a wave from a face with the curvature H (the sum in 3D) with Hu/(4κ).
     */
    double
    reflected_share(const double sine_squared, const double curvature_over_k)
    {
      const Complex cosine = std::sqrt(Complex(1 - sine_squared));
      return std::norm(1. - cosine) / (4 * std::max(0.1, std::abs(cosine))) +
             std::pow(curvature_over_k / 4, 2);
    }


    template <int dim>
    Sums
    integrate(const DiscreteField<dim> &field, const Face<dim> &face)
    {
      const Form<dim> &form = field.form;
      const Load<dim> &load = field.load;
      const bool in_layer = form.space.medium.in_layer(face.cells[0]);
      const Complex k = form.waves(face.cells[0]).material.wave_number;
      const FaceMap<dim> map(form, face);
      const FacePoints<dim> rule = map.points_of(
        gauss_rule<dim - 1>(dim == 2 ? (map.n_gauss_points + 1) / 2 : 3));
      const auto samples = field.samples(face.cells[0], rule.points);

      Sums sums{};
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
        sums[layer_inner_square] = value_square;
      else if (form.condition(face).kind != BoundaryCondition::open)
        sums[layer_reflection] = sums[layer_outer_square] =
          (value_square + normal_square) / 4;
      else if (value_square > 0)
        {
          const double curvature =
            (dim - 1) * (rule.normals.front() - rule.normals.back()).norm() /
            rule.points.front().distance(rule.points.back());
          const double share = reflected_share(tangential_square / value_square,
                                               curvature / std::abs(k));
          sums[in_layer ? layer_reflection : open_reflection] =
            value_square * (in_layer ? std::min(1., share) : share);
          sums[layer_outer_square] = in_layer ? value_square : 0;
        }
      return sums;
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
        if (face.n_cells == 2 ?
              medium.in_layer(face.cells[0]) != medium.in_layer(face.cells[1]) :
            medium.in_layer(face.cells[0]) ?
              form.ends_layer(face) :
              with_open_faces &&
                form.condition(face).kind == BoundaryCondition::open)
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
    std::vector<Sums> by_face(faces.size());
    fail_together(form.cells.communicator, [&] {
      parallel_for(faces.size(), [&](const std::size_t i) {
        by_face[i] = integrate(field, faces[i]);
      });
    });
    std::vector<double> sums(n_sums);
    for (const Sums &part : by_face)
      for (std::size_t i = 0; i < n_sums; ++i)
        sums[i] += part[i];
    for (const Face<dim> &face : driven_faces)
      if (form.condition(face).kind == BoundaryCondition::open)
        ++sums[n_open_with_data];
    reduce(form.cells.communicator, MPI_SUM, sums);

    // On its way back, the layer weakens a wave as it did on its way out.
    double power = sums[n_open_with_data] > 0 ? 0 : sums[open_reflection];
    if (sums[layer_inner_square] > 0)
      power +=
        sums[layer_reflection] *
        std::min(1., sums[layer_outer_square] / sums[layer_inner_square]);

    // That power crosses the mesh once.
    const double reflected_norm = power * std::pow(volume, 1. / dim);
    return std::min(1.,
                    field.load.background.misfit +
                      (power > 0 ? std::sqrt(reflected_norm / field_norm) : 0));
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
