// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_environment_h
#define dealpw_environment_h

#include <deal.II/base/mpi.h>

#include <optional>

namespace dealpw
{
  /**
   * Use this in place of `Utilities::MPI::MPI_InitFinalize`, to run as fast as
   * the program `dealpw`. It starts MPI and deal.II, gives OpenBLAS the kernels
   * for this processor, and shares each node's cores among its ranks as
   * threads.
   *
   * @code
   * int main(int, char **argv)
   * {
   *   const dealpw::Environment environment(argv);
   *   // ...
   * }
   * @endcode
   */
  class Environment
  {
  public:
    /**
     * No other thread may run yet. If a limit on memory leaves no room for one
     * thread, this prints the cause and ends the process with status 1.
     *
     * @param argv That of `main()`. Only the program's name is read.
     */
    explicit Environment(char **argv);

    /** The address space that a thread takes, with OpenBLAS's buffer. */
    static constexpr double bytes_per_thread = 210 * 0x1p20;

  private:
    std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
  };
} // namespace dealpw

#endif
