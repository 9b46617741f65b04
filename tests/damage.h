// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_damage_h
#define dealpw_tests_damage_h

#include <cstdlib>
#include <random>
#include <string>
#include <vector>

namespace dealpw::tests
{
  inline const std::vector<std::string> tokens{
    "0",  "-1", "2147483647", "1e308", "nan", "\n", " ", "\xFF\xFE", "\"", "3",
    "{",  "[",  "]",          ",",     "(",   "\\", "#", "end",      "5",  "=",
    "15", "$",  "$EndNodes",  "\xE2",  "1.5", "?",  ":", "include"};


  /** The text with up to three cuts, changes or insertions. */
  inline std::string
  damaged(std::string text, std::mt19937 &random)
  {
    for (auto n = 1 + random() % 3; n > 0 && !text.empty(); --n)
      {
        const std::size_t at = random() % text.size();
        const std::size_t length = random() % 8;
        const auto kind = random() % 10;
        if (kind == 0)
          text.resize(at);
        else if (kind == 1)
          text[at] = static_cast<char>(random());
        else if (kind == 2)
          text.erase(at, length);
        else if (kind < 5)
          text.insert(at, text.substr(random() % text.size(), 4 * length));
        else
          text.replace(at, length % 3, tokens[random() % tokens.size()]);
      }
    return text;
  }


  // FUZZ_ROUNDS makes a longer run.
  inline long
  n_rounds()
  {
    const char *const rounds = std::getenv("FUZZ_ROUNDS");
    return rounds != nullptr ? std::stol(rounds) : 3000;
  }
} // namespace dealpw::tests

#endif
