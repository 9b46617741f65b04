// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <dealpw/output.h>

#include "field/field.h"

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
      explicit FieldValues(const internal::Field<dim> &field)
        : field(field)
        , dof_handler(field.triangulation())
      {
        dof_handler.distribute_dofs(FE_DGQ<dim>(0));
        unused.reinit(dof_handler.locally_owned_dofs(), field.communicator());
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
      evaluate_scalar_field(const DataPostprocessorInputs::Scalar<dim> &input,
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

      const internal::Field<dim> &field;
      DoFHandler<dim> dof_handler;
      VectorType unused;
    };
  } // namespace


  template <int dim>
  void
  add_wave_field(DataOut<dim> &data_out, const WaveField<dim> &field)
  {
    const internal::Field<dim> &data = field.field();
    if (!data.postprocessor)
      data.postprocessor = std::make_shared<FieldValues<dim>>(data);
    const auto &values =
      *std::static_pointer_cast<const FieldValues<dim>>(data.postprocessor);
    data_out.add_data_vector(values.dof_handler, values.unused, values);
  }


  template void
  add_wave_field(DataOut<2> &, const WaveField<2> &);
  template void
  add_wave_field(DataOut<3> &, const WaveField<3> &);
} // namespace dealpw
