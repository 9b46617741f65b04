// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_tile_matrices_h
#define dealpw_methods_face_modes_local_tile_matrices_h

#include "methods/face_modes/local/tiling.h"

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

    /** Compute the matrix of a tile. Returns whether it is complex. */
    bool
    compute(const Triple &tile);

    /** Write the lower triangle of that, for these shape functions. */
    template <typename Entry>
    void
    copy_to(const std::vector<unsigned int> &shapes,
            const MatrixView<Entry> &target) const;

  private:
    /** The pairs of shape functions in rows, and the samples in columns. */
    const RealMatrix &
    table(unsigned int axis, unsigned int tile, Factor factor);

    /** A term's coefficient on a tile. False if it is zero. */
    bool
    gather(const FormTerm &term, const Triple &tile, bool is_imaginary);

    /** Returns false if that part is zero. */
    bool
    compute_part(const Triple &tile, bool is_imaginary);

    const Tiling &tiling;
    const std::vector<FormTerm> &terms;
    std::vector<bool> is_complex;

    /** Whether the tables of all terms are equal for (φ, ψ) and (ψ, φ), and so
     * have only one of them. */
    bool is_symmetric = true;
    std::size_t n_pairs = 0;

    /** For each tile, the first with the same pieces, which has the tables. */
    std::array<std::vector<unsigned int>, 3> models;
    std::array<std::vector<std::array<RealMatrix, n_factors>>, 3> tables;

    /** The real and the imaginary part, and the place in them of each pair of
     * the tile's shape functions. */
    std::array<RealMatrix, 2> parts;
    std::vector<unsigned int> places;

    std::vector<double> gathered;
    std::vector<double> halfway;
    std::array<std::vector<double>, n_factors> partial_sums;
  };
} // namespace dealpw::internal::face_modes

#endif
