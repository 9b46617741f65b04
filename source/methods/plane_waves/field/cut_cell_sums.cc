// SPDX-License-Identifier: LGPL-2.1-or-later

#include "field/boundary_sums.h"
#include "geometry/surfaces/cut_cell.h"
#include "methods/plane_waves/field/discrete_field.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  template <int dim>
  SumsById
  integrate_on_cut_cells(const DiscreteField<dim> &data,
                         const Field<dim> &field,
                         const std::vector<unsigned int> &ids,
                         const double angular_frequency,
                         std::vector<PartFace<dim>> &faces)
  {
    const Form<dim> &form = data.form;
    std::vector<std::pair<unsigned int, Face<dim>>> pieces;
    for (const Face<dim> &wall : form.walls)
      if (std::count(ids.begin(), ids.end(), *wall.wall_id) > 0)
        pieces.emplace_back(*wall.wall_id, wall);

    std::vector<PartFace<dim>> whole_faces;
    for (PartFace<dim> &own : faces)
      if (const Face<dim> face = face_of<dim>({&field.triangulation(),
                                               own.cell->level(),
                                               own.cell->index(),
                                               &form.dof_handler()},
                                              own.number);
          form.fluid_points(face) == nullptr)
        whole_faces.push_back(std::move(own));
      else if (!form.is_hidden(face))
        pieces.emplace_back(own.id, face);
    faces = std::move(whole_faces);

    SumsById sums(pieces.size());
    parallel_for(pieces.size(), [&](const std::size_t i) {
      const Face<dim> &face = pieces[i].second;
      const auto &cell = face.cells[0];
      const Material &material = form.waves(cell).material;
      const BoundaryCondition condition = form.condition(face);
      const bool has_slope =
        (face.wall_id || cell->at_boundary(face.face_numbers[0])) &&
        condition.kind != BoundaryCondition::sound_soft;

      // The bins of the form are too coarse for an integral.
      CutCell<dim> cut(*field.bodies(),
                       cell,
                       (dim == 2 ? 24 : 5) *
                         form.n_gauss_points(face_of<dim>(cell, 0)));
      const FacePoints<dim> &rule = face.wall_id ?
                                      cut.walls[*face.wall_id] :
                                      cut.faces[face.face_numbers[0]];
      const std::vector<WaveSample<dim>> u = data.samples(cell, rule.points);
      sums[i].first = pieces[i].first;
      for (std::size_t q = 0; q < u.size(); ++q)
        sums[i].second.add(std::pow(rule.root_weights[q], 2),
                           u[q].value,
                           has_slope ?
                             slope_from_condition<dim>(field,
                                                       condition,
                                                       {rule.points[q],
                                                        rule.normals[q],
                                                        material.wave_number,
                                                        face.boundary_id()},
                                                       u[q].value) :
                             u[q].gradient * rule.normals[q],
                           material,
                           angular_frequency);
    });
    return sums;
  }


  template SumsById
  integrate_on_cut_cells(const DiscreteField<2> &,
                         const Field<2> &,
                         const std::vector<unsigned int> &,
                         double,
                         std::vector<PartFace<2>> &);
  template SumsById
  integrate_on_cut_cells(const DiscreteField<3> &,
                         const Field<3> &,
                         const std::vector<unsigned int> &,
                         double,
                         std::vector<PartFace<3>> &);
} // namespace dealpw::internal
