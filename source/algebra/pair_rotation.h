// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_pair_rotation_h
#define dealpw_algebra_pair_rotation_h

#include <array>
#include <vector>

#include "algebra/blas.h"

namespace dealpw::internal
{
  /**
   * A unitary matrix of even size p that mixes only the unknowns (1, 2),
   * (3, 4), ..., (p-1, 0).
   */
  struct PairRotation
  {
    /** Multiply x by op(this matrix) from one side. */
    void
    apply(Side side, Op op, const View &x) const;

    /** The 2 x 2 matrix of each pair, by rows. */
    std::vector<std::array<Complex, 4>> pairs;
  };
} // namespace dealpw::internal

#endif
