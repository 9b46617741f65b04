// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/mpi.h>

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <limits>
#include <new>
#include <numeric>

#include "base/text.h"
#include "parallel/messages.h"

namespace dealpw
{
  void
  fail_together(const MPI_Comm communicator, const std::function<void()> &work)
  {
    // The message, after one letter for its type: S for SolverFailure and E for
    // Error.
    std::string failure;
    try
      {
        work();
      }
    catch (const SolverFailure &error)
      {
        failure = std::string("S") + error.what();
      }
    catch (const std::bad_alloc &)
      {
        failure = "EThe memory ran out. Use fewer cells or directions, smaller "
                  "subdomains, or more machines.";
      }
    catch (const std::exception &error)
      {
        failure = std::string("E") + error.what();
      }

    // All ranks throw the error of the lowest rank that failed. A rank that did
    // not fail contributes the number of ranks to the minimum.
    const unsigned int n = internal::n_ranks(communicator);
    const auto first = static_cast<int>(
      internal::reduced(communicator,
                        MPI_MIN,
                        failure.empty() ? n :
                                          internal::this_rank(communicator)));
    if (first == static_cast<int>(n))
      return;
    if (n > 1)
      {
        int length = static_cast<int>(failure.size());
        MPI_Bcast(&length, 1, MPI_INT, first, communicator);
        failure.resize(length);
        MPI_Bcast(failure.data(), length, MPI_CHAR, first, communicator);
      }
    if (failure.front() == 'S')
      throw SolverFailure(failure.substr(1));
    throw Error(failure.substr(1));
  }
} // namespace dealpw


namespace dealpw::internal
{
  void
  Message::write_matrix(const AnyMatrix &matrix)
  {
    write(is_real(matrix));
    std::visit([this](const auto &dense) { write_dense(dense); }, matrix);
  }


  AnyMatrix
  Message::read_matrix()
  {
    if (read<bool>())
      return read_dense<double>();
    return read_dense<Complex>();
  }


  MessagesByRank
  deliver(const MPI_Comm communicator, MessagesByRank outgoing)
  {
    MessagesByRank incoming;
    incoming.insert(outgoing.extract(this_rank(communicator)));
    if (n_ranks(communicator) == 1)
      return incoming;

    // The sizes are exchanged first. The bytes can then be received in place,
    // in pieces whose length fits an int.
    std::map<unsigned int, std::size_t> sizes;
    for (const auto &[rank, message] : outgoing)
      sizes[rank] = message.bytes.size();

    constexpr int tag = 27001;
    constexpr std::size_t piece = std::size_t{1} << 30;
    std::vector<MPI_Request> requests;
    const auto post =
      [&](const auto start, const unsigned int rank, std::vector<char> &bytes) {
        for (std::size_t first = 0; first < bytes.size(); first += piece)
          start(&bytes[first],
                static_cast<int>(std::min(piece, bytes.size() - first)),
                MPI_CHAR,
                static_cast<int>(rank),
                tag,
                communicator,
                &requests.emplace_back());
      };
    for (const auto &[rank, size] :
         dealii::Utilities::MPI::some_to_some(communicator, sizes))
      {
        incoming[rank].bytes.resize(size);
        post(MPI_Irecv, rank, incoming[rank].bytes);
      }
    for (auto &[rank, message] : outgoing)
      post(MPI_Isend, rank, message.bytes);
    MPI_Waitall(static_cast<int>(requests.size()),
                requests.data(),
                MPI_STATUSES_IGNORE);
    return incoming;
  }


  unsigned int
  this_rank(const MPI_Comm communicator)
  {
    return n_ranks(communicator) == 1 ?
             0 :
             dealii::Utilities::MPI::this_mpi_process(communicator);
  }


  unsigned int
  n_ranks(const MPI_Comm communicator)
  {
    // A program on a serial mesh need not start MPI.
    return dealii::Utilities::MPI::job_supports_mpi() ?
             dealii::Utilities::MPI::n_mpi_processes(communicator) :
             1;
  }


  void
  reduce(const MPI_Comm communicator,
         MPI_Op operation,
         std::vector<double> &values)
  {
    if (n_ranks(communicator) > 1)
      MPI_Allreduce(MPI_IN_PLACE,
                    values.data(),
                    static_cast<int>(values.size()),
                    MPI_DOUBLE,
                    operation,
                    communicator);
  }


  double
  reduced(const MPI_Comm communicator, MPI_Op operation, const double value)
  {
    std::vector<double> values{value};
    reduce(communicator, operation, values);
    return values.front();
  }


  std::vector<char>
  concatenate(const MPI_Comm communicator, const std::vector<char> &bytes)
  {
    if (n_ranks(communicator) == 1)
      return bytes;
    if (const double total =
          reduced(communicator, MPI_SUM, static_cast<double>(bytes.size()));
        total > std::numeric_limits<int>::max())
      refuse("the ranks would have to share a list of ",
             rounded(total / 0x1p30),
             " GiB, but MPI's limit is 2 GiB");
    const int size = static_cast<int>(bytes.size());
    std::vector<int> sizes(n_ranks(communicator));
    MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
    std::vector<int> starts(sizes.size() + 1);
    std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
    std::vector<char> all(starts.back());
    MPI_Allgatherv(bytes.data(),
                   size,
                   MPI_CHAR,
                   all.data(),
                   sizes.data(),
                   starts.data(),
                   MPI_CHAR,
                   communicator);
    return all;
  }
} // namespace dealpw::internal
