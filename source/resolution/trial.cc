// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "geometry/surfaces/body_geometry.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "problem/materials.h"
#include "resolution/trial.h"

namespace dealpw::internal
{
  using namespace dealii;

  template <int dim>
  SamplePoints<dim>::SamplePoints(const Domain<dim> &domain)
    : communicator(domain.communicator)
  {
    double volume = 0;
    for (const auto &cell : domain.physical_cells())
      {
        cells.push_back({cell, {}});
        volume += cell->measure();
      }
    constexpr double least_points = 1500;
    const double density =
      least_points / reduced(communicator, MPI_SUM, volume);

    // Multiples of these steps fill the unit cell evenly. Where they start
    // depends on the cell alone, and so not on the ranks.
    const Position steps{{std::sqrt(2.), std::sqrt(3.), std::sqrt(7.)}};
    const double scale = std::pow(density, 1. / dim) * 1e3;
    fail_together(communicator, [&] {
      for (CellPoints &own : cells)
        {
          const double count = std::ceil(density * own.cell->measure() - 1e-6);
          const double start = std::abs(
            scale * ((own.cell->center() - to_point<dim>(domain.box.lower)) *
                     to_point<dim>(steps)));
          own.root_weight =
            std::sqrt(own.cell->measure() / std::max(1., count));
          own.first_value = n_values;
          for (unsigned int i = 0; i < count; ++i, ++n_values)
            {
              Point<dim> unit;
              for (unsigned int a = 0; a < dim; ++a)
                unit[a] = std::fmod((start + i) * steps[a], 1.);
              own.points.push_back(domain.to_real(own.cell, unit));
            }
        }
    });
  }


  template <int dim>
  std::vector<Complex>
  SamplePoints<dim>::values_of(const WaveField<dim> &field) const
  {
    std::vector<Complex> values(n_values);
    fail_together(communicator, [&] {
      parallel_for(cells.size(), [&](const std::size_t c) {
        const CellPoints &own = cells[c];
        std::size_t next = own.first_value;
        if (!own.points.empty())
          for (const Complex &value : field.values(own.cell, own.points))
            values[next++] = own.root_weight * value;
      });
    });
    return values;
  }


  template <int dim>
  Trial<dim>::Trial(const Job<dim> &job,
                    const CellMedium<dim> &medium,
                    const unsigned int directions,
                    const SamplePoints<dim> &points,
                    const SolveHints<dim> &hints)
    : medium(medium)
    , directions(directions)
  {
    failure = solve_sources<dim>(
      job,
      medium,
      directions,
      [&](Solution<dim> solution) {
        values.push_back(solution.field ? points.values_of(*solution.field) :
                                          std::vector<Complex>());
        solutions.push_back(std::move(solution));
      },
      hints);
  }


  template <int dim>
  double
  Trial<dim>::distance_to(const Trial<dim> &reference,
                          const std::size_t index) const
  {
    std::vector<double> squares(2);
    for (std::size_t i = 0; i < values[index].size(); ++i)
      {
        squares[0] += std::norm(values[index][i] - reference.values[index][i]);
        squares[1] += std::norm(reference.values[index][i]);
      }
    reduce(medium.domain->communicator, MPI_SUM, squares);
    return squares[0] == 0 ? 0 : std::sqrt(squares[0] / squares[1]);
  }


  template <int dim>
  double
  Trial<dim>::distance_to(const Trial<dim> &reference) const
  {
    double distance = 0;
    for (std::size_t i = 0; i < solutions.size(); ++i)
      distance = std::max(distance, distance_to(reference, i));
    return distance;
  }


  template <int dim>
  double
  Trial<dim>::greatest(double SolveRecord::*const figure) const
  {
    double result = 0;
    for (const Solution<dim> &solution : solutions)
      result = std::max(result, solution.record.*figure);
    return result;
  }


  template <int dim>
  bool
  is_lossless_cavity(const CellMedium<dim> &medium,
                     const BoundaryConditions &conditions)
  {
    const auto loses = [&](const auto &cell) {
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && !medium.hides(cell->face(f)))
          if (const auto wall = conditions.find(cell->face(f)->boundary_id());
              wall == conditions.end() ||
              wall->second.kind == BoundaryCondition::open ||
              (wall->second.kind == BoundaryCondition::impedance &&
               wall->second.admittance.real() != 0))
            return 1.;
      return 0.;
    };
    if (medium.bodies)
      for (const auto &wall : medium.bodies->geometry().areas)
        if (admittance_of(condition_of_body(conditions, wall.first)).real() !=
            0)
          return false;
    return (medium.bodies || !conditions.empty()) &&
           medium.domain->greatest(loses) == 0 && !medium.absorbs();
  }


  template <int dim>
  std::optional<std::string>
  diagnose_resonance(const Job<dim> &job,
                     const CellMedium<dim> &medium,
                     const unsigned int directions,
                     const bool solver_failed)
  {
    if (!is_lossless_cavity(medium, job.task.conditions))
      return {};

    // A little loss cures a singular matrix only if a resonance made it so, and
    // only at a resonance does a tenth of that loss change the field much.
    const SamplePoints<dim> points(*medium.domain);
    const Trial<dim> lossy(job, medium.with_loss(1e-4), directions, points);
    if (!lossy.failure.empty())
      return {};
    if (!solver_failed)
      {
        const Trial<dim> less(job, medium.with_loss(1e-5), directions, points);
        if (!less.failure.empty() || less.distance_to(lossy) < 2)
          return {};
      }
    return resonance_message();
  }


  std::string
  resonance_message()
  {
    return "this is a resonance of a closed cavity without loss, to within "
           "0.01%, so there is no finite field. Add absorption or an impedance "
           "wall, or change the frequency";
  }


  template class SamplePoints<2>;
  template class SamplePoints<3>;
  template struct Trial<2>;
  template struct Trial<3>;
  template bool
  is_lossless_cavity(const CellMedium<2> &, const BoundaryConditions &);
  template bool
  is_lossless_cavity(const CellMedium<3> &, const BoundaryConditions &);
  template std::optional<std::string>
  diagnose_resonance(const Job<2> &, const CellMedium<2> &, unsigned int, bool);
  template std::optional<std::string>
  diagnose_resonance(const Job<3> &, const CellMedium<3> &, unsigned int, bool);
} // namespace dealpw::internal
