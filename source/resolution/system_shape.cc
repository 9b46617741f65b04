// SPDX-License-Identifier: LGPL-2.1-or-later

#include <unordered_set>

#include "geometry/surfaces/body_geometry.h"
#include "parallel/messages.h"
#include "problem/materials.h"
#include "resolution/system_shape.h"

namespace dealpw::internal
{
  template <int dim>
  SystemShape
  shape_of(const CellMedium<dim> &medium,
           const BoundaryConditions &conditions,
           const MatrixData &matrix)
  {
    const Domain<dim> &domain = *medium.domain;
    enum Sum
    {
      volume,
      size_by_volume,
      decay_by_volume,
      absorbing_area,
      lossy_cells,
      terms,
      matrices,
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
            if (face->at_boundary() && !medium.hides(face))
              {
                const auto wall = conditions.find(face->boundary_id());
                area +=
                  absorbed_share(wall == conditions.end() ?
                                   BoundaryCondition() :
                                   wall->second) *
                  std::pow(face->diameter() / std::sqrt(dim - 1), dim - 1);
              }
          sums[absorbing_area] += area;
          sums[lossy_cells] +=
            decay > 0 || area > 0 || domain.in_layer(cell) ? 1 : 0;
        }

    std::unordered_set<const void *> distinct;
    for (std::size_t t = 0; t < matrix.terms.size(); ++t)
      distinct.insert(matrix.matrix_address(t));
    sums[terms] = static_cast<double>(matrix.terms.size());
    sums[matrices] = static_cast<double>(distinct.size());
    reduce(domain.communicator, MPI_SUM, sums);
    if (medium.bodies)
      for (const auto &[id, area] : medium.bodies->geometry().areas)
        sums[absorbing_area] +=
          area * absorbed_share(condition_of_body(conditions, id));


    double longest = 0;
    for (unsigned int a = 0; a < dim; ++a)
      longest = std::max(longest,
                         domain.box.upper[a] - domain.box.lower[a] +
                           2 * domain.layer_depth);

    SystemShape shape;
    shape.dimension = dim;
    shape.cells =
      static_cast<double>(domain.triangulation.n_global_active_cells());
    shape.distinct = sums[matrices] / std::max(1., sums[terms]);
    shape.lossy = sums[lossy_cells] / shape.cells;
    shape.path = path_length(dim,
                             longest,
                             sums[volume],
                             sums[absorbing_area],
                             sums[decay_by_volume] / sums[volume]) *
                 sums[volume] / sums[size_by_volume];
    shape.grading =
      domain.triangulation.n_global_levels() - 1 +
      domain.greatest([](const auto &cell) { return -cell->level(); });
    return shape;
  }


  template SystemShape
  shape_of(const CellMedium<2> &,
           const BoundaryConditions &,
           const MatrixData &);
  template SystemShape
  shape_of(const CellMedium<3> &,
           const BoundaryConditions &,
           const MatrixData &);
} // namespace dealpw::internal
