// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_cells_h
#define dealpw_methods_face_modes_cells_h

#include "methods/cell_medium.h"

// The cells that face modes start on. All functions are collective.
namespace dealpw::internal::face_modes
{
  /** Those along each axis of a box: the given ones, or those that solve
   * fastest. */
  template <int dim>
  std::array<double, std::size_t{dim}>
  cell_counts(const Context<dim> &context);

  /** How often the cells of a mesh are halved. */
  template <int dim>
  unsigned int
  needed_refinements(const CellMedium<dim> &medium);

  /** See Method::first_cells(). */
  template <int dim>
  CellMedium<dim>
  make_cells(const Context<dim> &context);

  /** The medium on a domain, whose cells are spread over the ranks by their
   * work. */
  template <int dim>
  CellMedium<dim>
  balanced_medium(const Context<dim> &context,
                  typename Domain<dim>::Pointer domain);
} // namespace dealpw::internal::face_modes

#endif
