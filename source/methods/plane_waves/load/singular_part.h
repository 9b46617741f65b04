// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_singular_part_h
#define dealpw_methods_plane_waves_load_singular_part_h

#include <memory>

#include "methods/plane_waves/load/source_fit.h"

namespace dealpw::internal
{
  /**
   * What is split off from the unknown on the cells near a unit point source:
   * its mirror images, and where they are not exact, the correction of a fit.
   */
  template <int dim>
  struct SingularPart
  {
    /** What the boundary does to the source's field. */
    enum class Boundary
    {
      mirrors,
      /** It reflects, but the first guess is the source alone. */
      reflects,
      /** Its data is the source's own field. */
      is_transparent
    };

    /** For one of `n_sources` that act together. The form keeps the latest, as
     * fields ask for them again. Collective. */
    static std::shared_ptr<const SingularPart<dim>>
    of(const Form<dim> &form,
       const dealii::Point<dim> &source,
       Boundary boundary,
       std::size_t n_sources);

    /** Whether anything is split off on this cell. */
    bool
    reaches(const CellWaves<dim> &waves) const
    {
      // Beyond this many half diagonals, a cell's waves converge fast to the
      // source's field. Stored solution vectors depend on the number.
      constexpr double half_diagonals = 4.1;
      const double reach = half_diagonals * waves.longest_side / 2;
      return waves.center.distance_square(given_position) <
               dim * reach * reach &&
             !site.is_on_soft_wall;
    }

    /** Append the poles on a cell, times `amplitude`. */
    void
    add_poles(Complex amplitude,
              const CellCorners<dim> &cell,
              const CellCorrection<dim> *correction,
              Poles<dim> &poles) const;

    /** Null outside the patch. */
    const CellCorrection<dim> *
    correction_on(const Block &cell) const;

    dealii::Point<dim> given_position;

    SourceSite<dim> site;

    MirrorImages<dim> first_guess;
    SourceFit<dim> fit;
  };
} // namespace dealpw::internal

#endif
