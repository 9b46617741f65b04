// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <dealpw/medium.h>

#include <algorithm>

#include "base/text.h"
#include "problem/materials.h"

namespace dealpw
{
  template <int dim>
  Medium<dim>::Medium(const Material &material,
                      const std::optional<AbsorbingLayer<dim>> &layer)
    : Medium([material](const Cell & /*cell*/) { return material; }, layer)
  {
  }


  template <int dim>
  Medium<dim>::Medium(std::function<Material(const Cell &)> material_of_cell,
                      const std::optional<AbsorbingLayer<dim>> &layer)
    : material_of_cell(std::move(material_of_cell))
    , absorbing_layer(layer)
  {
    if (layer && !(layer->strength > 0 && std::isfinite(layer->strength)))
      throw Error("The strength of the absorbing layer is " +
                  std::to_string(layer->strength) + ", but must be positive.");
  }


  template <int dim>
  Material
  Medium<dim>::material(const Cell &cell) const
  {
    const Material result = material_of_cell(cell);
    if (internal::is_physical(result))
      return result;

    const double angle = result.density_loss_angle;
    internal::refuse(
      "The cell at (",
      cell->center(),
      ") has the wave number ",
      result.wave_number,
      " and the density ",
      result.density,
      angle == 0 ? "" : internal::join(" exp(", -angle, "i)"),
      ". Both must be finite with a positive real part. As time runs as "
      "exp(+iωt), an absorbing medium has a negative imaginary part.");
  }


  template <int dim>
  const std::optional<AbsorbingLayer<dim>> &
  Medium<dim>::layer() const
  {
    return absorbing_layer;
  }


  template <int dim>
  Medium<dim>
  Medium<dim>::with_bodies(const Bodies<dim> &bodies) const
  {
    Medium<dim> result = *this;
    result.held_bodies = bodies;
    return result;
  }


  template <int dim>
  const std::optional<Bodies<dim>> &
  Medium<dim>::bodies() const
  {
    return held_bodies;
  }


  template <int dim>
  bool
  Medium<dim>::in_layer(const Cell &cell) const
  {
    const std::array<Complex, dim> factors = stretch(cell);
    return std::any_of(factors.begin(),
                       factors.end(),
                       [](const Complex &factor) { return factor != 1.; });
  }


  template <int dim>
  std::array<Complex, dim>
  Medium<dim>::stretch(const Cell &cell) const
  {
    std::array<Complex, dim> factors;
    factors.fill(1);
    if (absorbing_layer)
      {
        const auto &[lower, upper] =
          absorbing_layer->interior.get_boundary_points();
        const dealii::Point<dim> center = cell->center();
        for (unsigned int a = 0; a < dim; ++a)
          if (center[a] < lower[a] || center[a] > upper[a])
            factors[a].imag(-absorbing_layer->strength);
      }
    return factors;
  }


  template class Medium<2>;
  template class Medium<3>;
} // namespace dealpw
