// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/pair_rotation.h"
#include "algebra/wide_vectors.h"

namespace dealpw::internal
{
  DEALPW_WIDE_VECTORS void
  PairRotation::apply(const Side side, const Op op, const View &x) const
  {
    const bool from_left = side == Side::left;
    const std::size_t p = 2 * pairs.size();
    assert(p == (from_left ? x.rows : x.columns));
    for (std::size_t k = 0; k < pairs.size(); ++k)
      {
        std::array<Complex, 4> m = pairs[k];
        if (op == Op::adjoint)
          for (Complex &entry : m)
            entry = std::conj(entry);
        if (from_left == (op == Op::adjoint))
          std::swap(m[1], m[2]);
        const auto mix = [&m](Complex &a, Complex &b) {
          const Complex first = m[0] * a + m[1] * b;
          b = m[2] * a + m[3] * b;
          a = first;
        };

        const std::size_t first = 2 * k + 1;
        const std::size_t second = first + 1 == p ? 0 : first + 1;
        if (from_left)
          for (std::size_t j = 0; j < x.columns; ++j)
            mix(x(first, j), x(second, j));
        else
          for (std::size_t i = 0; i < x.rows; ++i)
            mix(x(i, first), x(i, second));
      }
  }
} // namespace dealpw::internal
