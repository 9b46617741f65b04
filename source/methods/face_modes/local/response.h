// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_response_h
#define dealpw_methods_face_modes_local_response_h

#include "algebra/packed_symmetric.h"
#include "methods/face_modes/local/local_factor.h"
#include "methods/face_modes/local/mortar.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal::face_modes
{
  /**
   * All that the rest of the mesh sees of a cell. For the outward flux q on its
   * mortars, the cell has the moments a = Nq + a₀. Its term is |r|² with
   *
   *   r = q - W(q + ia) + iWa₀,   W = (I + iN)⁻¹.
   *
   * W stays bounded at a resonance of the cell, where N does not. A block holds
   * a, and then the q out of its owner.
   *
   * A vector of "functionals" has one entry for each row of the LocalProblem.
   */
  class Response final : public FactoredMatrix
  {
  public:
    /** The matrix of the LocalProblem was divided by `unit`. W is kept in
     * single precision if the errors from that are below `tolerance`. */
    Response(const std::vector<Mortar> &mortars,
             const LocalProblem &problem,
             double unit,
             double tolerance,
             bool keeps_flux_response,
             const AnyMatrix &schur_complement);

    void
    apply(const View &x, const View &y) const override;

    SharedHermitian
    expanded() const override;

    std::vector<AnyMatrix>
    diagonal_blocks() const override;

    FluxResponse
    flux_response() const override;

    /** The term's right side, from the functionals of the load's field. */
    void
    right_side(const std::vector<Complex> &functionals,
               const View &panel) const;

    /** What a cell does with the values of its blocks. */
    struct State
    {
      /** The p of LocalFactor::backward(). */
      std::vector<Complex> forces;

      /** Of the cell's field. */
      std::vector<Complex> functionals;
    };

    /** For each column of the panel. Its `functionals` are null if the cell has
     * no load. */
    std::vector<State>
    states(const ConstView &panel,
           const std::vector<const std::vector<Complex> *> &functionals) const;

  private:
    struct Mode
    {
      unsigned int functional;

      /** Its rows in a panel. */
      unsigned int moment;
      unsigned int flux;

      double sign;
      Complex scale;
    };

    /** The entries of RᴴR on a range of modes, which are whole blocks. */
    AnyMatrix
    entries_of(const ConstView &inverse,
               std::size_t first,
               std::size_t count) const;

    /** y = Rᴴ r, where r = Rx without a load. */
    void
    apply_adjoint(const View &r, const View &y) const;

    /** -ia₀, for the modes and the raised pivots. */
    Matrix
    load_column(const std::vector<Complex> &functionals) const;

    /** Those of the blocks, and then the raised pivots, which no panel has. */
    std::vector<Mode> modes;
    std::size_t n_shared = 0;

    double unit;
    bool is_lossless;
    PackedSymmetric w;

    /** Empty, or N until flux_response() hands it over. */
    mutable AnyMatrix kept_response;

    /** The functionals that are no modes, and their values for each q. */
    std::vector<unsigned int> observed;
    Matrix observations;
  };
} // namespace dealpw::internal::face_modes

#endif
