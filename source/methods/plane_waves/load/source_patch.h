// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_source_patch_h
#define dealpw_methods_plane_waves_load_source_patch_h

#include <vector>

#include "methods/plane_waves/form/face_map.h"
#include "methods/plane_waves/load/mirror_images.h"

namespace dealpw::internal
{
  /** The faces of a locally owned cell, as the form integrates over them. */
  template <int dim>
  struct CellOutline
  {
    /** A face, or each part of a face whose other side is finer. */
    struct Side
    {
      /** With the normal out of the cell. */
      typename FaceMap<dim>::Sample
      nearest(const dealii::Point<dim> &point) const;

      FaceMap<dim> map;
      bool is_seen_from_outside = false;
      bool is_curved = false;
      bool is_sound_soft = false;

      /** Whether it is a wall or a jump in the medium. */
      bool reflects = false;
    };

    CellOutline(const Form<dim> &form,
                const typename CellBlocks<dim>::Cell &cell,
                bool boundary_reflects);

    /** From the cell's boundary; negative inside. */
    double
    signed_distance(const dealii::Point<dim> &point) const;

    typename CellBlocks<dim>::Cell cell;

    /** The longest side. */
    double size;

    std::vector<Side> sides;
  };


  /** The point of a wall or a jump that is closest to a source. */
  template <int dim>
  struct Reflector
  {
    dealii::Point<dim> position;

    /** Away from the source. */
    dealii::Tensor<1, dim> normal;

    double distance = 0;
  };


  /**
   * Where a point source acts. On a wall or a jump it would make a residual at
   * a single point, which no quadrature sees. It is therefore moved a tiny step
   * into its cell. Of the cells that it touches, that is the one above it:
   * along the last axis, and if that does not decide, along the one before.
   */
  template <int dim>
  struct SourceSite
  {
    /** After the step. */
    dealii::Point<dim> position;
    /** The cell of the source, and its longest side. */
    Block home;
    double size = 1;
    /** The step that rounding calls for, over that size. */
    double relative_step = 0;
    /** The phase of a wave along the step that was taken. */
    double step_phase = 0;
    bool is_on_soft_wall = false;
  };


  /**
   * The cells that are closer to a point source than 0.8 of their size, and
   * what reflects its field there.
   */
  template <int dim>
  struct SourcePatch
  {
    /** Collective. */
    SourcePatch(const Form<dim> &form,
                const dealii::Point<dim> &source,
                bool boundary_reflects);

    SourceSite<dim> site;

    /** Of all ranks, nearest first, and one for each smooth piece. */
    std::vector<Reflector<dim>> reflectors;

    /** This rank's cells. */
    std::vector<CellOutline<dim>> cells;
  };


  /** What a source may need its patch for. */
  enum class SourceNeed
  {
    nothing,
    step,
    fit
  };


  /**
   * A fit is needed only if the images may leave a residual on a wall or a jump
   * that is closer than `clearance` times the size of its cell. This is much
   * faster than making the patch. Collective.
   */
  template <int dim>
  SourceNeed
  need_of_source(const Form<dim> &form,
                 const dealii::Point<dim> &source,
                 const MirrorImages<dim> &images,
                 bool boundary_reflects,
                 double clearance);
} // namespace dealpw::internal

#endif
