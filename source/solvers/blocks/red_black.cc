// SPDX-License-Identifier: LGPL-2.1-or-later

#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/blocks/red_black.h"

namespace dealpw::internal
{
  namespace
  {
    double
    greatest_diagonal(const MPI_Comm communicator,
                      const DiagonalBlocks &diagonal)
    {
      double greatest = 0;
      for (const DiagonalBlocks::Kind &kind : diagonal.kinds)
        greatest = std::max(greatest, kind.mean_diagonal);
      return reduced(communicator, MPI_MAX, greatest);
    }
  } // namespace


  template <typename Real>
  RedBlack<Real>::RedBlack(const MatrixData &matrix,
                           const Couplings &couplings,
                           const DiagonalBlocks &diagonal)
    : unit(greatest_diagonal(matrix.dofs->communicator, diagonal))
    , communicator(matrix.dofs->communicator)
    , couplings(couplings)
    , segments(matrix.dofs->block_size, matrix.n_segments)
  {
    // A chunk should stay in the cache, and use each matrix many times.
    const auto prepare = [&](Map &map, const Couplings::Color color) {
      map.n_slots = couplings.owned[color].size();
      const std::size_t most =
        std::max<std::size_t>(48, 200000 / (sizeof(Real) * segments.stride()));
      const std::size_t n_chunks =
        (map.n_slots / (most * n_threads()) + 1) * n_threads();
      map.chunk_size = map.n_slots / n_chunks + 1;
      map.chunks.resize((map.n_slots + map.chunk_size - 1) / map.chunk_size);
    };
    prepare(to_red, Couplings::red);
    prepare(red_inverse, Couplings::red);
    prepare(to_black, Couplings::black);
    prepare(black_inverse, Couplings::black);

    std::vector<std::pair<Couplings::Kind, double>> sources;
    std::map<std::tuple<const void *, unsigned int, unsigned int, double>,
             unsigned int>
      numbers;
    const auto add = [&](Map &map,
                         const Couplings::Kind &kind,
                         const double factor,
                         const unsigned int row,
                         const unsigned int column) {
      const auto [entry, is_new] =
        numbers.try_emplace({kind.matrix.get(), kind.row, kind.column, factor},
                            sources.size());
      if (is_new)
        sources.emplace_back(kind, factor);
      const unsigned int to = couplings.slots[row];
      map.chunks[to / map.chunk_size].push_back(
        {entry->second, to, couplings.slots[column], couplings.colors[column]});
    };
    for (const Couplings::Entry &entry : couplings.entries)
      add(couplings.colors[entry.row] == Couplings::red ? to_red : to_black,
          couplings.kinds[entry.kind],
          1 / unit,
          entry.row,
          entry.column);
    for (unsigned int i = 0; i < diagonal.kind_of_block.size(); ++i)
      if (const auto &kind = diagonal.kinds[diagonal.kind_of_block[i]];
          couplings.colors[i] == Couplings::red)
        add(red_inverse, {kind.inverse, 0, 0}, -unit, i, i);
      else
        {
          add(black_inverse, {kind.inverse, 0, 0}, unit, i, i);
          add(to_black, {kind.block, 0, 0}, 1 / unit, i, i);
        }
    for (Map *const map : {&to_red, &red_inverse, &to_black, &black_inverse})
      for (Chunk &chunk : map->chunks)
        std::stable_sort(chunk.begin(),
                         chunk.end(),
                         [](const Product &a, const Product &b) {
                           return a.matrix < b.matrix;
                         });

    const std::size_t p = matrix.dofs->block_size;
    const double rounding =
      std::max<double>(DiagonalBlocks::rounding,
                       std::numeric_limits<Real>::epsilon() / 10);
    matrices.resize(sources.size());
    parallel_for(sources.size(), [&](const std::size_t i) {
      const auto &[kind, factor] = sources[i];
      const Matrix block = zeros(p, p);
      kind.matrix->add_block_to(1, kind.row * p, kind.column * p, block);


      double largest = 0;
      for (const double *part = parts_of(block).data;
           part != parts_of(block).column(p);
           ++part)
        largest = std::max(largest, std::abs(*part));
      matrices[i] = {factor, block, segments, rounding * largest};
    });
  }


  template <typename Real>
  typename RedBlack<Real>::Operand
  RedBlack<Real>::with_ghosts(const Couplings::Color color,
                              const ConstVectors &vectors) const
  {
    return {vectors,
            couplings.halos[color].fetch<Real>(vectors, segments.stride())};
  }


  template <typename Real>
  typename RedBlack<Real>::Vectors
  RedBlack<Real>::apply(const Map &map,
                        const Operand &red,
                        const Operand &black,
                        const ConstVectors &start) const
  {
    const std::size_t stride = segments.stride();
    Vectors result(map.n_slots * stride,
                   std::max(red.owned.columns, black.owned.columns));
    parallel_for(map.chunks.size(), [&](const std::size_t c) {
      const std::size_t first = c * map.chunk_size * stride;
      const auto own = result.row_range(first,
                                        std::min(map.chunk_size * stride,
                                                 result.rows - first));
      if (start.columns == 0)
        set_zero(own);
      else
        copy(start.row_range(first, own.rows), own);

      std::vector<const Real *> x;
      std::vector<Real *> y;
      const Chunk &chunk = map.chunks[c];
      for (std::size_t i = 0; i < chunk.size(); ++i)
        {
          const Product &product = chunk[i];
          const Operand &operand =
            product.color == Couplings::red ? red : black;
          const std::size_t row = product.from * stride;
          for (std::size_t j = 0; j < operand.owned.columns; ++j)
            {
              x.push_back(row < operand.owned.rows ?
                            operand.owned.column(j) + row :
                            operand.ghosts.column(j) +
                              (row - operand.owned.rows));
              y.push_back(result.column(j) + product.to * stride);
            }
          if (i + 1 == chunk.size() || chunk[i + 1].matrix != product.matrix ||
              x.size() >= 96)
            {
              matrices[product.matrix].add_products(x.data(),
                                                    y.data(),
                                                    x.size());
              x.clear();
              y.clear();
            }
        }
    });
    return result;
  }


  template <typename Real>
  std::vector<SolveReport>
  RedBlack<Real>::add_solution(const ConstView &rhs,
                               const std::vector<double> &sizes,
                               const View &x,
                               const IterationSettings &settings,
                               const StoppingRule &rule) const
  {
    const std::size_t p = segments.count * segments.length;
    const auto for_each_block = [&](const Couplings::Color color,
                                    const auto &visit) {
      const std::vector<unsigned int> &blocks = couplings.owned[color];
      parallel_ranges(
        blocks.size(), [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t j = 0; j < rhs.columns; ++j)
            for (std::size_t slot = begin; slot < end; ++slot)
              visit(blocks[slot] * p, slot * segments.stride(), j);
        });
    };
    const auto packed = [&](const Couplings::Color color, const double sign) {
      Vectors result(couplings.owned[color].size() * segments.stride(),
                     rhs.columns);
      for_each_block(color,
                     [&](const std::size_t row,
                         const std::size_t place,
                         const std::size_t j) {
                       segments.pack(sign / sizes[j],
                                     &rhs(row, j),
                                     &result(place, j));
                     });
      return result;
    };
    const auto add_to_x = [&](const Couplings::Color color,
                              const Vectors &part) {
      for_each_block(color,
                     [&](const std::size_t row,
                         const std::size_t place,
                         const std::size_t j) {
                       segments.add_unpacked(sizes[j] / unit,
                                             &part(place, j),
                                             &x(row, j));
                     });
    };

    // -D_r⁻¹(A_rb v + start).
    const auto eliminated = [&](const Operand &v, const ConstVectors &start) {
      const Vectors load = apply(to_red, {}, v, start);
      return apply(red_inverse, {load, {}}, {});
    };
    const auto schur_complement = [&](const ConstVectors &v) {
      const Operand black = with_ghosts(Couplings::black, v);
      const Vectors red = eliminated(black, {});
      return apply(to_black, with_ghosts(Couplings::red, red), black);
    };

    Vectors reduced_rhs = packed(Couplings::black, 1);
    {
      const Vectors given = packed(Couplings::red, 1);
      const Vectors red = apply(red_inverse, {given, {}}, {});
      reduced_rhs =
        apply(to_black, with_ghosts(Couplings::red, red), {}, reduced_rhs);
    }
    const Vectors black = zeros<Real>(reduced_rhs.rows, reduced_rhs.columns);
    auto reports = conjugate_gradients<Real>(
      communicator,
      schur_complement,
      [&](const ConstVectors &residual) {
        return apply(black_inverse, {}, {residual, {}});
      },
      std::move(reduced_rhs),
      black,
      settings,
      rule);

    add_to_x(Couplings::black, black);
    add_to_x(Couplings::red,
             eliminated(with_ghosts(Couplings::black, black),
                        packed(Couplings::red, -1)));
    return reports;
  }


  template <typename Real>
  double
  RedBlack<Real>::flops() const
  {
    double sum = 0;
    for (const Map *const map :
         {&to_red, &red_inverse, &to_black, &black_inverse})
      for (const Chunk &chunk : map->chunks)
        for (const Product &product : chunk)
          sum += matrices[product.matrix].flops();
    return sum;
  }


  template class RedBlack<float>;
  template class RedBlack<double>;
} // namespace dealpw::internal
