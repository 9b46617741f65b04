#ifndef dealpw_algebra_fortran_h
#define dealpw_algebra_fortran_h

#include <algorithm>
#include <complex>
#include <cstddef>

// The Fortran symbols, because deal.II also links GSL's slow cblas_*. Each
// std::size_t at the end is the hidden length of a character argument.
// NOLINTBEGIN(readability-identifier-naming, readability-named-parameter)
namespace dealpw::internal::fortran
{
  using Z = std::complex<double>;
  using C = std::complex<float>;
  using Flag = const char &;
  using Int = const int &;
  using Length = std::size_t;

  // clang-format off
  extern "C"
  {
    void zgemm_(Flag, Flag, Int, Int, Int, const Z &, const Z *, Int, const Z *,
                Int, const Z &, Z *, Int, Length = 1, Length = 1);
    void zgemv_(Flag, Int, Int, const Z &, const Z *, Int, const Z *, Int,
                const Z &, Z *, Int, Length = 1);
    void zherk_(Flag, Flag, Int, Int, const double &, const Z *, Int,
                const double &, Z *, Int, Length = 1, Length = 1);
    void zhpmv_(Flag, Int, const Z &, const Z *, const Z *, Int, const Z &, Z *,
                Int, Length = 1);
    void ztrmm_(Flag, Flag, Flag, Flag, Int, Int, const Z &, const Z *, Int,
                Z *, Int, Length = 1, Length = 1, Length = 1, Length = 1);
    void ztrsm_(Flag, Flag, Flag, Flag, Int, Int, const Z &, const Z *, Int,
                Z *, Int, Length = 1, Length = 1, Length = 1, Length = 1);

    void cgemm_(Flag, Flag, Int, Int, Int, const C &, const C *, Int, const C *,
                Int, const C &, C *, Int, Length = 1, Length = 1);
    void cgemv_(Flag, Int, Int, const C &, const C *, Int, const C *, Int,
                const C &, C *, Int, Length = 1);
    void ctrsm_(Flag, Flag, Flag, Flag, Int, Int, const C &, const C *, Int,
                C *, Int, Length = 1, Length = 1, Length = 1, Length = 1);

    void zpotrf_(Flag, Int, Z *, Int, int &, Length = 1);
    void ztrtri_(Flag, Flag, Int, Z *, Int, int &, Length = 1, Length = 1);
    void zgetrf_(Int, Int, Z *, Int, int *, int &);
    void zgeqrf_(Int, Int, Z *, Int, Z *, Z *, Int, int &);
    void zhetrd_(Flag, Int, Z *, Int, double *, double *, Z *, Z *, Int, int &,
                 Length = 1);
    void zunmtr_(Flag, Flag, Flag, Int, Int, Z *, Int, const Z *, Z *, Int, Z *,
                 Int, int &, Length = 1, Length = 1, Length = 1);
    void dstedc_(Flag, Int, double *, double *, double *, Int, double *, Int,
                 int *, Int, int &, Length = 1);
    void dsterf_(Int, double *, double *, int &);
  }
  // clang-format on

  inline int
  count(const std::size_t n)
  {
    return static_cast<int>(n);
  }

  template <typename Window>
  int
  stride(const Window &window)
  {
    return std::max(1, count(window.stride));
  }
} // namespace dealpw::internal::fortran
// NOLINTEND(readability-identifier-naming, readability-named-parameter)

#endif
