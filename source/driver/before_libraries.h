// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_before_libraries_h
#define dealpw_driver_before_libraries_h

namespace dealpw::driver
{
  /**
   * OpenBLAS maps a buffer for each core while it is loaded, and retries for
   * ever if a cap on memory forbids that. So under a cap, this starts the
   * program anew with one thread in OpenBLAS, or ends it if not even that fits.
   * It must run before any library is initialized, and so can use only system
   * calls and plain memory.
   */
  void
  fit_blas_to_memory_cap(int argc, char **argv, char **environment);
} // namespace dealpw::driver

#endif
