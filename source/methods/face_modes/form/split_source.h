// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_split_source_h
#define dealpw_methods_face_modes_form_split_source_h

#include <dealpw/excitation.h>

#include "methods/face_modes/form/space.h"

namespace dealpw::internal::face_modes
{
  /**
   * The singular part of a point source's field: its free field in a uniform
   * material, with its images in walls nearby. The cells that it reaches solve
   * only for the rest. The rest makes up for whatever is wrong with this part,
   * so a poor choice slows the convergence, and does not change its limit.
   */
  template <int dim>
  struct SplitSource
  {
    dealii::Point<dim> given_position;
    Material material;
    Complex inverse_density;

    /** The source itself comes first. It is moved off faces by a tiny step. */
    std::vector<PointSource<dim>> poles;

    /** Quadrature resolves the poles down to this length. */
    double least_size = 0;

    bool is_on_soft_wall = false;
  };


  /** The places of those `sources` that are split off on a locally owned or
   * ghost cell, in ascending order. */
  template <int dim>
  std::vector<std::size_t>
  sources_on(const Space<dim> &space,
             const typename Medium<dim>::Cell &cell,
             const std::vector<SplitSource<dim>> &sources);


  /** Throws an Error if a source is outside the physical mesh. Collective. */
  template <int dim>
  std::vector<SplitSource<dim>>
  split_sources(const Space<dim> &space,
                const std::vector<PointSource<dim>> &sources);
} // namespace dealpw::internal::face_modes

#endif
