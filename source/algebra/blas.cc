// SPDX-License-Identifier: LGPL-2.1-or-later


#include "algebra/blas.h"
#include "algebra/fortran.h"

namespace dealpw::internal
{
  using fortran::count;
  using fortran::for_entry;
  using fortran::stride;

  namespace
  {
    template <typename Routine, typename Entry>
    void
    call_triangular(Routine *routine,
                    const Side side,
                    const MatrixView<const Entry> &lower,
                    const Op op,
                    const MatrixView<Entry> &b)
    {
      assert(lower.rows == (side == Side::left ? b.rows : b.columns));
      if (b.rows == 0 || b.columns == 0)
        return;
      count_products<Entry>(0.5, lower.rows, b.rows, b.columns);
      routine(static_cast<char>(side),
              'L',
              static_cast<char>(op),
              'N',
              count(b.rows),
              count(b.columns),
              Entry(1),
              lower.data,
              stride(lower),
              b.data,
              stride(b),
              1,
              1,
              1,
              1);
    }


    template <typename Gemm, typename Gemv, typename Entry>
    void
    call_product(Gemm *gemm,
                 Gemv *gemv,
                 const Entry alpha,
                 const MatrixView<const Entry> &a,
                 const Op op_a,
                 const MatrixView<const Entry> &b,
                 const Op op_b,
                 const Entry beta,
                 const MatrixView<Entry> &c)
    {
      const std::size_t inner = op_a == Op::plain ? a.columns : a.rows;
      assert(c.rows == (op_a == Op::plain ? a.rows : a.columns));
      assert(c.columns == (op_b == Op::plain ? b.columns : b.rows));
      assert(inner == (op_b == Op::plain ? b.rows : b.columns));
      if (c.rows == 0 || c.columns == 0)
        return;

      count_products<Entry>(1, c.rows, c.columns, inner);
      if (c.columns > 1 || op_b != Op::plain || inner == 0 ||
          (beta != Entry(0) && beta != Entry(1)))
        return gemm(static_cast<char>(op_a),
                    static_cast<char>(op_b),
                    count(c.rows),
                    count(c.columns),
                    count(inner),
                    alpha,
                    a.data,
                    stride(a),
                    b.data,
                    stride(b),
                    beta,
                    c.data,
                    stride(c),
                    1,
                    1);

      if (beta == Entry(0)) // Not every BLAS keeps an old NaN out of 0·c.
        set_zero(c);
      gemv(static_cast<char>(op_a),
           count(a.rows),
           count(a.columns),
           alpha,
           a.data,
           stride(a),
           b.data,
           1,
           Entry(1),
           c.data,
           1,
           1);
    }


  } // namespace


  template <typename Entry>
  void
  multiply(const double alpha,
           const ConstViewOf<Entry> &a,
           const Op op_a,
           const ConstViewOf<Entry> &b,
           const Op op_b,
           const double beta,
           const MatrixView<Entry> &c)
  {
    const auto call = [&](auto *const gemm, auto *const gemv) {
      call_product(gemm,
                   gemv,
                   Entry(static_cast<Part<Entry>>(alpha)),
                   a,
                   op_a,
                   b,
                   op_b,
                   Entry(static_cast<Part<Entry>>(beta)),
                   c);
    };
    if constexpr (std::is_same_v<Part<Entry>, double>)
      call(for_entry<Entry>(fortran::dgemm_, fortran::zgemm_),
           for_entry<Entry>(fortran::dgemv_, fortran::zgemv_));
    else
      call(for_entry<Entry>(fortran::sgemm_, fortran::cgemm_),
           for_entry<Entry>(fortran::sgemv_, fortran::cgemv_));
  }


  template <typename Entry>
  void
  rank_update(const double alpha,
              const ConstViewOf<Entry> &a,
              const Op op,
              const double beta,
              const MatrixView<Entry> &c)
  {
    assert(c.rows == (op == Op::plain ? a.rows : a.columns));
    const std::size_t inner = op == Op::plain ? a.columns : a.rows;
    if (c.rows == 0 || (inner == 0 && beta == 1))
      return;
    if (beta == 0)
      for (std::size_t j = 0; j < c.columns; ++j)
        set_zero(c.block(j, j, c.rows - j, 1));
    count_products<Entry>(0.5, c.rows, c.rows, inner);
    for_entry<Entry>(fortran::dsyrk_, fortran::zherk_)('L',
                                                       static_cast<char>(op),
                                                       count(c.rows),
                                                       count(inner),
                                                       alpha,
                                                       a.data,
                                                       stride(a),
                                                       beta == 0 ? 1. : beta,
                                                       c.data,
                                                       stride(c),
                                                       1,
                                                       1);
  }


  template <typename Entry>
  void
  triangular_multiply(const Side side,
                      const ConstViewOf<Entry> &lower,
                      const Op op,
                      const MatrixView<Entry> &b)
  {
    call_triangular(
      for_entry<Entry>(fortran::dtrmm_, fortran::ztrmm_), side, lower, op, b);
  }


  template <typename Entry>
  void
  triangular_solve(const Side side,
                   const ConstViewOf<Entry> &lower,
                   const Op op,
                   const MatrixView<Entry> &b)
  {
    call_triangular(
      for_entry<Entry>(fortran::dtrsm_, fortran::ztrsm_), side, lower, op, b);
  }


  double &
  flop_count()
  {
    thread_local double flops = 0;
    return flops;
  }


  template void
  multiply(double,
           const ConstViewOf<double> &,
           Op,
           const ConstViewOf<double> &,
           Op,
           double,
           const MatrixView<double> &);
  template void
  multiply(double,
           const ConstViewOf<Complex> &,
           Op,
           const ConstViewOf<Complex> &,
           Op,
           double,
           const MatrixView<Complex> &);
  template void
  multiply(double,
           const ConstViewOf<float> &,
           Op,
           const ConstViewOf<float> &,
           Op,
           double,
           const MatrixView<float> &);
  template void
  multiply(double,
           const ConstViewOf<ComplexFloat> &,
           Op,
           const ConstViewOf<ComplexFloat> &,
           Op,
           double,
           const MatrixView<ComplexFloat> &);
  template void
  rank_update(double,
              const ConstViewOf<double> &,
              Op,
              double,
              const MatrixView<double> &);
  template void
  triangular_multiply(Side,
                      const ConstViewOf<double> &,
                      Op,
                      const MatrixView<double> &);
  template void
  triangular_solve(Side,
                   const ConstViewOf<double> &,
                   Op,
                   const MatrixView<double> &);
  template void
  rank_update(double,
              const ConstViewOf<Complex> &,
              Op,
              double,
              const MatrixView<Complex> &);
  template void
  triangular_multiply(Side,
                      const ConstViewOf<Complex> &,
                      Op,
                      const MatrixView<Complex> &);
  template void
  triangular_solve(Side,
                   const ConstViewOf<Complex> &,
                   Op,
                   const MatrixView<Complex> &);
} // namespace dealpw::internal
