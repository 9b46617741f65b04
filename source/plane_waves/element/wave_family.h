#ifndef dealpw_plane_waves_element_wave_family_h
#define dealpw_plane_waves_element_wave_family_h

#include <array>
#include <memory>
#include <vector>

#include "algebra/pair_rotation.h"

namespace dealpw::internal
{
  /** ξ = κ(x - centre), which absorption or a stretch makes complex. */
  template <int dim>
  using Phase = std::array<Complex, dim>;

  using Direction = std::array<double, 3>;

  /**
   * p functions of ξ with the span of the plane waves exp(i d·ξ). Each is a
   * combination of modes, and so are its derivatives. All tables have a row for
   * each point.
   */
  template <int dim>
  class WaveFamily
  {
  public:
    virtual ~WaveFamily() = default;

    /** Enough modes to be differentiated `n_derivatives` times. */
    virtual Matrix
    modes(const std::vector<Phase<dim>> &points,
          unsigned int n_derivatives) const = 0;

    virtual Matrix
    derivative(const ConstView &modes, unsigned int axis) const = 0;

    /** The p functions, from a table of the modes or of their derivatives. */
    virtual void
    combine(const ConstView &modes, const View &table) const = 0;
  };


  /**
   * The discrete Fourier transform of p equally spaced waves, as sums of
   * iᵐ J_m(r) exp(imθ) over m ≡ l mod p. Nothing cancels, however small r is.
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
   * Gram-Schmidt makes ψ of the standing waves, whose Gram matrix has this
   * Cholesky factor, and φ of the circular ones. This is V in φ = ψV.
   */
  PairRotation
  rotation_to_circular_waves(const MatrixView<const double> &factor);

  /**
   * Circular waves on the sphere: function k is the k-th of the iˡ j_l(r) Y_lm,
   * plus modes beyond the first p. For r up to the spherical degree plus 4.
   */
  std::unique_ptr<WaveFamily<3>>
  make_spherical_waves(const std::vector<Direction> &directions);

  /** The waves themselves: cheap, and independent enough on large cells. */
  std::unique_ptr<WaveFamily<3>>
  make_plain_waves(const std::vector<Direction> &directions);

  /** The highest degree among the first p spherical harmonics. */
  unsigned int
  spherical_degree(unsigned int n_directions);

  /** Near-Fekete points: the first p harmonics interpolate well in them. */
  std::vector<Direction>
  spread_on_sphere(unsigned int n_directions);


  /**
   * ₀F₁(; b + m; -q) for m = 0, ..., `last`. With q = r²/4, this is J_m(r) for
   * b = 1 and j_m(r) for b = 3/2, each over its leading power.
   */
  Matrix
  scaled_bessel_functions(const std::vector<Complex> &q,
                          double b,
                          unsigned int last);

  /**
   * The order from which the series with terms (r/2)ᵐ / (b(b+1)...(b+m-1)) is
   * negligible, also against the term of order `lead`.
   */
  unsigned int
  negligible_order(double r, double b, unsigned int lead);
} // namespace dealpw::internal

#endif
