// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/direct_solver.h>

#ifndef DEALPW_WITHOUT_EPETRA
#  include <deal.II/lac/dynamic_sparsity_pattern.h>
#  include <deal.II/lac/trilinos_sparse_matrix.h>

#  include <Amesos.h>
#  include <Amesos_BaseSolver.h>
#  include <Epetra_LinearProblem.h>
#  include <Epetra_MultiVector.h>
#  include <Teuchos_ParameterList.hpp>
#endif

#include "algebra/blas.h"
#include "parallel/messages.h"
#include "solvers/direct/trilinos_bridge.h"
#include "solvers/system/matrix_data.h"


namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

#ifndef DEALPW_WITHOUT_EPETRA
  namespace
  {
    using Indices = std::vector<types::global_dof_index>;

    /** `indices_of(t)` gives the real unknowns of term t, and `matrix_of(t)`
     * its entries. */
    template <typename IndicesOf, typename MatrixOf>
    void
    assemble_real_form(const MPI_Comm communicator,
                       const IndexSet &owned,
                       const std::vector<Term> &terms,
                       const IndicesOf &indices_of,
                       const MatrixOf &matrix_of,
                       TrilinosWrappers::SparseMatrix &matrix)
    {
      std::vector<double> n_entries{0};
      for (const Term &term : terms)
        n_entries[0] +=
          2.5 * static_cast<double>(term.matrix->size() * term.matrix->size());
      reduce(communicator, MPI_MAX, n_entries);
      if (n_entries[0] > std::numeric_limits<int>::max())
        throw Error("The real matrix would have about " +
                    std::to_string(std::llround(n_entries[0])) +
                    " entries on one rank, and Trilinos counts to 2147483647. "
                    "Use BDDC with "
                    "automatic levels, or more ranks.");

      IndexSet touched = owned;
      for (std::size_t t = 0; t < terms.size(); ++t)
        {
          Indices indices = indices_of(t);
          indices.erase(std::remove_if(indices.begin(),
                                       indices.end(),
                                       [&](auto i) {
                                         return owned.is_element(i);
                                       }),
                        indices.end());
          std::sort(indices.begin(), indices.end());
          touched.add_indices(indices.begin(), indices.end());
        }
      DynamicSparsityPattern pattern(touched);
      for (std::size_t t = 0; t < terms.size(); ++t)
        {
          Indices indices = indices_of(t);
          std::sort(indices.begin(), indices.end());
          for (const auto row : indices)
            pattern.add_entries(row, indices.begin(), indices.end(), true);
        }
      matrix.reinit(owned, owned, pattern, communicator, true);

      for (std::size_t t = 0; t < terms.size(); ++t)
        {
          const Matrix term = matrix_of(t);
          FullMatrix<double> real(2 * term.rows, 2 * term.rows);
          for (std::size_t i = 0; i < term.rows; ++i)
            for (std::size_t j = 0; j < term.rows; ++j)
              {
                real(2 * i, 2 * j) = real(2 * i + 1, 2 * j + 1) =
                  term(i, j).real();
                real(2 * i + 1, 2 * j) = term(i, j).imag();
                real(2 * i, 2 * j + 1) = -term(i, j).imag();
              }
          matrix.add(indices_of(t), real, false);
        }
      matrix.compress(VectorOperation::add);
    }


    /** deal.II's SolverDirect cannot ask MUMPS to use all ranks, or for more
     * workspace. */
    class AmesosFactor
    {
    public:
      /** Call this once `matrix` is assembled. */
      void
      factorize()
      {
        const MPI_Comm communicator = matrix.get_mpi_communicator();
        const SerialBlas serial_blas;
        problem.SetOperator(
          const_cast<Epetra_CrsMatrix *>(&matrix.trilinos_matrix()));
        solver.reset(Amesos().Create(
          has_mumps_on(communicator) ? "Amesos_Mumps" : "Amesos_Klu", problem));
        if (!solver)
          throw Error("The direct solver needs a Trilinos whose Amesos has "
                      "MUMPS or KLU. Use BDDC, which needs neither.");

        Teuchos::ParameterList parameters;
        parameters.set("MaxProcs", -3);
        parameters.sublist("mumps").set("ICNTL(14)", 100);
        solver->SetParameters(parameters);
        check(solver->SymbolicFactorization());
        check(solver->NumericFactorization());
      }

      /** The columns have this rank's real unknowns. */
      void
      solve(const double *const rhs,
            double *const solution,
            const std::size_t n_columns) const
      {
        const Epetra_Map &map = matrix.trilinos_matrix().RowMap();
        const int n_rows = map.NumMyElements();
        Epetra_MultiVector x(map, static_cast<int>(n_columns));
        Epetra_MultiVector b(map, static_cast<int>(n_columns));
        for (int j = 0; j < x.NumVectors(); ++j)
          std::copy_n(rhs + std::ptrdiff_t{j} * n_rows, n_rows, b[j]);
        problem.SetLHS(&x);
        problem.SetRHS(&b);
        const SerialBlas serial_blas;
        check(solver->Solve());
        for (int j = 0; j < x.NumVectors(); ++j)
          std::copy_n(x[j], n_rows, solution + std::ptrdiff_t{j} * n_rows);
      }

      TrilinosWrappers::SparseMatrix matrix;

    private:
      void
      check(const int status) const
      {
        fail_together(matrix.get_mpi_communicator(), [&] {
          if (status != 0)
            throw SolverFailure(
              "The direct solver failed with Amesos status " +
              std::to_string(status) +
              ": the matrix is singular, or the memory ran out. Use BDDC with "
              "automatic levels, fewer directions, or more machines.");
        });
      }

      mutable Epetra_LinearProblem problem;
      std::unique_ptr<Amesos_BaseSolver> solver;
    };
  } // namespace


  bool
  internal::has_mumps_on([[maybe_unused]] const MPI_Comm communicator)
  {
#  ifndef HAVE_AMESOS_MPI_C2F
    // Such an Amesos hands MUMPS the world, whatever the matrix lives on.
    int relation = MPI_UNEQUAL;
    MPI_Comm_compare(communicator, MPI_COMM_WORLD, &relation);
    if (relation != MPI_IDENT && relation != MPI_CONGRUENT)
      return false;
#  endif
    return Amesos().Query("Amesos_Mumps");
  }


  Operator
  internal::make_distributed_inverse(const MPI_Comm communicator,
                                     const Layout &layout,
                                     const std::vector<Term> &terms)
  {
    const IndexSet owned = Utilities::MPI::create_ascending_partitioning(
      communicator, 2 * layout.back())[this_rank(communicator)];

    // Each term learns the indices of its unknowns as if they were values.
    std::vector<std::vector<Block>> panels;
    panels.reserve(terms.size());
    for (const Term &term : terms)
      panels.push_back(term.blocks);
    const BlockExchange exchange(communicator, layout.size() - 1, panels);
    const Matrix numbers(layout.back(), 1);
    for (std::size_t i = 0; i < numbers.rows; ++i)
      numbers(i, 0) = Complex(owned.nth_index_in_set(2 * i),
                              owned.nth_index_in_set(2 * i + 1));
    const Matrix fetched = exchange.gather(numbers);

    const auto factor = std::make_shared<AmesosFactor>();
    assemble_real_form(
      communicator,
      owned,
      terms,
      [&](const std::size_t t) {
        const ConstView panel = exchange.run(fetched, t, 1);
        const auto *const first = reinterpret_cast<const double *>(panel.data);
        return Indices(first, first + 2 * panel.rows);
      },
      [&](const std::size_t t) { return terms[t].matrix->unpacked(); },
      factor->matrix);
    factor->factorize();

    return [factor](const ConstView &rhs) {
      Matrix x = copy_of(rhs);
      factor->solve(reinterpret_cast<double *>(x.data),
                    reinterpret_cast<double *>(x.data),
                    x.columns);
      return x;
    };
  }


  void
  FaceBlockMatrix::copy_to(TrilinosWrappers::SparseMatrix &matrix) const
  {
    if (!Utilities::MPI::job_supports_mpi())
      throw Error("Trilinos needs MPI: start main() with "
                  "Utilities::MPI::MPI_InitFinalize.");
    const DofMap &dofs = *data().dofs;
    fail_together(dofs.communicator, [&] { data().check_compressed(); });
    const std::vector<Term> terms = data().expanded_terms();
    assemble_real_form(
      dofs.communicator,
      dofs.owned_dofs,
      terms,
      [&](const std::size_t t) {
        Indices indices;
        for (const Block &block : terms[t].blocks)
          std::copy_n(dofs.indices_of(block),
                      2 * block.size,
                      std::back_inserter(indices));
        return indices;
      },
      [&](const std::size_t t) {
        const Term &term = terms[t];
        Matrix entries = term.matrix->unpacked();
        dofs.rotate(term.blocks, Op::adjoint, entries);
        return entries;
      },
      matrix);
  }


  struct DirectSolver::Implementation
  {
    std::shared_ptr<const DofMap> dofs;
    AmesosFactor factor;
  };


  DirectSolver::DirectSolver(const FaceBlockMatrix &matrix)
  {
    const auto state = std::make_shared<Implementation>();
    state->dofs = matrix.data().dofs;
    matrix.copy_to(state->factor.matrix);
    state->factor.factorize();
    implementation = state;
  }


  void
  DirectSolver::solve(VectorType &solution, const VectorType &rhs) const
  {
    const DofMap &dofs = *implementation->dofs;
    fail_together(dofs.communicator,
                  [&] { dofs.check_size(rhs.locally_owned_size()); });
    if (&solution != &rhs)
      solution.reinit(rhs);
    implementation->factor.solve(rhs.begin(), solution.begin(), 1);
  }

#else
  namespace
  {
    [[noreturn]] void
    refuse_without_epetra()
    {
      throw Error("The direct solver needs a deal.II with Trilinos and its "
                  "Epetra and Amesos packages. Use BDDC, which does not.");
    }
  } // namespace


  bool
  internal::has_mumps_on(MPI_Comm /*communicator*/)
  {
    return false;
  }


  Operator
  internal::make_distributed_inverse(MPI_Comm /*communicator*/,
                                     const Layout & /*layout*/,
                                     const std::vector<Term> & /*terms*/)
  {
    refuse_without_epetra();
  }


  DirectSolver::DirectSolver(const FaceBlockMatrix & /*matrix*/)
  {
    refuse_without_epetra();
  }


  void
  DirectSolver::solve(VectorType & /*solution*/,
                      const VectorType & /*rhs*/) const
  {
    refuse_without_epetra();
  }
#endif
} // namespace dealpw
