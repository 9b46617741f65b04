// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_q1.h>

#include <dealpw/collective.h>

#include <typeinfo>

#include "base/text.h"
#include "geometry/extrusion.h"
#include "geometry/surfaces/cut_cell.h"
#include "methods/plane_waves/form/skeleton.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "problem/check_conditions.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <typename Cell>
    bool
    are_translates(const Cell &a, const Cell &b, const double tolerance)
    {
      const auto shift = a->vertex(0) - b->vertex(0);
      for (const unsigned int v : a->vertex_indices())
        if ((a->vertex(v) - b->vertex(v) - shift).norm() > tolerance)
          return false;
      return true;
    }


    template <typename Object>
    bool
    has_flat_manifold(const Object &object)
    {
      return object->manifold_id() == numbers::flat_manifold_id;
    }
  } // namespace


  template <int dim>
  Tensor<1, dim>
  outer_normal(const Face<dim> &face)
  {
    const auto accessor = face.accessor();
    Tensor<1, dim> normal;
    if constexpr (dim == 2)
      normal = cross_product_2d(accessor->vertex(1) - accessor->vertex(0));
    else
      normal = cross_product_3d(accessor->vertex(3) - accessor->vertex(0),
                                accessor->vertex(2) - accessor->vertex(1));
    return normal / std::copysign(normal.norm(),
                                  normal * (accessor->center() -
                                            face.cells[0]->center()));
  }


  template <int dim>
  Skeleton<dim>::Skeleton(const Mapping<dim> &mapping,
                          const DoFHandler<dim> &dof_handler,
                          BoundaryConditions conditions)
    : dof_handler(dof_handler)
    , conditions(std::move(conditions))
    , mapping(mapping.clone())
    , space(plane_wave_element(dof_handler).wave_space())
    , cells(dof_handler)
  {
    fail_together(cells.communicator, [&] {
      describe_cells();
      faces.reserve(dim * cells.owned.size());
      visit_faces(cells.owned,
                  [&](const Face<dim> &face) { faces.push_back(face); });
      check_layer();
      find_walls();
    });
    std::set<unsigned int> ids;
    for (std::size_t term = 0; term < n_terms(); ++term)
      if (const Face<dim> &face = face_of_term(term); face.n_cells == 1)
        ids.insert(face.boundary_id());
    check_conditions(cells.communicator, this->conditions, ids);
    if (space.medium.bodies())
      hides_open_boundary =
        reduced(cells.communicator, MPI_MAX, hides_open_boundary ? 1 : 0) > 0;
  }


  template <int dim>
  void
  Skeleton<dim>::describe_cells()
  {
    std::vector<typename CellBlocks<dim>::Cell> all = cells.owned;
    all.insert(all.end(), cells.ghosts.begin(), cells.ghosts.end());
    number_of_cell.resize(dof_handler.get_triangulation().n_active_cells());
    cell_waves.resize(all.size());
    parallel_for(all.size(), [&](const std::size_t i) {
      number_of_cell[all[i]->active_cell_index()] = i;
      cell_waves[i] = space.on_cell(all[i]);
    });

    double extent = 0;
    for (const Point<dim> &vertex :
         dof_handler.get_triangulation().get_vertices())
      extent = std::max(extent, vertex.norm());
    const double rounding = 8 * std::numeric_limits<double>::epsilon() * extent;

    // On a smoothly distorted mesh, many cells share a basis and none are
    // equal.
    constexpr std::size_t most_candidates = 16;
    std::map<std::tuple<const void *, double, double, double, double>,
             std::vector<unsigned int>>
      firsts;
    for (unsigned int i = 0; i < all.size(); ++i)
      {
        const CellWaves<dim> &own = cell_waves[i];
        auto &candidates = firsts[{own.basis,
                                   own.material.wave_number.real(),
                                   own.material.wave_number.imag(),
                                   own.material.density,
                                   own.material.density_loss_angle}];
        const auto found =
          std::find_if(candidates.begin(),
                       candidates.end(),
                       [&](const unsigned int other) {
                         return cell_waves[other].stretch == own.stretch &&
                                cell_waves[other].is_solid == own.is_solid &&
                                are_translates(all[other], all[i], rounding);
                       });
        translation_classes.push_back(found == candidates.end() ? i : *found);
        if (translation_classes.back() == i &&
            candidates.size() < most_candidates)
          candidates.push_back(i);
      }
  }


  template <int dim>
  void
  Skeleton<dim>::find_walls()
  {
    if (!space.medium.bodies())
      return;
    space.medium.bodies()->geometry().refuse_lids_in(
      BoundingBox<dim>(dof_handler.get_triangulation().get_vertices()));
    for (const auto &cell : cells.owned)
      for (const Face<dim> &wall : walls_in(cell))
        {
          if (space.medium.in_layer(cell))
            refuse("A body reaches the absorbing layer at ",
                   describe(to_position<dim>(fluid_points(wall)->points[0]),
                            dim),
                   ". Make the mesh larger, or that side a wall. ",
                   without_layer,
                   '.');
          walls.push_back(wall);
        }
    for (const Face<dim> &face : faces)
      hides_open_boundary |= is_open(face) && fluid_points(face) != nullptr;
  }


  template <int dim>
  std::vector<Face<dim>>
  Skeleton<dim>::walls_in(const typename CellBlocks<dim>::Cell &cell) const
  {
    std::vector<Face<dim>> own;
    if (const CutCell<dim> *const cut = waves(cell).cut)
      for (const auto &entry : cut->walls)
        own.emplace_back(face_of<dim>(cell, 0)).wall_id = entry.first;
    return own;
  }


  template <int dim>
  const FacePoints<dim> *
  Skeleton<dim>::fluid_points(const Face<dim> &face) const
  {
    static const FacePoints<dim> none;
    const CellWaves<dim> &first = waves(face.cells[0]);
    if (face.wall_id)
      return &first.cut->walls.at(*face.wall_id);
    if (first.is_solid || waves(face.cells[face.n_cells - 1]).is_solid)
      return &none;
    const unsigned int number = face.face_numbers[0];
    return first.cut == nullptr || first.cut->is_whole[number] ?
             nullptr :
             &first.cut->faces[number];
  }


  template <int dim>
  bool
  Skeleton<dim>::is_hidden(const Face<dim> &face) const
  {
    const FacePoints<dim> *const fluid = fluid_points(face);
    return fluid != nullptr && fluid->points.empty();
  }


  template <int dim>
  void
  Skeleton<dim>::visit_faces(
    const std::vector<typename CellBlocks<dim>::Cell> &list,
    const FaceVisitor &visit) const
  {
    for (const auto &cell : list)
      for (const unsigned int f : cell->face_indices())
        {
          Face<dim> face = face_of<dim>(cell, f);
          if (cell->at_boundary(f))
            {
              if (cell->has_periodic_neighbor(f))
                throw Error("Periodic boundaries are not supported.");
              visit(face);
              continue;
            }
          if (cell->face(f)->has_children())
            continue;
          if (!cell->neighbor(f)->is_active())
            throw Error("Anisotropic refinement is not supported in 3D.");

          const auto &neighbor = face.cells[1] = cell->neighbor(f);
          if (neighbor->is_artificial())
            continue;
          face.n_cells = 2;
          if (cell->neighbor_is_coarser(f))
            std::tie(face.face_numbers[1], face.subface) =
              cell->neighbor_of_coarser_neighbor(f);
          else if (std::pair(sort_key(waves(cell).center), cells(cell)) <
                   std::pair(sort_key(waves(neighbor).center), cells(neighbor)))
            face.face_numbers[1] = cell->neighbor_of_neighbor(f);
          else
            continue;
          visit(face);
        }
  }


  template <int dim>
  void
  Skeleton<dim>::for_each_known_face(const FaceVisitor &visit) const
  {
    std::for_each(faces.begin(), faces.end(), visit);
    visit_faces(cells.ghosts, visit);
  }


  template <int dim>
  void
  Skeleton<dim>::check_layer() const
  {
    if (!space.medium.layer())
      return;
    const auto &[lower, upper] =
      space.medium.layer()->interior.get_boundary_points();
    for (const Face<dim> &face : faces)
      for (unsigned int a = 0; a < dim && face.n_cells == 2; ++a)
        if (waves(face.cells[0]).stretch[a] != waves(face.cells[1]).stretch[a])
          for (const unsigned int v : face.accessor()->vertex_indices())
            if (const Point<dim> vertex = face.accessor()->vertex(v);
                std::min(std::abs(vertex[a] - lower[a]),
                         std::abs(vertex[a] - upper[a])) >
                1e-6 * waves(face.cells[0]).longest_side)
              refuse("The absorbing layer cuts through a cell at (",
                     vertex,
                     "). The sides of its inner box, also where they extend "
                     "into the layer, must run along cell faces.");
  }


  template <int dim>
  bool
  Skeleton<dim>::is_straight(
    const typename Triangulation<dim>::face_iterator &face) const
  {
    // Derived mappings may move the cells anywhere.
    const Mapping<dim> &actual = *mapping;
    if (typeid(actual) == typeid(MappingQ1<dim>) ||
        typeid(actual) == typeid(MappingCartesian<dim>))
      return true;
    if (typeid(actual) != typeid(MappingQ<dim>))
      return false;
    if (static_cast<const MappingQ<dim> &>(actual).get_degree() == 1)
      return true;
    if constexpr (dim == 3)
      for (const unsigned int line : face->line_indices())
        if (!has_flat_manifold(face->line(line)))
          return false;
    return has_flat_manifold(face);
  }


  template <int dim>
  bool
  Skeleton<dim>::is_jump(const Face<dim> &face) const
  {
    return face.n_cells == 2 &&
           differ(waves(face.cells[0]).material, waves(face.cells[1]).material);
  }


  template <int dim>
  bool
  Skeleton<dim>::ends_layer(const Face<dim> &face) const
  {
    bool ends = false;
    for (unsigned int a = 0; a < dim && face.n_cells == 1; ++a)
      ends |=
        waves(face.cells[0]).stretch[a] != 1. &&
        std::abs(outer_normal(face)[a]) > (is_open(face) ? 1e-3 : 1 - 1e-9);
    return ends;
  }


  template <int dim>
  WallLaw
  Skeleton<dim>::law(const Face<dim> &face) const
  {
    return face.wall_id ? law_of_body(conditions, *face.wall_id) :
                          law_of_boundary(conditions, face.boundary_id());
  }


  template <int dim>
  bool
  Skeleton<dim>::is_open(const Face<dim> &face) const
  {
    return face.n_cells == 1 && law(face).is_open;
  }


  template <int dim>
  unsigned int
  Skeleton<dim>::n_gauss_points(const Face<dim> &face) const
  {
    const auto accessor = face.accessor();
    double length = 0;
    for (unsigned int v = 1; v < accessor->n_vertices(); ++v)
      for (const unsigned int bit : {1U, 2U})
        if ((v & bit) != 0)
          length =
            std::max(length,
                     accessor->vertex(v).distance(accessor->vertex(v - bit)));
    const double rate =
      std::max(waves(face.cells[0]).phase_rate(),
               waves(face.cells[face.n_cells - 1]).phase_rate());
    return space.n_gauss_points(rate * length) +
           (is_straight(accessor) ? 0 : 2);
  }


  template <int dim>
  std::vector<Block>
  Skeleton<dim>::blocks_of(const Face<dim> &face) const
  {
    std::vector<Block> blocks;
    for (unsigned int c = 0; c < face.n_cells; ++c)
      blocks.push_back(cells(face.cells[c]));
    return blocks;
  }


  template class Skeleton<2>;
  template class Skeleton<3>;
  template Tensor<1, 2>
  outer_normal(const Face<2> &);
  template Tensor<1, 3>
  outer_normal(const Face<3> &);
} // namespace dealpw::internal
