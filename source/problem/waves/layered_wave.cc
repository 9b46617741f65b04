// SPDX-License-Identifier: LGPL-2.1-or-later

#include "problem/waves/layered_wave.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr Complex i(0, 1);

    /** The root that travels forwards or, if it cannot, decays. At the critical
     * angle, the two waves of a layer would be the same. */
    Complex
    forward_root(const Complex square, const double scale)
    {
      const Complex root = std::sqrt(square);
      if (std::abs(root) < 1e-7 * scale)
        return 1e-7 * scale;
      return square.real() < 0 && root.imag() > 0 ? -root : root;
    }
  } // namespace


  LayerProfile::LayerProfile(const Complex k,
                             const std::vector<Layer> &layers,
                             const std::optional<Wall> &wall)
  {
    const std::size_t n = layers.size();
    const Complex first = layers[0].material.wave_number;
    for (std::size_t j = 0; j < n; ++j)
      {
        const Complex own = layers[j].material.wave_number;
        waves.push_back({layers[j].start,
                         j + 1 < n ? layers[j + 1].start :
                         wall      ? wall->position :
                                     layers[j].start,
                         j == 0 ?
                           k :
                           forward_root(k * k + (own - first) * (own + first),
                                        std::abs(own))});
      }
    const auto passage = [&](const std::size_t j) {
      return std::exp(-i * waves[j].k * (waves[j].end - waves[j].start));
    };

    // From the far end: the reflection at the end of each layer, and the
    // transmission into the next.
    std::vector<Complex> reflections(n);
    std::vector<Complex> transmissions(n);
    if (wall)
      reflections.back() = wall->law.reflection(
        waves.back().k / layers.back().material.wave_number);
    for (std::size_t j = n - 1; j-- > 0;)
      {
        const Complex here = waves[j].k / layers[j].material.complex_density();
        const Complex there =
          waves[j + 1].k / layers[j + 1].material.complex_density();
        const Complex fresnel = (here - there) / (here + there);
        const Complex echo =
          reflections[j + 1] * passage(j + 1) * passage(j + 1);
        reflections[j] = (fresnel + echo) / (1. + fresnel * echo);
        transmissions[j] = (1. + fresnel) / (1. + fresnel * echo);
      }

    for (std::size_t j = 0; j < n; ++j)
      {
        const Complex arriving = waves[j].forth * passage(j);
        waves[j].back = reflections[j] * arriving;
        if (j + 1 < n)
          waves[j + 1].forth = transmissions[j] * arriving;
      }
  }


  std::pair<Complex, Complex>
  LayerProfile::operator()(const double xi) const
  {
    auto layer = waves.begin();
    while (layer + 1 != waves.end() && xi >= layer->end)
      ++layer;
    const Complex ik = i * layer->k;
    const Complex forth = layer->forth * std::exp(-ik * (xi - layer->start));
    const Complex back =
      layer->back == 0. ? 0 : layer->back * std::exp(ik * (xi - layer->end));
    return {forth + back, ik * (back - forth)};
  }
} // namespace dealpw::internal
