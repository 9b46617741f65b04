// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/compat.h"
#include "base/text.h"
#include "geometry/domain.h"
#include "geometry/locate_points.h"
#include "geometry/numbered_cells.h"
#include "methods/face_modes/form/space.h"
#include "methods/face_modes/local/random_moments.h"
#include "methods/face_modes/tuning.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "problem/check_conditions.h"
#include "problem/materials.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  template <int dim>
  Complex
  LocalCell<dim>::volume_stretch() const
  {
    return stretch[0] * stretch[1] * (dim == 3 ? stretch[dim - 1] : 1.);
  }


  template <int dim>
  Tensor<1, dim, Complex>
  LocalCell<dim>::stretched(const Tensor<1, dim> &area) const
  {
    Tensor<1, dim, Complex> result(area);
    for (unsigned int i = 0; i < dim && is_in_layer; ++i)
      result[i] *= volume_stretch() / stretch[i];
    return result;
  }


  template <int dim>
  Complex
  LocalCell<dim>::stretched_size(const Tensor<1, dim> &area) const
  {
    return stretched(area) * area / area.norm();
  }


  template <int dim>
  std::size_t
  LocalCell<dim>::first_functional(const std::size_t mortar) const
  {
    std::size_t first = random_moments::count;
    for (std::size_t p = 0; p < mortar; ++p)
      first += mortars[p].block.size / 2 + mortars[p].n_checks();
    return first;
  }


  template <int dim>
  Triple
  LocalCell<dim>::tile_at(const Point<dim> &unit) const
  {
    Triple tile{};
    for (unsigned int a = 0; a < dim; ++a)
      tile[a] = tiling.axes[a].tile_at(unit[a]);
    return tile;
  }


  template <int dim>
  Space<dim>::Space(const Mapping<dim> &mapping,
                    const Triangulation<dim> &triangulation,
                    VaryingMedium<dim> given_medium,
                    BoundaryConditions given_conditions,
                    const Goal &goal)
    : triangulation(triangulation)
    , mapping(mapping.clone())
    , communicator(compat::communicator_of(triangulation))
    , medium(std::move(given_medium))
    , conditions(std::move(given_conditions))
    , goal(goal)
    , summaries(triangulation.n_active_cells())
    , indices(triangulation.n_active_cells())
  {
    check_input();
    const NumberedCells<Triangulation<dim>> numbered(triangulation, 1);
    const std::vector<Cell> owned(numbered.owned.begin(), numbered.owned.end());
    std::vector<CellShape<dim>> shapes =
      CellShape<dim>::of(mapping, triangulation, owned);
    fail_together(communicator, [&] {
      const Medium<dim> outside(Material(), medium.layer);
      cells.resize(owned.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        {
          indices[owned[c]->active_cell_index()] = c;
          cells[c].iterator = owned[c];
          cells[c].shape = std::move(shapes[c]);
          cells[c].stretch = outside.stretch(owned[c]);
          cells[c].is_in_layer = outside.in_layer(owned[c]);
        }
    });
    choose_sizes();
    make_mortars();
  }


  template <int dim>
  void
  Space<dim>::check_input() const
  {
    if (!medium.material)
      refuse("The VaryingMedium has no function for its material.");
    for (const std::vector<double> &planes : medium.breaks)
      if (!std::is_sorted(planes.begin(), planes.end()))
        refuse("The breaks of the VaryingMedium must ascend along each axis.");
    if (!(goal.accuracy > 0 && goal.accuracy < 1))
      refuse("The accuracy is ",
             goal.accuracy,
             ", but must be between 0 and 1.");
    if (goal.tiles == 0U || goal.modes == 0U || goal.degree == 0U ||
        goal.degree > greatest_degree)
      refuse("Face modes need at least one tile and one mode, and a degree "
             "from 1 to ",
             greatest_degree,
             '.');
    if (triangulation.n_levels() == 0 ||
        !triangulation.all_reference_cells_are_hyper_cube())
      refuse("Face modes need a mesh of quadrilaterals or hexahedra.");

    std::set<unsigned int> ids;
    fail_together(communicator, [&] {
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            if (cell->level() > 0 &&
                cell->parent()->n_children() != cell->n_vertices())
              refuse("Face modes need cells that are halved along all axes at "
                     "once.");
            bool has_neighbor = false;
            for (const auto &face : cell->face_iterators())
              if (!face->at_boundary())
                has_neighbor = true;
              else
                ids.insert(face->boundary_id());
            if (!has_neighbor)
              refuse(
                "The cell at (",
                cell->center(),
                ") has no neighbor, and face modes need one. Refine the mesh.");
          }
    });
    check_conditions(communicator, conditions, ids);
  }


  template <int dim>
  void
  Space<dim>::choose_sizes()
  {
    std::vector<Survey> surveys(cells.size());
    std::vector<std::array<double, 2>> density_ranges(cells.size());
    const auto own_summary = [&](const std::size_t c) -> CellSummary & {
      return summaries[cells[c].iterator->active_cell_index()];
    };
    fail_together(communicator, [&] {
      parallel_for(cells.size(), [&](const std::size_t c) {
        surveys[c] =
          survey_cell(*this, cells[c], own_summary(c), density_ranges[c]);
      });
    });
    share_summaries();

    // The volume of all cells; and of those outside the layer, with ∫κ.
    std::vector<double> sums(3);
    std::vector<double> maxima{std::numeric_limits<double>::lowest(), 0, 0};
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        const double size = cells[c].iterator->measure();
        sums[0] += size;
        sums[1] += cells[c].is_in_layer ? 0 : size;
        sums[2] += cells[c].is_in_layer ? 0 : size * own_summary(c).wave_number;
        maxima = {std::max(maxima[0], -density_ranges[c][0]),
                  std::max(maxima[1], density_ranges[c][1]),
                  cells[c].shape.is_box ? maxima[2] : 1};
      }
    reduce(communicator, MPI_SUM, sums);
    reduce(communicator, MPI_MAX, maxima);
    const Box box = bounding_box(*mapping, triangulation);
    double box_volume = 1;
    for (unsigned int a = 0; a < dim; ++a)
      box_volume *= box.upper[a] - box.lower[a];
    is_plain_box = maxima[0] + maxima[1] == 0 && maxima[2] == 0 &&
                   sums[0] > (1 - 1e-9) * box_volume;
    if (sums[1] == 0)
      refuse("The absorbing layer fills the whole mesh.");
    volume = sums[1];
    total_phase = sums[2] / volume * std::pow(volume, 1. / dim);

    // A cell near a point source must also resolve the source's waves.
    std::vector<double> at_vertices(triangulation.n_vertices());
    for (const auto &cell : triangulation.active_cell_iterators())
      if (!cell->is_artificial())
        for (const unsigned int v : cell->vertex_indices())
          at_vertices[cell->vertex_index(v)] =
            std::max(at_vertices[cell->vertex_index(v)],
                     summary(cell).greatest_wave_number);

    parallel_for(cells.size(), [&](const std::size_t c) {
      LocalCell<dim> &cell = cells[c];
      CellSummary &own = own_summary(c);
      Survey &survey = surveys[c];
      survey.total_phase = total_phase;
      survey.wave_number = own.greatest_wave_number;
      for (const unsigned int v : cell.iterator->vertex_indices())
        survey.wave_number =
          std::max(survey.wave_number,
                   sizing_tuning::neighbor_wave_number *
                     at_vertices[cell.iterator->vertex_index(v)]);

      CellSize size = choose_size(survey, goal);
      cell.tiling = std::move(size.tiling);
      cell.tile_reach = size.tile_reach;
      own.modes = size.modes;
      for (unsigned int a = 0; a < dim; ++a)
        own.most_modes[a] = std::max(3U, cell.tiling.n_nodes()[a]) - 2;
      // The reach counts from the vertices, beyond which a curved cell may
      // bulge.
      own.reach = std::max(size.reach,
                           cell.shape.is_box ?
                             0 :
                             sizing_tuning::bulge * cell.iterator->diameter());
      cell.unit =
        (dim == 2 ? 1 : cell.shape.lengths[0] / cell.tiling.axes[0].n_tiles()) /
        own.density;
    });
  }


  template <int dim>
  void
  Space<dim>::share_summaries()
  {
    if (n_ranks(communicator) == 1)
      return;
    const NumberedCells<Triangulation<dim>> numbered(triangulation, 1);
    MessagesByRank questions;
    for (const auto &ghost : numbered.ghosts)
      questions[numbered(ghost).rank].write(numbered(ghost).index);
    MessagesByRank answers;
    for (auto &[rank, message] : deliver(communicator, std::move(questions)))
      while (message.has_more())
        answers[rank].write(
          summary(cells[message.template read<unsigned int>()].iterator));
    answers = deliver(communicator, std::move(answers));
    for (const auto &ghost : numbered.ghosts)
      summaries[ghost->active_cell_index()] =
        answers.at(numbered(ghost).rank).template read<CellSummary>();
  }


  template <int dim>
  Material
  Space<dim>::material(const Cell &cell, Point<dim> point) const
  {
    if (medium.layer)
      {
        const auto &[lower, upper] =
          medium.layer->interior.get_boundary_points();
        for (unsigned int a = 0; a < dim; ++a)
          {
            const double inset = 1e-10 * (upper[a] - lower[a]);
            point[a] = std::clamp(point[a], lower[a] + inset, upper[a] - inset);
          }
      }
    const Material result = medium.material(cell, point);
    if (is_physical(result))
      return result;
    return Medium<dim>(result).material(cell); // This throws.
  }


  template <int dim>
  Material
  Space<dim>::material_beside(const LocalCell<dim> &cell,
                              const unsigned int face,
                              const Cell &side,
                              const Point<dim> &point,
                              const Tensor<1, dim> &area) const
  {
    const double sign = (face % 2 == 1) == (side == cell.iterator) ? -1 : 1;
    return material(side,
                    point + sign * 1e-7 * cell.shape.lengths[face / 2] /
                              area.norm() * area);
  }


  template <int dim>
  double
  Space<dim>::mode_weight(const LocalCell<dim> &cell,
                          const std::size_t mortar,
                          const Point<dim> &point,
                          const Tensor<1, dim> &area) const
  {
    const Mortar &own = cell.mortars[mortar];
    if (own.is_open || is_plain_box)
      return 1;
    return 2 * own.density /
           (material_beside(cell, own.face, cell.iterator, point, area)
              .density +
            material_beside(cell, own.face, cell.neighbors[mortar], point, area)
              .density);
  }


  template <int dim>
  bool
  Space<dim>::in_layer(const Cell &cell) const
  {
    return medium.layer && !medium.layer->interior.point_inside(cell->center());
  }


  template <int dim>
  WallLaw
  Space<dim>::law(const Cell &cell, const unsigned int face) const
  {
    return law_of_boundary(conditions, cell->face(face)->boundary_id());
  }


  template <int dim>
  const CellSummary &
  Space<dim>::summary(const Cell &cell) const
  {
    return summaries[cell->active_cell_index()];
  }


  template <int dim>
  std::size_t
  Space<dim>::index_of(const Cell &cell) const
  {
    return indices[cell->active_cell_index()];
  }


  template <int dim>
  std::vector<std::optional<std::size_t>>
  Space<dim>::locate(const std::vector<Point<dim>> &points,
                     const std::string &what) const
  {
    if (points != last_points)
      {
        const auto found = locate_points(*mapping, triangulation, points, what);
        last_points = points;
        last_cells.clear();
        for (const auto &cell : found)
          last_cells.push_back(cell ? std::optional(index_of(*cell)) :
                                      std::nullopt);
      }
    return last_cells;
  }


  template struct LocalCell<2>;
  template struct LocalCell<3>;
  template class Space<2>;
  template class Space<3>;
} // namespace dealpw::internal::face_modes
