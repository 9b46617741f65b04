// SPDX-License-Identifier: LGPL-2.1-or-later

#include <map>

#include "methods/face_modes/form/source_sum.h"

namespace dealpw::internal::face_modes
{
  template <int dim>
  SourceSum<dim>::SourceSum(const Space<dim> &space,
                            const LocalCell<dim> &cell,
                            const std::vector<SplitSource<dim>> &sources,
                            const std::vector<std::size_t> &chosen,
                            const std::vector<Complex> &factors)
    : space(space)
    , cell(cell)
  {
    std::map<std::pair<double, double>,
             std::vector<typename PoleSum<dim>::Pole>>
      groups;
    for (std::size_t i = 0; i < chosen.size(); ++i)
      if (const Complex factor = factors.empty() ? 1 : factors[i]; factor != 0.)
        {
          const SplitSource<dim> &source = sources[chosen[i]];
          auto &group = groups[{source.inverse_density.real(),
                                source.inverse_density.imag()}];
          for (const auto &[position, amplitude] : source.poles)
            group.push_back(
              {position, source.material.wave_number, factor * amplitude});
        }
    for (auto &[key, poles] : groups)
      by_density.emplace_back(Complex(key.first, key.second),
                              PoleSum<dim>(std::move(poles)));
  }


  template <int dim>
  typename SourceSum<dim>::Sample
  SourceSum<dim>::operator()(const dealii::Point<dim> &point) const
  {
    dealii::Tensor<1, dim, Complex> stretched = point;
    for (unsigned int a = 0; a < dim && cell.is_in_layer; ++a)
      {
        const dealii::BoundingBox<dim> &interior = space.medium.layer->interior;
        stretched[a] += (cell.stretch[a] - 1.) *
                        (point[a] - std::clamp(point[a],
                                               interior.lower_bound(a),
                                               interior.upper_bound(a)));
      }
    Sample sum{};
    for (const auto &[factor, poles] : by_density)
      {
        const auto own = poles(stretched);
        sum.value += own.value;
        sum.gradient += own.gradient;
        sum.flux += factor * own.gradient;
        sum.divergence += factor * own.laplacian;
      }
    return sum;
  }


  template class SourceSum<2>;
  template class SourceSum<3>;
} // namespace dealpw::internal::face_modes
