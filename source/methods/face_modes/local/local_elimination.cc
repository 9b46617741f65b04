// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <numeric>

#include "methods/face_modes/local/local_elimination.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    /** Columns start on cache lines. */
    template <typename Entry>
    MatrixView<Entry>
    front_in(RealMatrix &storage,
             const std::size_t rows,
             const std::size_t columns)
    {
      const std::size_t stride = (n_parts<Entry> * rows + 7) / 8 * 8;
      if (storage.rows < stride * columns)
        {
          storage = {};
          storage = {stride * columns, 1};
        }
      return {reinterpret_cast<Entry *>(storage.data),
              rows,
              columns,
              stride / n_parts<Entry>};
    }


    /** The place of a row in an ascending list. */
    std::size_t
    place_of(const unsigned int row, const std::vector<unsigned int> &rows)
    {
      return std::lower_bound(rows.begin(), rows.end(), row) - rows.begin();
    }
  } // namespace


  LocalElimination::LocalElimination(const LocalProblem &problem,
                                     CarriedSolves &carried)
    : problem(problem)
    , carried(carried)
    , tiles(problem.tiling, problem.terms)
  {
    unsigned int depth = 0;
    for (const Front &front : problem.dissection->fronts)
      {
        depth = std::max(depth, front.depth);
        std::vector<unsigned int> &rows = functionals[front.faces];
        if (!rows.empty())
          continue;
        rows.resize(random_moments::count);
        std::iota(rows.begin(), rows.end(), 0U);
        unsigned int row = random_moments::count;
        for (unsigned int f = 0; f < 6; ++f)
          for (std::size_t i = 0; i < problem.face_rows[f].rows; ++i, ++row)
            if ((front.faces >> f & 1) != 0)
              rows.push_back(row);
        for (std::size_t i = 0; i < problem.raised_pivots.size(); ++i)
          rows.push_back(row++);
        n_functionals = row;
      }
    slots.resize(2 * (std::size_t{depth} + 1));

    for (const auto &[tile, rows] : carried.watched)
      {
        watched.emplace(flat_index(tile, problem.tiling.n_tiles()),
                        std::pair(&rows, n_watched));
        n_watched += rows.rows;
      }
    const unsigned int n_load_rows = 2 * carried.loads.size();
    n_columns = n_functionals + std::min(n_watched, n_load_rows);
    first_watched = n_watched <= n_load_rows ? n_functionals : n_columns;
    first_load = n_watched <= n_load_rows ? n_columns : n_functionals;

    for (const std::vector<Complex> *const load : carried.loads)
      {
        double greatest = 1e-200;
        for (const Complex &entry : *load)
          greatest =
            std::max(greatest, std::abs(entry.real()) + std::abs(entry.imag()));
        load_scales.push_back(std::ldexp(1., -40 - std::ilogb(greatest)));
        solved_loads.emplace_back(load->size());
      }
  }


  void
  LocalElimination::list_rows(Slot &slot, Slot *const halves) const
  {
    const Front &front = *slot.front;
    std::vector<unsigned int> &rows = slot.rows;
    rows = functionals[front.faces];
    const auto n_own = static_cast<std::ptrdiff_t>(rows.size());
    if (halves != nullptr)
      {
        const std::vector<unsigned int> &a = halves[0].rows;
        const std::vector<unsigned int> &b = halves[1].rows;
        std::set_union(std::lower_bound(a.begin(), a.end(), n_functionals),
                       a.end(),
                       std::lower_bound(b.begin(), b.end(), n_functionals),
                       b.end(),
                       std::back_inserter(rows));
      }
    else
      for (auto [entry, end] = watched.equal_range(
             flat_index(front.tile, problem.tiling.n_tiles()));
           entry != end;
           ++entry)
        for (unsigned int i = 0; i < entry->second.first->rows; ++i)
          rows.push_back(first_watched + entry->second.second + i);

    // A load's entry enters the front that eliminates its node.
    auto place = rows.begin() + n_own;
    for (unsigned int l = 0; l < carried.loads.size(); ++l)
      {
        const unsigned int row = first_load + 2 * l;
        while (place != rows.end() && *place < row)
          ++place;
        if ((place == rows.end() || *place != row) &&
            (front.depth == 0 ||
             std::any_of(front.nodes.begin(),
                         front.nodes.begin() + front.n_pivots,
                         [&](const unsigned int node) {
                           return (*carried.loads[l])[node] != 0.;
                         })))
          place = rows.insert(place, {row, row + 1});
      }

    for (unsigned int h = 0; h < 2 && halves != nullptr; ++h)
      {
        std::vector<unsigned int> &places = halves[h].complement.places;
        places = halves[h].front->in_parent;
        std::size_t found = 0;
        for (const unsigned int row : halves[h].rows)
          {
            while (rows[found] != row)
              ++found;
            places.push_back(front.nodes.size() + found);
          }
      }
  }


  template <typename Entry>
  void
  LocalElimination::fill_tile(const Slot &slot,
                              const MatrixView<Entry> &matrix) const
  {
    const Front &front = *slot.front;
    const std::size_t n = front.nodes.size();
    tiles.copy_to(front.in_tile, matrix);
    const TileRandomMoments own(problem.tiling, front.tile);
    for (std::size_t j = 0; j < n; ++j)
      {
        const double *const pattern = own.pattern.column(front.in_tile[j]);
        Entry *const target = matrix.column(j) + n;
        for (unsigned int i = 0; i < random_moments::count; ++i)
          target[i] = own.factors[i] * pattern[i];
      }
    if (const std::size_t end = n + random_moments::count; end < matrix.rows)
      set_zero(matrix.block(end, 0, matrix.rows - end, n));
    set_zero(MatrixView<Entry>{
      matrix.column(n), matrix.stride * (matrix.columns - n), 1, 0});

    for (auto [entry, end] = watched.equal_range(
           flat_index(front.tile, problem.tiling.n_tiles()));
         entry != end;
         ++entry)
      {
        const auto [rows, number] = entry->second;
        const std::size_t first =
          n + place_of(first_watched + number, slot.rows);
        for (std::size_t j = 0; j < n; ++j)
          std::copy_n(rows->column(front.in_tile[j]),
                      rows->rows,
                      &matrix(first, j));
      }
  }


  template <typename Entry>
  void
  LocalElimination::add_faces_and_raised_pivots(
    const Front &front, const MatrixView<Entry> &matrix) const
  {
    // A node's column enters the front that eliminates the node.
    const Triple &counts = problem.dissection->n_nodes;
    for (std::size_t j = 0; j < front.n_pivots; ++j)
      {
        Entry *target =
          matrix.column(j) + front.nodes.size() + random_moments::count;
        const unsigned int node = front.nodes[j];
        for (unsigned int f = 0; front.faces >> f != 0; ++f)
          if ((front.faces >> f & 1) != 0)
            {
              const RealMatrix &rows = problem.face_rows[f];
              const unsigned int row = node / counts[0];
              Triple index{
                {node % counts[0], row % counts[1], row / counts[1]}};
              Triple on_face = counts;
              on_face[f / 2] = 1;
              if (std::exchange(index[f / 2], 0) == f % 2 * (counts[f / 2] - 1))
                for (std::size_t i = 0; i < rows.rows; ++i)
                  target[i] += rows(i, flat_index(index, on_face));
              target += rows.rows;
            }
        for (std::size_t raised = 0; raised < problem.raised_pivots.size();
             ++raised)
          if (problem.raised_pivots[raised].index == node)
            {
              matrix(j, j) += problem.raised_pivots[raised].amount;
              target[raised] += 1;
            }
      }
  }


  template <typename Visitor>
  void
  LocalElimination::for_each_load(const Slot &slot, const Visitor &visit) const
  {
    if (!carried.loads.empty())
      for (std::size_t i = place_of(first_load, slot.rows);
           i < slot.rows.size() &&
           slot.rows[i] < first_load + 2 * carried.loads.size();
           i += 2)
        visit((slot.rows[i] - first_load) / 2, slot.front->nodes.size() + i);
  }


  template <typename Entry>
  MatrixView<Entry>
  LocalElimination::process(Slot &slot, Slot *const halves)
  {
    const Front &front = *slot.front;
    const std::size_t n = front.nodes.size();
    const MatrixView<Entry> matrix =
      front_in<Entry>(slot.storage,
                      n + slot.rows.size(),
                      n + place_of(n_columns, slot.rows));
    if (halves == nullptr)
      fill_tile(slot, matrix);
    else
      {
        sum_fronts(halves[0].complement, halves[1].complement, matrix);

        // Only small fronts are frequent enough to keep their memory.
        for (unsigned int h = 0; h < 2; ++h)
          if (halves[h].storage.rows > 100000)
            halves[h].storage = {};
      }
    add_faces_and_raised_pivots(front, matrix);
    for_each_load(slot, [&](const std::size_t l, const std::size_t row) {
      for (std::size_t j = 0; j < front.n_pivots; ++j)
        {
          const Complex entry =
            load_scales[l] * (*carried.loads[l])[front.nodes[j]];
          matrix(row, j) += entry.real();
          matrix(row + 1, j) += entry.imag();
        }
    });

    for (const RaisedPivot &pivot :
         eliminate(matrix, front.n_pivots, problem.least_pivot))
      lacking.push_back({front.nodes[pivot.index], pivot.amount});

    for_each_load(slot, [&](const std::size_t l, const std::size_t row) {
      const double factor = 1 / load_scales[l];
      for (std::size_t j = 0; j < front.n_pivots; ++j)
        solved_loads[l][front.nodes[j]] =
          factor * (matrix(row, j) + Complex(0, 1) * matrix(row + 1, j));
    });
    slot.complement.entries = matrix.block(front.n_pivots,
                                           front.n_pivots,
                                           matrix.rows - front.n_pivots,
                                           matrix.columns - front.n_pivots);
    return matrix.block(0,
                        0,
                        n + functionals[front.faces].size(),
                        front.n_pivots);
  }


  std::vector<RaisedPivot>
  LocalElimination::run(const LocalFactor::Fronts &kept,
                        std::vector<AnyMatrix> &panels)
  {
    const std::vector<Front> &fronts = problem.dissection->fronts;
    for (std::size_t index = 0; index < fronts.size(); ++index)
      {
        const Front &front = fronts[index];
        Slot *const pair = &slots[2 * std::size_t{front.depth}];
        Slot &slot = pair[pair->front == nullptr ? 0 : 1];
        Slot *const halves = front.in_tile.empty() ? pair + 2 : nullptr;
        slot.front = &front;
        list_rows(slot, halves);

        const auto keep = [&](const auto &panel) {
          if (kept[index])
            panels[index] = copy_of(panel);
        };
        if (halves == nullptr ?
              tiles.compute(front.tile) :
              std::holds_alternative<View>(halves[0].complement.entries) ||
                std::holds_alternative<View>(halves[1].complement.entries))
          keep(process<Complex>(slot, halves));
        else
          keep(process<double>(slot, halves));
        if (halves != nullptr)
          halves[0].front = nullptr;
      }
    return lacking;
  }


  AnyMatrix
  LocalElimination::finish()
  {
    const std::size_t n_loads = carried.loads.size();
    carried.functionals_of_loads = {n_functionals, n_loads};
    carried.watched_of_loads = {n_watched, n_loads};
    return std::visit(
      [&](const auto &lower) -> AnyMatrix {
        for (std::size_t l = 0; l < n_loads; ++l)
          {
            const auto value_of = [&](const std::size_t row) {
              const std::size_t own = first_load + 2 * l;
              const auto part = [&](const std::size_t i) {
                return lower(std::max(row, i), std::min(row, i));
              };
              return (part(own) + Complex(0, 1) * part(own + 1)) *
                     (-1 / load_scales[l]);
            };
            for (std::size_t i = 0; i < n_functionals; ++i)
              carried.functionals_of_loads(i, l) = value_of(i);
            for (std::size_t i = 0; i < n_watched; ++i)
              carried.watched_of_loads(i, l) = value_of(first_watched + i);
            carried.loads[l]->swap(solved_loads[l]);
          }
        auto responses =
          copy_of(lower.block(first_watched, 0, n_watched, n_functionals));
        scale(-1, responses);
        carried.responses = std::move(responses);
        return copy_of(lower.square(0, n_functionals));
      },
      slots.front().complement.entries);
  }
} // namespace dealpw::internal::face_modes
