// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_face_modes_local_tile_matrices_h
#define dealpw_face_modes_local_tile_matrices_h

#include "face_modes/local/tiling.h"

namespace dealpw::internal::face_modes
{
  /** How a term treats a pair of shape functions φ, ψ along one axis. */
  enum Factor : unsigned char
  {
    /**
     * ∫ c φψ, with the highest Legendre polynomial counted twice. That lowers
     * the error in a wave's phase by two orders (Ainsworth and Wajid, SIAM J.
     * Numer. Anal. 48, 2010).
     */
    blended_values,
    /** ∫ c φ'ψ */
    first_slope,
    /** ∫ c φψ' */
    second_slope,
    /** ∫ c φ'ψ' */
    both_slopes,
    /** ∫ c φψ */
    exact_values,
    /** c φψ at the start of the axis. */
    at_start,
    /** c φψ at its end. */
    at_end,
    n_factors
  };


  /** One term of the bilinear form on the unit cell. */
  struct FormTerm
  {
    std::array<Factor, 3> factors{};

    /**
     * The coefficient c on the tiling's grid of samples. That grid has a single
     * layer along an axis with `at_start` or `at_end`.
     */
    std::vector<Complex> coefficient;
  };


  /**
   * Integrates a form on tiles, one axis after the other. For degree k, this
   * takes k^(2d+1) operations on a tile and not the k^3d of FEValues.
   */
  class TileMatrices
  {
  public:
    /** Keeps references to both. */
    TileMatrices(const Tiling &tiling, const std::vector<FormTerm> &terms);

    /**
     * The real or the imaginary part of a tile's matrix; empty if it is zero.
     * The shape functions i and j have the entry
     * Σ_a (i_a + n j_a) n^2a, with n = degree + 1.
     */
    RealMatrix
    part(const Triple &tile, bool is_imaginary);

  private:
    /** The pairs of shape functions in rows, and the samples in columns. */
    const RealMatrix &
    table(unsigned int axis, unsigned int tile, Factor factor);

    /** A term's coefficient on a tile. False if it is zero. */
    bool
    gather(const FormTerm &term, const Triple &tile, bool is_imaginary);

    const Tiling &tiling;
    const std::vector<FormTerm> &terms;
    std::array<std::vector<std::array<RealMatrix, n_factors>>, 3> tables;
    std::vector<double> gathered;
  };
} // namespace dealpw::internal::face_modes

#endif
