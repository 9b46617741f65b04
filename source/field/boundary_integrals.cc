// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include "field/boundary_integrals.h"
#include "field/shaped_cells.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    /** Integrals over a face. Sizes are those of the integrands' moduli. */
    struct FaceSums
    {
      double area = 0;
      Complex pressure;
      double pressure_size = 0;
      double power = 0;
      double power_size = 0;

      /** The amplitude of the entering wave, and its intensity if that is 1. */
      Complex entering;
      double unit_intensity = 0;
    };


    template <int dim>
    class FaceIntegrator
    {
    public:
      /** Gauss rules on ever more pieces, as boundary data may jump. */
      FaceSums
      integrate() const
      {
        constexpr double max_points = dim == 2 ? 1 << 13 : 1 << 14;
        std::array<unsigned int, dim> pieces{};
        double n_points = 1;
        for (unsigned int a = 0; a < dim; ++a)
          if (a != face / 2)
            {
              pieces[a] =
                static_cast<unsigned int>(std::max(dim == 2 ? 8. : 2.,
                                                   field.wave_number(own.cell) *
                                                     own.shape.lengths[a] / 3));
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
      const ShapedCell<dim> &own;
      unsigned int face;

      /** Empty beside the absorbing layer. */
      std::optional<BoundaryCondition> condition;

      /** ω times the common factor of the densities. */
      Complex scale;

    private:
      /** On a face, the field's own derivative is less accurate than this. */
      Complex
      slope_from_condition(const BoundaryPoint<dim> &point,
                           const Complex u) const
      {
        const Complex robin =
          Complex(0, 1) * point.wave_number *
          (condition->kind == BoundaryCondition::open ? 1. :
           condition->kind == BoundaryCondition::impedance ?
                                                        condition->admittance :
                                                        0.);
        const auto data_of = [&](const Wave<dim> &wave) {
          const WaveSample<dim> w =
            wave ? wave(point.position) : WaveSample<dim>{};
          return w.gradient * point.normal + robin * w.value;
        };
        const Excitation<dim> &excitation = field.excitation();
        return (excitation.boundary_data ? excitation.boundary_data(point) :
                                           0.) +
               data_of(excitation.boundary_wave) +
               (condition->kind == BoundaryCondition::open ?
                  data_of(field.background_wave()) :
                  0.) -
               robin * u;
      }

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
                  grid[a].push_back(rule.point(i)[0]);
                  for (const double weight : inner)
                    weights.push_back(weight * rule.weight(i));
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
        const double step = std::min(1e-2 / field.wave_number(own.cell),
                                     1e-3 * own.shape.lengths[face / 2]);
        const std::size_t n = weights.size();
        std::vector<dealii::Point<dim>> points = mapped.points;
        for (unsigned int j = 1; j < 4 && !has_slope; ++j)
          for (std::size_t q = 0; q < n; ++q)
            points.push_back(mapped.points[q] - j * step * normal_at(q));
        const std::vector<Complex> u = values_in_parts(field, own.cell, points);

        FaceSums sums;
        for (std::size_t q = 0; q < n; ++q)
          {
            const auto [k, density] = field.material(own.cell, points[q]);
            const Complex slope =
              has_slope ?
                slope_from_condition({points[q],
                                      normal_at(q),
                                      k,
                                      own.cell->face(face)->boundary_id()},
                                     u[q]) :
                (11. * u[q] - 18. * u[n + q] + 9. * u[2 * n + q] -
                 2. * u[3 * n + q]) /
                  (6 * step);
            const Complex velocity = Complex(0, 1) * slope / (scale * density);
            const double area =
              weights[q] * mapped.metric(q).areas[face / 2].norm();
            sums.area += area;
            sums.pressure += area * u[q];
            sums.pressure_size += area * std::abs(u[q]);
            sums.power += area * (u[q] * std::conj(velocity)).real() / 2;
            sums.power_size += area * std::abs(u[q] * velocity) / 2;
            sums.entering += area * (u[q] + slope / (Complex(0, 1) * k)) / 2.;
            sums.unit_intensity += area * (k / (scale * density)).real() / 2;
          }
        return sums;
      }
    };


    /** The id of a face at the boundary, or beside the layer. */
    template <int dim>
    std::optional<unsigned int>
    physical_boundary_id(const Field<dim> &field,
                         const typename Field<dim>::Cell &cell,
                         const unsigned int face,
                         const BoundaryParts &parts)
    {
      if (cell->at_boundary(face))
        return cell->face(face)->boundary_id();
      const dealii::Point<dim> beyond = cell->neighbor(face)->center();
      for (const auto &[side, id] : parts.ids_under_layer)
        if (const unsigned int a = side / 2;
            field.layer() &&
            (side % 2 == 0 ?
               beyond[a] < field.layer()->interior.lower_bound(a) :
               beyond[a] > field.layer()->interior.upper_bound(a)))
          return id;
      return {};
    }
  } // namespace


  template <int dim>
  std::vector<BoundaryFigures>
  integrate_boundaries(const WaveField<dim> &wave_field,
                       const BoundaryConditions &conditions,
                       const BoundaryParts &parts,
                       const double angular_frequency,
                       const Complex density_phase)
  {
    const Field<dim> &field = wave_field.field();
    const std::vector<ShapedCell<dim>> cells = shaped_cells(field);
    std::vector<FaceIntegrator<dim>> faces;
    std::vector<unsigned int> face_ids;
    for (const ShapedCell<dim> &own : cells)
      for (const unsigned int f : own.cell->face_indices())
        if (const auto id = physical_boundary_id(field, own.cell, f, parts);
            id && std::count(parts.ids.begin(), parts.ids.end(), *id) > 0)
          {
            std::optional<BoundaryCondition> condition;
            if (own.cell->at_boundary(f))
              condition = conditions.count(*id) > 0 ? conditions.at(*id) :
                                                      BoundaryCondition();
            faces.push_back(
              {field, own, f, condition, angular_frequency * density_phase});
            face_ids.push_back(*id);
          }

    std::vector<FaceSums> by_face(faces.size());
    fail_together(field.communicator(), [&] {
      parallel_for(faces.size(), [&](const std::size_t i) {
        by_face[i] = faces[i].integrate();
      });
    });

    std::vector<BoundaryFigures> all;
    for (const unsigned int id : parts.ids)
      {
        std::vector<Complex> sums(5);
        for (std::size_t i = 0; i < faces.size(); ++i)
          if (const FaceSums &own = by_face[i]; face_ids[i] == id)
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
                       double,
                       Complex);
  template std::vector<BoundaryFigures>
  integrate_boundaries(const WaveField<3> &,
                       const BoundaryConditions &,
                       const BoundaryParts &,
                       double,
                       Complex);
} // namespace dealpw::internal
