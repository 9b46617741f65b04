#ifndef dealpw_algebra_blas_h
#define dealpw_algebra_blas_h

#include "algebra/matrix.h"

// Complex BLAS on views. Hermitian and triangular matrices are lower: their
// upper triangles are neither read nor written.
namespace dealpw::internal
{
  enum class Op : char
  {
    plain = 'N',
    adjoint = 'C'
  };

  enum class Side : char
  {
    left = 'L',
    right = 'R'
  };

  /** c = alpha · op(a) op(b) + beta · c. */
  void
  multiply(double alpha,
           const ConstView &a,
           Op op_a,
           const ConstView &b,
           Op op_b,
           double beta,
           const View &c);

  /** c = alpha · op(a) b + beta · c. */
  inline void
  multiply(const double alpha,
           const ConstView &a,
           const Op op_a,
           const ConstView &b,
           const double beta,
           const View &c)
  {
    multiply(alpha, a, op_a, b, Op::plain, beta, c);
  }


  /** c = alpha · op(a) op(a)ᴴ + beta · c. */
  void
  rank_update(
    double alpha, const ConstView &a, Op op, double beta, const View &c);

  /** Multiply b by op(lower) from one side. */
  void
  triangular_multiply(Side side, const ConstView &lower, Op op, const View &b);

  /** Multiply b by the inverse of op(lower) from one side. */
  void
  triangular_solve(Side side, const ConstView &lower, Op op, const View &b);

  // The single-precision forms that the local corrections need.
  void
  multiply(double alpha,
           const Window<const ComplexFloat> &a,
           Op op_a,
           const Window<const ComplexFloat> &b,
           Op op_b,
           double beta,
           const Window<ComplexFloat> &c);

  void
  triangular_solve(Side side,
                   const Window<const ComplexFloat> &lower,
                   Op op,
                   const Window<ComplexFloat> &b);

  /** y = a x, for a lower triangle that is packed by columns. */
  void
  packed_multiply(const Complex *a, const ConstView &x, const View &y);

  /** The real operations that this thread has asked of BLAS and LAPACK;
   * single-precision ones count half. */
  double &
  flop_count();


  /** Keeps OpenBLAS, if that is the BLAS, at one thread while it lives. */
  class SerialBlas
  {
  public:
    SerialBlas();

    SerialBlas(const SerialBlas &) = delete;

    SerialBlas &
    operator=(const SerialBlas &) = delete;

    ~SerialBlas();
  };
} // namespace dealpw::internal

#endif
