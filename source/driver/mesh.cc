#include <deal.II/grid/grid_generator.h>

#include <dealpw/collective.h>

#include <numeric>

#include "mesh.h"
#include "sizing.h"

namespace dealpw::driver
{
  namespace
  {
    // The greatest power of two that divides n > 0, as an exponent.
    unsigned int
    halvings(unsigned int n)
    {
      unsigned int count = 0;
      for (; n % 2 == 0; n /= 2)
        ++count;
      return count;
    }


    unsigned int
    require_id(const std::string &label,
               const Names &names,
               const std::set<unsigned int> &ids,
               const std::string &kind)
    {
      if (const auto id = find_id(label, names); id && ids.count(*id) > 0)
        return *id;
      std::string present;
      for (const unsigned int id : ids)
        {
          present += join(present.empty() ? "" : ", ", id);
          for (const auto &[name, named_id] : names)
            if (named_id == id)
              present += " (" + in_quotes(name) + ')';
          if (present.size() > 400)
            break;
        }
      refuse(
        "has no ", kind, " id ", in_quotes(label), "; its ids are ", present);
    }


    // Curved cells bulge beyond their vertices, so this asks the mapping.
    template <int dim>
    Box
    bounding_box(const dealii::Mapping<dim> &mapping,
                 const dealii::Triangulation<dim> &triangulation)
    {
      Box box;
      std::fill_n(box.lower.begin(), dim, std::numeric_limits<double>::max());
      std::fill_n(box.upper.begin(), dim, -box.lower[0]);
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned() && cell->at_boundary())
          {
            const auto bounds = mapping.get_bounding_box(cell);
            for (unsigned int d = 0; d < dim; ++d)
              {
                box.lower[d] = std::min(box.lower[d], bounds.lower_bound(d));
                box.upper[d] = std::max(box.upper[d], bounds.upper_bound(d));
              }
          }
      MPI_Comm communicator = triangulation.get_communicator();
      for (unsigned int d = 0; d < dim; ++d)
        {
          box.lower[d] =
            dealii::Utilities::MPI::min(box.lower[d], communicator);
          box.upper[d] =
            dealii::Utilities::MPI::max(box.upper[d], communicator);
        }
      return box;
    }
  } // namespace


  template <int dim>
  Mesh<dim>::Mesh(const Settings &settings,
                  const Machine &machine,
                  const Counts &cells)
    : triangulation(machine.communicator)
  {
    if (settings.mesh.is_box())
      in_context("the box", [&] { make_box(settings, cells); });
    else
      import(settings, machine);

    const bool curved = !settings.mesh.is_box() && is_curved(triangulation);
    mapping = std::make_unique<dealii::MappingQ<dim>>(
      settings.mesh.mapping_degree.value_or(curved ? (dim == 2 ? 6 : 4) : 1));
    triangulation.refine_global(initial_level);

    if (settings.boundary.layer_cells > 0)
      layer = {dealii::BoundingBox<dim>(std::make_pair(
                 to_point<dim>(box.lower), to_point<dim>(box.upper))),
               settings.boundary.layer_strength};
    else if (!settings.mesh.is_box())
      box = bounding_box(*mapping, triangulation);
  }


  template <int dim>
  void
  Mesh<dim>::make_box(const Settings &settings, const Counts &cells)
  {
    std::set<unsigned int> sides;
    for (unsigned int side = 0; side < 2 * dim; ++side)
      sides.insert(side);
    resolve_labels(settings, {}, sides, {0});
    if (settings.boundary.layer_cells > 0 && conditions.size() == sides.size())
      refuse("there is no open side to put the absorbing layer on");

    box = settings.mesh.box;
    Box outer = box;
    Counts counts(dim);
    unsigned int divisor = 0;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const unsigned int inside = cells[d] << settings.mesh.refinements;
        const double width = (box.upper[d] - box.lower[d]) / inside;
        if (!(width > 1e-9 * std::abs(box.lower[d]) && width > 1e-50 &&
              width < 1e50))
          refuse("cells of width ",
                 width,
                 " at ",
                 box.lower[d],
                 " are beyond double precision; shift or scale the box");
        const unsigned int below = layers_at(settings, 2 * d);
        const unsigned int above = layers_at(settings, 2 * d + 1);
        outer.lower[d] -= below * width;
        outer.upper[d] += above * width;
        counts[d] = below + inside + above;
        divisor = std::gcd(divisor, counts[d]);
      }

    // Every rank holds the coarse mesh, so it is made as small as can be.
    initial_level = static_cast<int>(halvings(divisor));
    for (unsigned int &count : counts)
      count >>= initial_level;
    dealii::GridGenerator::subdivided_hyper_rectangle(
      triangulation,
      counts,
      to_point<dim>(outer.lower),
      to_point<dim>(outer.upper),
      true);
    for (const auto &cell : triangulation.cell_iterators())
      cell->set_material_id(0); // the generator colors these too
  }


  template <int dim>
  void
  Mesh<dim>::import(const Settings &settings, const Machine &machine)
  {
    const std::string name =
      settings.mesh.file.empty() ?
        "Mesh/Generator " + in_quotes(settings.mesh.generator) :
        settings.mesh.file.string();
    const unsigned int depth = settings.boundary.layer_cells;
    const unsigned int refinements = settings.mesh.refinements;
    dealii::Triangulation<dim> coarse;
    CoarseMesh data;

    const auto require_room = [&](const std::size_t n_cells,
                                  const unsigned int levels) {
      require_feasible(settings,
                       machine,
                       {static_cast<double>(n_cells) * std::exp2(dim * levels),
                        first_directions(settings, 0),
                        true});
    };
    const auto load = [&] {
      data = load_mesh(settings, coarse);
      std::set<unsigned int> boundary_ids;
      std::set<unsigned int> material_ids;
      for (const auto &face : data.boundary_ids)
        boundary_ids.insert(face.second);
      for (const CoarseMesh::Cell &cell : data.cells)
        material_ids.insert(cell.material_id);
      resolve_labels(settings, data, boundary_ids, material_ids);
      require_room(data.cells.size(), refinements);
      std::set<unsigned int> walls;
      for (const auto &condition : conditions)
        walls.insert(condition.first);
      if (!settings.mesh.file.empty())
        refuse_cracks(data, walls);

      // The layer is added as early as its depth allows.
      const unsigned int later =
        depth == 0 ? refinements : std::min(refinements, halvings(depth));
      initial_level = static_cast<int>(later);
      if (depth == 0)
        return;
      coarse.refine_global(refinements - later);
      data = to_coarse_mesh(coarse);
      box = extrude_open_boundary(data,
                                  walls,
                                  depth >> later,
                                  [&](const std::size_t n_cells) {
                                    require_room(n_cells, later);
                                  });
    };
    fail_together(machine.communicator, [&] { in_context(name, load); });
    in_context(name,
               [&] { create_triangulation(data, coarse, triangulation); });
  }


  template <int dim>
  void
  Mesh<dim>::resolve_labels(const Settings &settings,
                            const CoarseMesh &coarse,
                            const std::set<unsigned int> &boundary_ids,
                            const std::set<unsigned int> &material_ids)
  {
    for (const Wall &wall : settings.boundary.walls)
      {
        const unsigned int id = require_id(wall.label,
                                           coarse.boundary_names,
                                           boundary_ids,
                                           "boundary");
        const BoundaryCondition condition{wall.kind == Wall::sound_soft ?
                                            BoundaryCondition::sound_soft :
                                          wall.kind == Wall::sound_hard ?
                                            BoundaryCondition::sound_hard :
                                            BoundaryCondition::impedance,
                                          wall.admittance};
        if (!conditions.emplace(id, condition).second)
          refuse("boundary id ", id, " is given two conditions");
      }
    for (const auto &[label, substance] : settings.medium.materials)
      {
        const unsigned int id =
          require_id(label, coarse.material_names, material_ids, "material");
        if (!materials.emplace(id, substance).second)
          refuse("material id ", id, " is given two materials");
      }
  }


  template <int dim>
  bool
  Mesh<dim>::in_layer(const Cell &cell) const
  {
    return layer && !layer->interior.point_inside(cell->center());
  }


  template <int dim>
  std::vector<typename Mesh<dim>::Cell>
  Mesh<dim>::physical_cells() const
  {
    std::vector<Cell> cells;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && !in_layer(cell))
        cells.push_back(cell);
    return cells;
  }


  template class Mesh<2>;
  template class Mesh<3>;
} // namespace dealpw::driver
