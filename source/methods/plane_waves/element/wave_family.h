// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_element_wave_family_h
#define dealpw_methods_plane_waves_element_wave_family_h

#include <array>
#include <memory>
#include <vector>

#include "algebra/pair_rotation.h"

namespace dealpw::internal
{
  /** ξ = κ(x - centre). It is complex in an absorbing medium or layer. */
  template <int dim>
  using Phase = std::array<Complex, dim>;

  using Direction = std::array<double, 3>;

  /**
   * p functions of ξ that have the same span as the plane waves exp(i d·ξ).
   * They are linear combinations of modes, which are functions that are easy to
   * evaluate and whose derivatives are combinations of modes again. Each table
   * has a row for each point, and a column for each mode or function.
   */
  template <int dim>
  class WaveFamily
  {
  public:
    virtual ~WaveFamily() = default;

    /**
     * The modes at the points, to an order that allows this many derivatives.
     */
    virtual Matrix
    modes(const std::vector<Phase<dim>> &points,
          unsigned int n_derivatives) const = 0;

    /** The derivatives of the modes along one axis of ξ. */
    virtual Matrix
    derivative(const ConstView &modes, unsigned int axis) const = 0;

    /** The p functions, from a table of the modes or of their derivatives. By
     * default, they are the modes. */
    virtual void
    combine(const ConstView &modes, const View &table) const
    {
      copy(modes, table);
    }

    /**
     * The sum of the functions times a column of `coefficients`. `result` has
     * a row for each point, and a column for the value. If it has more
     * columns, they get the derivatives along the axes of ξ.
     */
    virtual void
    sum(const std::vector<Phase<dim>> &points,
        const ConstView &coefficients,
        const View &result) const;

    /** The adjoint of sum(): `weights` has the shape of its result. */
    virtual void
    moments(const std::vector<Phase<dim>> &points,
            const ConstView &weights,
            const View &result) const;
  };


  /**
   * The discrete Fourier transform of p equally spaced waves: function l is
   * Σ iᵐ J_m(r) exp(imθ) over m ≡ l mod p. Unlike a sum of the waves, this
   * series has no cancellation at small r.
   */
  std::unique_ptr<WaveFamily<2>>
  make_circular_waves(unsigned int n_directions);

  /**
   * For even p, each wave has its opposite. These combinations of the circular
   * waves of orders l and -l are then real for real ξ.
   */
  std::unique_ptr<WaveFamily<2>>
  make_standing_waves(unsigned int n_directions);

  /**
   * Orthonormalizing the standing waves gives a basis ψ, and the circular waves
   * a basis φ. Return the unitary V with φ = ψV, from the Cholesky factor of
   * the Gram matrix of the standing waves.
   */
  PairRotation
  rotation_to_circular_waves(const MatrixView<const double> &factor);

  /**
   * The 3D analogue of the circular waves. Function k is the k-th of the modes
   * iˡ j_l(r) Y_lm, plus a combination of the modes beyond the first p. It is
   * accurate for r ≤ spherical_degree(p) + 4.
   */
  std::unique_ptr<WaveFamily<3>>
  make_spherical_waves(const std::vector<Direction> &directions);

  /**
   * The plane waves themselves. They are cheaper to evaluate, and on large
   * cells far enough from linear dependence.
   */
  std::unique_ptr<WaveFamily<3>>
  make_raw_waves(const std::vector<Direction> &directions);

  /*
   * The *symmetric* directions are unchanged by reflecting any axis. Their
   * span has a basis of functions that are real for real ξ, and even or odd
   * along each axis. These form 2^dim *classes* of equal size. The families
   * below list them class by class, and class c is odd along the axis a if c
   * has the bit a.
   */

  /** Whether there is a symmetric set of this size. */
  bool
  is_symmetric_count(unsigned int dimension, unsigned int n_directions);

  /**
   * Those of a symmetric set that have no negative component. In 2D they are
   * equally spaced. In 3D there are (k + 1)(k + 2)/2, on a triangular grid, and
   * the whole set interpolates the spherical harmonics up to the degree 2k + 1.
   */
  std::vector<Direction>
  positive_directions(unsigned int dimension, unsigned int n_directions);

  /** The products of cos(d_a ξ_a) or sin(d_a ξ_a) over the axes a. */
  template <int dim>
  std::unique_ptr<WaveFamily<dim>>
  make_product_waves(const std::vector<Direction> &positive);

  /** The same span without cancellation at small ξ, in 2D. */
  std::unique_ptr<WaveFamily<2>>
  make_symmetric_circular_waves(unsigned int n_directions);

  /**
   * In 3D, the span tends to that of the first modes j_l(r) Y_lm of each class
   * as ξ → 0. These are those modes themselves. They approximate as well, and
   * cost a tenth of the exact span's series.
   */
  std::unique_ptr<WaveFamily<3>>
  make_symmetric_spherical_waves(unsigned int n_directions);

  /** iⁿ. */
  inline Complex
  power_of_i(const std::size_t n)
  {
    const std::array<Complex, 4> powers{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    return powers[n % 4];
  }

  /** Y_lm up to the degree `last`, with Y_00 = 1: a row for each direction. */
  Matrix
  spherical_harmonics(const std::vector<Direction> &directions,
                      unsigned int last);

  /** The highest degree among the first p spherical harmonics. */
  unsigned int
  spherical_degree(unsigned int n_directions);

  /**
   * Directions in which interpolation by the first p spherical harmonics is
   * well conditioned (approximate Fekete points).
   */
  std::vector<Direction>
  spread_on_sphere(unsigned int n_directions);


  /**
   * ₀F₁(; b + m; -q) for m = 0, ..., `last`. With q = r²/4, this is J_m(r) for
   * b = 1 and j_m(r) for b = 3/2, each divided by the first term of its power
   * series.
   */
  Matrix
  scaled_bessel_functions(const std::vector<Complex> &q,
                          double b,
                          unsigned int last);

  /**
   * The first order m ≥ `lead` at which t_m = (r/2)ᵐ / (b(b+1)...(b+m-1)) is
   * below rounding, relative to both 1 and t_lead. t_m bounds the Bessel
   * function of order m.
   */
  unsigned int
  negligible_order(double r, double b, unsigned int lead);
} // namespace dealpw::internal

#endif
