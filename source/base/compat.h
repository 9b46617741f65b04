// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_compat_h
#define dealpw_base_compat_h

// Every switch on the version of deal.II or of the standard library is here.

#include <deal.II/base/config.h>

#include <charconv>

#ifndef __cpp_lib_to_chars
#  include <algorithm>
#  include <cerrno>
#  include <clocale>
#  include <cmath>
#  include <cstdlib>
#  include <string>
#  ifdef __APPLE__
#    include <xlocale.h>
#  endif
#endif

// The routines in algebra/fortran.h take `int`.
#ifdef LAPACK_WITH_64BIT_BLAS_INDICES
#  error "dealpw needs a deal.II without LAPACK_WITH_64BIT_BLAS_INDICES."
#endif

// The muparser that deal.II bundles is inside deal.II's namespace.
#ifdef DEALPW_BUNDLED_MUPARSER
namespace dealii::mu
{
}

namespace dealpw
{
  namespace mu = dealii::mu;
}
#endif

namespace dealpw::compat
{
  /**
   * Whether parallel::apply_to_subranges() uses threads. Before 9.8 it does so
   * only with TBB, whatever MultithreadInfo::n_threads() says.
   */
#if defined(DEAL_II_WITH_TBB) ||                                               \
  (defined(DEAL_II_WITH_TASKFLOW) && DEAL_II_VERSION_GTE(9, 8, 0))
  inline constexpr bool subranges_use_threads = true;
#else
  inline constexpr bool subranges_use_threads = false;
#endif


  /** The communicator of a Triangulation or a DoFHandler. */
  template <typename Mesh>
  auto
  communicator_of(const Mesh &mesh)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return mesh.get_mpi_communicator();
#else
    return mesh.get_communicator();
#endif
  }


  /** Clear an AffineConstraints, and give it this rank's unknowns. */
  template <typename Constraints, typename IndexSet>
  void
  reinit_constraints(Constraints &constraints,
                     [[maybe_unused]] const IndexSet &owned,
                     const IndexSet &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
#endif
  }


  /** std::from_chars() for a double, which Apple's library lacks. */
  inline std::from_chars_result
  from_chars(const char *const first, const char *const last, double &value)
  {
#ifdef __cpp_lib_to_chars
    return std::from_chars(first, last, value);
#else
    // strtod_l() would also take leading space, a plus and hexadecimal digits.
    const std::string text(first, std::find_if(first, last, [](const char c) {
                             return c == 'x' || c == 'X';
                           }));
    if (text.find_first_of("+ \t\n\v\f\r") == 0)
      return {first, std::errc::invalid_argument};

    static const locale_t c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
    char *stop = nullptr;
    errno = 0;
    const double number = strtod_l(text.c_str(), &stop, c_locale);
    const char *const end = first + (stop - text.c_str());
    if (end == first)
      return {first, std::errc::invalid_argument};
    if (errno == ERANGE && (number == 0 || std::isinf(number)))
      return {end, std::errc::result_out_of_range};
    value = number;
    return {end, std::errc()};
#endif
  }
} // namespace dealpw::compat

#endif
