// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_startup_h
#define dealpw_driver_startup_h

#include <filesystem>

#include "driver/library_names.h"

// What the program arranges with its launcher and its libraries, before any
// work.
namespace dealpw::driver
{
  /** Call this before MPI starts. Returns a scratch folder that may be removed
   * once it has, or nothing. */
  std::filesystem::path
  prepare_process();

  /** Set the number of threads, within the cores and the address space at hand.
   * Throws an Error if not even one fits. */
  void
  start_threads(unsigned int n_cores);
} // namespace dealpw::driver

#endif
