// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/numerics/data_postprocessor.h>

#include <dealpw/output.h>

#include "field/discrete_field.h"

namespace dealpw
{
  using namespace dealii;

  namespace
  {
    /** DataOut evaluates functions of space only through a postprocessor, and
     * that needs a vector, whose values go unused. */
    template <int dim>
    class FieldValues : public DataPostprocessor<dim>
    {
    public:
      explicit FieldValues(const internal::DiscreteField<dim> &field)
        : field(field)
        , unused(field.matrix.dofs->owned_dofs, field.form.cells.communicator)
      {
      }

      std::vector<std::string>
      get_names() const override
      {
        return {"Re_u", "Im_u", "abs_u"};
      }

      UpdateFlags
      get_needed_update_flags() const override
      {
        return update_quadrature_points;
      }

      void
      evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &input,
                            std::vector<Vector<double>> &output) const override
      {
        const std::vector<Complex> values =
          field.values(input.template get_cell<dim>(), input.evaluation_points);
        for (std::size_t q = 0; q < values.size(); ++q)
          {
            output[q][0] = values[q].real();
            output[q][1] = values[q].imag();
            output[q][2] = std::abs(values[q]);
          }
      }

      const internal::DiscreteField<dim> &field;
      const VectorType unused;
    };
  } // namespace


  template <int dim>
  void
  add_wave_field(DataOut<dim> &data_out, const WaveField<dim> &field)
  {
    const internal::DiscreteField<dim> &data = field.data();
    if (!data.postprocessor)
      data.postprocessor = std::make_shared<FieldValues<dim>>(data);
    const auto &values =
      *std::static_pointer_cast<const FieldValues<dim>>(data.postprocessor);
    data_out.add_data_vector(data.form.dof_handler(), values.unused, values);
  }


  template void
  add_wave_field(DataOut<2> &, const WaveField<2> &);
  template void
  add_wave_field(DataOut<3> &, const WaveField<3> &);
} // namespace dealpw
