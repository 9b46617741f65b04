// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_plane_waves_form_face_sampler_h
#define dealpw_plane_waves_form_face_sampler_h

#include <deal.II/fe/fe_interface_values.h>

#include <map>

#include "plane_waves/form/face_map.h"

namespace dealpw::internal
{
  /** The form on one face as a discrete least-squares problem |Bx - d|². */
  template <int dim>
  struct FaceSamples : FacePoints<dim>
  {
    /** With room for B, whose entries are still undefined. */
    FaceSamples(const Form<dim> &form,
                const Face<dim> &face,
                FacePoints<dim> rule);

    /** The weighted residual of a wave on one side of the face, at point q. */
    Complex
    residual_of(unsigned int residual,
                unsigned int side,
                std::size_t q,
                const WaveSample<dim> &wave) const
    {
      return this->root_weights[q] *
             (residuals.value[residual][side] * wave.value +
              residuals.flux[residual][side] *
                (wave.gradient * this->normals[q]));
    }

    /** BᴴB; real if B is, up to rounding. */
    SharedHermitian
    normal_matrix() const;

    FaceResiduals residuals;

    /** B: a row for each residual and point, a column for each cell and ψ. */
    Matrix matrix;
  };


  /** The form at the points of any rule. */
  template <int dim>
  FaceSamples<dim>
  sample_face(const Form<dim> &form,
              const Face<dim> &face,
              FacePoints<dim> rule);


  /**
   * Samples whole faces at the points of FEInterfaceValues. The waves are taken
   * in the solvers' basis ψ, not as the element's shape functions, which would
   * have to be rotated back. Each thread needs its own.
   */
  template <int dim>
  class FaceSampler
  {
  public:
    explicit FaceSampler(const Form<dim> &form);

    FaceSamples<dim>
    sample(const Face<dim> &face);

  private:
    const Form<dim> &form;

    /** By the number of Gauss points, and whether the face is straight. */
    std::map<std::pair<unsigned int, bool>, dealii::FEInterfaceValues<dim>>
      cache;
  };
} // namespace dealpw::internal

#endif
