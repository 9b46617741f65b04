#include <mutex>

#include "algebra/blas.h"
#include "algebra/fortran.h"

extern "C"
{
  __attribute__((weak)) int
  openblas_get_num_threads();

  __attribute__((weak)) void
  openblas_set_num_threads(int n_threads);
}

namespace dealpw::internal
{
  using fortran::count;
  using fortran::stride;

  namespace
  {
    template <typename Entry>
    void
    count_flops(const double factor,
                const std::size_t l,
                const std::size_t m,
                const std::size_t n)
    {
      flop_count() += factor * sizeof(Entry) / sizeof(Complex) * count(l) *
                      count(m) * count(n);
    }


    template <typename Routine, typename Entry>
    void
    call_triangular(Routine *routine,
                    const Side side,
                    const Window<const Entry> &lower,
                    const Op op,
                    const Window<Entry> &b)
    {
      assert(lower.rows == (side == Side::left ? b.rows : b.columns));
      if (b.rows == 0 || b.columns == 0)
        return;
      count_flops<Entry>(4, lower.rows, b.rows, b.columns);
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
                 const Window<const Entry> &a,
                 const Op op_a,
                 const Window<const Entry> &b,
                 const Op op_b,
                 const Entry beta,
                 const Window<Entry> &c)
    {
      const std::size_t inner = op_a == Op::plain ? a.columns : a.rows;
      assert(c.rows == (op_a == Op::plain ? a.rows : a.columns));
      assert(c.columns == (op_b == Op::plain ? b.columns : b.rows));
      assert(inner == (op_b == Op::plain ? b.rows : b.columns));
      if (c.rows == 0 || c.columns == 0)
        return;

      count_flops<Entry>(8, c.rows, c.columns, inner);
      if (c.columns == 1 && op_b == Op::plain && inner > 0)
        {
          if (beta == Entry()) // Not every BLAS keeps an old NaN out of 0·c.
            set_zero(c);
          gemv(static_cast<char>(op_a),
               count(a.rows),
               count(a.columns),
               alpha,
               a.data,
               stride(a),
               b.data,
               1,
               beta == Entry() ? Entry(1) : beta,
               c.data,
               1,
               1);
        }
      else
        gemm(static_cast<char>(op_a),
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
    }


    std::mutex serial_mutex;
    unsigned int serial_depth = 0;
    int users_threads = 1;
  } // namespace


  void
  multiply(const double alpha,
           const ConstView &a,
           const Op op_a,
           const ConstView &b,
           const Op op_b,
           const double beta,
           const View &c)
  {
    call_product(fortran::zgemm_,
                 fortran::zgemv_,
                 Complex(alpha),
                 a,
                 op_a,
                 b,
                 op_b,
                 Complex(beta),
                 c);
  }


  void
  multiply(const double alpha,
           const Window<const ComplexFloat> &a,
           const Op op_a,
           const Window<const ComplexFloat> &b,
           const Op op_b,
           const double beta,
           const Window<ComplexFloat> &c)
  {
    call_product(fortran::cgemm_,
                 fortran::cgemv_,
                 ComplexFloat(alpha),
                 a,
                 op_a,
                 b,
                 op_b,
                 ComplexFloat(beta),
                 c);
  }


  void
  rank_update(const double alpha,
              const ConstView &a,
              const Op op,
              const double beta,
              const View &c)
  {
    assert(c.rows == (op == Op::plain ? a.rows : a.columns));
    const int inner = count(op == Op::plain ? a.columns : a.rows);
    if (c.rows == 0 || (inner == 0 && beta == 1))
      return;
    if (beta == 0)
      for (std::size_t j = 0; j < c.columns; ++j)
        set_zero(c.block(j, j, c.rows - j, 1));
    count_flops<Complex>(4, c.rows, c.rows, inner);
    fortran::zherk_('L',
                    static_cast<char>(op),
                    count(c.rows),
                    inner,
                    alpha,
                    a.data,
                    stride(a),
                    beta == 0 ? 1. : beta,
                    c.data,
                    stride(c));
  }


  void
  triangular_multiply(const Side side,
                      const ConstView &lower,
                      const Op op,
                      const View &b)
  {
    call_triangular(fortran::ztrmm_, side, lower, op, b);
  }


  void
  triangular_solve(const Side side,
                   const ConstView &lower,
                   const Op op,
                   const View &b)
  {
    call_triangular(fortran::ztrsm_, side, lower, op, b);
  }


  void
  triangular_solve(const Side side,
                   const Window<const ComplexFloat> &lower,
                   const Op op,
                   const Window<ComplexFloat> &b)
  {
    call_triangular(fortran::ctrsm_, side, lower, op, b);
  }


  void
  packed_multiply(const Complex *const a, const ConstView &x, const View &y)
  {
    set_zero(y);
    count_flops<Complex>(8, x.rows, x.rows, x.columns);
    for (std::size_t j = 0; j < x.columns; ++j)
      fortran::zhpmv_(
        'L', count(x.rows), 1., a, x.column(j), 1, 1., y.column(j), 1);
  }


  double &
  flop_count()
  {
    thread_local double flops = 0;
    return flops;
  }


  SerialBlas::SerialBlas()
  {
    const std::lock_guard lock(serial_mutex);
    if (serial_depth++ == 0 && openblas_get_num_threads != nullptr)
      {
        users_threads = openblas_get_num_threads();
        openblas_set_num_threads(1);
      }
  }


  SerialBlas::~SerialBlas()
  {
    const std::lock_guard lock(serial_mutex);
    if (--serial_depth == 0 && users_threads > 1)
      openblas_set_num_threads(users_threads);
  }
} // namespace dealpw::internal
