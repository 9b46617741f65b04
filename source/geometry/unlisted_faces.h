// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_unlisted_faces_h
#define dealpw_geometry_unlisted_faces_h

#include <deal.II/grid/tria.h>

#include <dealpw/bodies.h>
#include <dealpw/excitation.h>

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /** The wall of a hole that was given no condition, and is now sound hard. */
  struct ClosedHole
  {
    /** Its faces get a new id if others with the same one stay open. */
    unsigned int id = 0;
    unsigned int id_in_mesh = 0;

    /** A point of the wall, for messages. */
    std::string place;
  };


  /** The boundary faces of a serial mesh that are no walls. The program and
   * solve_to_accuracy() both decide with it what lies beyond them. */
  template <int dim>
  class UnlistedFaces
  {
  public:
    /** Whether something holds at a point of a face, for a cell with this
     * material id. The point has no wave number. */
    using Predicate =
      std::function<bool(const BoundaryPoint<dim> &, unsigned int)>;

    /** `mesh` must be that of the triangulation. close_holes() changes all
     * three. */
    UnlistedFaces(dealii::Triangulation<dim> &triangulation,
                  CoarseMesh &mesh,
                  BoundaryConditions &conditions);

    /**
     * Make the walls of holes sound hard, except those that are meant to be
     * open: those with `has_data`, and those of the `open_ids` that hold
     * nothing but holes.
     */
    std::vector<ClosedHole>
    close_holes(const std::set<unsigned int> &open_ids,
                const Predicate &has_data);

    /** Whether it holds at one of many points on the open faces. */
    bool
    any_point(const Predicate &holds) const;

    /** Whether there is an open face with fluid beyond it, which a room of
     * bodies may prevent. */
    bool
    has_fluid_beyond(const std::optional<Bodies<dim>> &bodies) const;

    /** Those that are still open. */
    std::vector<BoundaryFace> faces;

  private:
    bool
    any_point_of(const std::vector<BoundaryFace> &some,
                 const Predicate &holds) const;

    /** The sorted corners of the faces that bound holes. */
    std::set<CoarseMesh::Corners>
    faces_of_holes() const;

    dealii::Triangulation<dim> &triangulation;
    CoarseMesh &mesh;
    BoundaryConditions &conditions;
  };


  /** Keep an excitation's data off the boundaries with these ids. */
  template <int dim>
  void
  silence(const std::set<unsigned int> &ids, Excitation<dim> &excitation);
} // namespace dealpw::internal

#endif
