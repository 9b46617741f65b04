// SPDX-License-Identifier: LGPL-2.1-or-later

#include "field/far_field.h"
#include "field/field.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  template <int dim>
  FarField<dim>::FarField(const std::vector<Tensor<1, dim>> &given)
    : sums(given.size())
    , extremes(6 + 4 * dim, std::numeric_limits<double>::lowest())
  {
    for (const Tensor<1, dim> &direction : given)
      if (direction.norm() > 0)
        directions.push_back(direction / direction.norm());
      else
        throw Error("A direction of the far field is zero.");
  }


  template <int dim>
  void
  FarField<dim>::include(const std::size_t slot, const double value)
  {
    extremes[2 * slot] = std::max(extremes[2 * slot], value);
    extremes[2 * slot + 1] = std::max(extremes[2 * slot + 1], -value);
  }


  template <int dim>
  void
  FarField<dim>::add_point(const Point<dim> &point,
                           const Tensor<1, dim> &area,
                           const Material &material,
                           const WaveSample<dim> &u)
  {
    include(0, material.wave_number.real());
    include(1, material.wave_number.imag());
    include(2, material.density * (1 + material.density_loss_angle));

    // u = ∮ u ∂G/∂n - G ∂u/∂n, and G(x, y) tends to
    // factor · exp(iκ d·y) exp(-iκr)/r^((dim-1)/2).
    const Complex ik = Complex(0, 1) * material.wave_number;
    const Complex factor =
      dim == 2 ? 1. / std::sqrt(8 * numbers::PI * ik) : 1 / (4 * numbers::PI);
    const Complex flux = u.gradient * area;
    for (std::size_t i = 0; i < directions.size(); ++i)
      sums[i] += factor * std::exp(ik * (directions[i] * point)) *
                 (ik * (directions[i] * area) * u.value - flux);
  }


  template <int dim>
  void
  FarField<dim>::add_face(const Face &face, const bool is_wall)
  {
    for (const unsigned int v : face->vertex_indices())
      for (unsigned int a = 0; a < dim; ++a)
        include((is_wall ? 3 + dim : 3) + a, face->vertex(v)[a]);
  }


  template <int dim>
  std::vector<Complex>
  FarField<dim>::pattern(const MPI_Comm communicator,
                         const double tolerance) const
  {
    std::vector<double> all = extremes;
    reduce(communicator, MPI_MAX, all);
    for (std::size_t i = 6; i < 6 + 2 * dim; ++i)
      if (all[i + 2 * dim] >= all[i])
        throw Error(
          "The far field needs an open boundary or an absorbing layer all "
          "around the mesh, but a wall reaches the outside.");
    for (std::size_t i = 0; i < 6; i += 2)
      if (all[i] + all[i + 1] > tolerance * all[i < 4 ? 0 : 4])
        throw Error(
          "The far field needs one material along the open boundary or the "
          "absorbing layer, but the wave number or the density changes there.");

    std::vector<Complex> result = sums;
    sum_over_ranks(communicator, result);
    return result;
  }


  template class FarField<2>;
  template class FarField<3>;
} // namespace dealpw::internal
