// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include "field/boundary_integrals.h"
#include "field/field.h"
#include "parallel/threads.h"
#include "problem/wall_law.h"

namespace dealpw::internal
{
  namespace
  {
    /** Integrals over a piece of the boundary. */
    struct FaceSums
    {
      double area = 0;
      Complex pressure;
      double power = 0;
      /** The amplitude of the entering wave, and its intensity if that is 1. */
      Complex entering;
      double unit_intensity = 0;
      /** The integrals of the moduli, as a scale for the errors. */
      double pressure_size = 0;
      double power_size = 0;
    };


    /** Integrates over the boundary with one id. */
    template <int dim>
    class BoundaryIntegrator
    {
    public:
      FaceSums
      sum(const SurfaceSamples<dim> &samples) const
      {
        FaceSums sums;
        for (const SurfaceSample<dim> &sample : samples)
          {
            const Complex u = sample.u.value;
            const Complex slope = slope_at(sample);
            const Complex k = sample.material.wave_number;
            const Complex inertia =
              angular_frequency * sample.material.complex_density();
            const Complex velocity = Complex(0, 1) * slope / inertia;
            const double weight = sample.weight;
            sums.area += weight;
            sums.pressure += weight * u;
            sums.pressure_size += weight * std::abs(u);
            sums.power += weight * (u * std::conj(velocity)).real() / 2;
            sums.power_size += weight * std::abs(u * velocity) / 2;
            sums.entering += weight * (u + slope / (Complex(0, 1) * k)) / 2.;
            sums.unit_intensity += weight * (k / inertia).real() / 2;
          }
        return sums;
      }

      /** Gauss rules on ever finer grids, as boundary data may jump. */
      FaceSums
      integrate(const PartFace<dim> &face,
                const dealii::BoundingBox<dim> &box) const
      {
        constexpr double max_points = dim == 2 ? 1 << 13 : 1 << 14;
        std::array<unsigned int, dim> pieces{};
        double n_points = 1;
        for (unsigned int a = 0; a < dim; ++a)
          if (a != face.number / 2)
            {
              const double on_face = std::max(dim == 2 ? 8. : 2.,
                                              field.wave_number(face.cell) *
                                                face.shape.lengths[a] / 3);
              pieces[a] = static_cast<unsigned int>(
                std::max(1., on_face * box.side_length(a)));
              n_points *= 4. * pieces[a];
            }
        for (FaceSums coarse = sum(sample(face, box, pieces));;)
          {
            for (unsigned int &count : pieces)
              count *= 2;
            n_points *= 1 << (dim - 1);
            const FaceSums fine = sum(sample(face, box, pieces));
            if (n_points >= max_points ||
                (std::abs(fine.pressure - coarse.pressure) <=
                   1e-4 * fine.pressure_size &&
                 std::abs(fine.power - coarse.power) <= 1e-4 * fine.power_size))
              return fine;
            coarse = fine;
          }
      }

      const Field<dim> &field;
      unsigned int id;
      /** Empty beside the absorbing layer. */
      std::optional<WallLaw> law;
      double angular_frequency;

    private:
      /** A law that gives ∂u/∂n does so more accurately than the gradient. */
      const WallLaw *
      law_for_slope() const
      {
        return law && law->b() != 0 ? &*law : nullptr;
      }

      Complex
      slope_at(const SurfaceSample<dim> &at) const
      {
        const WallLaw *const wall = law_for_slope();
        if (wall == nullptr)
          return at.u.gradient * at.normal;

        const Complex k = at.material.wave_number;
        const auto data_of = [&](const Wave<dim> &wave) {
          const WaveSample<dim> w = wave ? wave(at.point) : WaveSample<dim>{};
          return wall->data_of(k, w.value, w.gradient * at.normal);
        };
        Complex g = data_of(field.excitation().boundary_wave);
        if (field.excitation().boundary_data)
          g += field.excitation().boundary_data({at.point, at.normal, k, id});
        if (wall->is_open)
          g += data_of(field.background_wave());
        return (g - wall->a(k) * at.u.value) / wall->b();
      }

      /** Only the normal part of the gradient is set, and only if needed. */
      SurfaceSamples<dim>
      sample(const PartFace<dim> &face,
             const dealii::BoundingBox<dim> &box,
             const std::array<unsigned int, dim> &pieces) const
      {
        const unsigned int axis = face.number / 2;
        UnitGrid grid;
        std::vector<double> weights{1};
        for (unsigned int a = 0; a < dim; ++a)
          if (a == axis)
            grid[a] = {1. * (face.number % 2)};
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
        const MappedGrid<dim> mapped = face.shape.map(grid);
        const std::size_t n = weights.size();
        SurfaceSamples<dim> samples(n);
        for (std::size_t q = 0; q < n; ++q)
          {
            const auto &area = mapped.metric(q).areas[axis];
            samples[q] = {mapped.points[q],
                          (2. * (face.number % 2) - 1) / area.norm() * area,
                          weights[q] * area.norm(),
                          field.material(face.cell, mapped.points[q]),
                          {}};
          }

        // One-sided differences of the third order.
        double step = 1e-2 / field.wave_number(face.cell);
        for (unsigned int a = 0; a < dim; ++a)
          step = std::min(step,
                          face.shape.lengths[a] *
                            (a == axis ? 1e-3 : 4e-3 * box.side_length(a)));
        std::vector<dealii::Point<dim>> points = mapped.points;
        for (unsigned int j = 1; j < 4 && law_for_slope() == nullptr; ++j)
          for (const SurfaceSample<dim> &at : samples)
            points.push_back(at.point - j * step * at.normal);
        const std::vector<Complex> u = field.values(face.cell, points);
        for (std::size_t q = 0; q < n; ++q)
          {
            samples[q].u.value = u[q];
            if (u.size() > n)
              samples[q].u.gradient = (11. * u[q] - 18. * u[n + q] +
                                       9. * u[2 * n + q] - 2. * u[3 * n + q]) /
                                      (6 * step) * samples[q].normal;
          }
        return samples;
      }
    };


    /** The first five FaceSums, on this rank's faces and bodies with one id. */
    template <int dim>
    std::vector<Complex>
    integrate_part(const Field<dim> &field,
                   const BoundaryConditions &conditions,
                   const std::vector<PartFace<dim>> &faces,
                   const unsigned int id,
                   const double angular_frequency)
    {
      // Each face, and then the walls of bodies in each cell.
      const auto cells = field.bodies() == nullptr ?
                           std::vector<typename Field<dim>::Cell>() :
                           field.physical_cells();
      std::vector<std::vector<FaceSums>> sums(faces.size() + cells.size());
      parallel_for(sums.size(), [&](const std::size_t i) {
        BoundaryIntegrator<dim> integrator{field, id, {}, angular_frequency};
        if (i >= faces.size())
          {
            integrator.law = law_of_body(conditions, id);
            sums[i] = {
              integrator.sum(field.sample_body(cells[i - faces.size()], id))};
          }
        else if (const PartFace<dim> &face = faces[i]; face.id == id)
          {
            // A layer that has no cells covers the open faces.
            if (const WallLaw law = law_of_boundary(conditions, id);
                face.cell->at_boundary(face.number) &&
                !(field.layer() && law.is_open))
              integrator.law = law;
            if (const auto cut = field.sample_cut_face(face.cell, face.number))
              sums[i] = {integrator.sum(*cut)};
            else
              for (const dealii::BoundingBox<dim> &box : face.pieces)
                sums[i].push_back(integrator.integrate(face, box));
          }
      });

      std::vector<Complex> total(5);
      for (const std::vector<FaceSums> &pieces : sums)
        for (const FaceSums &own : pieces)
          total = {total[0] + own.area,
                   total[1] + own.pressure,
                   total[2] + own.power,
                   total[3] + own.entering,
                   total[4] + own.unit_intensity};
      return total;
    }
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
    const std::vector<PartFace<dim>> faces = faces_of_parts(
      parts, field.mapping(), field.triangulation(), field.layer(), sources);

    std::vector<BoundaryFigures> all;
    for (const unsigned int id : parts.ids)
      {
        std::vector<Complex> sums;
        fail_together(field.communicator(), [&] {
          sums =
            integrate_part(field, conditions, faces, id, angular_frequency);
        });
        sum_over_ranks(field.communicator(), sums);
        const double area = sums[0].real();
        all.push_back({id,
                       area,
                       sums[1] / area,
                       sums[2].real(),
                       std::norm(sums[3] / area) * sums[4].real()});
        if (const WallLaw law = law_of_boundary(conditions, id);
            !law.is_open && law.admittance == 1.)
          {
            BoundaryFigures &own = all.back();
            const double leaving = own.power + own.incident_power;
            const double plane =
              std::norm((sums[1] - sums[3]) / area) * sums[4].real();
            own.share_of_cross_modes =
              (leaving - plane) / (leaving + own.incident_power);
          }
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
