// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "algebra/elimination_plan.h"
#include "algebra/factorizations.h"
#include "algebra/partial_cholesky.h"

namespace dealpw::internal
{
  namespace
  {
    /** BBᴴ is formed in strips of this width, which fit into the cache. */
    constexpr std::size_t strip_width = 128;

    Graph
    block_graph(const BlockMatrix &matrix)
    {
      Graph graph(matrix.sizes.size());
      for (const auto &term : matrix.terms)
        for (const unsigned int a : term.blocks)
          for (const unsigned int b : term.blocks)
            if (a != b)
              graph[a].push_back(b);
      for (auto &neighbors : graph)
        sort_unique(neighbors);
      return graph;
    }


    /**
     * The lower triangle of the matrix during the elimination, as one dense
     * panel for each supernode. The last panel is the interface block, which
     * ends as the Schur complement.
     */
    template <typename Entry>
    class Panels
    {
    public:
      struct Panel : Supernode
      {
        std::vector<std::size_t> offsets;
        Dense<Entry> matrix;
      };

      explicit Panels(const BlockMatrix &matrix)
        : sizes(matrix.sizes)
        , position(sizes.size())
        , panel_of(sizes.size())
      {
        auto supernodes =
          plan_elimination(block_graph(matrix), sizes, matrix.n_interior);
        Supernode &interface = supernodes.emplace_back();
        interface.n_pivots = sizes.size() - matrix.n_interior;
        interface.blocks.resize(interface.n_pivots);
        std::iota(interface.blocks.begin(),
                  interface.blocks.end(),
                  matrix.n_interior);

        unsigned int next_position = 0;
        for (Supernode &supernode : supernodes)
          {
            Panel panel{std::move(supernode), {0}, {}};
            for (const unsigned int block : panel.blocks)
              panel.offsets.push_back(panel.offsets.back() + sizes[block]);
            for (unsigned int i = 0; i < panel.n_pivots; ++i)
              {
                position[panel.blocks[i]] = next_position++;
                panel_of[panel.blocks[i]] = panels.size();
              }
            panel.matrix =
              zeros<Entry>(panel.offsets.back(), panel.offsets[panel.n_pivots]);
            panels.push_back(std::move(panel));
          }

        matrix.assemble([&](const unsigned int row, const unsigned int column) {
          if (position[row] < position[column])
            return MatrixView<Entry>();
          const Panel &panel = panels[panel_of[column]];
          return panel.matrix.block(offset_in(panel, row),
                                    offset_in(panel, column),
                                    sizes[row],
                                    sizes[column]);
        });
      }

      /** For a factorized panel [L; B], subtract BBᴴ from the later panels. */
      void
      update_from(const Panel &source) const
      {
        const std::size_t n_blocks = source.blocks.size();
        for (std::size_t begin = source.n_pivots, end = begin; begin < n_blocks;
             begin = end)
          {
            const std::size_t top = source.offsets[begin];
            while (end < n_blocks && source.offsets[end] - top < strip_width)
              ++end;
            const std::size_t width = source.offsets[end] - top;
            const std::size_t n_below = source.matrix.rows - top - width;

            const Dense<Entry> strip(width + n_below, width);
            const MatrixView<const Entry> head =
              source.matrix.row_range(top, width);
            rank_update(1, head, Op::plain, 0, strip.square(0, width));
            multiply(1,
                     source.matrix.row_range(top + width, n_below),
                     Op::plain,
                     head,
                     Op::adjoint,
                     0,
                     strip.row_range(width, n_below));

            for (std::size_t j = begin; j < end; ++j)
              {
                const std::size_t first = source.offsets[j] - top;
                subtract_column(source,
                                j,
                                strip.block(first,
                                            first,
                                            strip.rows - first,
                                            sizes[source.blocks[j]]));
              }
          }
      }

      std::vector<Panel> panels;

    private:
      std::size_t
      offset_in(const Panel &panel, const unsigned int block) const
      {
        const auto found =
          std::partition_point(panel.blocks.begin(),
                               panel.blocks.end(),
                               [&](const unsigned int other) {
                                 return position[other] < position[block];
                               });
        assert(found != panel.blocks.end() && *found == block);
        return panel.offsets[found - panel.blocks.begin()];
      }

      /**
       * Subtract one block column of BBᴴ from the panel that holds it. `update`
       * has the columns of block j of `source`, and the rows from that block
       * on.
       */
      void
      subtract_column(const Panel &source,
                      const std::size_t j,
                      const MatrixView<const Entry> &update) const
      {
        const Panel &panel = panels[panel_of[source.blocks[j]]];
        const std::size_t width = update.columns;
        const std::size_t first = offset_in(panel, source.blocks[j]);
        const MatrixView<Entry> target =
          panel.matrix.column_range(first, width);
        add_lower(-1, update.square(0, width), target.row_range(first, width));

        // Blocks that are consecutive in the target too are done at once.
        for (std::size_t begin = j + 1, end = begin;
             begin < source.blocks.size();
             begin = end)
          {
            do
              ++end;
            while (end < source.blocks.size() &&
                   position[source.blocks[end]] ==
                     position[source.blocks[end - 1]] + 1);
            const std::size_t height =
              source.offsets[end] - source.offsets[begin];
            add(-1,
                update.row_range(source.offsets[begin] - source.offsets[j],
                                 height),
                target.row_range(offset_in(panel, source.blocks[begin]),
                                 height));
          }
      }

      const std::vector<unsigned int> &sizes;
      std::vector<unsigned int> position;
      std::vector<std::size_t> panel_of;
    };


    template <typename RowList, typename Entry, typename Action>
    void
    for_each_range(const RowList &list,
                   const MatrixView<Entry> &scattered,
                   const MatrixView<Entry> &packed,
                   const Action &action)
    {
      std::size_t next = 0;
      for (const auto &[first, count] : list)
        {
          action(scattered.row_range(first, count),
                 packed.row_range(next, count));
          next += count;
        }
    }
  } // namespace


  template <typename Entry>
  PartialCholesky<Entry>::PartialCholesky(const BlockMatrix &matrix,
                                          Dense<Entry> &schur_complement)
  {
    Panels<Entry> work(matrix);
    const std::vector<std::size_t> offsets = matrix.offsets();
    for (std::size_t s = 0; s + 1 < work.panels.size(); ++s)
      {
        auto &panel = work.panels[s];
        const std::size_t width = panel.matrix.columns;
        const MatrixView<Entry> inverse = panel.matrix.square(0, width);
        cholesky(inverse, "a subdomain's interior");
        invert_triangular(inverse);
        clear_upper(inverse);
        triangular_multiply(Side::right,
                            inverse,
                            Op::adjoint,
                            panel.matrix.row_range(width,
                                                   panel.matrix.rows - width));
        work.update_from(panel);

        Step &step = steps.emplace_back();
        std::size_t i = 0;
        for (; i < panel.blocks.size() && panel.blocks[i] < matrix.n_interior;
             ++i)
          {
            auto &list = i < panel.n_pivots ? step.pivot_rows : step.later_rows;
            const Rows rows{offsets[panel.blocks[i]],
                            matrix.sizes[panel.blocks[i]]};
            if (!list.empty() &&
                list.back().first + list.back().count == rows.first)
              list.back().count += rows.count;
            else
              list.push_back(rows);
          }
        step.matrix = copy_of(panel.matrix.row_range(0, panel.offsets[i]));
        const MatrixView<Entry> later =
          step.matrix.row_range(width, step.matrix.rows - width);
        triangular_multiply(Side::right, inverse, Op::plain, later);
        scale(-1, later);
        tallest_step = std::max(tallest_step, step.matrix.rows);
        panel.matrix = Dense<Entry>();
      }
    schur_complement = std::move(work.panels.back().matrix);
  }


  template <typename Entry>
  void
  PartialCholesky<Entry>::solve(const MatrixView<Entry> &x) const
  {
    const Dense<Entry> input(tallest_step, x.columns);
    const Dense<Entry> output(tallest_step, x.columns);
    const auto gather = [](const MatrixView<Entry> &part,
                           const MatrixView<Entry> &packed) {
      copy(part, packed);
    };
    const auto scatter = [](const MatrixView<Entry> &part,
                            const MatrixView<Entry> &packed) {
      copy(packed, part);
    };

    // Forward substitution: x = L⁻¹x.
    for (const Step &step : steps)
      {
        const std::size_t height = step.matrix.rows;
        const std::size_t width = step.matrix.columns;
        for_each_range(step.pivot_rows, x, input, gather);
        multiply(1,
                 step.matrix,
                 Op::plain,
                 input.row_range(0, width),
                 0,
                 output.row_range(0, height));
        for_each_range(step.pivot_rows, x, output, scatter);
        for_each_range(step.later_rows,
                       x,
                       output.row_range(width, height - width),
                       [](const MatrixView<Entry> &part,
                          const MatrixView<Entry> &packed) {
                         add(1, packed, part);
                       });
      }

    // Backward substitution: x = L⁻ᴴx.
    for (auto step = steps.rbegin(); step != steps.rend(); ++step)
      {
        const std::size_t height = step->matrix.rows;
        const std::size_t width = step->matrix.columns;
        for_each_range(step->pivot_rows, x, input, gather);
        for_each_range(step->later_rows,
                       x,
                       input.row_range(width, height - width),
                       gather);
        multiply(1,
                 step->matrix,
                 Op::adjoint,
                 input.row_range(0, height),
                 0,
                 output.row_range(0, width));
        for_each_range(step->pivot_rows, x, output, scatter);
      }
  }


  template class PartialCholesky<double>;
  template class PartialCholesky<Complex>;
} // namespace dealpw::internal
