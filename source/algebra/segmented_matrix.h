// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_segmented_matrix_h
#define dealpw_algebra_segmented_matrix_h

#include <array>
#include <vector>

#include "algebra/matrix.h"

namespace dealpw::internal
{
  /**
   * How a short complex vector is stored for a SegmentedMatrix: all real parts,
   * and then all imaginary ones. Each of these halves has equal segments, which
   * are padded with zeros to fill whole SIMD registers.
   */
  template <typename Real>
  struct Segments
  {
    /** Segments that would be mostly padding are joined into one. */
    Segments(std::size_t size, std::size_t wanted_count);

    /** The real numbers of a vector, with the padding. */
    std::size_t
    stride() const
    {
      return 2 * count * padded_length;
    }

    /** target = factor · source. */
    void
    pack(double factor, const Complex *source, Real *target) const;

    /** target += factor · source. */
    void
    add_unpacked(double factor, const Real *source, Complex *target) const;

    std::size_t count;
    std::size_t length;
    std::size_t padded_length;
  };


  /**
   * A square complex matrix that multiplies many vectors in place. It keeps
   * only those real and imaginary parts between two segments that are not
   * negligible.
   *
   * This is `gemm` for columns that lie anywhere in memory. BLAS would need
   * them gathered and scattered for each pair of segments, and packs the matrix
   * anew in each call.
   */
  template <typename Real>
  class SegmentedMatrix
  {
  public:
    SegmentedMatrix() = default;

    /** `factor` times the matrix, less its parts whose entries, before that
     * factor, are all at most `negligible`. */
    SegmentedMatrix(double factor,
                    const ConstView &matrix,
                    const Segments<Real> &segments,
                    double negligible);

    /** y[i] += A x[i] for each i below `count`. */
    void
    add_products(const Real *const *x, Real *const *y, std::size_t count) const;

    /** The real multiplications and additions for one vector. */
    double
    flops() const
    {
      return 4. * static_cast<double>(values.rows);
    }

    /** A few registers of rows that have the same segments of columns. */
    struct Panel
    {
      /** Where in a half of a vector each register and each segment starts. */
      std::vector<std::size_t> rows;
      std::vector<std::size_t> columns;
      std::size_t first_value = 0;
      bool is_imaginary = false;
    };

  private:
    std::size_t length = 0;
    std::size_t half = 0;
    std::vector<Panel> panels;

    /** Panel by panel, and column by column. */
    Dense<Real> values;
  };
} // namespace dealpw::internal

#endif
