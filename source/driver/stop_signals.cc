// SPDX-License-Identifier: LGPL-2.1-or-later

#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "stop_signals.h"

namespace dealpw::driver
{
  namespace
  {
    /** From a terminal, from kill, and from batch systems at the end of a job's
     * time. */
    constexpr std::array<int, 6> stop_signals{
      {SIGHUP, SIGINT, SIGTERM, SIGXCPU, SIGUSR1, SIGUSR2}};

    /** A handler may do little more than write to a pipe. */
    std::array<int, 2> signal_pipe{};

    void
    pass_on(const int number)
    {
      const int saved = errno;
      const auto byte = static_cast<char>(number);
      [[maybe_unused]] const auto n_written = write(signal_pipe[1], &byte, 1);
      errno = saved;
    }


    /** A signal that is ignored, as under nohup, or that has another handler,
     * keeps that. */
    void
    replace_handlers(void (*const from)(int), void (*const to)(int))
    {
      for (const int number : stop_signals)
        if (struct sigaction action = {};
            sigaction(number, nullptr, &action) == 0 &&
            action.sa_handler == from)
          {
            action.sa_handler = to;
            action.sa_flags = SA_RESTART;
            sigaction(number, &action, nullptr);
          }
    }
  } // namespace


  StopSignals::StopSignals(std::function<void(int)> before_stop)
  {
    if (pipe(signal_pipe.data()) != 0)
      throw std::system_error(errno, std::generic_category(), "pipe");
    watcher = std::thread([before_stop = std::move(before_stop)] {
      char number = 0;
      while (read(signal_pipe[0], &number, 1) < 0 && errno == EINTR)
        {
        }
      if (number == 0)
        return;
      before_stop(number);
      replace_handlers(pass_on, SIG_DFL);
      static_cast<void>(raise(number));
    });
    replace_handlers(SIG_DFL, pass_on);
  }


  StopSignals::~StopSignals()
  {
    replace_handlers(pass_on, SIG_DFL);
    pass_on(0);
    watcher.join();
    for (const int end : signal_pipe)
      close(end);
  }
} // namespace dealpw::driver
