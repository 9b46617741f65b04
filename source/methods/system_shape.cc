// SPDX-License-Identifier: LGPL-2.1-or-later

#include <unordered_set>

#include "base/points.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/system_shape.h"
#include "parallel/messages.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  namespace
  {
    /** About the share of the energy that a wall takes from waves of all
     * directions. */
    double
    absorbed_share(const WallLaw &law)
    {
      return std::clamp(
        7 * law.admittance.real() / std::norm(1. + law.admittance), 0., 1.);
    }


    /**
     * How far a wave travels in a region of this `longest` side, whose walls
     * are worth `absorbing_area` of open ones, and in which Im κ is -`decay`.
     */
    double
    path_length(const unsigned int dimension,
                const double longest,
                const double volume,
                const double absorbing_area,
                const double decay)
    {
      // Sabine's mean free path, scaled to be the side of an open cube.
      const double to_walls =
        std::max(longest,
                 2 * dimension * volume /
                   std::max(absorbing_area, 1e-4 * volume / longest));
      return 1 / (1 / to_walls + decay / 2);
    }
  } // namespace


  template <int dim>
  SystemShape
  shape_of(const CellMedium<dim> &medium)
  {
    const Domain<dim> &domain = *medium.domain;
    const PreparedProblem<dim> &problem = medium.problem();
    enum Sum
    {
      volume,
      size_by_volume,
      decay_by_volume,
      absorbing_area,
      lossy_cells,
      n_sums
    };
    std::vector<double> sums(n_sums);
    for (const auto &cell : domain.triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const double decay = -medium.at(cell).wave_number.imag();
          const double measure = cell->measure();
          sums[volume] += measure;
          sums[size_by_volume] += measure * std::pow(measure, 1. / dim);
          sums[decay_by_volume] += measure * decay;
          double area = 0;
          for (const auto &face : cell->face_iterators())
            if (face->at_boundary())
              area += absorbed_share(medium.law_at(face)) *
                      std::pow(face->diameter() / std::sqrt(dim - 1), dim - 1);
          sums[absorbing_area] += area;
          sums[lossy_cells] +=
            decay > 0 || area > 0 || domain.in_layer(cell) ? 1 : 0;
        }
    reduce(domain.communicator, MPI_SUM, sums);
    if (problem.bodies)
      for (const auto &[id, area] : problem.bodies->geometry().areas)
        sums[absorbing_area] +=
          area * absorbed_share(law_of_body(problem.conditions, id));

    double longest = 0;
    for (unsigned int a = 0; a < dim; ++a)
      longest = std::max(longest,
                         domain.box.upper[a] - domain.box.lower[a] +
                           2 * domain.layer_depth);

    SystemShape shape{dim};
    shape.cells =
      static_cast<double>(domain.triangulation.n_global_active_cells());
    shape.lossy = sums[lossy_cells] / shape.cells;
    shape.turning = domain.turning;
    shape.path = path_length(dim,
                             longest,
                             sums[volume],
                             sums[absorbing_area],
                             sums[decay_by_volume] / sums[volume]) *
                 sums[volume] / sums[size_by_volume];
    shape.reverberates =
      shape.path * sums[size_by_volume] / sums[volume] > 15 * longest;
    shape.grading =
      domain.triangulation.n_global_levels() - 1 +
      domain.greatest([](const auto &cell) { return -cell->level(); });
    shape.distinct =
      problem.fluid_in_box && problem.fluid_in_box->has_few_values ? 0 : 1;
    shape.n_excitations = static_cast<double>(problem.sources.size());
    return shape;
  }


  template <int dim>
  SystemShape
  shape_of_box(const Context<dim> &context,
               const std::array<double, std::size_t{dim}> &counts)
  {
    const PreparedProblem<dim> &problem = *context.problem;
    const std::optional<FluidInBox<dim>> &fluid = problem.fluid_in_box;
    const dealii::BoundingBox<dim> box({to_point<dim>(problem.bounds.lower),
                                        to_point<dim>(problem.bounds.upper)});
    const double volume = box.volume();
    SystemShape shape{dim};
    shape.cells = 1;
    double lossless_cells = 1;
    double absorbing_area = 0;
    double longest = 0;
    double diagonal = 0;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double length = box.side_length(d);
        shape.cells *= counts[d] + (problem.has_layer ? 2 : 0);
        lossless_cells *= std::max(0., counts[d] - (problem.has_layer ? 0 : 2));
        for (const unsigned int side : {2 * d, 2 * d + 1})
          absorbing_area +=
            volume / length *
            absorbed_share(fluid ? law_of_boundary(problem.conditions, side) :
                                   WallLaw());
        longest = std::max(longest, length);
        diagonal = std::hypot(diagonal, length / counts[d]);
      }
    const double decay =
      fluid && problem.fluid.variation == Fluid<dim>::uniform ?
        fluid->absorption * context.angular_frequency / fluid->least_speed :
        0;
    shape.lossy = decay > 0 ? 1 : 1 - lossless_cells / shape.cells;
    shape.path = path_length(dim, longest, volume, absorbing_area, decay) *
                 std::sqrt(dim) / diagonal;
    shape.distinct = fluid && fluid->has_few_values ? 0 : 1;
    shape.n_excitations = static_cast<double>(problem.sources.size());
    return shape;
  }


  template <int dim>
  double
  share_of_boxes(const Domain<dim> &domain)
  {
    double count = 0;
    for (const auto &cell : domain.triangulation.active_cell_iterators())
      if (cell->is_locally_owned() &&
          cell->measure() > (1 - 1e-6) * cell->bounding_box().volume())
        ++count;
    return reduced(domain.communicator, MPI_SUM, count) /
           static_cast<double>(domain.triangulation.n_global_active_cells());
  }


  double
  distinct_share(const MatrixData &matrix)
  {
    std::unordered_set<const void *> distinct;
    for (std::size_t t = 0; t < matrix.terms.size(); ++t)
      distinct.insert(matrix.matrix_address(t));
    std::vector<double> sums{static_cast<double>(distinct.size()),
                             static_cast<double>(matrix.terms.size())};
    reduce(matrix.dofs->communicator, MPI_SUM, sums);
    return sums[0] / std::max(1., sums[1]);
  }


  template SystemShape
  shape_of(const CellMedium<2> &);
  template SystemShape
  shape_of(const CellMedium<3> &);
  template double
  share_of_boxes(const Domain<2> &);
  template double
  share_of_boxes(const Domain<3> &);
  template SystemShape
  shape_of_box<2>(const Context<2> &, const std::array<double, 2> &);
  template SystemShape
  shape_of_box<3>(const Context<3> &, const std::array<double, 3> &);
} // namespace dealpw::internal
