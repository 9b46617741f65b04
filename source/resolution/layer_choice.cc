// SPDX-License-Identifier: LGPL-2.1-or-later

#include "resolution/layer_choice.h"

namespace dealpw::internal
{
  double
  layer_echo(const unsigned int dimension,
             const Box &box,
             const double wave_number,
             const double depth,
             const double strength)
  {
    // The longest path along a side: the diagonal without the shortest axis.
    std::array<double, 3> sides{};
    for (unsigned int d = 0; d < dimension; ++d)
      sides[d] = box.upper[d] - box.lower[d];
    std::sort(sides.begin(), sides.end());
    const double path = std::hypot(sides[2], dimension == 3 ? sides[1] : 0);

    // The echo comes from the source's image in the layer's outer side, which
    // the stretch puts at a complex distance.
    const Complex across = 2 * depth * Complex(1, -strength);
    return std::exp(wave_number *
                    std::sqrt(path * path + across * across).imag());
  }


  template <int dim>
  double
  wave_number_in_layer(const CellMedium<dim> &medium)
  {
    return -medium.domain->greatest([&](const auto &cell) {
      return medium.domain->in_layer(cell) ?
               -medium.at(cell).wave_number.real() :
               std::numeric_limits<double>::lowest();
    });
  }


  template <int dim>
  LayerShape
  choose_layer(const CellMedium<dim> &medium,
               const double reflection,
               const std::optional<double> fixed_strength)
  {
    const Domain<dim> &domain = *medium.domain;
    const double k = wave_number_in_layer(medium);
    const double width = domain.layer_depth;

    const auto echo = [&](const LayerShape &shape) {
      return layer_echo(
        dim, domain.box, k, width * shape.cells, shape.strength);
    };

    // A stronger stretch shortens the waves in the layer, which small cells can
    // afford. It is raised further only to keep the layer from growing large.
    LayerShape shape{
      1, fixed_strength.value_or(std::clamp(4 / (k * width), 1., 4.))};
    const unsigned int many_cells = dim == 2 ? 16 : 3;
    while (echo(shape) > reflection && shape.cells < 1000)
      if (shape.cells >= many_cells && !fixed_strength &&
          shape.strength < std::min(40., 8 / (k * width)))
        shape.strength *= 1.25;
      else
        ++shape.cells;
    return shape;
  }


  template double
  wave_number_in_layer(const CellMedium<2> &);
  template double
  wave_number_in_layer(const CellMedium<3> &);
  template LayerShape
  choose_layer(const CellMedium<2> &, double, std::optional<double>);
  template LayerShape
  choose_layer(const CellMedium<3> &, double, std::optional<double>);
} // namespace dealpw::internal
