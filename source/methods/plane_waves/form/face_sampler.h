// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_form_face_sampler_h
#define dealpw_methods_plane_waves_form_face_sampler_h

#include <deal.II/fe/fe_interface_values.h>

#include <map>

#include "methods/plane_waves/form/face_map.h"

namespace dealpw::internal
{
  /**
   * The form on one face as a discrete least-squares problem |Bx - d|². B has a
   * row for each residual and point, and a column for each cell and ψ.
   */
  template <int dim>
  struct FaceRule : FacePoints<dim>
  {
    FaceRule(const Form<dim> &form,
             const Face<dim> &face,
             FacePoints<dim> rule);

    std::size_t
    n_rows() const
    {
      return residuals.count * this->points.size();
    }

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

    /** rows += factor · Bx, for the coefficients x of one side. */
    void
    add_product(double factor,
                unsigned int side,
                const ConstView &x,
                const View &rows) const;

    /** x = Bᴴ rows. */
    void
    apply_adjoint(const ConstView &rows, const View &x) const;

    FaceResiduals residuals;

    /** Of the one or two cells. */
    std::vector<const CellWaves<dim> *> sides;
  };


  /** The same with the entries of B. */
  template <int dim>
  struct FaceSamples : FaceRule<dim>
  {
    /**
     * BᴴB, and the penalties of the bases; real if B is, up to rounding. The
     * entries between classes that differ in parity along one of the
     * `mirrored_axes` are left zero.
     */
    SharedHermitian
    normal_matrix(unsigned int mirrored_axes = 0) const;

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

    /** The matrix of the face's term. */
    SharedHermitian
    term(const Face<dim> &face);

  private:
    FacePoints<dim>
    points_on(const Face<dim> &face);

    const Form<dim> &form;

    /** By the number of Gauss points, and whether the face is straight. */
    std::map<std::pair<unsigned int, bool>, dealii::FEInterfaceValues<dim>>
      cache;
  };
} // namespace dealpw::internal

#endif
