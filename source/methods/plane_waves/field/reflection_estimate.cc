// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "field/reflection.h"
#include "methods/plane_waves/field/field.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  template <int dim>
  double
  PlaneWaveField<dim>::estimate_reflection(const double field_norm,
                                           const double volume) const
  {
    // Both sides of the layer, and the open faces without an exact solution.
    const Medium<dim> &medium = form.space.medium;
    std::vector<Face<dim>> faces;
    for (const Face<dim> &face : form.faces)
      if (const bool is_in_layer = medium.in_layer(face.cells[0]);
          !form.is_hidden(face) &&
          (face.n_cells == 2 ? is_in_layer != medium.in_layer(face.cells[1]) :
           is_in_layer       ? form.ends_layer(face) :
                         form.is_open(face) && !load.excitation.boundary_wave))
        faces.push_back(face);

    std::vector<FaceNorms> norms(faces.size());
    const auto integrate = [&](const std::size_t i) {
      const auto &cell = faces[i].cells[0];
      const FaceMap<dim> map(form, faces[i]);
      const auto &gauss =
        gauss_rule<dim - 1>(dim == 2 ? (map.n_gauss_points + 1) / 2 : 3);
      const FacePoints<dim> *const fluid = form.fluid_points(faces[i]);
      const SurfaceSamples<dim> own =
        samples(cell, fluid != nullptr ? *fluid : map.points_of(gauss));
      norms[i] = norms_of(medium.in_layer(cell) ? own : this->scattered(own));
    };
    fail_together(form.cells.communicator,
                  [&] { parallel_for(faces.size(), integrate); });

    Reflections reflections;
    reflections.has_open_data = has_open_data;
    for (std::size_t i = 0; i < faces.size(); ++i)
      if (faces[i].n_cells == 2)
        reflections.entering_layer += norms[i].value;
      else if (form.is_open(faces[i]))
        reflections.add_open_face(norms[i], medium.in_layer(faces[i].cells[0]));
      else
        reflections.add_wall_behind_layer((norms[i].value + norms[i].normal) /
                                          4);
    return reflections.relative_error(form.cells.communicator,
                                      load.background.misfit,
                                      field_norm,
                                      std::pow(volume, 1. / dim));
  }


  template double
  PlaneWaveField<2>::estimate_reflection(double, double) const;
  template double
  PlaneWaveField<3>::estimate_reflection(double, double) const;
} // namespace dealpw::internal
