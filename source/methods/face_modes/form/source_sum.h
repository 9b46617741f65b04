// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_source_sum_h
#define dealpw_methods_face_modes_form_source_sum_h

#include "methods/face_modes/form/split_source.h"
#include "problem/waves/pole_sum.h"

namespace dealpw::internal::face_modes
{
  /** The sum w of the singular parts of some sources on a cell. */
  template <int dim>
  class SourceSum
  {
  public:
    /** In the layer, derivatives are by the stretched coordinates. */
    struct Sample : WaveSample<dim>
    {
      /** ∇w/ρ and Δw/ρ, where each part has the density of its source. */
      dealii::Tensor<1, dim, Complex> flux;
      Complex divergence;
    };

    /** `chosen` are places in `sources`, and may each have a factor. */
    SourceSum(const Space<dim> &space,
              const LocalCell<dim> &cell,
              const std::vector<SplitSource<dim>> &sources,
              const std::vector<std::size_t> &chosen,
              const std::vector<Complex> &factors = {});

    Sample
    operator()(const dealii::Point<dim> &point) const;

  private:
    const Space<dim> &space;
    const LocalCell<dim> &cell;

    /** Each 1/ρ, and the poles that have it. */
    std::vector<std::pair<Complex, PoleSum<dim>>> by_density;
  };
} // namespace dealpw::internal::face_modes

#endif
