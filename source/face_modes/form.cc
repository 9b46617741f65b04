// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <numeric>

#include "face_modes/form.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    constexpr std::size_t most_kept_bytes = std::size_t{768} << 20;

    /** Halve the cell until a box has fewer nodes on a face than the face has
     * functionals. */
    template <int dim>
    unsigned int
    face_depth_of(const LocalProblem &problem)
    {
      double n_nodes = 0;
      double n_rows = 1;
      for (const RealMatrix &rows : problem.face_rows)
        {
          n_nodes += static_cast<double>(rows.columns);
          n_rows += static_cast<double>(rows.rows);
        }
      return std::lround(
        std::max(0., dim / (dim - 1.) * std::log2(n_nodes / n_rows) + 2));
    }


    void
    solve_forward(const LocalFactor &factor, CellLoad &load)
    {
      if (std::exchange(load.is_solved, true))
        return;
      const std::vector<Complex> own = factor.forward(load.nodes);
      load.functionals.resize(own.size());
      for (std::size_t i = 0; i < own.size(); ++i)
        load.functionals[i] += own[i];
    }


    /** The unknowns are numbered rank by rank, and block by block. */
    template <int dim>
    std::shared_ptr<DofMap>
    make_dof_map(const Space<dim> &space)
    {
      auto map = std::make_shared<DofMap>();
      map->communicator = space.communicator;
      map->sort_keys = space.sort_keys;
      std::size_t n_owned = 0;
      for (const Block &block : space.owned_blocks)
        n_owned += block.size;
      const auto counts =
        concatenate(space.communicator, std::vector<std::size_t>{2 * n_owned});
      const std::size_t first =
        std::accumulate(counts.begin(),
                        counts.begin() + this_rank(space.communicator),
                        std::size_t{0});
      map->owned_dofs.set_size(
        std::accumulate(counts.begin(), counts.end(), std::size_t{0}));
      map->owned_dofs.add_range(first, first + 2 * n_owned);
      map->owned_dofs.compress();
      return map;
    }


    /** Each term learns the indices of its unknowns as if they were values. */
    void
    list_indices(const MatrixData &data, DofMap &map)
    {
      const Matrix numbers(map.n_owned(), 1);
      for (std::size_t i = 0; i < numbers.rows; ++i)
        numbers(i, 0) = map.owned_dofs.nth_index_in_set(2 * i);
      const Matrix panels = data.exchange.gather(numbers);
      std::map<Block, DofMap::Index> firsts;
      for (std::size_t panel = 0; panel < data.terms.size(); ++panel)
        {
          const Complex *number = data.exchange.run(panels, panel, 1).data;
          for (const Block &block :
               data.terms[data.term_of_panel[panel]].blocks)
            {
              firsts[block] = static_cast<DofMap::Index>(number->real());
              number += block.size;
            }
        }
      for (const auto &[block, first] : firsts)
        {
          map.blocks.push_back(block);
          map.starts.push_back(map.indices.size());
          for (unsigned int i = 0; i < 2 * block.size; ++i)
            map.indices.push_back(first + i);
        }
    }
  } // namespace


  template <int dim>
  Form<dim>::Form(Space<dim> given,
                  const Loads &loads,
                  const std::vector<Point<dim>> &probes)
    : space(std::move(given))
    , kinds(space.cells.size())
  {
    // The costliest cells go first, so that the threads end together.
    std::vector<std::pair<double, std::size_t>> order;
    for (const LocalCell<dim> &cell : space.cells)
      order.emplace_back(-(cell.is_in_layer ? 3. : 1.) *
                           product_of(cell.tiling.n_nodes()),
                         order.size());
    std::sort(order.begin(), order.end());

    std::vector<std::vector<Triple>> probed_tiles(space.cells.size());
    const auto holders = space.locate(probes, "probe");
    for (std::size_t i = 0; i < probes.size(); ++i)
      if (const auto c = holders[i])
        probed_tiles[*c].push_back(
          space.cells[*c].tile_at(space.cells[*c].shape.to_unit(probes[i])));

    std::map<typename CellForm<dim>::Fingerprint, std::shared_ptr<Kind>> known;
    fail_together(space.communicator, [&] {
      parallel_for(order.size(), [&](const std::size_t i) {
        const std::size_t c = order[i].second;
        CellForm<dim> cell_form(space, space.cells[c]);
        const auto fingerprint = cell_form.fingerprint(space.cells[c]);
        std::unique_lock lock(mutex);
        const auto [entry, is_new] =
          known.try_emplace(fingerprint, std::make_shared<Kind>());
        kinds[c] = entry->second;
        lock.unlock();
        if (is_new)
          assemble(c, std::move(cell_form), loads, probed_tiles[c]);
      });
    });
    make_matrix();
  }


  template <int dim>
  void
  Form<dim>::assemble(const std::size_t c,
                      CellForm<dim> cell_form,
                      const Loads &loads,
                      const std::vector<Triple> &probed_tiles)
  {
    std::vector<CellLoad *> own_loads;
    bool has_source = false;
    for (const auto &load : loads)
      if (const auto own = load->cells.find(c); own != load->cells.end())
        {
          own_loads.push_back(&own->second);
          has_source = has_source || !own->second.sources.empty();
        }

    const LocalCell<dim> &cell = space.cells[c];
    LocalProblem problem = problem_of(cell, std::move(cell_form));
    const LocalFactor::Fronts all(problem.dissection->fronts.size(), true);
    const LocalFactor::Fronts probed =
      problem.dissection->fronts_above(probed_tiles);
    AnyMatrix schur_complement;
    const auto factor =
      std::make_shared<LocalFactor>(problem,
                                    own_loads.empty() ? probed : all,
                                    schur_complement);
    Kind &kind = *kinds[c];
    kind.response = std::make_shared<Response>(cell.ports,
                                               problem,
                                               cell.unit,
                                               space.goal.rounding_tolerance,
                                               schur_complement);
    kind.dissection = problem.dissection;
    kind.pins = problem.pins;
    for (CellLoad *const load : own_loads)
      solve_forward(*factor, *load);

    // The estimate samples the field around a source.
    if (!has_source || cell.is_in_layer)
      factor->keep_only(probed);
    if (factor->n_bytes() > 0)
      keep(kind, factor);
  }


  template <int dim>
  std::vector<VectorType>
  Form<dim>::right_sides(const Loads &loads) const
  {
    // Cell by cell, so that each is factorized once.
    std::multimap<std::size_t, CellLoad *> by_cell;
    for (const auto &load : loads)
      for (auto &[c, own] : load->cells)
        if (!own.is_solved)
          by_cell.emplace(c, &own);
    const std::vector<std::pair<std::size_t, CellLoad *>> tasks(by_cell.begin(),
                                                                by_cell.end());
    fail_together(space.communicator, [&] {
      parallel_for(tasks.size(), [&](const std::size_t i) {
        const auto [c, load] = tasks[i];
        solve_forward(*factor(c,
                              LocalFactor::Fronts(
                                kinds[c]->dissection->fronts.size(), true)),
                      *load);
      });
    });

    const MatrixData &data = matrix().data();
    const SerialBlas serial_blas;
    std::vector<VectorType> vectors(loads.size());
    for (std::size_t i = 0; i < loads.size(); ++i)
      {
        const Matrix by_term = data.exchange.make_panels(1);
        set_zero(by_term);
        for (const auto &[c, load] : loads[i]->cells)
          response(c).right_side(load.functionals,
                                 data.exchange.run(by_term, panels[c], 1));
        matrix().initialize_dof_vector(vectors[i]);
        data.dofs->write(data.exchange.sum(by_term), owned_entries(vectors[i]));
        loads[i]->right_side_norm = vectors[i].l2_norm();
      }
    return vectors;
  }


  template <int dim>
  std::vector<Complex>
  Form<dim>::solve(const std::size_t cell,
                   std::vector<Complex> load,
                   const std::vector<Complex> &forces,
                   const std::vector<Triple> &tiles) const
  {
    const Dissection &dissection = *kinds[cell]->dissection;
    const LocalFactor::Fronts wanted =
      tiles.empty() ? LocalFactor::Fronts(dissection.fronts.size(), true) :
                      dissection.fronts_above(tiles);
    load.resize(product_of(dissection.n_nodes));
    factor(cell, wanted)->backward(load, forces, wanted);
    return load;
  }


  template <int dim>
  LocalProblem
  Form<dim>::problem_of(const LocalCell<dim> &cell,
                        CellForm<dim> cell_form) const
  {
    LocalProblem problem{cell.tiling, {}, std::move(cell_form.terms), {}};

    // Small pivots on two levels make an error of about 1e-17 over their
    // product.
    problem.least_pivot =
      std::clamp(std::sqrt(1e-15 / space.goal.accuracy), 1e-6, 1e-3);
    for (std::size_t p = 0; p < cell.ports.size(); ++p)
      {
        const RealMatrix own =
          port_rows(cell.ports[p], cell.tiling, cell_form.port_weights[p]);
        RealMatrix &rows = problem.face_rows[cell.ports[p].face];
        RealMatrix all(rows.rows + own.rows, own.columns);
        if (rows.rows > 0)
          copy(rows, all.row_range(0, rows.rows));
        copy(own, all.row_range(rows.rows, own.rows));
        rows = std::move(all);
      }

    const Triple n_tiles = cell.tiling.n_tiles();
    const std::array<unsigned int, 5> key{{n_tiles[0],
                                           n_tiles[1],
                                           n_tiles[2],
                                           cell.tiling.degree,
                                           face_depth_of<dim>(problem)}};
    std::unique_lock lock(mutex);
    problem.dissection = dissections[key];
    if (!problem.dissection)
      {
        lock.unlock();
        problem.dissection =
          std::make_shared<Dissection>(cell.tiling, key.back());
        lock.lock();
        dissections[key] = problem.dissection;
      }
    return problem;
  }


  template <int dim>
  void
  Form<dim>::keep(Kind &kind,
                  const std::shared_ptr<const LocalFactor> &factor) const
  {
    const std::lock_guard lock(mutex);
    if (kind.factor)
      kept_bytes -= kind.factor->n_bytes();
    else
      kept.push_back(&kind);
    kind.factor = factor;
    for (kept_bytes += factor->n_bytes();
         kept_bytes > most_kept_bytes && kept.size() > 2;
         kept.pop_front())
      kept_bytes -= std::exchange(kept.front()->factor, nullptr)->n_bytes();
  }


  template <int dim>
  void
  Form<dim>::make_matrix()
  {
    const auto data = std::make_shared<MatrixData>();
    const std::shared_ptr<DofMap> dofs = make_dof_map(space);
    data->dofs = dofs;
    data->has_large_kernels = true;
    std::vector<std::vector<Block>> check_panels(space.cells.size());
    for (std::size_t c = 0; c < space.cells.size(); ++c)
      {
        data->factored.push_back(kinds[c]->response);
        Term &term = data->terms.emplace_back();
        for (const Port &port : space.cells[c].ports)
          if (!port.is_exit)
            {
              term.blocks.push_back(port.block);
              check_panels[c].push_back(
                {port.block.rank, port.block.index, port.n_checks()});
            }
      }
    data->compress();
    list_indices(*data, *dofs);
    panels.resize(space.cells.size());
    for (std::size_t panel = 0; panel < panels.size(); ++panel)
      panels[data->term_of_panel[panel]] = panel;
    checks = BlockExchange(space.communicator,
                           space.owned_blocks.size(),
                           check_panels);
    system_matrix = FaceBlockMatrix(data);
  }


  template <int dim>
  const Response &
  Form<dim>::response(const std::size_t cell) const
  {
    return *kinds[cell]->response;
  }


  template <int dim>
  std::shared_ptr<const LocalFactor>
  Form<dim>::factor(const std::size_t cell,
                    const LocalFactor::Fronts &wanted) const
  {
    Kind &kind = *kinds[cell];
    const std::lock_guard only_one_computes(kind.mutex);
    if (const std::lock_guard lock(mutex);
        kind.factor && kind.factor->has(wanted))
      return kind.factor;
    const LocalCell<dim> &own = space.cells[cell];
    AnyMatrix schur_complement;
    LocalProblem problem = problem_of(own, {space, own});
    problem.pins = kind.pins;
    problem.least_pivot = 0;
    auto result = std::make_shared<const LocalFactor>(
      problem, LocalFactor::Fronts(wanted.size(), true), schur_complement);
    keep(kind, result);
    return result;
  }


  template class Form<2>;
  template class Form<3>;
} // namespace dealpw::internal::face_modes
