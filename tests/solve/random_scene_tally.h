// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_solve_random_scene_tally_h
#define dealpw_tests_solve_random_scene_tally_h

#include <algorithm>
#include <iostream>
#include <map>
#include <string>
#include <vector>

namespace dealpw::tests
{
  /** The claimed and the measured error of a field. */
  struct Outcome
  {
    double claim = 0;
    double error = 0;
    double error_of_reference = 0;

    /** Whether the user is told that the accuracy was missed. */
    bool is_warned = false;
  };


  /** The figures of docs/evidence/accuracy.md, over many scenes. */
  struct Tally
  {
    void
    add(const std::string &kind, const double accuracy, const Outcome &outcome)
    {
      if (!outcome.is_warned && outcome.error > 10 * accuracy)
        ++n_silently_wrong;

      // Above 0.1, a claim only says that the field is wrong.
      if (outcome.claim < 0.1 && outcome.error > 2 * outcome.error_of_reference)
        ratios[kind].push_back(outcome.claim / outcome.error);
    }

    void
    print()
    {
      std::cout << n_scenes << " scenes, " << n_unlawful << " miss a law, "
                << n_compared << " have a reference, " << n_silently_wrong
                << " fields are wrong without a warning\n";
      for (auto &[kind, list] : ratios)
        {
          std::sort(list.begin(), list.end());
          std::cout << kind << ", claim over error of " << list.size()
                    << " fields:";
          for (const std::size_t percent : {0, 1, 5, 50, 95, 100})
            std::cout << "  " << percent << "% "
                      << list[percent * (list.size() - 1) / 100];
          std::cout << '\n';
        }
    }

    unsigned int n_scenes = 0;
    unsigned int n_unlawful = 0;
    unsigned int n_compared = 0;
    unsigned int n_silently_wrong = 0;
    std::map<std::string, std::vector<double>> ratios;
  };
} // namespace dealpw::tests

#endif
