// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_fortran_h
#define dealpw_algebra_fortran_h

#include <algorithm>
#include <complex>
#include <cstddef>
#include <type_traits>

// The Fortran symbols, because deal.II also links GSL's slow cblas_*. Each
// std::size_t at the end is the hidden length of a character argument.
// base/compat.h refuses a BLAS whose integers have 64 bits.
// NOLINTBEGIN(readability-identifier-naming, readability-named-parameter)
namespace dealpw::internal::fortran
{
  using D = double;
  using Z = std::complex<double>;
  using S = float;
  using C = std::complex<float>;
  using Flag = const char &;
  using Int = const int &;
  using Length = std::size_t;

  // clang-format off
  template <typename T>
  using Gemm = void(Flag, Flag, Int, Int, Int, const T &, const T *, Int,
                    const T *, Int, const T &, T *, Int, Length, Length);
  template <typename T>
  using Gemv = void(Flag, Int, Int, const T &, const T *, Int, const T *, Int,
                    const T &, T *, Int, Length);
  template <typename T>
  using Hpmv = void(Flag, Int, const T &, const T *, const T *, Int, const T &,
                    T *, Int, Length);
  template <typename T>
  using Herk = void(Flag, Flag, Int, Int, const D &, const T *, Int, const D &,
                    T *, Int, Length, Length);
  template <typename T>
  using Trmm = void(Flag, Flag, Flag, Flag, Int, Int, const T &, const T *, Int,
                    T *, Int, Length, Length, Length, Length);
  template <typename T>
  using Potrf = void(Flag, Int, T *, Int, int &, Length);
  template <typename T>
  using Trtri = void(Flag, Flag, Int, T *, Int, int &, Length, Length);
  template <typename T>
  using Getrf = void(Int, Int, T *, Int, int *, int &);
  template <typename T>
  using Geqrf = void(Int, Int, T *, Int, T *, T *, Int, int &);
  template <typename T>
  using Hetrd = void(Flag, Int, T *, Int, D *, D *, T *, T *, Int, int &,
                     Length);
  template <typename T>
  using Unmtr = void(Flag, Flag, Flag, Int, Int, T *, Int, const T *, T *, Int,
                     T *, Int, int &, Length, Length, Length);

  extern "C"
  {
    Gemm<D>  dgemm_;          Gemm<Z>  zgemm_;
    Gemm<S>  sgemm_;          Gemm<C>  cgemm_;
    Gemv<D>  dgemv_;          Gemv<Z>  zgemv_;
    Gemv<S>  sgemv_;          Gemv<C>  cgemv_;
    Herk<D>  dsyrk_;          Herk<Z>  zherk_;
    Trmm<D>  dtrmm_, dtrsm_;  Trmm<Z>  ztrmm_, ztrsm_;
    Potrf<D> dpotrf_;         Potrf<Z> zpotrf_;
    Trtri<D> dtrtri_;         Trtri<Z> ztrtri_;
    Getrf<D> dgetrf_;         Getrf<Z> zgetrf_;
    Geqrf<D> dgeqrf_;         Geqrf<Z> zgeqrf_;
    Hetrd<D> dsytrd_;         Hetrd<Z> zhetrd_;
    Unmtr<D> dormtr_;         Unmtr<Z> zunmtr_;

    Hpmv<D>  dspmv_;
    Hpmv<Z>  zhpmv_;
    void dstedc_(Flag, Int, D *, D *, D *, Int, D *, Int, int *, Int, int &,
                 Length = 1);
    void zgesv_(Int, Int, Z *, Int, int *, Z *, Int, int &);
    void dsterf_(Int, D *, D *, int &);
  }
  // clang-format on

  /** Of the real and the complex routine, the one for `Entry`. */
  template <typename Entry, typename Real, typename Complex>
  auto *
  for_entry(Real *const real, Complex *const complex)
  {
    if constexpr (std::is_floating_point_v<Entry>)
      return real;
    else
      return complex;
  }


  inline int
  count(const std::size_t n)
  {
    return static_cast<int>(n);
  }

  template <typename MatrixView>
  int
  stride(const MatrixView &window)
  {
    return std::max(1, count(window.stride));
  }
} // namespace dealpw::internal::fortran
// NOLINTEND(readability-identifier-naming, readability-named-parameter)

#endif
