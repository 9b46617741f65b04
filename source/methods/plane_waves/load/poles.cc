// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/plane_waves/load/poles.h"

namespace dealpw::internal
{
  template <int dim>
  PoleField<dim>::PoleField(const Medium<dim> &medium,
                            const CellWaves<dim> &waves,
                            const Poles<dim> &poles)
  {
    std::vector<typename PoleSum<dim>::Pole> stretched;
    stretched.reserve(poles.size());
    for (const auto &[position, amplitude] : poles)
      stretched.push_back({position, waves.material.wave_number, amplitude});

    for (unsigned int a = 0; a < dim; ++a)
      if (waves.stretch[a] != 1.)
        {
          const auto &[lower, upper] =
            medium.layer()->interior.get_boundary_points();
          const bool is_above = waves.center[a] > upper[a];
          excess[a] = waves.stretch[a] - 1.;
          start[a] = is_above ? upper[a] : lower[a];

          // Only the part of an offset that lies in the layer is stretched.
          for (auto &pole : stretched)
            if (const double depth = pole.position[a].real() - start[a];
                (depth > 0) == is_above)
              pole.position[a] += excess[a] * depth;
        }
    sum = PoleSum<dim>(std::move(stretched));
  }


  template <int dim>
  WaveSample<dim>
  PoleField<dim>::operator()(const dealii::Point<dim> &point) const
  {
    dealii::Tensor<1, dim, Complex> stretched = point;
    for (unsigned int a = 0; a < dim; ++a)
      stretched[a] += excess[a] * (point[a] - start[a]);
    const auto sample = sum(stretched);
    return {sample.value, sample.gradient};
  }


  template class PoleField<2>;
  template class PoleField<3>;
} // namespace dealpw::internal
