// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_source_fit_h
#define dealpw_methods_plane_waves_load_source_fit_h

#include <map>

#include "methods/plane_waves/load/mirror_images.h"
#include "methods/plane_waves/load/source_patch.h"

namespace dealpw::internal
{
  /** What one cell of a patch adds to the first guess at a singular part. */
  template <int dim>
  struct CellCorrection
  {
    Poles<dim> poles;

    /**
     * The coefficients of the waves that are closest to the poles' field. The
     * correction is that field less these waves. It is thus no larger than the
     * error without it, and solution vectors mean the same with and without it.
     */
    std::vector<Complex> projection;

    /** With these waves added, the corrected singular part has no residual on
     * the faces inside the patch. */
    std::vector<Complex> completion;
  };


  /**
   * A unit source's field on its patch, by least squares: on each cell, the
   * first guess plus poles plus waves, such that the jumps and the boundary
   * conditions vanish inside the patch. The patch's rim is left free.
   */
  template <int dim>
  struct SourceFit
  {
    SourceFit() = default;

    /** Collective. */
    SourceFit(const Form<dim> &form,
              const SourcePatch<dim> &patch,
              const MirrorImages<dim> &first_guess,
              bool boundary_reflects);

    /** Whether a face is inside the patch. */
    bool
    covers(const Form<dim> &form, const Face<dim> &face) const;

    /** For the cells of all ranks. */
    std::map<Block, CellCorrection<dim>> corrections;

    /** The residual that is left, as the strength of a source that would change
     * the field about as much. */
    double defect = 0;

    bool boundary_reflects = true;
  };


  /**
   * Poles outside a cell whose fields span what the reflectors add to a
   * source's field there, as far as the cell's waves cannot follow it.
   *
   * Continued beyond the cell, that field is singular at the source, at its
   * images, along rays behind these, and at corners. The poles crowd
   * geometrically along such rays, as in the method of Gopal and Trefethen
   * (PNAS 116, 2019). `first_guess` joins them, so that the fit can undo it.
   */
  template <int dim>
  Poles<dim>
  pole_candidates(const SourcePatch<dim> &patch,
                  const CellOutline<dim> &cell,
                  const Poles<dim> &first_guess);
} // namespace dealpw::internal

#endif
