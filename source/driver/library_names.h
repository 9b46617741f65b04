// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_library_names_h
#define dealpw_driver_library_names_h

#include "base/text.h"

namespace dealpw::driver
{
  // The driver is built with the library, and may use its internal parts.
  using namespace dealpw::internal;
} // namespace dealpw::driver

#endif
