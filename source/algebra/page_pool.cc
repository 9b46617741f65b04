// SPDX-License-Identifier: LGPL-2.1-or-later

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <map>
#include <mutex>
#include <new>
#include <set>

#include "algebra/page_pool.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::size_t megabyte = std::size_t{1} << 20;
    constexpr std::size_t huge_page = 2 * megabyte;
    constexpr std::size_t cache_line = 64;
    constexpr std::size_t most_idle_bytes = 512 * megabyte;

    /** In mappings that are wholly unused, over all pools. */
    std::atomic<std::size_t> idle_bytes = 0;

    std::size_t
    round_up(const std::size_t bytes, const std::size_t unit)
    {
      return (bytes + unit - 1) / unit * unit;
    }


    bool
    is_pooled([[maybe_unused]] const std::size_t bytes)
    {
#ifdef __SANITIZE_ADDRESS__
      return false; // The sanitizer must see each array.
#else
      return bytes >= 2048;
#endif
    }


  } // namespace


  /** Best fit within large mappings, with neighboring holes merged. */
  class Pool
  {
  public:
    void *
    allocate(const std::size_t bytes)
    {
      const std::lock_guard lock(mutex);
      if (holes_by_size.lower_bound({bytes, nullptr}) == holes_by_size.end())
        map_chunk(bytes);

      const auto [size, start] = *holes_by_size.lower_bound({bytes, nullptr});
      if (is_whole_chunk(start, size))
        idle_bytes -= size;
      remove_hole(start, size);
      if (size > bytes)
        add_hole(start + bytes, size - bytes);
      return start;
    }

    void
    release(char *start, std::size_t size)
    {
      const std::lock_guard lock(mutex);
      if (const auto next = holes.find(start + size);
          next != holes.end() && chunks.count(next->first) == 0)
        {
          size += next->second;
          remove_hole(next->first, next->second);
        }
      if (const auto after = holes.lower_bound(start);
          after != holes.begin() && chunks.count(start) == 0)
        if (const auto [previous, length] = *std::prev(after);
            previous + length == start)
          {
            remove_hole(previous, length);
            start = previous;
            size += length;
          }

      if (is_whole_chunk(start, size))
        {
          if (idle_bytes + size > most_idle_bytes)
            {
              munmap(start, size);
              chunks.erase(start);
              mapped_bytes -= size;
              return;
            }
          idle_bytes += size;
        }
      add_hole(start, size);
    }

  private:
    void
    map_chunk(const std::size_t least_bytes)
    {
      const std::size_t usual =
        std::clamp(mapped_bytes, 32 * megabyte, 256 * megabyte);
      const std::size_t size =
        round_up(std::max(least_bytes, usual), huge_page);
      void *const start = mmap(nullptr,
                               size,
                               PROT_READ | PROT_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS,
                               -1,
                               0);
      if (start == MAP_FAILED)
        throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
      madvise(start, size, MADV_HUGEPAGE);
#endif
      chunks.emplace(static_cast<char *>(start), size);
      add_hole(static_cast<char *>(start), size);
      mapped_bytes += size;
      idle_bytes += size;
    }

    bool
    is_whole_chunk(char *const start, const std::size_t size) const
    {
      const auto chunk = chunks.find(start);
      return chunk != chunks.end() && chunk->second == size;
    }

    void
    add_hole(char *const start, const std::size_t size)
    {
      holes.emplace(start, size);
      holes_by_size.emplace(size, start);
    }

    void
    remove_hole(char *const start, const std::size_t size)
    {
      holes.erase(start);
      holes_by_size.erase({size, start});
    }

    std::mutex mutex;
    std::map<char *, std::size_t> chunks;
    std::map<char *, std::size_t> holes;
    std::set<std::pair<std::size_t, char *>> holes_by_size;
    std::size_t mapped_bytes = 0;
  };


  void *
  pool_allocate(const std::size_t bytes, PoolDeleter &deleter)
  {
    // Some OpenBLAS kernels read a little beyond the end of an operand.
    deleter.bytes = round_up(bytes + 1, cache_line);
    if (!is_pooled(bytes))
      return ::operator new(deleter.bytes);

    // Threads that share a pool mostly wait for its lock. The pools are never
    // destroyed, as static objects may still hold matrices.
    static auto *const pools = new std::array<Pool, 64>;
    static std::atomic<std::size_t> n_threads_seen = 0;
    thread_local Pool &own = (*pools)[n_threads_seen++ % pools->size()];
    deleter.pool = &own;
    return own.allocate(deleter.bytes);
  }


  void
  PoolDeleter::operator()(void *const pointer) const noexcept
  {
    if (pool != nullptr)
      pool->release(static_cast<char *>(pointer), bytes);
    else
      ::operator delete(pointer);
  }
} // namespace dealpw::internal
