// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_mending_steps_h
#define dealpw_geometry_surfaces_mending_steps_h

#include "geometry/surfaces/ridges.h"

// The steps of mend_surface(), in their order. Distances below `tolerance` are
// taken for rounding, and `notes` gains the sentences for the user.
namespace dealpw::internal::mending
{
  /** Make facets share their vertices and ridges, and drop those that are
   * degenerate or repeated. */
  template <int dim>
  void
  weld(Surface<dim> &surface,
       double tolerance,
       std::vector<std::string> &notes);


  /** The sets of facets that are joined by ridges with two facets. */
  struct Shells
  {
    std::vector<Indices> facets;

    /** For each facet, its shell. */
    Indices shell_of;

    /** For each facet, its parent in a spanning tree of the shell. The root is
     * the shell's first facet, and is its own parent. */
    Indices parent_of;
  };

  /** Also flips facets to agree with the first of their shell. */
  template <int dim>
  Shells
  find_shells(Surface<dim> &surface, const Ridges &ridges);


  /** New facets that close an opening. */
  struct Patch
  {
    Indices rim;
    Indices facets;
  };

  /** Close all openings, however large. */
  std::vector<Patch>
  close_openings(Surface<2> &surface, const Ridges &ridges, double tolerance);

  std::vector<Patch>
  close_openings(Surface<3> &surface, const Ridges &ridges, double tolerance);


  /** Refuse facets that cross or lie on each other. `tree` has their boxes. */
  template <int dim>
  void
  refuse_crossings(const Surface<dim> &surface,
                   const BoxTree<dim> &tree,
                   double tolerance);

  /** Flip the shells whose normals point into a body. */
  template <int dim>
  void
  turn_outwards(Surface<dim> &surface,
                const Shells &shells,
                const BoxTree<dim> &tree,
                double tolerance);

  /** Where bodies touch at a ridge, give each its own. */
  template <int dim>
  void
  separate_bodies(Surface<dim> &surface, const Ridges &ridges);
} // namespace dealpw::internal::mending

#endif
