// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_stop_signals_h
#define dealpw_driver_stop_signals_h

#include <functional>
#include <thread>

namespace dealpw::driver
{
  /**
   * While this lives, a signal that asks the program to stop first runs a
   * function, on a thread of its own, and then ends the program as it would
   * have. There may be only one at a time.
   */
  class StopSignals
  {
  public:
    /** The function gets the signal's number. It must not throw or call MPI. */
    explicit StopSignals(std::function<void(int)> before_stop);

    StopSignals(const StopSignals &) = delete;
    StopSignals &
    operator=(const StopSignals &) = delete;

    ~StopSignals();

  private:
    std::thread watcher;
  };
} // namespace dealpw::driver

#endif
