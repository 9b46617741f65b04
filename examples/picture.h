// SPDX-License-Identifier: LGPL-2.1-or-later

// Kept only so that the tutorials of dealpw 1.0 build unchanged. New programs
// call dealpw::write_picture().

#ifndef dealpw_examples_picture_h
#define dealpw_examples_picture_h

#include <deal.II/base/point.h>
#include <deal.II/grid/tria.h>

#include <dealpw/output.h>

#include <string>

struct Picture
{
  // These have no effect: write_picture() chooses the region and the colors.
  dealii::Point<2> lower_corner;
  dealii::Point<2> upper_corner;
  double limit = 1;
  bool outline_cells = false;

  // In 3D, the picture shows the plane z = 0.
  template <int dim>
  void
  write(const std::string &file,
        const dealii::Triangulation<dim> &,
        const dealpw::WaveField<dim> &field) const
  {
    dealpw::PictureSettings settings;
    settings.slice_position = 0;
    dealpw::write_picture(field, file, settings);
  }

  // step-2 passes a type of its own, which holds a DoFHandler and a vector.
  template <int dim, typename Field>
  void
  write(const std::string &file,
        const dealii::Triangulation<dim> &triangulation,
        const Field &field) const
  {
    const dealpw::HelmholtzSystem<dim> system(field.dof_handler);
    write(file,
          triangulation,
          dealpw::WaveField<dim>(system, {}, field.solution));
  }
};

#endif
