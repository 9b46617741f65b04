// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <algorithm>

#include "parallel/messages.h"
#include "solvers/direct/distributed_inverse.h"
#include "solvers/direct/mumps.h"
#include "solvers/system/block_exchange.h"
#include "solvers/system/terms.h"

namespace dealpw::internal
{
  Operator
  make_distributed_inverse(const MPI_Comm communicator,
                           const Layout &layout,
                           const std::vector<Term> &terms)
  {
    const unsigned int me = this_rank(communicator);
    std::vector<Block> blocks;
    for (unsigned int i = 0; i + 1 < layout.size(); ++i)
      if (const unsigned int size = layout[i + 1] - layout[i]; size > 0)
        blocks.push_back({me, i, size});
    blocks = concatenate(communicator, blocks);

    // MUMPS has no LDLᴴ, so it gets the real form, which is symmetric.
    std::vector<unsigned int> starts{0};
    for (const Block &block : blocks)
      starts.push_back(starts.back() + 2 * block.size);
    std::vector<SymmetricTerm> real_terms;
    fail_together(communicator, [&] {
      for (const Term &term : terms)
        {
          SymmetricTerm &real = real_terms.emplace_back();
          real.matrix = real_form(term.matrix->unpacked());
          for (const Block &block : term.blocks)
            {
              const unsigned int first =
                starts[std::lower_bound(blocks.begin(), blocks.end(), block) -
                       blocks.begin()];
              for (unsigned int i = 0; i < 2 * block.size; ++i)
                real.unknowns.push_back(first + i);
            }
        }
    });
    const Mumps<double> mumps(communicator,
                              starts.back(),
                              std::move(real_terms));

    if (me > 0)
      blocks.clear();
    const BlockExchange to_first_rank(communicator,
                                      layout.size() - 1,
                                      {blocks});
    return [mumps, to_first_rank](const ConstView &rhs) {
      const Matrix x = to_first_rank.gather(rhs);
      mumps.solve(parts_of(x));
      return to_first_rank.sum(x);
    };
  }
} // namespace dealpw::internal
