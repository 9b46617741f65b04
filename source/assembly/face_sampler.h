#ifndef dealpw_assembly_face_sampler_h
#define dealpw_assembly_face_sampler_h

#include <deal.II/fe/fe_interface_values.h>

#include <map>

#include "assembly/form.h"

namespace dealpw::internal
{
  /** The form on one face as a discrete least-squares problem |Bx - d|². */
  template <int dim>
  struct FaceSamples
  {
    /** BᴴB; real if B is, up to rounding. */
    SharedHermitian
    normal_matrix() const;

    FaceResiduals residuals;
    std::vector<dealii::Point<dim>> points;
    std::vector<dealii::Tensor<1, dim>> normals;
    std::vector<double> root_weights;

    /** B: a row for each residual and point, a column for each cell and ψ.
     */
    Matrix matrix;
  };


  /** Samples faces through FEInterfaceValues. Each thread needs its own. */
  template <int dim>
  class FaceSampler
  {
  public:
    explicit FaceSampler(const Form<dim> &form);

    FaceSamples<dim>
    sample(const Face<dim> &face);

    /** Only the part of the reference face with this corner and these sides. */
    FaceSamples<dim>
    sample_part(const Face<dim> &face,
                const dealii::Point<dim - 1> &corner,
                const dealii::Point<dim - 1> &sides) const;

  private:
    FaceSamples<dim>
    sample(const Face<dim> &face, dealii::FEInterfaceValues<dim> &values) const;

    const Form<dim> &form;

    /** By the number of Gauss points, and whether the face is straight. */
    std::map<std::pair<unsigned int, bool>, dealii::FEInterfaceValues<dim>>
      cache;
  };
} // namespace dealpw::internal

#endif
