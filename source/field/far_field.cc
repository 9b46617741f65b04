// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <algorithm>
#include <limits>

#include "algebra/blas.h"
#include "field/field.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** The greatest of some numbers, and the greatest of their negatives. */
    struct Range
    {
      void
      include(const double value)
      {
        ends[0] = std::max(ends[0], value);
        ends[1] = std::max(ends[1], -value);
      }

      std::vector<double> ends =
        std::vector(2, std::numeric_limits<double>::lowest());
    };


    /** Collective. */
    template <int dim>
    void
    require_enclosed_walls(const Field<dim> &field)
    {
      std::array<Range, dim> enclosure;
      std::array<Range, dim> walls;
      for (const auto &cell : field.triangulation().active_cell_iterators())
        for (unsigned int f = 0; f < 2 * dim && cell->is_locally_owned(); ++f)
          if (const bool is_wall =
                cell->at_boundary(f) &&
                field.setting.wall_ids.count(cell->face(f)->boundary_id()) > 0;
              is_wall || field.in_enclosure(cell, f))
            for (const unsigned int v : cell->face(f)->vertex_indices())
              for (unsigned int a = 0; a < dim; ++a)
                (is_wall ? walls : enclosure)[a].include(
                  cell->face(f)->vertex(v)[a]);

      for (unsigned int a = 0; a < dim; ++a)
        {
          reduce(field.communicator(), MPI_MAX, enclosure[a].ends);
          reduce(field.communicator(), MPI_MAX, walls[a].ends);
          if (walls[a].ends[0] >= enclosure[a].ends[0] ||
              walls[a].ends[1] >= enclosure[a].ends[1])
            throw Error(
              "The far field needs an open boundary or an absorbing layer all "
              "around the mesh, but a wall reaches the outside.");
        }
    }
  } // namespace


  template <int dim>
  std::vector<Complex>
  far_field(const Field<dim> &field, std::vector<Tensor<1, dim>> directions)
  {
    for (Tensor<1, dim> &direction : directions)
      if (direction.norm() > 0)
        direction /= direction.norm();
      else
        throw Error("A direction of the far field is zero.");

    std::vector<Complex> pattern(directions.size());
    // Of Re κ, Im κ and ρ.
    std::array<Range, 3> ranges;
    const auto add = [&](const SurfaceSamples<dim> &samples) {
      for (const auto &[point, normal, weight, material, u] : samples)
        {
          ranges[0].include(material.wave_number.real());
          ranges[1].include(material.wave_number.imag());
          ranges[2].include(material.density *
                            (1 + material.density_loss_angle));

          // u = ∮ u ∂G/∂n - G ∂u/∂n, and G(x, y) tends to
          // factor · exp(iκ d·y) exp(-iκr)/r^((dim-1)/2).
          const Complex ik = Complex(0, 1) * material.wave_number;
          const Complex factor = dim == 2 ?
                                   1. / std::sqrt(8 * numbers::PI * ik) :
                                   1 / (4 * numbers::PI);
          const Complex slope = u.gradient * normal;
          for (std::size_t i = 0; i < directions.size(); ++i)
            pattern[i] += weight * factor *
                          std::exp(ik * (directions[i] * point)) *
                          (ik * (directions[i] * normal) * u.value - slope);
        }
    };
    fail_together(field.communicator(), [&] {
      const SerialBlas serial_blas;
      field.sample_enclosure(add);
    });

    require_enclosed_walls(field);
    for (std::size_t i = 0; i < ranges.size(); ++i)
      {
        reduce(field.communicator(), MPI_MAX, ranges[i].ends);
        if (ranges[i].ends[0] + ranges[i].ends[1] >
            field.setting.material_tolerance * ranges[i == 1 ? 0 : i].ends[0])
          throw Error(
            "The far field needs one material along the open boundary or the "
            "absorbing layer, but the wave number or the density changes "
            "there.");
      }
    sum_over_ranks(field.communicator(), pattern);
    return pattern;
  }


  template std::vector<Complex>
  far_field(const Field<2> &, std::vector<Tensor<1, 2>>);
  template std::vector<Complex>
  far_field(const Field<3> &, std::vector<Tensor<1, 3>>);
} // namespace dealpw::internal
