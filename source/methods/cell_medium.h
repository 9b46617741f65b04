// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_cell_medium_h
#define dealpw_methods_cell_medium_h

#include <dealpw/medium.h>

#include "methods/prepared_problem.h"

namespace dealpw::internal
{
  /**
   * A problem on a domain, with one material for each owned and ghost cell. The
   * absorbing layer continues the medium beside it. Copies share the materials.
   * All functions that compute are collective.
   */
  template <int dim>
  class CellMedium
  {
  public:
    using Cell = typename Domain<dim>::Cell;

    enum Sampling
    {
      /** Each cell takes the medium at its center. */
      centers,

      /** Each takes the mean over its parent, which is twice as coarse. */
      means_over_parents,

      /** The method follows the medium inside the cells. at() is for the
         centers. */
      pointwise
    };

    CellMedium(Context<dim> context,
               typename Domain<dim>::Pointer domain,
               Sampling sampling = centers);

    /** The same on another domain. */
    CellMedium
    on(typename Domain<dim>::Pointer other) const
    {
      return {context, std::move(other), sampling};
    }

    const PreparedProblem<dim> &
    problem() const
    {
      return *context.problem;
    }

    const Material &
    at(const Cell &cell) const;

    /** That of the domain, with Context::layer_strengthening. */
    std::optional<AbsorbingLayer<dim>>
    layer() const
    {
      std::optional<AbsorbingLayer<dim>> own = domain->layer;
      if (own)
        own->strength *= context.layer_strengthening;
      return own;
    }

    /** The element's form of it. */
    Medium<dim>
    for_element() const;

    /** The material of all cells, if it is one. */
    std::optional<Material>
    common_material() const;

    /** The greatest Re κ, and the greatest product of a cell's |κ| and radius.
     */
    double
    greatest_wave_number() const;

    double
    greatest_phase() const;

    bool
    absorbs() const;

    /** The law of a face at the boundary. One that bodies hide counts as hard.
     */
    WallLaw
    law_at(
      const typename dealii::Triangulation<dim>::face_iterator &face) const;

    /** The greatest relative difference between a cell's material and the
     * medium in that cell. */
    double
    variation_within_cells() const;

    Context<dim> context;
    typename Domain<dim>::Pointer domain;
    Sampling sampling;

  private:
    struct Values
    {
      /** By active cell index, or a single one for all. */
      std::vector<Material> materials;
      std::optional<double> variation;
    };

    std::shared_ptr<Values> values = std::make_shared<Values>();
  };
} // namespace dealpw::internal

#endif
