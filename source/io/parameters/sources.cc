// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "io/parameters/sources.h"
#include "problem/waves/duct_wave.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    std::function<Wave<dim>(Complex)>
    exact_solution(const ExactSolution kind,
                   const ListedSource &listed,
                   const Box &box)
    {
      if (kind == ExactSolution::none)
        return {};
      if (kind == ExactSolution::duct)
        return duct_wave<dim>;

      // An angle of one radian is no rational multiple of 2π.
      if (kind == ExactSolution::plane_wave)
        return [direction = to_point<dim>(listed.direction.value_or(
                  Position{{std::cos(1.), std::sin(1.), std::sqrt(0.4)}}))](
                 const Complex k) { return plane_wave<dim>(k, direction); };
      const dealii::Point<dim> lower = to_point<dim>(box.lower);
      const dealii::Point<dim> position =
        listed.point ? to_point<dim>(*listed.point) :
                       lower + 0.25 * (lower - to_point<dim>(box.upper));
      return [position](const Complex k) {
        return point_source_wave<dim>(k, position);
      };
    }
  } // namespace


  const ComplexExpression &
  data_on(const Settings::Boundary &boundary,
          const BoundaryConditions &conditions,
          const dealii::types::boundary_id id)
  {
    const auto listed = conditions.find(id);
    const auto kind = listed == conditions.end() ? BoundaryCondition::open :
                                                   listed->second.kind;
    return kind == BoundaryCondition::sound_soft ? boundary.sound_soft_data :
           kind == BoundaryCondition::sound_hard ? boundary.sound_hard_data :
                                                   boundary.impedance_data;
  }


  template <int dim>
  Complex
  data_at(const ComplexExpression &g, const BoundaryPoint<dim> &point)
  {
    const Position x = to_position<dim>(point.position);
    const Position n = to_position<dim>(point.normal);
    const double k = point.wave_number.real();
    const double id = point.boundary_id;
    return {g[0]({x[0], x[1], x[2], n[0], n[1], n[2], k, id}),
            g[1]({x[0], x[1], x[2], n[0], n[1], n[2], k, id})};
  }


  std::vector<ListedSource>
  list_sources(const Settings &settings)
  {
    std::vector<ListedSource> sources;
    for (const Position &point : settings.point_sources)
      sources.push_back({point, {}});
    for (const Position &direction : settings.incident_directions)
      sources.push_back({{}, direction});
    std::map<std::optional<double>, std::vector<Monopole>> shots;
    for (const Monopole &monopole : settings.array)
      shots[monopole.shot].push_back(monopole);
    for (const auto &shot : shots)
      sources.push_back({{}, {}, shot.second});
    if (sources.empty())
      sources.emplace_back();
    return sources;
  }


  template <int dim>
  std::vector<Source<dim>>
  make_sources(const Settings &settings,
               const BoundaryConditions &conditions,
               const Box &box)
  {
    std::vector<Source<dim>> all;
    for (const ListedSource &listed : list_sources(settings))
      {
        Source<dim> &source = all.emplace_back();
        source.exact_solution =
          exact_solution<dim>(settings.exact_solution, listed, box);
        if (settings.boundary.has_data)
          source.boundary_data = [boundary = settings.boundary,
                                  conditions](const BoundaryPoint<dim> &point) {
            return data_at(data_on(boundary, conditions, point.boundary_id),
                           point);
          };
        if (settings.volume_source)
          source.volume_source = [f = *settings.volume_source](
                                   const dealii::Point<dim> &point) {
            const Position x = to_position<dim>(point);
            return Complex(f[0]({x[0], x[1], x[2]}), f[1]({x[0], x[1], x[2]}));
          };
        for (const Monopole &monopole : listed.monopoles)
          source.point_sources.push_back(
            {to_point<dim>(monopole.position), monopole.amplitude});
        if (listed.point)
          source.point_sources = {{to_point<dim>(*listed.point)}};
        if (listed.direction && !source.exact_solution)
          source.incident_direction = to_point<dim>(*listed.direction);
      }
    return all;
  }


  template Complex
  data_at(const ComplexExpression &, const BoundaryPoint<2> &);
  template std::vector<Source<2>>
  make_sources(const Settings &, const BoundaryConditions &, const Box &);
  template Complex
  data_at(const ComplexExpression &, const BoundaryPoint<3> &);
  template std::vector<Source<3>>
  make_sources(const Settings &, const BoundaryConditions &, const Box &);
} // namespace dealpw::internal
