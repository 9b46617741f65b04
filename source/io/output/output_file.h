// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_output_file_h
#define dealpw_io_output_output_file_h

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <string_view>

namespace dealpw::internal
{
  /**
   * A file that gets its name only when it is complete. Until commit(), it is a
   * hidden file beside its target, which the destructor removes.
   */
  class OutputFile
  {
  public:
    explicit OutputFile(std::filesystem::path target);
    ~OutputFile();

    OutputFile(const OutputFile &) = delete;
    OutputFile &
    operator=(const OutputFile &) = delete;

    /** Never throws, so that a rank can go on receiving what it is to write. */
    void
    append(std::string_view bytes);

    /** Give the file its name, or throw an Error if anything failed. */
    void
    commit();

  private:
    std::filesystem::path target;
    std::filesystem::path temporary;
    std::FILE *stream = nullptr;
    int error = ECANCELED;
  };

  /** While this lives, no OutputFile can be begun in a directory, by any
   * thread. */
  class ClosedDirectory
  {
  public:
    explicit ClosedDirectory(const std::filesystem::path &directory);
    ~ClosedDirectory();

    ClosedDirectory(const ClosedDirectory &) = delete;
    ClosedDirectory &
    operator=(const ClosedDirectory &) = delete;

  private:
    std::filesystem::path path;
  };

  /** Write a whole OutputFile. */
  void
  write_file(const std::filesystem::path &target, std::string_view bytes);

  /** Create the directory, and refuse it if it takes no files. */
  void
  prepare_directory(const std::filesystem::path &directory);
} // namespace dealpw::internal

#endif
