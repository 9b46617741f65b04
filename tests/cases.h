// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_cases_h
#define dealpw_tests_cases_h

#include <algorithm>
#include <exception>
#include <vector>

#include "checks.h"

/**
 * Define a named case: `TEST_CASE(name) { ... }`. dealpw_add_cases() finds the
 * cases by reading the file, so the macro must start its line.
 */
#define TEST_CASE(name)                                                        \
  void case_##name();                                                          \
  [[maybe_unused]] const bool has_case_##name =                                \
    dealpw::tests::add_case(#name, case_##name);                               \
  void case_##name()

namespace dealpw::tests
{
  struct Case
  {
    std::string name;
    void (*run)();
  };

  /** In the order of their definition. */
  inline std::vector<Case> all_cases;

  inline bool
  add_case(const char *const name, void (*const run)())
  {
    all_cases.push_back({name, run});
    return true;
  }


  /** A case passes if it makes checks, they all hold, and it does not throw. */
  inline bool
  passes(const Case &test)
  {
    check_counts = {};
    try
      {
        test.run();
      }
    catch (const std::exception &error)
      {
        std::cout << "The case " << test.name << " threw: " << error.what()
                  << std::endl;
        // The other ranks may be waiting for this one.
        if (dealpw::internal::n_ranks(MPI_COMM_WORLD) > 1)
          MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
        return false;
      }
    return check_counts.made > 0 && check_counts.failed == 0;
  }


  /**
   * Run the cases that the command line names, or all if it names none, and
   * return the exit status of the program. Collective.
   */
  inline int
  run_cases(const int argc, char **const argv)
  {
    const auto print = [](const std::string &line) {
      if (dealpw::internal::this_rank(MPI_COMM_WORLD) == 0)
        std::cout << line << std::endl;
    };

    std::vector<std::string> names(argv + 1, argv + argc);
    if (names.empty())
      for (const Case &test : all_cases)
        names.push_back(test.name);

    std::string failed;
    for (const std::string &name : names)
      {
        const auto test =
          std::find_if(all_cases.begin(), all_cases.end(), [&](const Case &c) {
            return c.name == name;
          });
        const bool exists = test != all_cases.end();
        print((exists ? "Case " : "There is no case ") + name);
        if (!exists || !passes(*test))
          failed += " " + name;
      }
    print(failed.empty() ? "All cases passed." : "FAILED cases:" + failed);
    return failed.empty() ? EXIT_SUCCESS : EXIT_FAILURE;
  }
} // namespace dealpw::tests

#endif
