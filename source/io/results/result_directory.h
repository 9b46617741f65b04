// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_results_result_directory_h
#define dealpw_io_results_result_directory_h

#include <filesystem>
#include <vector>

#include "base/text.h"

namespace dealpw::internal
{
  /** The output directory, which holds one run, and has one program at a time.
   * For one rank. */
  class ResultDirectory
  {
  public:
    /** Refuses a directory that takes no files, that another program is using,
     * or in which one of the `inputs` has the name of a result. */
    ResultDirectory(std::filesystem::path path,
                    const std::vector<std::filesystem::path> &inputs);

    ResultDirectory(const ResultDirectory &) = delete;
    ResultDirectory &
    operator=(const ResultDirectory &) = delete;

    ~ResultDirectory();

    /** Move an earlier run's files to a new numbered folder, and return that;
     * or remove them. */
    std::filesystem::path
    clear(bool removes) const;

    /** Remove unfinished files, and let other programs in. */
    void
    release();

  private:
    void
    lock();

    std::vector<std::filesystem::path>
    files_matching(const char *pattern) const;

    std::filesystem::path path;
    int lock_descriptor = -1;
  };
} // namespace dealpw::internal

#endif
