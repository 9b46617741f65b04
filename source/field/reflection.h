// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_reflection_h
#define dealpw_field_reflection_h

#include <mpi.h>

#include "field/field.h"

// ErrorEstimate::boundary_error. docs/methods/search.md derives it.
namespace dealpw::internal
{
  /** Integrals over a face, of the field that should leave the mesh. */
  struct FaceNorms
  {
    /** ∫|u|². */
    double value = 0;
    /** ∫|∇u|²/|κ|², across the face and along it. */
    double normal = 0;
    double tangential = 0;
    /** The face's curvature (their sum in 3D) over |κ|. */
    double curvature = 0;
  };


  template <int dim>
  FaceNorms
  norms_of(const SurfaceSamples<dim> &samples)
  {
    const SurfaceSample<dim> &first = samples.front();
    const double k = std::abs(first.material.wave_number);
    FaceNorms norms;
    for (const auto &[point, normal, weight, material, u] : samples)
      {
        const Complex slope = u.gradient * normal;
        norms.value += weight * std::norm(u.value);
        norms.normal += weight * std::norm(slope) / (k * k);
        norms.tangential +=
          weight * (u.gradient - slope * normal).norm_square() / (k * k);
      }
    if (const double span = first.point.distance(samples.back().point);
        span > 0)
      norms.curvature =
        (dim - 1) * (first.normal - samples.back().normal).norm() / span / k;
    return norms;
  }


  /** Adds up what the faces of one rank reflect. */
  class Reflections
  {
  public:
    void
    add_open_face(const FaceNorms &norms, bool is_in_layer);

    /** A wall at the outer side of the layer, with ∫|u|² of the wave that
     * arrives there. */
    void
    add_wall_behind_layer(double square);

    /** The error of a field with this squared L2 norm, in a mesh of this width,
     * on top of BackgroundWave::misfit. Collective. */
    double
    relative_error(MPI_Comm communicator,
                   double misfit,
                   double field_norm,
                   double width) const;

    /** ∫|u|² on the inner side of the layer. */
    double entering_layer = 0;

    /** Then the open boundary's condition is part of the problem. */
    bool has_open_data = false;

  private:
    /** ∫|u|² on the outer side of the layer. */
    double leaving_layer = 0;

    /** The power that returns from there, and from a plain open boundary. */
    double from_layer = 0;
    double from_open_faces = 0;
  };
} // namespace dealpw::internal

#endif
