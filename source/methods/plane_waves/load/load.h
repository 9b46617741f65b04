// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_load_h
#define dealpw_methods_plane_waves_load_load_h

#include <vector>

#include "methods/plane_waves/form/face_sampler.h"
#include "methods/plane_waves/load/background_wave.h"
#include "methods/plane_waves/load/singular_part.h"

namespace dealpw::internal
{
  /** The least-squares problem |Bx - d|² on a face that has data. */
  template <int dim>
  struct LoadedFace
  {
    FaceRule<dim> samples;

    /** d. */
    Matrix data;
  };


  /**
   * An Excitation as data on the faces. On some cells the field is a known wave
   * plus the unknown: the singular part near a point source, and the incident
   * wave in the absorbing layer. Any solution of a cell's equation may be split
   * off in this way, and its jumps become data.
   */
  template <int dim>
  class Load
  {
  public:
    using Cell = typename Medium<dim>::Cell;

    struct Source
    {
      std::shared_ptr<const SingularPart<dim>> part;
      Complex amplitude;
    };

    /** Collective. */
    Load(const Form<dim> &form, Excitation<dim> excitation);

    bool
    has_data(const Face<dim> &face) const;

    /** The faces of owned and ghost cells on which Excitation::boundary_data
     * acts. Collective. */
    std::vector<Face<dim>>
    driven_faces() const;

    LoadedFace<dim>
    on(const Face<dim> &face) const;

    /**
     * On a cell, the field is that of these poles plus that of the waves whose
     * coefficients `waves` holds afterwards. It holds the unknowns before.
     */
    Poles<dim>
    restore_singular_parts(const Cell &cell, const View &waves) const;

    const Excitation<dim> excitation;
    const BackgroundWave<dim> background;
    std::vector<Source> sources;

  private:
    Complex
    boundary_value(const Face<dim> &face,
                   const typename FaceMap<dim>::Sample &at) const;

    /** A face that bodies cut has no map. */
    void
    add_boundary_data(const Face<dim> &face,
                      const std::optional<FaceMap<dim>> &map,
                      const LoadedFace<dim> &loaded) const;

    /** Whether the incident wave is known on this side of the face only. */
    bool
    splits_incident_wave(const Face<dim> &face, unsigned int side) const;

    bool
    has_boundary_data(const Face<dim> &face) const;

    const Form<dim> &form;
  };
} // namespace dealpw::internal

#endif
