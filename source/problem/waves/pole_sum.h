// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_waves_pole_sum_h
#define dealpw_problem_waves_pole_sum_h

#include <dealpw/excitation.h>

#include <vector>

#include "problem/waves/green_sums.h"

namespace dealpw::internal
{
  /** A sum of fundamental solutions, fast for thousands of them. Coordinates
   * are complex where the absorbing layer stretches them. */
  template <int dim>
  class PoleSum
  {
  public:
    using Coordinates = dealii::Tensor<1, dim, Complex>;

    struct Pole
    {
      Coordinates position;
      Complex wave_number;
      Complex amplitude;
    };

    struct Sample : WaveSample<dim>
    {
      Complex laplacian;
    };

    PoleSum() = default;

    explicit PoleSum(std::vector<Pole> poles);

    Sample
    operator()(const Coordinates &point) const;

  private:
    std::vector<Pole> poles;

    /** The same, unless they are few. */
    std::vector<PoleBatch> batches;
    bool is_real = true;
  };
} // namespace dealpw::internal

#endif
