// SPDX-License-Identifier: LGPL-2.1-or-later

#include <unistd.h>

#include <cerrno>
#include <mutex>
#include <set>
#include <utility>

#include "base/text.h"
#include "io/output/output_file.h"

namespace dealpw::internal
{
  namespace
  {
    std::mutex closing;
    std::multiset<std::filesystem::path> closed_directories;
  } // namespace


  ClosedDirectory::ClosedDirectory(const std::filesystem::path &directory)
    : path((directory / "name").parent_path())
  {
    const std::lock_guard lock(closing);
    closed_directories.insert(path);
  }


  ClosedDirectory::~ClosedDirectory()
  {
    const std::lock_guard lock(closing);
    closed_directories.erase(closed_directories.find(path));
  }


  OutputFile::OutputFile(std::filesystem::path name)
    : target(std::move(name))
    , temporary(target.parent_path() /
                join('.', target.filename().string(), '.', getpid(), ".part"))
  {
    const std::lock_guard lock(closing);
    if (closed_directories.count(target.parent_path()) > 0)
      return;
    stream = std::fopen(temporary.c_str(), "wb");
    error = stream == nullptr ? errno : 0;
  }


  OutputFile::~OutputFile()
  {
    if (stream != nullptr)
      static_cast<void>(std::fclose(stream));
    std::error_code ignored;
    std::filesystem::remove(temporary, ignored);
  }


  void
  OutputFile::append(const std::string_view bytes)
  {
    if (error == 0 &&
        std::fwrite(bytes.data(), 1, bytes.size(), stream) != bytes.size())
      error = errno;
  }


  void
  OutputFile::commit()
  {
    if (error == 0 && (std::fflush(stream) != 0 || fsync(fileno(stream)) != 0 ||
                       std::fclose(std::exchange(stream, nullptr)) != 0 ||
                       std::rename(temporary.c_str(), target.c_str()) != 0))
      error = errno;
    if (error != 0)
      refuse("cannot write ",
             target.string(),
             ": ",
             std::generic_category().message(error));
  }


  void
  write_file(const std::filesystem::path &target, const std::string_view bytes)
  {
    OutputFile file(target);
    file.append(bytes);
    file.commit();
  }


  void
  prepare_directory(const std::filesystem::path &directory)
  {
    std::error_code error;
    std::filesystem::create_directories(directory, error);
    if (!error)
      {
        // Permissions do not tell of a full disk or a read-only file system.
        const auto trial = directory / join(".trial.", getpid());
        std::FILE *const stream = std::fopen(trial.c_str(), "wb");
        const bool written = stream != nullptr && std::fputc(0, stream) != EOF;
        if (stream == nullptr || std::fclose(stream) != 0 || !written)
          error.assign(errno, std::generic_category());
        std::error_code ignored;
        std::filesystem::remove(trial, ignored);
      }
    if (error)
      refuse("cannot write to the output directory ",
             in_quotes(directory.string()),
             ": ",
             error.message());
  }
} // namespace dealpw::internal
