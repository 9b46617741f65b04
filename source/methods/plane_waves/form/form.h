// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_form_form_h
#define dealpw_methods_plane_waves_form_form_h

#include <array>
#include <map>
#include <memory>
#include <optional>

#include "methods/plane_waves/form/skeleton.h"

// The weighted plane wave least-squares form of Peng, Wang and Shu. Each
// function of the element solves the Helmholtz equation on its cell, so only
// the faces F remain, and the solution minimizes
//
//   J(u) = Σ ∫ α |[u]|² + β |[(ρ̄/ρ) ∂u/∂n]|²   over the faces between cells
//        + Σ ∫ w |a u + b ∂u/∂n - g|²          over the boundary,
//
// with α = 1/h + κ and β = α/κ². The weight w is α for a Dirichlet condition,
// and otherwise β/max(1, |η|²). Form::residuals() states this for one face,
// FaceRule integrates it, and helmholtz_system.cc adds up the faces.
namespace dealpw::internal
{
  template <int dim>
  struct SingularPart;

  /**
   * The terms of J on a face, as residuals that include the square roots of
   * their weights. Residual r is the sum over the cells c of
   * value[r][c] u + flux[r][c] ∂u/∂n, less `data` times g. The normal leaves
   * the first cell, and the derivative is in the PML's stretched coordinates.
   */
  struct FaceResiduals
  {
    unsigned int count = 0;
    double root_alpha = 0;
    double root_beta = 0;
    std::array<std::array<Complex, 2>, 2> value{};
    std::array<std::array<Complex, 2>, 2> flux{};
    double data = 0;
  };


  /** J on this rank's faces. */
  template <int dim>
  class Form : public Skeleton<dim>
  {
  public:
    using Skeleton<dim>::Skeleton;

    /** α for the size h. */
    double
    alpha(double size, double wave_number) const;

    FaceResiduals
    residuals(const Face<dim> &face) const;

    /** The caches of SingularPart::of() and corner_exponents(). */
    mutable std::map<std::array<double, dim + 1>,
                     std::shared_ptr<const SingularPart<dim>>>
      singular_parts;
    mutable std::optional<std::map<unsigned int, double>> known_exponents;
  };
} // namespace dealpw::internal

#endif
