// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/grid_generator.h>

#include <dealpw/collective.h>

#include <numeric>

#include "base/compat.h"
#include "geometry/domain.h"
#include "geometry/extrusion.h"
#include "geometry/triangulations.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  namespace
  {
    /** The greatest power of two that divides n > 0, as an exponent. */
    unsigned int
    halvings(unsigned int n)
    {
      unsigned int count = 0;
      for (; n % 2 == 0; n /= 2)
        ++count;
      return count;
    }


    template <typename Cell>
    bool
    has_curved_line(const Cell &cell)
    {
      bool found = false;
      for (const unsigned int line : cell->line_indices())
        found |=
          cell->line(line)->manifold_id() != dealii::numbers::flat_manifold_id;
      return found;
    }


    void
    require_open_side(const std::size_t dimension,
                      const std::set<unsigned int> &walls,
                      const LayerShape &layer)
    {
      // The walls of bodies have the higher ids.
      const auto n_sides = static_cast<unsigned int>(2 * dimension);
      if (layer.cells > 0 &&
          std::distance(walls.begin(), walls.lower_bound(n_sides)) == n_sides)
        refuse("there is no open side to put the absorbing layer on");
    }


    void
    require_precision(const double position, const double width)
    {
      if (!(width > 1e-9 * std::abs(position) && width > 1e-50 && width < 1e50))
        refuse("cells of width ",
               width,
               " at ",
               position,
               " are beyond double precision; shift or scale the box");
    }


    /** The least distance from a box to those sides of an outer one that are
     * apart from it. */
    double
    depth_between(const Box &box, const Box &outer)
    {
      double least = std::numeric_limits<double>::max();
      for (unsigned int d = 0; d < 3; ++d)
        for (const double depth :
             {box.lower[d] - outer.lower[d], outer.upper[d] - box.upper[d]})
          least = depth > 0 ? std::min(least, depth) : least;
      return least;
    }


    /** Refine to the initial level, and describe the layer around `box`. */
    template <int dim>
    void
    finish(Domain<dim> &domain,
           const unsigned int mapping_degree,
           const LayerShape &layer,
           const double depth)
    {
      domain.mapping = std::make_shared<dealii::MappingQ<dim>>(mapping_degree);
      domain.triangulation.refine_global(domain.initial_level);
      if (layer.cells == 0)
        return;
      const Box &box = domain.box;
      domain.layer = {dealii::BoundingBox<dim>(
                        {to_point<dim>(box.lower), to_point<dim>(box.upper)}),
                      layer.strength};
      domain.layer_depth = depth;
    }
  } // namespace


  template <int dim>
  Box
  bounding_box(const dealii::Mapping<dim> &mapping,
               const dealii::Triangulation<dim> &triangulation)
  {
    std::vector<double> maxima(2 * dim, std::numeric_limits<double>::lowest());
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && cell->at_boundary())
        {
          const auto bounds = mapping.get_bounding_box(cell);
          for (unsigned int d = 0; d < dim; ++d)
            {
              maxima[d] = std::max(maxima[d], -bounds.lower_bound(d));
              maxima[dim + d] =
                std::max(maxima[dim + d], bounds.upper_bound(d));
            }
        }
    reduce(compat::communicator_of(triangulation), MPI_MAX, maxima);
    Box box;
    for (unsigned int d = 0; d < dim; ++d)
      {
        box.lower[d] = -maxima[d];
        box.upper[d] = maxima[dim + d];
      }
    return box;
  }


  template <int dim>
  Domain<dim>::Domain(const MPI_Comm communicator)
    : communicator(communicator)
    , triangulation(communicator)
  {
  }


  template <int dim>
  typename Domain<dim>::Pointer
  Domain<dim>::of_box(const MPI_Comm communicator,
                      const Box &box,
                      const Counts &cells,
                      const std::set<unsigned int> &walls,
                      const LayerShape &layer)
  {
    require_open_side(dim, walls, layer);
    if (layer.grading > 1)
      {
        GridLines lines;
        for (unsigned int d = 0; d < dim; ++d)
          for (unsigned int i = 0; i <= cells[d]; ++i)
            lines[d].push_back(i == cells[d] ?
                                 box.upper[d] :
                                 box.lower[d] + (box.upper[d] - box.lower[d]) *
                                                  i / cells[d]);
        return of_grid(communicator, lines, walls, layer);
      }
    Box outer = box;
    Counts counts(dim);
    unsigned int divisor = 0;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double width = (box.upper[d] - box.lower[d]) / cells[d];
        require_precision(box.lower[d], width);
        const unsigned int below = walls.count(2 * d) > 0 ? 0 : layer.cells;
        const unsigned int above = walls.count(2 * d + 1) > 0 ? 0 : layer.cells;
        outer.lower[d] -= below * width;
        outer.upper[d] += above * width;
        counts[d] = below + cells[d] + above;
        divisor = std::gcd(divisor, counts[d]);
      }

    // Every rank holds the coarse mesh, so it is made as small as can be.
    const auto domain = std::make_shared<Domain<dim>>(communicator);
    domain->box = box;
    domain->is_box = true;
    domain->has_equal_cells = true;
    domain->initial_level = static_cast<int>(halvings(divisor));
    for (unsigned int &count : counts)
      count >>= domain->initial_level;
    dealii::GridGenerator::subdivided_hyper_rectangle(
      domain->triangulation,
      counts,
      to_point<dim>(outer.lower),
      to_point<dim>(outer.upper),
      true);
    for (const auto &cell : domain->triangulation.cell_iterators())
      cell->set_material_id(0); // The generator colors these too.
    finish(*domain, 1, layer, depth_between(domain->box, outer));
    return domain;
  }


  template <int dim>
  typename Domain<dim>::Pointer
  Domain<dim>::of_grid(const MPI_Comm communicator,
                       const GridLines &lines,
                       const std::set<unsigned int> &walls,
                       const LayerShape &layer)
  {
    require_open_side(dim, walls, layer);
    const auto domain = std::make_shared<Domain<dim>>(communicator);
    domain->is_box = true;
    Box outer;
    std::vector<std::vector<double>> widths(dim);
    for (unsigned int d = 0; d < dim; ++d)
      {
        std::vector<double> &own = widths[d];
        for (std::size_t i = 1; i < lines[d].size(); ++i)
          require_precision(lines[d][i - 1],
                            own.emplace_back(lines[d][i] - lines[d][i - 1]));
        const double width = layer.depth > 0 ?
                               layer.depth / layer.cells :
                               (lines[d].back() - lines[d].front()) /
                                 static_cast<double>(own.size());
        const unsigned int below = walls.count(2 * d) > 0 ? 0 : layer.cells;
        const unsigned int above = walls.count(2 * d + 1) > 0 ? 0 : layer.cells;

        domain->box.lower[d] = lines[d].front();
        domain->box.upper[d] = lines[d].back();
        outer.lower[d] = lines[d].front();
        outer.upper[d] = lines[d].back();
        for (unsigned int i = 0; i < below; ++i)
          outer.lower[d] -=
            *own.insert(own.begin(), width * std::pow(layer.grading, i));
        for (unsigned int i = 0; i < above; ++i)
          outer.upper[d] +=
            own.emplace_back(width * std::pow(layer.grading, i));
      }

    dealii::GridGenerator::subdivided_hyper_rectangle(
      domain->triangulation,
      widths,
      to_point<dim>(outer.lower),
      to_point<dim>(outer.upper));
    for (const auto &cell : domain->triangulation.cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f))
          cell->face(f)->set_boundary_id(f);
    finish(*domain, 1, layer, depth_between(domain->box, outer));
    return domain;
  }


  template <int dim>
  typename Domain<dim>::Pointer
  Domain<dim>::of_mesh(const MPI_Comm communicator,
                       const dealii::Triangulation<dim> &mesh,
                       const unsigned int given_refinements,
                       const unsigned int further_refinements,
                       const std::optional<unsigned int> mapping_degree,
                       const std::set<unsigned int> &walls,
                       const LayerShape &layer,
                       const SizeCheck &check_size)
  {
    const unsigned int refinements = given_refinements + further_refinements;

    // The layer is added as early as its depth allows.
    unsigned int later =
      layer.cells == 0  ? refinements :
      layer.grading > 1 ? 0 :
                          std::min(refinements, halvings(layer.cells));
    const auto domain = std::make_shared<Domain<dim>>(communicator);
    CoarseMesh data;
    double depth = 0;

    // Copying a large mesh takes seconds, so it is done only to refine it.
    dealii::Triangulation<dim> copy;
    const dealii::Triangulation<dim> *coarse = &mesh;
    const auto refine = [&](const unsigned int times) {
      if (std::exchange(coarse, &copy) != &copy)
        create_triangulation(data, mesh, copy);
      copy.refine_global(times);
      data = to_coarse_mesh(copy);
    };
    fail_together(communicator, [&] {
      check_size(mesh.n_active_cells() * std::exp2(dim * refinements));
      data = to_coarse_mesh(mesh);
      domain->turning = total_turning(mesh);
      if (refinements > later || mesh.n_levels() > 1)
        refine(refinements - later);
      if (layer.cells == 0)
        return;
      while (has_too_few_arcs(data, walls))
        {
          refine(1);
          later -= std::min(later, 1U);
        }
      const LayerInterior interior = extrude_open_boundary(
        data,
        walls,
        layer.cells >> later,
        [&](const std::size_t n_cells) {
          check_size(n_cells * std::exp2(dim * later));
        },
        layer.grading,
        find_sloping_walls(data, walls));
      domain->box = interior.box;
      domain->gap = interior.gap;
      depth = interior.depth;
    });
    domain->initial_level = static_cast<int>(later);
    domain->given_level =
      static_cast<int>(given_refinements + 1 - coarse->n_levels());
    if (domain->given_level < 0)
      for (Cell cell : coarse->active_cell_iterators())
        {
          while (cell->level() > static_cast<int>(given_refinements))
            cell = cell->parent();
          domain->given_centers.push_back(cell->center());
        }
    create_triangulation(data, *coarse, domain->triangulation);

    finish(*domain,
           mapping_degree.value_or(mapping_degree_for(*coarse)),
           layer,
           depth);
    domain->faceting_error =
      greatest_faceting_error(mesh, refinements, domain->mapping->get_degree());
    if (layer.cells == 0)
      domain->box = bounding_box(*domain->mapping, domain->triangulation);
    return domain;
  }


  template <int dim>
  typename Domain<dim>::Pointer
  Domain<dim>::refined(
    const std::function<
      void(dealii::parallel::distributed::Triangulation<dim> &)> &mark) const
  {
    const auto copy = std::make_shared<Domain<dim>>(communicator);
    copy->original = original ? original : this->shared_from_this();
    copy->mapping = mapping;
    copy->box = box;
    copy->faceting_error = faceting_error;
    copy->is_box = is_box;
    copy->has_equal_cells = has_equal_cells;
    copy->layer = layer;
    copy->gap = gap;
    copy->layer_depth = layer_depth;
    copy->initial_level = initial_level;
    copy->given_level = given_level;
    copy->given_centers = given_centers;
    copy->triangulation.copy_triangulation(triangulation);
    mark(copy->triangulation);
    copy->triangulation.execute_coarsening_and_refinement();
    return copy;
  }


  template <int dim>
  typename Domain<dim>::Pointer
  Domain<dim>::balanced(const std::function<double(const Cell &)> &work) const
  {
    if (n_ranks(communicator) == 1)
      return this->shared_from_this();

    // Refining nothing partitions the mesh anew, by whole-number weights.
    const double unit = greatest(work) / 1000;
    boost::signals2::scoped_connection connection;
    return refined([&](auto &mesh) {
      connection = mesh.signals.weight.connect(
        [&](const Cell &cell, const auto /*status*/) {
          return 1 + static_cast<unsigned int>(work(cell) / unit);
        });
    });
  }


  template <int dim>
  bool
  Domain<dim>::in_layer(const Cell &cell) const
  {
    return layer && !layer->interior.point_inside(cell->center());
  }


  template <int dim>
  dealii::Point<dim>
  Domain<dim>::to_real(const Cell &cell, const dealii::Point<dim> &unit) const
  {
    if (mapping->get_degree() > 1 && has_curved_line(cell))
      return mapping->transform_unit_to_real_cell(cell, unit);
    dealii::Point<dim> point;
    for (const unsigned int v : cell->vertex_indices())
      point += dealii::GeometryInfo<dim>::d_linear_shape_function(unit, v) *
               cell->vertex(v);
    return point;
  }


  template <int dim>
  dealii::Point<dim>
  Domain<dim>::moved_inside(dealii::Point<dim> point,
                            const dealii::Tensor<1, dim> &inset) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (point[d] < box.lower[d])
        point[d] = box.lower[d] + inset[d];
      else if (point[d] > box.upper[d])
        point[d] = box.upper[d] - inset[d];
    return point;
  }


  template <int dim>
  dealii::Point<dim>
  Domain<dim>::sample_point(const Cell &cell) const
  {
    // Around a box, the layer continues the center of the first cell inside.
    const dealii::Point<dim> center = cell->center();
    if (!layer)
      return center;
    return moved_inside(center,
                        has_equal_cells ?
                          center - cell->vertex(0) :
                          1e-7 * cell->diameter() * to_point<dim>({{1, 1, 1}}));
  }


  template <int dim>
  dealii::Point<dim>
  Domain<dim>::given_center(Cell cell) const
  {
    while (cell->level() > std::max(given_level, 0))
      cell = cell->parent();
    const auto index = static_cast<std::size_t>(cell->index());
    return index < given_centers.size() ? given_centers[index] :
                                          sample_point(cell);
  }


  template <int dim>
  void
  Domain<dim>::confine(Excitation<dim> &excitation) const
  {
    if (gap && excitation.boundary_data)
      excitation.boundary_data =
        [is_in_gap = gap,
         data = excitation.boundary_data](const BoundaryPoint<dim> &point) {
          return is_in_gap(to_position<dim>(point.position)) ? Complex() :
                                                               data(point);
        };
    if (gap && excitation.volume_source)
      excitation.volume_source =
        [is_in_gap = gap,
         source = excitation.volume_source](const dealii::Point<dim> &point) {
          return is_in_gap(to_position<dim>(point)) ? Complex() : source(point);
        };
  }


  template <int dim>
  std::vector<typename Domain<dim>::Cell>
  Domain<dim>::physical_cells() const
  {
    std::vector<Cell> cells;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && !in_layer(cell))
        cells.push_back(cell);
    return cells;
  }


  template <int dim>
  double
  Domain<dim>::greatest(const std::function<double(const Cell &)> &value) const
  {
    double result = std::numeric_limits<double>::lowest();
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        result = std::max(result, value(cell));
    return reduced(communicator, MPI_MAX, result);
  }


  template struct Domain<2>;
  template struct Domain<3>;
  template Box
  bounding_box(const dealii::Mapping<2> &, const dealii::Triangulation<2> &);
  template Box
  bounding_box(const dealii::Mapping<3> &, const dealii::Triangulation<3> &);
} // namespace dealpw::internal
