// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_checks_h
#define dealpw_tests_checks_h

#include <dealpw/exceptions.h>

#include <cstdlib>
#include <iostream>
#include <sstream>
#include <string>

#include "parallel/messages.h"

// numdiff passes any two numbers within 1e-6, so the tests compare with their
// bounds themselves and print a verdict. DEALPW_VERBOSE=1 shows the values too.
namespace dealpw::tests
{
  /** What run_cases() judges a case by. It is the same on all ranks. */
  struct CheckCounts
  {
    unsigned int made = 0;
    unsigned int failed = 0;
  };

  inline CheckCounts check_counts;


  /** Holds only if it holds on every rank. Collective. */
  inline void
  check(const std::string &name,
        const bool holds,
        const std::string &details = "")
  {
    const bool everywhere =
      dealpw::internal::reduced(MPI_COMM_WORLD, MPI_MIN, holds ? 1 : 0) == 1;
    ++check_counts.made;
    check_counts.failed += everywhere ? 0 : 1;
    if (dealpw::internal::this_rank(MPI_COMM_WORLD) == 0)
      std::cout << name << (everywhere ? ": ok" : ": FAILED")
                << (everywhere && std::getenv("DEALPW_VERBOSE") == nullptr ?
                      "" :
                      " " + details)
                << std::endl;
  }


  inline void
  check_within(const std::string &name,
               const double value,
               const double least,
               const double most)
  {
    std::ostringstream details;
    details << value << " in [" << least << ", " << most << "]";
    check(name, value >= least && value <= most, details.str());
  }


  inline void
  check_below(const std::string &name, const double value, const double most)
  {
    check_within(name, value, 0, most);
  }


  /** Every rank must get an exception of this type with `phrase` in its
   * message. */
  template <typename Exception = Error, typename Work>
  void
  check_throws(const std::string &name,
               const std::string &phrase,
               const Work &work)
  {
    std::string message = "nothing was thrown";
    try
      {
        work();
      }
    catch (const Exception &error)
      {
        message = error.what();
      }
    check(name, message.find(phrase) != std::string::npos, message);
  }
} // namespace dealpw::tests

#endif
