// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_output_h
#define dealpw_output_h

#include <deal.II/numerics/data_out.h>

#include <dealpw/wave_field.h>

#include <optional>
#include <string>

namespace dealpw
{
  /**
   * Give a DataOut the fields `Re_u`, `Im_u` and `abs_u`. Use this in place of
   * `add_data_vector(solution)`: the solution vector lacks the singular parts
   * of the point sources, so DataOut would show a wrong field around them.
   * Collective.
   *
   * @code
   * DataOut<2> data_out;
   * add_wave_field(data_out, field);
   * data_out.build_patches(mapping, 10); // A cell holds several wavelengths.
   * data_out.write_vtu_in_parallel("field.vtu", MPI_COMM_WORLD);
   * @endcode
   *
   * @param data_out It needs no attach_dof_handler().
   * @param field It must outlive `data_out`.
   */
  template <int dim>
  void
  add_wave_field(dealii::DataOut<dim> &data_out, const WaveField<dim> &field);


  /** The options of write_picture(). */
  struct PictureSettings
  {
    /** In 3D, the axis that is normal to the picture. */
    unsigned int slice_axis = 2;

    /** The picture's coordinate along that axis; if empty, the middle. */
    std::optional<double> slice_position;

    /**
     * The pixels on the shortest wavelength. Whatever this asks for, the longer
     * side of the field gets between 800 and 4000 pixels.
     */
    double samples_per_wavelength = 10;
  };


  /**
   * Write a PNG picture of @f$\operatorname{Re} u@f$ outside the absorbing
   * layer, with axes and a color bar. Throws an Error if the file cannot be
   * written, or if dealpw was built without Cairo and libpng. Collective.
   *
   * @code
   * PictureSettings floor;
   * floor.slice_position = 0;
   * write_picture(field, "floor.png", floor);
   * @endcode
   *
   * @param field The field to draw.
   * @param file The first rank writes it.
   * @param settings The resolution, and in 3D the plane to show.
   */
  template <int dim>
  void
  write_picture(const WaveField<dim> &field,
                const std::string &file,
                const PictureSettings &settings = {});
} // namespace dealpw

#endif
