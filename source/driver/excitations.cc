// SPDX-License-Identifier: LGPL-2.1-or-later

#include "driver/excitations.h"
#include "problem/waves/duct_wave.h"

namespace dealpw::driver
{
  namespace
  {
    template <int dim>
    std::function<Complex(const BoundaryPoint<dim> &)>
    boundary_data(const Settings::Boundary &boundary,
                  const BoundaryConditions &conditions)
    {
      return [=](const BoundaryPoint<dim> &point) {
        const auto listed = conditions.find(point.boundary_id);
        const auto kind = listed == conditions.end() ? BoundaryCondition::open :
                                                       listed->second.kind;
        const ComplexExpression &g =
          kind == BoundaryCondition::sound_soft ? boundary.sound_soft_data :
          kind == BoundaryCondition::sound_hard ? boundary.sound_hard_data :
                                                  boundary.impedance_data;
        return data_at(g, point);
      };
    }
  } // namespace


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


  std::vector<Source>
  list_sources(const Settings &settings)
  {
    std::vector<Source> sources;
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
  Wave<dim>
  exact_wave(const Settings &settings,
             const Source &source,
             const CellMedium<dim> &medium)
  {
    if (settings.exact_solution == ExactSolution::none)
      return {};
    const std::optional<Material> material = medium.common_material();
    if (!material)
      refuse("the Exact solution needs a uniform medium");
    const Complex k = material->wave_number;
    if (settings.exact_solution == ExactSolution::duct)
      return duct_wave<dim>(k);

    // An angle of one radian is no rational multiple of 2π.
    if (settings.exact_solution == ExactSolution::plane_wave)
      return plane_wave<dim>(k,
                             to_point<dim>(source.direction.value_or(Position{
                               {std::cos(1.), std::sin(1.), std::sqrt(0.4)}})));
    const auto lower = to_point<dim>(medium.domain->box.lower);
    const auto upper = to_point<dim>(medium.domain->box.upper);
    return point_source_wave<dim>(k,
                                  source.point ?
                                    to_point<dim>(*source.point) :
                                    lower + 0.25 * (lower - upper));
  }


  template <int dim>
  std::vector<Excitation<dim>>
  make_excitations(const Settings &settings,
                   const BoundaryConditions &conditions,
                   const CellMedium<dim> &medium)
  {
    std::vector<Excitation<dim>> all;
    for (const Source &source : list_sources(settings))
      {
        Excitation<dim> &excitation = all.emplace_back();
        const Wave<dim> exact = exact_wave(settings, source, medium);
        if (settings.boundary.has_data)
          excitation.boundary_data =
            boundary_data<dim>(settings.boundary, conditions);
        else
          excitation.boundary_wave = exact;

        if (settings.volume_source)
          excitation.volume_source = [f = *settings.volume_source](
                                       const dealii::Point<dim> &point) {
            const Position x = to_position<dim>(point);
            return Complex(f[0]({x[0], x[1], x[2]}), f[1]({x[0], x[1], x[2]}));
          };
        if (!source.monopoles.empty())
          for (const Monopole &monopole : source.monopoles)
            excitation.point_sources.push_back(
              {to_point<dim>(monopole.position), monopole.amplitude});
        else if (source.point)
          excitation.point_sources = {{to_point<dim>(*source.point)}};
        else if (exact && medium.domain->layer)
          excitation.incident_wave = exact;
        else if (source.direction && !exact)
          {
            const auto direction = to_point<dim>(*source.direction);
            const auto material = medium.first_material(direction, conditions);
            if (!material)
              refuse("an incident wave needs an open boundary or an absorbing "
                     "layer");
            excitation.incident_wave =
              plane_wave<dim>(material->wave_number, direction);
          }
      }
    return all;
  }


  template Complex
  data_at(const ComplexExpression &, const BoundaryPoint<2> &);
  template Complex
  data_at(const ComplexExpression &, const BoundaryPoint<3> &);
  template Wave<2>
  exact_wave(const Settings &, const Source &, const CellMedium<2> &);
  template std::vector<Excitation<2>>
  make_excitations(const Settings &,
                   const BoundaryConditions &,
                   const CellMedium<2> &);
  template Wave<3>
  exact_wave(const Settings &, const Source &, const CellMedium<3> &);
  template std::vector<Excitation<3>>
  make_excitations(const Settings &,
                   const BoundaryConditions &,
                   const CellMedium<3> &);
} // namespace dealpw::driver
