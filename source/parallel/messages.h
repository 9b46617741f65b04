// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_parallel_messages_h
#define dealpw_parallel_messages_h

#include <mpi.h>

#include <cstring>
#include <map>
#include <vector>

#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /** Bytes for another rank, read in the order in which they were written. */
  class Message
  {
  public:
    template <typename T>
    void
    write(const T &value)
    {
      write_array(&value, 1);
    }

    template <typename T>
    T
    read()
    {
      T value;
      read_array(&value, 1);
      return value;
    }

    template <typename List>
    void
    write_list(const List &list)
    {
      write<std::size_t>(list.size());
      write_array(list.data(), list.size());
    }

    template <typename List>
    List
    read_list()
    {
      List list(read<std::size_t>());
      read_array(list.data(), list.size());
      return list;
    }

    template <typename Entry>
    void
    write_dense(const MatrixView<Entry> &matrix)
    {
      write(matrix.rows);
      write(matrix.columns);
      for (std::size_t j = 0; j < matrix.columns; ++j)
        write_array(matrix.column(j), matrix.rows);
    }

    template <typename Entry>
    Dense<Entry>
    read_dense()
    {
      const auto rows = read<std::size_t>();
      Dense<Entry> matrix(rows, read<std::size_t>());
      read_array(matrix.data, rows * matrix.columns);
      return matrix;
    }

    void
    write_matrix(const AnyMatrix &matrix);

    AnyMatrix
    read_matrix();

    bool
    has_more() const
    {
      return n_read < bytes.size();
    }

    std::vector<char> bytes;

  private:
    template <typename T>
    void
    write_array(const T *const values, const std::size_t count)
    {
      static_assert(std::is_trivially_copyable_v<T>);
      const auto *const first = reinterpret_cast<const char *>(values);
      bytes.insert(bytes.end(), first, first + count * sizeof(T));
    }

    template <typename T>
    void
    read_array(T *const values, const std::size_t count)
    {
      assert(n_read + count * sizeof(T) <= bytes.size());
      if (count > 0)
        std::memcpy(static_cast<void *>(values),
                    &bytes[n_read],
                    count * sizeof(T));
      n_read += count * sizeof(T);
    }

    std::size_t n_read = 0;
  };

  /** Messages by the rank that they go to, or came from. */
  using MessagesByRank = std::map<unsigned int, Message>;

  /** Deliver all messages, those to this rank too. Collective. */
  MessagesByRank
  deliver(MPI_Comm communicator, MessagesByRank outgoing);

  unsigned int
  this_rank(MPI_Comm communicator);

  unsigned int
  n_ranks(MPI_Comm communicator);

  /** Reduce over all ranks, in place. */
  void
  reduce(MPI_Comm communicator, MPI_Op operation, std::vector<double> &values);

  double
  reduced(MPI_Comm communicator, MPI_Op operation, double value);

  /** The lists of all ranks, one after the other, on every rank. Collective. */
  std::vector<char>
  concatenate(MPI_Comm communicator, const std::vector<char> &bytes);

  template <typename T>
  std::vector<T>
  concatenate(const MPI_Comm communicator, const std::vector<T> &list)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const auto *const first = reinterpret_cast<const char *>(list.data());
    const std::vector<char> bytes =
      concatenate(communicator,
                  std::vector<char>(first, first + list.size() * sizeof(T)));
    std::vector<T> all(bytes.size() / sizeof(T));
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char *>(all.data()));
    return all;
  }
} // namespace dealpw::internal

#endif
