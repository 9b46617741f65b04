// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "methods/plane_waves/form/form.h"

namespace dealpw::internal
{
  template <int dim>
  double
  Form<dim>::alpha(const double size, const double wave_number) const
  {
    // With 1/h, the small cells at a body's corners would outweigh the rest.
    return this->space.medium.bodies() ? wave_number : 1 / size + wave_number;
  }


  template <int dim>
  FaceResiduals
  Form<dim>::residuals(const Face<dim> &face) const
  {
    const CellWaves<dim> &first = this->waves(face.cells[0]);
    const CellWaves<dim> &second = this->waves(face.cells[face.n_cells - 1]);
    const Material &inside = first.material;
    const Material &outside = second.material;
    const double h = std::min(first.longest_side, second.longest_side);
    const double k =
      (std::abs(inside.wave_number) + std::abs(outside.wave_number)) / 2;
    const double root_alpha = std::sqrt(alpha(h, k));
    const double root_beta = root_alpha / k;
    FaceResiduals result{face.n_cells, root_alpha, root_beta};

    if (face.n_cells == 2)
      {
        result.value[0] = {{root_alpha, -root_alpha}};

        // With the harmonic mean ρ̄, |ρ̄/ρ| is below 2 at any contrast.
        const double mean = (inside.density + outside.density) / 2;
        const double angle =
          inside.density_loss_angle - outside.density_loss_angle;
        result.flux[1] = {
          {std::polar(root_beta * outside.density / mean, angle),
           -root_beta * inside.density / mean}};
        return result;
      }

    const WallLaw wall = this->law(face);
    const double root_w = wall.is_dirichlet ?
                            root_alpha :
                            root_beta / std::max(1., std::abs(wall.admittance));
    result.value[0][0] = root_w * wall.a(inside.wave_number);
    result.flux[0][0] = root_w * wall.b();
    result.data = root_w;
    return result;
  }


  template class Form<2>;
  template class Form<3>;
} // namespace dealpw::internal
