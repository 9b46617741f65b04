// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/points.h"
#include "base/text.h"
#include "methods/face_modes/form/space.h"
#include "parallel/messages.h"

// The mortars of the cells, and the blocks that neighbors share through them.
namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    /** Whether the block of a face is that of `cell`, and not of its neighbor.
     */
    template <typename Cell>
    bool
    owns_face(const Cell &cell, const Cell &neighbor)
    {
      if (cell->level() != neighbor->level())
        return cell->level() > neighbor->level();
      const double key = sort_key(Point<Cell::AccessorType::dimension>(
        neighbor->center() - cell->center()));
      return key != 0 ? key > 0 : cell->id() < neighbor->id();
    }


    /** The axis of a cell that is coordinate c on one of its faces. */
    unsigned int
    axis_on_face(const unsigned int face, const unsigned int c)
    {
      return c < face / 2 ? c : c + 1;
    }


    /** The unit coordinates in `other` of a vertex of `owner` on their face.
     * `other` is as fine, or one level coarser. */
    template <int dim, typename Cell>
    Point<dim>
    unit_vertex_in(const Cell &other,
                   const Cell &owner,
                   const unsigned int vertex)
    {
      const auto match = [&](const Cell &cell, const unsigned int own) {
        unsigned int v = 0;
        while (v + 1 < other->n_vertices() &&
               other->vertex_index(v) != cell->vertex_index(own))
          ++v;
        return GeometryInfo<dim>::unit_cell_vertex(v);
      };
      if (owner->level() == other->level())
        return match(owner, vertex);

      // The vertex is halfway between two vertices of the parent.
      const Cell parent = owner->parent();
      unsigned int child = 0;
      while (parent->child(child) != owner)
        ++child;
      return (match(parent, child) + match(parent, vertex)) / 2;
    }


    /** Where the coordinates of the owner's face are in the other cell. */
    template <int dim, typename Cell>
    void
    orient(Mortar &mortar,
           const Cell &other,
           const Cell &owner,
           const unsigned int f)
    {
      const unsigned int first = f % 2 << f / 2;
      const Point<dim> start = unit_vertex_in<dim>(other, owner, first);
      for (unsigned int c = 0; c < dim - 1; ++c)
        {
          const Point<dim> end =
            unit_vertex_in<dim>(other, owner, first | 1U << axis_on_face(f, c));
          for (unsigned int a = 0; a < dim; ++a)
            if (end[a] != start[a])
              std::tie(mortar.axes[c], mortar.from[c], mortar.to[c]) =
                std::tuple(a, start[a], end[a]);
        }
    }
  } // namespace


  template <int dim>
  void
  Space<dim>::make_mortars()
  {
    for (const LocalCell<dim> &cell : cells)
      for (const unsigned int f : cell.iterator->face_indices())
        if (const auto face = cell.iterator->face(f);
            !face->at_boundary() && !face->has_children() &&
            owns_face<Cell>(cell.iterator, cell.iterator->neighbor(f)))
          {
            summaries[cell.iterator->active_cell_index()].block_indices[f] =
              sort_keys.size();
            sort_keys.push_back(sort_key(face->center()));
          }
    share_summaries();

    fail_together(communicator, [&] {
      for (LocalCell<dim> &cell : cells)
        {
          add_mortars(cell);
          for (const Mortar &mortar : cell.mortars)
            if (mortar.is_owner && !mortar.is_open)
              owned_blocks.push_back(mortar.block);
        }
    });
  }


  template <int dim>
  void
  Space<dim>::add_mortars(LocalCell<dim> &local) const
  {
    const Cell &cell = local.iterator;
    const auto add = [&](const unsigned int f,
                         const Cell &neighbor,
                         const unsigned int neighbor_face) {
      Mortar mortar;
      mortar.n_coordinates = dim - 1;
      mortar.is_open = neighbor == cell;
      mortar.is_owner = mortar.is_open || owns_face(cell, neighbor);
      const Cell &owner = mortar.is_owner ? cell : neighbor;
      const Cell &other = mortar.is_owner ? neighbor : cell;
      const unsigned int owner_face = mortar.is_owner ? f : neighbor_face;
      const CellSummary &first = summary(owner);
      const CellSummary &second = summary(other);
      orient<dim>(mortar, other, owner, owner_face);
      for (unsigned int c = 0; c < dim - 1; ++c)
        {
          const unsigned int a = axis_on_face(owner_face, c);
          const unsigned int b = mortar.axes[c];
          const bool is_hanging = owner->level() != other->level();
          mortar.lengths[c] = first.lengths[a];
          mortar.stretches[c] = first.stretches[a];
          mortar.modes[c] =
            std::min(is_hanging ? first.modes[a] :
                                  std::max(first.modes[a], second.modes[b]),
                     is_hanging ?
                       first.most_modes[a] :
                       std::max(first.most_modes[a], second.most_modes[b]));
          if (mortar.is_owner)
            std::tie(mortar.axes[c], mortar.from[c], mortar.to[c]) =
              std::tuple(a, 0., 1.);
        }
      mortar.face = f;
      mortar.wave_number = (first.wave_number + second.wave_number) / 2;
      mortar.density = (first.density + second.density) / 2;
      mortar.block = {n_ranks(communicator) == 1 ? 0 : owner->subdomain_id(),
                      first.block_indices[owner_face],
                      2 * mortar.n_modes()};
      local.mortars.push_back(mortar);
      local.neighbors.push_back(neighbor);
    };

    for (const unsigned int f : cell->face_indices())
      if (const auto face = cell->face(f); face->at_boundary())
        {
          if (law(cell, f).is_open)
            add(f, cell, f);
        }
      else if (face->has_children())
        for (unsigned int part = 0; part < face->n_children(); ++part)
          {
            if (face->child(part)->has_children())
              refuse(
                "Face modes allow only one level of hanging nodes on a face.");
            add(f,
                cell->neighbor_child_on_subface(f, part),
                cell->neighbor_of_neighbor(f));
          }
      else
        add(f, cell->neighbor(f), cell->neighbor_face_no(f));
  }


  template void
  Space<2>::make_mortars();
  template void
  Space<3>::make_mortars();
} // namespace dealpw::internal::face_modes
