// SPDX-License-Identifier: LGPL-2.1-or-later

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <iomanip>
#include <regex>
#include <utility>

#include "io/output/output_file.h"
#include "io/results/result_directory.h"

namespace dealpw::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr const char *lock_name = ".dealpw.lock";

    /** The names of all results, of this release and of earlier ones. */
    constexpr const char *result_names =
      R"(summary\.json(\.old)?|(probes|boundaries)\.csv|field\.pvd|)"
      R"((speed|density|absorption|response|target-strength|transmission-loss)\.png|)"
      R"(field(-\d{4,})?\.(vtu|npy|png)|scattered(-\d{4,})?\.png|far-field(-\d{4,})?\.(csv|png))";

    /** Those that OutputFile gives them until they are complete. */
    const std::string unfinished_names =
      join(R"(\.()", result_names, R"()\.\d+\.part)");
  } // namespace


  ResultDirectory::ResultDirectory(fs::path given,
                                   const std::vector<fs::path> &inputs)
    : path(std::move(given))
  {
    prepare_directory(path);
    for (const fs::path &result : files_matching(result_names))
      for (const fs::path &input : inputs)
        if (std::error_code ignored; fs::equivalent(result, input, ignored))
          refuse("the input ",
                 in_quotes(input.string()),
                 " lies in the output directory under the name of a result, ",
                 result.filename().string(),
                 "; rename it, or set another Output/Directory");
    lock();
  }


  ResultDirectory::~ResultDirectory()
  {
    release();
  }


  void
  ResultDirectory::lock()
  {
    // The system frees a lock however its program ends. A program that ends
    // well removes the file, so the one that was opened may be gone by now.
    const fs::path file = path / lock_name;
    for (bool is_current = false; !is_current;)
      {
        const int descriptor =
          open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor < 0)
          refuse("cannot lock the output directory with ",
                 file.string(),
                 ": ",
                 std::generic_category().message(errno));

        // Some file systems of clusters have no locks, and must still take
        // results.
        const bool is_taken =
          flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        struct stat opened = {};
        struct stat named = {};
        is_current = fstat(descriptor, &opened) == 0 &&
                     stat(file.c_str(), &named) == 0 &&
                     opened.st_ino == named.st_ino;
        if (is_taken || !is_current)
          close(descriptor);
        else
          lock_descriptor = descriptor;
        if (is_taken)
          refuse("another dealpw is writing to ",
                 in_quotes(path.string()),
                 "; wait for it, or set another Output/Directory");
      }
  }


  std::vector<fs::path>
  ResultDirectory::files_matching(const char *const pattern) const
  {
    const std::regex names(pattern);
    std::vector<fs::path> files;
    std::error_code ignored;
    for (const fs::directory_entry &entry :
         fs::directory_iterator(path, ignored))
      if (std::regex_match(entry.path().filename().string(), names))
        files.push_back(entry.path());
    return files;
  }


  fs::path
  ResultDirectory::clear(const bool removes) const
  {
    // A program writes its summary last, so later files may be the user's own.
    if (std::error_code none; removes)
      if (const auto end = fs::last_write_time(path / "summary.json", none);
          !none)
        for (const fs::path &file : files_matching(result_names))
          if (fs::last_write_time(file, none) <= end)
            fs::remove(file);
    const std::vector<fs::path> files = files_matching(result_names);
    if (files.empty())
      return {};

    long last = 0;
    for (const fs::path &folder : files_matching(R"(earlier-\d{1,9})"))
      last = std::max(last, std::stol(folder.filename().string().substr(8)));
    fs::path folder =
      path / join("earlier-", std::setfill('0'), std::setw(3), last + 1);
    fs::create_directory(folder);
    for (const fs::path &file : files)
      fs::rename(file, folder / file.filename());
    return folder;
  }


  void
  ResultDirectory::release()
  {
    if (lock_descriptor < 0)
      return;
    std::error_code ignored;
    for (const fs::path &file : files_matching(unfinished_names.c_str()))
      fs::remove(file, ignored);
    fs::remove(path / lock_name, ignored);
    close(std::exchange(lock_descriptor, -1));
  }
} // namespace dealpw::internal
