// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/face_block_matrix.h>

#ifndef DEALPW_WITHOUT_EPETRA

#  include <deal.II/lac/dynamic_sparsity_pattern.h>
#  include <deal.II/lac/trilinos_sparse_matrix.h>

#  include <algorithm>
#  include <cmath>
#  include <limits>

#  include "base/text.h"
#  include "parallel/messages.h"
#  include "solvers/system/terms.h"

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  void
  FaceBlockMatrix::copy_to(TrilinosWrappers::SparseMatrix &matrix) const
  {
    if (!Utilities::MPI::job_supports_mpi())
      throw Error("Trilinos needs MPI: start main() with "
                  "Utilities::MPI::MPI_InitFinalize.");
    const DofMap &dofs = *data().dofs;
    fail_together(dofs.communicator, [&] { data().check_compressed(); });
    const std::vector<Term> terms = data().expanded_terms();

    double n_entries = 0;
    for (const Term &term : terms)
      n_entries += 2.5 * std::pow(term.matrix->size(), 2);
    n_entries = reduced(dofs.communicator, MPI_MAX, n_entries);
    if (n_entries > std::numeric_limits<int>::max())
      refuse("The real matrix would have about ",
             std::llround(n_entries),
             " entries on one rank, and Trilinos counts to 2147483647. Use "
             "more ranks.");

    const auto indices_of = [&](const Term &term) {
      std::vector<types::global_dof_index> indices;
      for (const Block &block : term.blocks)
        std::copy_n(dofs.indices_of(block),
                    2 * block.size,
                    std::back_inserter(indices));
      return indices;
    };
    std::vector<types::global_dof_index> all = dofs.indices;
    std::sort(all.begin(), all.end());
    IndexSet touched(dofs.owned_dofs.size());
    touched.add_indices(all.begin(), all.end());

    DynamicSparsityPattern pattern(touched);
    for (const Term &term : terms)
      {
        auto indices = indices_of(term);
        std::sort(indices.begin(), indices.end());
        for (const auto row : indices)
          pattern.add_entries(row, indices.begin(), indices.end(), true);
      }
    matrix.reinit(
      dofs.owned_dofs, dofs.owned_dofs, pattern, dofs.communicator, true);

    for (const Term &term : terms)
      {
        const Matrix entries = term.matrix->unpacked();
        dofs.rotate(term.blocks, Op::adjoint, entries);
        // It is symmetric, so its columns can stand for FullMatrix's rows.
        const RealMatrix real = real_form(entries);
        matrix.add(indices_of(term),
                   FullMatrix<double>(real.rows, real.columns, real.data),
                   false);
      }
    matrix.compress(VectorOperation::add);
  }
} // namespace dealpw

#endif
