// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include "field/boundary_integrals.h"
#include "field/boundary_sums.h"
#include "field/shaped_cells.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    class FaceIntegrator
    {
    public:
      /** Gauss rules on ever finer grids, as boundary data may jump. */
      FaceSums
      integrate() const
      {
        constexpr double max_points = dim == 2 ? 1 << 13 : 1 << 14;
        std::array<unsigned int, dim> pieces{};
        double n_points = 1;
        for (unsigned int a = 0; a < dim; ++a)
          if (a != face / 2)
            {
              const double on_face = std::max(dim == 2 ? 8. : 2.,
                                              field.wave_number(own.cell) *
                                                own.shape.lengths[a] / 3);
              pieces[a] = static_cast<unsigned int>(
                std::max(1., on_face * box.side_length(a)));
              n_points *= 4. * pieces[a];
            }
        for (FaceSums coarse = sum(pieces);;)
          {
            for (unsigned int &count : pieces)
              count *= 2;
            n_points *= 1 << (dim - 1);
            const FaceSums fine = sum(pieces);
            if (n_points >= max_points ||
                (std::abs(fine.pressure - coarse.pressure) <=
                   1e-4 * fine.pressure_size &&
                 std::abs(fine.power - coarse.power) <= 1e-4 * fine.power_size))
              return fine;
            coarse = fine;
          }
      }

      const Field<dim> &field;
      const PartFace<dim> &own;
      dealii::BoundingBox<dim> box;
      unsigned int face;

      /** Empty beside the absorbing layer. */
      std::optional<BoundaryCondition> condition;

      double angular_frequency;

    private:
      FaceSums
      sum(const std::array<unsigned int, dim> &pieces) const
      {
        face_modes::Grid grid;
        std::vector<double> weights{1};
        for (unsigned int a = 0; a < dim; ++a)
          if (a == face / 2)
            grid[a] = {1. * (face % 2)};
          else
            {
              const dealii::QIterated<1> rule(dealii::QGauss<1>(4), pieces[a]);
              const std::vector<double> inner = std::exchange(weights, {});
              for (unsigned int i = 0; i < rule.size(); ++i)
                {
                  grid[a].push_back(box.lower_bound(a) +
                                    box.side_length(a) * rule.point(i)[0]);
                  for (const double weight : inner)
                    weights.push_back(weight * box.side_length(a) *
                                      rule.weight(i));
                }
            }
        const face_modes::MappedGrid<dim> mapped = own.shape.map(grid);
        const auto normal_at = [&](const std::size_t q) {
          const auto &area = mapped.metric(q).areas[face / 2];
          return (2. * (face % 2) - 1) / area.norm() * area;
        };

        // Where no condition gives the normal derivative, differences do.
        const bool has_slope =
          condition && condition->kind != BoundaryCondition::sound_soft;
        double step = 1e-2 / field.wave_number(own.cell);
        for (unsigned int a = 0; a < dim; ++a)
          step = std::min(step,
                          own.shape.lengths[a] *
                            (a == face / 2 ? 1e-3 : 4e-3 * box.side_length(a)));
        const std::size_t n = weights.size();
        std::vector<dealii::Point<dim>> points = mapped.points;
        for (unsigned int j = 1; j < 4 && !has_slope; ++j)
          for (std::size_t q = 0; q < n; ++q)
            points.push_back(mapped.points[q] - j * step * normal_at(q));
        const std::vector<Complex> u = values_in_parts(field, own.cell, points);

        FaceSums sums;
        for (std::size_t q = 0; q < n; ++q)
          {
            const Material material = field.material(own.cell, points[q]);
            const Complex k = material.wave_number;
            const Complex slope =
              has_slope ?
                slope_from_condition<dim>(field,
                                          *condition,
                                          {points[q],
                                           normal_at(q),
                                           k,
                                           own.cell->face(face)->boundary_id()},
                                          u[q]) :
                (11. * u[q] - 18. * u[n + q] + 9. * u[2 * n + q] -
                 2. * u[3 * n + q]) /
                  (6 * step);
            sums.add(weights[q] * mapped.metric(q).areas[face / 2].norm(),
                     u[q],
                     slope,
                     material,
                     angular_frequency);
          }
        return sums;
      }
    };
  } // namespace


  template <int dim>
  std::vector<BoundaryFigures>
  integrate_boundaries(const WaveField<dim> &wave_field,
                       const BoundaryConditions &conditions,
                       const BoundaryParts &parts,
                       const double angular_frequency)
  {
    const Field<dim> &field = wave_field.field();
    std::vector<dealii::Point<dim>> sources;
    for (const PointSource<dim> &source : field.excitation().point_sources)
      sources.push_back(source.position);
    std::vector<PartFace<dim>> part_faces = faces_of_parts(
      parts, field.mapping(), field.triangulation(), field.layer(), sources);
    SumsById by_face;
    if (field.bodies() != nullptr)
      fail_together(field.communicator(), [&] {
        by_face = integrate_on_cut_cells(
          wave_field.data(), field, parts.ids, angular_frequency, part_faces);
      });

    std::vector<FaceIntegrator<dim>> faces;
    for (const PartFace<dim> &face : part_faces)
      {
        std::optional<BoundaryCondition> condition;
        if (face.cell->at_boundary(face.number))
          condition = conditions.count(face.id) > 0 ? conditions.at(face.id) :
                                                      BoundaryCondition();

        // The layer of polynomials has no cells.
        if (field.layer() && condition &&
            condition->kind == BoundaryCondition::open)
          condition.reset();
        for (const dealii::BoundingBox<dim> &box : face.pieces)
          faces.push_back(
            {field, face, box, face.number, condition, angular_frequency});
      }

    const std::size_t first = by_face.size();
    by_face.resize(first + faces.size());
    fail_together(field.communicator(), [&] {
      parallel_for(faces.size(), [&](const std::size_t i) {
        by_face[first + i] = {faces[i].own.id, faces[i].integrate()};
      });
    });

    std::vector<BoundaryFigures> all;
    for (const unsigned int id : parts.ids)
      {
        std::vector<Complex> sums(5);
        for (const auto &[own_id, own] : by_face)
          if (own_id == id)
            sums = {sums[0] + own.area,
                    sums[1] + own.pressure,
                    sums[2] + own.power,
                    sums[3] + own.entering,
                    sums[4] + own.unit_intensity};
        sum_over_ranks(field.communicator(), sums);
        const double area = sums[0].real();
        all.push_back({id,
                       area,
                       sums[1] / area,
                       sums[2].real(),
                       std::norm(sums[3] / area) * sums[4].real()});
      }
    return all;
  }


  template std::vector<BoundaryFigures>
  integrate_boundaries(const WaveField<2> &,
                       const BoundaryConditions &,
                       const BoundaryParts &,
                       double);
  template std::vector<BoundaryFigures>
  integrate_boundaries(const WaveField<3> &,
                       const BoundaryConditions &,
                       const BoundaryParts &,
                       double);
} // namespace dealpw::internal
