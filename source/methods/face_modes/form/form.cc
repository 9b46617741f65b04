// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "algebra/small_products.h"
#include "base/points.h"
#include "methods/face_modes/form/cell_form.h"
#include "methods/face_modes/form/form.h"
#include "parallel/threads.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    constexpr std::size_t most_kept_bytes = std::size_t{768} << 20;

    /** Further loads of a group of cells are solved with its kept factor. */
    constexpr std::size_t most_carried_loads = 128;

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
    add_to_functionals(const ConstView &column, CellLoad &load)
    {
      load.is_solved = true;
      load.functionals.resize(column.rows);
      for (std::size_t i = 0; i < column.rows; ++i)
        load.functionals[i] += column(i, 0);
    }


    void
    solve_forward(const LocalFactor &factor, CellLoad &load)
    {
      std::vector<Complex> own = factor.forward(load.nodes);
      add_to_functionals({own.data(), own.size(), 1, own.size()}, load);
    }
  } // namespace


  template <int dim>
  Form<dim>::Form(Space<dim> given,
                  const Loads &loads,
                  const std::vector<Point<dim>> &probes)
    : space(std::move(given))
    , group_of(space.cells.size())
    , carried_points(space.cells.size())
  {
    std::vector<std::vector<Point<dim>>> unit_probes(space.cells.size());
    const auto holders = space.locate(probes, "probe");
    for (std::size_t i = 0; i < probes.size(); ++i)
      if (const auto c = holders[i])
        unit_probes[*c].push_back(space.cells[*c].shape.to_unit(probes[i]));

    fail_together(space.communicator, [&] {
      // The costliest cells go first, so that the threads end together.
      std::vector<std::vector<std::size_t>> groups = group_equal_cells(space);
      const auto cost = [&](const std::vector<std::size_t> &group) {
        const LocalCell<dim> &cell = space.cells[group.front()];
        return (cell.is_in_layer ? 3 : 1) * product_of(cell.tiling.n_nodes());
      };
      std::stable_sort(groups.begin(),
                       groups.end(),
                       [&](const auto &a, const auto &b) {
                         return cost(a) > cost(b);
                       });
      parallel_for(groups.size(), [&](const std::size_t g) {
        assemble(groups[g], loads, unit_probes);
      });
    });
    make_matrix();
  }


  template <int dim>
  const std::vector<Point<dim>> &
  Form<dim>::sample_points()
  {
    static const std::vector<Point<dim>> points = [] {
      const std::array<double, 3> steps{
        {std::sqrt(2.), std::sqrt(3.), std::sqrt(7.)}};
      std::vector<Point<dim>> list(24);
      for (std::size_t q = 0; q < list.size(); ++q)
        for (unsigned int a = 0; a < dim; ++a)
          list[q][a] = std::fmod(static_cast<double>(q + 1) * steps[a], 1.);
      return list;
    }();
    return points;
  }


  template <int dim>
  void
  Form<dim>::assemble(const std::vector<std::size_t> &members,
                      const Loads &loads,
                      const std::vector<std::vector<Point<dim>>> &unit_probes)
  {
    // A carried point costs a solve for each of its rows. Kept fronts cost
    // memory, and a solve for each load.
    const std::size_t most_rows =
      n_point_rows * std::min<std::size_t>(14 + 2 * loads.size(), 200);
    CarriedSolves carried;
    std::vector<Triple> kept_tiles;
    std::size_t n_watched = 0;
    const auto watch = [&](const std::size_t c,
                           const std::vector<Point<dim>> &points,
                           const unsigned int n_rows) {
      const bool is_carried = n_watched + n_rows * points.size() <= most_rows;
      for (const Point<dim> &point : points)
        if (is_carried)
          carried.watched.push_back(
            point_rows(space.cells[c].tiling, to_position<dim>(point), n_rows));
        else
          kept_tiles.push_back(space.cells[c].tile_at(point));
      if (is_carried && !points.empty())
        {
          carried_points[c].push_back({points, n_rows, n_watched});
          n_watched += n_rows * points.size();
        }
    };

    std::vector<CellLoad *> unsolved;
    for (const std::size_t c : members)
      {
        bool has_source = false;
        for (const auto &load : loads)
          if (const auto own = load->cells.find(c); own != load->cells.end())
            {
              has_source = has_source || !own->second.sources.empty();
              if (!own->second.is_solved)
                unsolved.push_back(&own->second);
            }
        if (has_source && !space.cells[c].is_in_layer)
          watch(c, sample_points(), 1);
        watch(c, unit_probes[c], n_point_rows);
      }
    for (std::size_t l = 0; l < std::min(unsolved.size(), most_carried_loads);
         ++l)
      carried.loads.push_back(&unsolved[l]->nodes);

    const LocalCell<dim> &cell = space.cells[members.front()];
    LocalProblem problem = problem_of(cell);
    AnyMatrix schur_complement;
    const auto factor = std::make_shared<LocalFactor>(
      problem,
      unsolved.size() > most_carried_loads ?
        LocalFactor::Fronts(problem.dissection->fronts.size(), true) :
        problem.dissection->fronts_above(kept_tiles),
      schur_complement,
      carried);
    const auto group = std::make_shared<Group>();
    group->response =
      std::make_shared<Response>(cell.mortars,
                                 problem,
                                 cell.unit,
                                 space.goal.rounding_tolerance,
                                 space.goal.keeps_flux_responses,
                                 schur_complement);
    group->dissection = problem.dissection;
    group->raised_pivots = problem.raised_pivots;
    if (factor->n_bytes() > 0)
      keep(*group, factor);

    for (std::size_t l = 0; l < carried.loads.size(); ++l)
      {
        add_to_functionals(carried.functionals_of_loads.column_range(l, 1),
                           *unsolved[l]);
        const Complex *const watched = carried.watched_of_loads.column(l);
        unsolved[l]->watched.assign(watched, watched + n_watched);
      }
    for (const std::size_t c : members)
      {
        group_of[c] = group;
        for (CarriedPoints &own : carried_points[c])
          std::visit(
            [&](const auto &all) {
              own.responses =
                copy_of(all.row_range(own.first_row,
                                      own.n_rows * own.unit_points.size()));
            },
            carried.responses);
      }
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
                                group_of[c]->dissection->fronts.size(), true)),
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
    const Dissection &dissection = *group_of[cell]->dissection;
    const LocalFactor::Fronts wanted =
      tiles.empty() ? LocalFactor::Fronts(dissection.fronts.size(), true) :
                      dissection.fronts_above(tiles);
    load.resize(product_of(dissection.n_nodes));
    factor(cell, wanted)->backward(load, forces, wanted);
    return load;
  }


  template <int dim>
  std::vector<Complex>
  Form<dim>::at_points(const std::size_t cell,
                       const std::vector<Point<dim>> &unit_points,
                       const unsigned int n_rows,
                       const CellLoad *const load,
                       const std::vector<Complex> &forces) const
  {
    std::vector<Complex> values(n_rows * unit_points.size());
    const bool has_load = load != nullptr && !load->nodes.empty();
    for (const CarriedPoints &watch : carried_points[cell])
      if (watch.n_rows == n_rows && watch.unit_points == unit_points &&
          (!has_load || !load->watched.empty()))
        {
          Matrix column(forces.size(), 1);
          std::copy(forces.begin(), forces.end(), column.data);
          multiply_vectors(watch.responses,
                           column,
                           {values.data(), values.size(), 1, values.size()});
          for (std::size_t i = 0; i < values.size() && has_load; ++i)
            values[i] += load->watched[watch.first_row + i];
          return values;
        }

    const LocalCell<dim> &own = space.cells[cell];
    std::vector<Triple> tiles(unit_points.size());
    for (std::size_t q = 0; q < tiles.size(); ++q)
      tiles[q] = own.tile_at(unit_points[q]);
    const std::vector<Complex> nodes = solve(
      cell, has_load ? load->nodes : std::vector<Complex>(), forces, tiles);
    for (std::size_t q = 0; q < tiles.size(); ++q)
      {
        const RealMatrix rows =
          point_rows(own.tiling, to_position<dim>(unit_points[q]), n_rows).rows;
        std::size_t j = 0;
        for (const unsigned int node : own.tiling.nodes_of(tiles[q]))
          {
            for (std::size_t i = 0; i < n_rows; ++i)
              values[n_rows * q + i] += rows(i, j) * nodes[node];
            ++j;
          }
      }
    return values;
  }


  template <int dim>
  LocalProblem
  Form<dim>::problem_of(const LocalCell<dim> &cell) const
  {
    CellForm<dim> cell_form(space, cell);
    LocalProblem problem{cell.tiling, {}, std::move(cell_form.terms), {}};

    // Small pivots on two levels make an error of about 1e-17 over their
    // product.
    problem.least_pivot =
      std::clamp(std::sqrt(1e-15 / space.goal.accuracy), 1e-6, 1e-3);
    for (std::size_t p = 0; p < cell.mortars.size(); ++p)
      {
        const RealMatrix own = mortar_rows(cell.mortars[p],
                                           cell.tiling,
                                           cell_form.mortar_weights[p]);
        RealMatrix &rows = problem.face_rows[cell.mortars[p].face];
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
  Form<dim>::keep(Group &group,
                  const std::shared_ptr<const LocalFactor> &factor) const
  {
    const std::lock_guard lock(mutex);
    if (group.factor)
      kept_bytes -= group.factor->n_bytes();
    else
      kept.push_back(&group);
    group.factor = factor;
    for (kept_bytes += factor->n_bytes();
         kept_bytes > most_kept_bytes && kept.size() > 2;
         kept.pop_front())
      kept_bytes -= std::exchange(kept.front()->factor, nullptr)->n_bytes();
  }


  template <int dim>
  const Response &
  Form<dim>::response(const std::size_t cell) const
  {
    return *group_of[cell]->response;
  }


  template <int dim>
  std::shared_ptr<const LocalFactor>
  Form<dim>::factor(const std::size_t cell,
                    const LocalFactor::Fronts &wanted) const
  {
    Group &group = *group_of[cell];
    const std::lock_guard only_one_computes(group.mutex);
    std::unique_lock lock(mutex);
    if (group.factor && group.factor->has(wanted))
      return group.factor;
    const bool has_other_fronts = group.factor != nullptr;
    lock.unlock();
    AnyMatrix schur_complement;
    CarriedSolves none;
    LocalProblem problem = problem_of(space.cells[cell]);
    problem.raised_pivots = group.raised_pivots;
    problem.least_pivot = 0;

    // The fields of many sources are mostly asked for the same points, whose
    // fronts take little memory.
    auto result = std::make_shared<const LocalFactor>(
      problem,
      has_other_fronts ? LocalFactor::Fronts(wanted.size(), true) : wanted,
      schur_complement,
      none);
    keep(group, result);
    return result;
  }


  template class Form<2>;
  template class Form<3>;
} // namespace dealpw::internal::face_modes
