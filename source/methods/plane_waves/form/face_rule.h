// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_form_face_rule_h
#define dealpw_methods_plane_waves_form_face_rule_h


#include <dealpw/excitation.h>

#include <vector>

#include "algebra/hermitian_matrix.h"
#include "methods/plane_waves/form/face_map.h"

namespace dealpw::internal
{
  /**
   * The form on one face as a discrete least-squares problem |Bx - d|². B has a
   * row for each residual and quadrature point, and a column for each cell and
   * each function of its basis ψ.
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

    /** B. */
    Matrix
    matrix() const;

    /** BᴴB, and the penalties of the bases; real if B is, up to rounding. The
     * entries between classes that differ in parity along one of the
     * `mirrored_axes` are left zero. */
    SharedHermitian
    normal_matrix(unsigned int mirrored_axes = 0) const;

    /** rows += factor · the residuals of a wave on one side of the face. */
    template <typename Function>
    void
    add_wave(const double factor,
             const unsigned int side,
             const Function &wave,
             const View &rows) const
    {
      for (std::size_t q = 0; q < this->points.size(); ++q)
        add_sample(factor, side, q, wave(this->points[q]), rows.data);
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

  private:
    void
    add_sample(const double factor,
               const unsigned int side,
               const std::size_t q,
               const WaveSample<dim> &wave,
               Complex *const column) const
    {
      const Complex slope = wave.gradient * this->normals[q];
      for (unsigned int r = 0; r < residuals.count; ++r)
        column[r * this->points.size() + q] +=
          factor * this->root_weights[q] *
          (residuals.value[r][side] * wave.value +
           residuals.flux[r][side] * slope);
    }
  };
} // namespace dealpw::internal

#endif
