// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_waves_layered_wave_h
#define dealpw_problem_waves_layered_wave_h

#include <dealpw/medium.h>

#include <optional>
#include <vector>

#include "problem/wall_law.h"

namespace dealpw::internal
{
  /**
   * One axis's factor of a plane wave in flat layers. Along the coordinate ξ,
   * the wave starts as exp(-ikξ), crosses the layers, and then leaves or meets
   * a wall.
   */
  class LayerProfile
  {
  public:
    struct Layer
    {
      /** The first layer also extends to all ξ before its start. */
      double start = 0;

      Material material;
    };

    struct Wall
    {
      double position = 0;
      WallLaw law;
    };

    /** The wave is 1 at the start of the first layer, where it has this k. */
    LayerProfile(Complex k,
                 const std::vector<Layer> &layers,
                 const std::optional<Wall> &wall);

    /** The factor and its derivative. */
    std::pair<Complex, Complex>
    operator()(double xi) const;

  private:
    /** forth · exp(-ik(ξ - start)) + back · exp(ik(ξ - end)), so that neither
     * exponential grows inside the layer. */
    struct Waves
    {
      double start = 0;
      double end = 0;
      Complex k;
      Complex forth = 1;
      Complex back = 0;
    };

    std::vector<Waves> waves;
  };
} // namespace dealpw::internal

#endif
