// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_random_bits_h
#define dealpw_base_random_bits_h

#include <cstdint>

namespace dealpw::internal
{
  /** 64 bits that look random: one step of the SplitMix64 generator. */
  inline std::uint64_t
  random_bits(std::uint64_t state)
  {
    state += 0x9E3779B97F4A7C15;
    state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
    state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
    return state ^ (state >> 31);
  }
} // namespace dealpw::internal

#endif
