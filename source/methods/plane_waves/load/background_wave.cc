// SPDX-License-Identifier: LGPL-2.1-or-later


#include "methods/plane_waves/load/load.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    bool
    touches_open_boundary(const Form<dim> &form, const Face<dim> &face)
    {
      const auto &cell = face.cells[0];
      for (const unsigned int f : cell->face_indices())
        if (f / 2 != face.face_numbers[0] / 2U && cell->at_boundary(f) &&
            form.is_open(face_of<dim>(cell, f)))
          return true;
      return false;
    }


    /** This rank's faces that tell what lies beyond the mesh. */
    template <int dim>
    std::vector<Checkpoint<dim>>
    find_checkpoints(const Form<dim> &form, const bool with_walls)
    {
      const Medium<dim> &medium = form.space.medium;
      std::vector<Checkpoint<dim>> found;
      for (const Face<dim> &face : form.faces)
        {
          const auto &last = face.cells[face.n_cells - 1];
          const bool in_layer = medium.in_layer(face.cells[0]);
          const bool is_wall = face.n_cells == 1 && !form.is_open(face);
          const bool is_entrance = face.n_cells == 1 ?
                                     !in_layer && !is_wall :
                                     in_layer != medium.in_layer(last);
          if (!is_entrance && !((is_wall ? with_walls : form.is_jump(face)) &&
                                (in_layer ? !form.ends_layer(face) :
                                            touches_open_boundary(form, face))))
            continue;

          Checkpoint<dim> &point = found.emplace_back();
          point.kind = is_entrance ? point.entrance :
                       is_wall     ? point.wall :
                                     point.jump;
          point.center = face.accessor()->center();
          point.normal = outer_normal(face);
          const auto [lower, upper] =
            face.accessor()->bounding_box().get_boundary_points();
          point.corners = {{lower, upper}};
          point.materials = {
            {form.waves(face.cells[0]).material, form.waves(last).material}};
          if (is_wall)
            point.law = form.law(face);
          if (is_entrance && medium.in_layer(last))
            {
              point.materials[0] = point.materials[1];
              point.normal *= -1;
            }
        }
      return found;
    }
  } // namespace


  template <int dim>
  BackgroundWave<dim>
  find_background(const Form<dim> &form, const Excitation<dim> &excitation)
  {
    if (!excitation.incident_wave)
      return {};

    // With the traces of an exact solution as their data, walls reflect
    // nothing.
    return fit_background(form.cells.communicator,
                          find_checkpoints(form, !excitation.boundary_wave),
                          excitation.incident_wave,
                          form.space.medium.layer().has_value());
  }


  template BackgroundWave<2>
  find_background(const Form<2> &, const Excitation<2> &);
  template BackgroundWave<3>
  find_background(const Form<3> &, const Excitation<3> &);
} // namespace dealpw::internal
