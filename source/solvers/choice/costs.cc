// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "solvers/choice/costs.h"

namespace dealpw::internal
{
  namespace
  {
    /** 1 for real matrices, and 2 for complex ones. */
    double
    mean_parts(const SystemShape &shape)
    {
      return shape.is_real_if_lossless ? 1 + shape.lossy : 2;
    }


    /** The terms, and the vectors of the fields and of a product. */
    double
    system_bytes(const SystemShape &shape)
    {
      const double p = shape.size;
      const double batch = std::min(shape.n_excitations, 16.);
      if (shape.has_face_blocks)
        return shape.cells * (6 * shape.distinct * p * p + 400 * batch * p);
      return shape.cells * (16 * shape.dimension * mean_parts(shape) *
                              shape.distinct * p * p +
                            (64 * shape.dimension + 100 + 64 * batch +
                             32 * shape.n_excitations) *
                              p +
                            3000);
    }


    SolverCost
    cost_of_blocks(const SystemShape &shape)
    {
      const double p = shape.size;
      const double word = shape.tolerance >= 3e-6 ? 4 : 8;
      const double entries = shape.has_face_blocks ?
                               2 * p * p :
                               (2 * shape.dimension + 1) * shape.fill *
                                 mean_parts(shape) * (p + 8) * p;
      const double reading = shape.distinct * entries * word / 1.2e10;
      const double multiplying =
        entries * word / (shape.has_face_blocks ? 2e10 : 1.3e11) +
        p * word / 1e9;
      const double batches = std::ceil(shape.n_excitations / 16);

      SolverCost cost;
      cost.setup = std::max(27., shape.cells * shape.distinct) *
                   mean_parts(shape) * p * p * (p / 2e10 + 3e-8);
      cost.steps = (shape.has_face_blocks ? 1.5 : 0.85) * (shape.path + 2) *
                   std::log(10 / shape.tolerance) * (1 + 0.3 * shape.grading);
      cost.step =
        shape.cells * (batches * reading + shape.n_excitations * multiplying) +
        1e-4 * batches;
      cost.bytes = system_bytes(shape) +
                   shape.cells * shape.distinct *
                     (shape.has_face_blocks ?
                        4 * p * p :
                        entries * word + 8 * mean_parts(shape) * p * p);
      return cost;
    }


    SolverCost
    cost_of_bddc(const SystemShape &shape)
    {
      // The subdomains' work is shared by equal ones. The coarse problem has
      // the waves that cross a cut through the mesh, whatever the cells.
      const bool is_3d = shape.dimension == 3;
      const double p =
        shape.size / (shape.has_face_blocks ? shape.dimension : 1);
      const double parts = mean_parts(shape);
      const double distinct =
        std::min(shape.cells,
                 shape.cells * shape.distinct + (is_3d ? 1000 : 600));
      const double cut = std::pow(shape.cells, 1 - 1. / shape.dimension) * p *
                         (shape.has_face_blocks ? 1 : 0.35);
      const double local_bytes = (is_3d ? 300 : 100) * parts * p * p;
      const double coarse_bytes = (is_3d ? 120 : 250) * cut * cut;

      SolverCost cost;
      cost.setup = distinct * parts * parts * p * p *
                     (p * (is_3d ? 2.5e-8 : 2.5e-9) + 1e-7) +
                   cut * cut * cut * (is_3d ? 1e-9 : 2e-9);
      cost.steps = 12;
      cost.step = (shape.cells * local_bytes + coarse_bytes) *
                  (1 + shape.n_excitations / 4) / 3e10;
      cost.bytes = system_bytes(shape) + distinct * local_bytes + coarse_bytes;
      return cost;
    }


    SolverCost
    cost_of_fluxes(const SystemShape &shape)
    {
      const double n = shape.size;
      const double cut = std::pow(shape.cells, 1 - 1. / shape.dimension) * n /
                         (2 * shape.dimension);
      const double factor_bytes =
        (shape.dimension == 3 ? 150 : 300) * cut * cut;
      const double response_bytes = 8 * mean_parts(shape) * n * n;

      SolverCost cost;
      cost.setup = shape.cells * shape.distinct * n * n * n / 5e9 +
                   cut * cut * cut / 1.5e9;
      cost.steps = 1;
      cost.step = 4 * (factor_bytes + shape.cells * response_bytes) *
                  (1 + shape.n_excitations / 4) / 3e10;
      cost.bytes = system_bytes(shape) +
                   shape.cells * shape.distinct * response_bytes +
                   1.5 * factor_bytes;
      return cost;
    }
  } // namespace


  SolverCost
  cost_of(const SolverOptions::Method method, const SystemShape &shape)
  {
    if (method == SolverOptions::blocks)
      return cost_of_blocks(shape);
    if (method == SolverOptions::adaptive_bddc)
      return cost_of_bddc(shape);

    if (shape.has_flux_solver)
      return cost_of_fluxes(shape);

    // MUMPS shares nothing, and takes the real form of the matrix.
    SystemShape unshared = shape;
    unshared.distinct = 1;
    unshared.is_real_if_lossless = false;
    SolverCost cost = cost_of_bddc(unshared);
    cost.setup *= 3;
    return cost;
  }


  SolverOptions::Method
  choose_solver(const SolverOptions &options,
                const SystemShape &shape,
                const double memory)
  {
    if (options.method != SolverOptions::automatic)
      return options.method;

    if (!shape.has_exact_terms)
      return SolverOptions::blocks;

    // The time of the blocks is the least certain, so the others take all that
    // is quick anyway. For plane waves, MUMPS is never faster than BDDC.
    const SolverOptions::Method other = shape.has_flux_solver ?
                                          SolverOptions::direct :
                                          SolverOptions::adaptive_bddc;
    const SolverCost cost = cost_of(other, shape);
    const SolverCost blocks = cost_of_blocks(shape);
    const bool fits = cost.bytes < 0.7 * memory || cost.bytes < blocks.bytes;

    // In 2D, the large cells of face modes hold waves for long.
    const bool is_faster = cost.seconds() < 1.3 * blocks.seconds() + 0.1 ||
                           (shape.has_face_blocks && shape.dimension == 2);
    return fits && is_faster ? other : SolverOptions::blocks;
  }
} // namespace dealpw::internal
