// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "methods/excitations.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  namespace
  {
    /** The wave number where a wave along `direction` first meets the open
     * boundary. */
    template <int dim>
    Complex
    first_wave_number(const CellMedium<dim> &medium,
                      const dealii::Tensor<1, dim> &direction)
    {
      const Domain<dim> &domain = *medium.domain;
      const bool is_pointwise = medium.sampling == CellMedium<dim>::pointwise;

      // The distance along the direction, and the parts of the wave number.
      std::vector<std::array<double, 3>> meetings;
      for (const auto &cell : domain.triangulation.active_cell_iterators())
        if (cell->is_locally_owned() && cell->at_boundary())
          for (const auto &face : cell->face_iterators())
            if (face->at_boundary() &&
                law_of_boundary(medium.problem().conditions,
                                face->boundary_id())
                  .is_open)
              {
                dealii::Point<dim> first = face->center();
                for (unsigned int v = 0; v < face->n_vertices() && is_pointwise;
                     ++v)
                  first = direction * face->vertex(v) < direction * first ?
                            face->vertex(v) :
                            first;
                const dealii::Point<dim> inside =
                  domain.moved_inside(first + 1e-7 * (cell->center() - first),
                                      1e-7 * cell->diameter() *
                                        to_point<dim>({{1, 1, 1}}));
                const Complex k =
                  (is_pointwise ?
                     medium.context.material(domain, cell, inside) :
                     medium.at(cell))
                    .wave_number;
                const std::array<double, 3> meeting{
                  {direction * first, k.real(), k.imag()}};
                if (meetings.empty() || meeting < meetings[0])
                  meetings = {meeting};
              }
      meetings = concatenate(domain.communicator, meetings);
      if (meetings.empty())
        refuse("an incident wave needs an open boundary or an absorbing layer");
      const std::array<double, 3> first =
        *std::min_element(meetings.begin(), meetings.end());
      return {first[1], first[2]};
    }
  } // namespace


  template <int dim>
  Wave<dim>
  exact_wave(const Source<dim> &source, const CellMedium<dim> &medium)
  {
    if (!source.exact_solution)
      return {};
    const std::optional<Material> material = medium.common_material();
    if (!material)
      refuse("the Exact solution needs a uniform medium");
    return source.exact_solution(material->wave_number);
  }


  template <int dim>
  std::vector<Excitation<dim>>
  excitations_on(const CellMedium<dim> &medium)
  {
    std::vector<Excitation<dim>> all;
    for (const Source<dim> &source : medium.problem().sources)
      {
        Excitation<dim> &excitation =
          all.emplace_back(static_cast<const Excitation<dim> &>(source));
        const Wave<dim> exact = exact_wave(source, medium);
        if (exact && !source.boundary_data)
          excitation.boundary_wave = exact;
        if (exact && source.point_sources.empty() && medium.problem().has_layer)
          excitation.incident_wave = exact;
        if (const auto &direction = source.incident_direction)
          excitation.incident_wave =
            plane_wave<dim>(first_wave_number(medium, *direction), *direction);
        medium.domain->confine(excitation);
      }
    return all;
  }


  template Wave<2>
  exact_wave(const Source<2> &, const CellMedium<2> &);
  template std::vector<Excitation<2>>
  excitations_on(const CellMedium<2> &);
  template Wave<3>
  exact_wave(const Source<3> &, const CellMedium<3> &);
  template std::vector<Excitation<3>>
  excitations_on(const CellMedium<3> &);
} // namespace dealpw::internal
