// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#ifdef DEALPW_WITH_MUMPS
#  include <dmumps_c.h>
#  include <zmumps_c.h>
#endif

#include <algorithm>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>

#include "algebra/blas.h"
#include "algebra/openblas.h"
#include "base/text.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/direct/mumps.h"

namespace dealpw::internal
{
#ifdef DEALPW_WITH_MUMPS

  namespace
  {
    /** The lower triangle of a sum of terms. Indices count from 1. */
    template <typename Entry>
    struct Triplets
    {
      /** MUMPS would sum repeated entries too, but far more slowly. */
      Triplets(const std::size_t size, const std::vector<SymmetricTerm> &terms)
      {
        // For each unknown, its terms and its place in each.
        std::vector<std::vector<std::pair<unsigned int, unsigned int>>> uses(
          size);
        std::size_t most = 1;
        for (unsigned int t = 0; t < terms.size(); ++t)
          for (unsigned int j = 0; j < terms[t].unknowns.size(); ++j)
            {
              uses[terms[t].unknowns[j]].emplace_back(t, j);
              most += j + 1;
            }
        rows.reserve(most);
        columns.reserve(most);
        values.reserve(most);

        // One past the latest triplet of each row.
        std::vector<std::size_t> ends(size);
        for (std::size_t column = 0; column < size; ++column)
          {
            const std::size_t first = values.size();
            const auto add_column =
              [&](const auto &matrix,
                  const std::vector<unsigned int> &unknowns,
                  const std::size_t j) {
                for (std::size_t i = 0; i < unknowns.size(); ++i)
                  if (const unsigned int row = unknowns[i]; row >= column)
                    {
                      if (ends[row] <= first)
                        {
                          rows.push_back(static_cast<MUMPS_INT>(row + 1));
                          values.emplace_back();
                          ends[row] = values.size();
                        }
                      values[ends[row] - 1] +=
                        matrix(std::max(i, j), std::min(i, j));
                    }
              };
            for (const auto &[t, j] : uses[column])
              if (const SymmetricTerm &term = terms[t]; is_real(term.matrix))
                add_column(std::get<RealMatrix>(term.matrix), term.unknowns, j);
              else
                add_column(std::get<Dense<Entry>>(term.matrix),
                           term.unknowns,
                           j);
            columns.resize(rows.size(), static_cast<MUMPS_INT>(column + 1));
          }
      }

      std::vector<MUMPS_INT> rows;
      std::vector<MUMPS_INT> columns;
      std::vector<Entry> values;
    };


    enum Job
    {
      terminate = -2,
      initialize = -1,
      analysis = 1,
      factorization = 2,
      solution = 3
    };


    bool
    is_among(const MUMPS_INT status, const std::initializer_list<int> list)
    {
      return std::find(list.begin(), list.end(), status) != list.end();
    }
  } // namespace


  /** The names of the members of `data` are those of MUMPS's manual. */
  template <typename Entry>
  class Mumps<Entry>::Instance
  {
  public:
    explicit Instance(const MPI_Comm communicator)
      : is_host(this_rank(communicator) == 0)
    {
      data.comm_fortran = MPI_Comm_c2f(communicator);
      data.par = 1;
      data.sym = 2;
      run(initialize);
      for (const int output_stream : {1, 2, 3})
        icntl(output_stream) = -1;
      // The entries are distributed, and need neither matching nor scaling.
      icntl(18) = 3;
      icntl(6) = icntl(8) = 0;
      icntl(12) = 1;
      // Without a search for pivots, more of the work is in matrix products.
      data.cntl[0] = 0;
    }

    Instance(const Instance &) = delete;

    Instance &
    operator=(const Instance &) = delete;

    ~Instance()
    {
      int has_ended = 0;
      MPI_Finalized(&has_ended);
      if (has_ended == 0)
        call(terminate);
    }

    MUMPS_INT &
    icntl(const int number)
    {
      return data.icntl[number - 1];
    }

    /** The array as MUMPS's own type. */
    auto *
    entries(Entry *const values) const
    {
      return reinterpret_cast<decltype(data.rhs)>(values);
    }

    void
    run(const Job job)
    {
      MUMPS_INT status = call(job);
      // ICNTL(14) is the percentage by which MUMPS raises its estimate of the
      // workspace.
      while (job == factorization && icntl(14) < 1000 &&
             is_among(status, {-8, -9, -17, -20}))
        {
          icntl(14) = 2 * icntl(14) + 20;
          status = call(job);
        }
      if (status < 0)
        throw SolverFailure(
          join("The direct solver failed",
               is_among(status, {-6, -10}) ?
                 ": the matrix is singular" :
               is_among(status, {-5, -7, -8, -9, -13, -17, -20}) ?
                 ": the memory ran out. Use fewer unknowns, or more machines" :
                 "",
               " (MUMPS's INFOG(1) = ",
               status,
               ", INFOG(2) = ",
               data.infog[1],
               ")."));
    }

    const bool is_host;
    std::conditional_t<n_parts<Entry> == 1, DMUMPS_STRUC_C, ZMUMPS_STRUC_C>
      data{};

    // MUMPS refers to these as long as it lives. It stores a matrix by rows.
    std::vector<MUMPS_INT> kept;
    Dense<Entry> transposed_schur_complement;

  private:
    MUMPS_INT
    call(const Job job)
    {
      data.job = job;
      if constexpr (n_parts<Entry> == 1)
        dmumps_c(&data);
      else
        zmumps_c(&data);
      return data.infog[0];
    }
  };


  template <typename Entry>
  Mumps<Entry>::Mumps(const MPI_Comm communicator,
                      const std::size_t size,
                      std::vector<SymmetricTerm> terms,
                      const MumpsSettings &settings)
    : instance(std::make_shared<Instance>(communicator))
  {
    Instance &mumps = *instance;
    auto &data = mumps.data;
    const std::size_t n_kept = settings.n_kept;
    std::optional<Triplets<Entry>> triplets;
    std::vector<MUMPS_INT> numbers;
    fail_together(communicator, [&] {
      triplets.emplace(size, std::exchange(terms, {}));
      if (!mumps.is_host)
        return;
      numbers.resize(size);
      std::iota(numbers.begin(), numbers.end(), 1);
      mumps.kept.assign(numbers.data() + size - n_kept, numbers.data() + size);
      mumps.transposed_schur_complement = zeros<Entry>(n_kept, n_kept);
    });

    data.n = static_cast<MUMPS_INT>(size);
    data.nnz_loc = static_cast<MUMPS_INT8>(triplets->values.size());
    data.irn_loc = triplets->rows.data();
    data.jcn_loc = triplets->columns.data();
    data.a_loc = mumps.entries(triplets->values.data());
    if (settings.least_pivot > 0)
      data.cntl[3] = settings.least_pivot;
    if (settings.is_ordered)
      {
        mumps.icntl(7) = 1;
        data.perm_in = numbers.data();
      }
    if (n_kept > 0)
      {
        mumps.icntl(19) = 1;
        data.size_schur = static_cast<MUMPS_INT>(n_kept);
        data.listvar_schur = mumps.kept.data();
        if (mumps.is_host)
          data.schur = mumps.entries(mumps.transposed_schur_complement.data);
      }

    const SerialBlas serial_blas;
    mumps.run(analysis);
    // RINFOG(1) predicts the operations.
    const ThreadedBlas threaded_blas(data.rinfog[0] > 1e9 ? n_threads() : 1);
    mumps.run(factorization);
    data.irn_loc = data.jcn_loc = data.perm_in = nullptr;
    data.a_loc = nullptr;
  }


  template <typename Entry>
  Dense<Entry>
  Mumps<Entry>::schur_complement() const
  {
    const Dense<Entry> &source = instance->transposed_schur_complement;
    Dense<Entry> result = zeros<Entry>(source.rows, source.rows);
    for (std::size_t j = 0; j < result.columns; ++j)
      for (std::size_t i = j; i < result.rows; ++i)
        result(i, j) = source(j, i);
    return result;
  }


  template <typename Entry>
  void
  Mumps<Entry>::solve(const MatrixView<Entry> &x,
                      const Solver &solve_kept) const
  {
    Instance &mumps = *instance;
    auto &data = mumps.data;
    const Dense<Entry> reduced_rhs(data.size_schur, x.columns);
    data.nrhs = static_cast<MUMPS_INT>(x.columns);
    data.lrhs = static_cast<MUMPS_INT>(x.stride);
    data.lredrhs = data.size_schur;
    if (mumps.is_host)
      {
        data.rhs = mumps.entries(x.data);
        data.redrhs = mumps.entries(reduced_rhs.data);
      }

    const SerialBlas serial_blas;
    if (data.size_schur > 0)
      {
        // The forward substitution alone, and later the backward one.
        mumps.icntl(26) = 1;
        mumps.run(solution);
        solve_kept(reduced_rhs);
        mumps.icntl(26) = 2;
      }
    mumps.run(solution);
  }


  bool
  has_mumps()
  {
    return true;
  }

#else

  template <typename Entry>
  Mumps<Entry>::Mumps(MPI_Comm /*communicator*/,
                      std::size_t /*size*/,
                      std::vector<SymmetricTerm> /*terms*/,
                      const MumpsSettings & /*settings*/)
  {
    refuse("dealpw was built without MUMPS (on Debian: libmumps-dev)");
  }


  template <typename Entry>
  Dense<Entry>
  Mumps<Entry>::schur_complement() const
  {
    return {};
  }


  template <typename Entry>
  void
  Mumps<Entry>::solve(const MatrixView<Entry> & /*x*/,
                      const Solver & /*solve_kept*/) const
  {
  }


  bool
  has_mumps()
  {
    return false;
  }

#endif

  template class Mumps<double>;
  template class Mumps<Complex>;
} // namespace dealpw::internal
