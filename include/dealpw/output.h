#ifndef dealpw_output_h
#define dealpw_output_h

#include <deal.II/numerics/data_out.h>

#include <dealpw/wave_field.h>

#include <optional>
#include <string>

namespace dealpw
{
  /**
   * Give a DataOut the fields `Re_u`, `Im_u` and `abs_u`. Unlike the solution
   * vector, they hold the singular parts of the point sources.
   *
   * @code
   * DataOut<2> data_out;
   * add_wave_field(data_out, field);
   * data_out.build_patches(mapping, 10); // A cell holds several wavelengths.
   * data_out.write_vtu_in_parallel("field.vtu", MPI_COMM_WORLD);
   * @endcode
   *
   * The field must outlive the DataOut. Collective.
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

    /** The longer side gets from 800 to 4000 pixels, whatever this asks for. */
    double samples_per_wavelength = 10;
  };


  /**
   * Write a PNG of Re u outside the absorbing layer, with axes and a color bar.
   * The first rank writes the file. Collective.
   */
  template <int dim>
  void
  write_picture(const WaveField<dim> &field,
                const std::string &file,
                const PictureSettings &settings = {});
} // namespace dealpw

#endif
