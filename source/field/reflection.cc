// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "field/reflection.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  void
  Reflections::add_open_face(const FaceNorms &norms, const bool is_in_layer)
  {
    if (!(norms.value > 0))
      return;
    // A wave at the angle θ to the normal returns with the amplitude
    // (cos θ - 1)/(2 cos θ) u, and one from a face with the curvature H with
    // Hu/(4κ).
    const Complex cosine =
      std::sqrt(Complex(1 - norms.tangential / norms.value));
    const double share =
      std::norm(1. - cosine) / (4 * std::max(0.1, std::abs(cosine))) +
      std::pow(norms.curvature / 4, 2);
    if (is_in_layer)
      {
        leaving_layer += norms.value;
        from_layer += norms.value * std::min(1., share);
      }
    else
      from_open_faces += norms.value * share;
  }


  void
  Reflections::add_wall_behind_layer(const double square)
  {
    leaving_layer += square;
    from_layer += square;
  }


  double
  Reflections::relative_error(const MPI_Comm communicator,
                              const double misfit,
                              const double field_norm,
                              const double width) const
  {
    const auto sum = [&](const double own) {
      return reduced(communicator, MPI_SUM, own);
    };
    double power = sum(has_open_data ? 1 : 0) > 0 ? 0 : sum(from_open_faces);

    // On its way back, the layer weakens a wave as it did on its way out.
    if (const double entering = sum(entering_layer); entering > 0)
      {
        const double passage = std::min(1., sum(leaving_layer) / entering);
        power += sum(from_layer) * passage;
      }

    // That power crosses the mesh once.
    return std::min(1.,
                    misfit +
                      (power > 0 ? std::sqrt(power * width / field_norm) : 0));
  }
} // namespace dealpw::internal
