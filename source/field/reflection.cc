// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "field/reflection.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  void
  Reflections::add_open_face(const bool is_in_layer,
                             const double value_square,
                             const double tangential_square,
                             const double curvature)
  {
    if (!(value_square > 0))
      return;

    // A wave at the angle θ to the normal returns with the amplitude
    // (cos θ - 1)/(2 cos θ) u, and one from a face with the curvature H with
    // Hu/(4κ).
    const Complex cosine =
      std::sqrt(Complex(1 - tangential_square / value_square));
    const double share =
      std::norm(1. - cosine) / (4 * std::max(0.1, std::abs(cosine))) +
      std::pow(curvature / 4, 2);
    sums[is_in_layer ? layer_reflection : open_reflection] +=
      value_square * (is_in_layer ? std::min(1., share) : share);
    sums[layer_outer_square] += is_in_layer ? value_square : 0;
  }


  Reflections &
  Reflections::operator+=(const Reflections &other)
  {
    for (std::size_t i = 0; i < n_sums; ++i)
      sums[i] += other.sums[i];
    return *this;
  }


  double
  Reflections::relative_error(const MPI_Comm communicator,
                              const double field_norm,
                              const double width) const
  {
    std::vector<double> all(sums.begin(), sums.end());
    reduce(communicator, MPI_SUM, all);

    // On its way back, the layer weakens a wave as it did on its way out.
    double power = all[n_open_with_data] > 0 ? 0 : all[open_reflection];
    if (all[layer_inner_square] > 0)
      power += all[layer_reflection] *
               std::min(1., all[layer_outer_square] / all[layer_inner_square]);

    // That power crosses the mesh once.
    return power > 0 ? std::sqrt(power * width / field_norm) : 0;
  }
} // namespace dealpw::internal
