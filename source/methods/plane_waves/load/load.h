// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_load_h
#define dealpw_methods_plane_waves_load_load_h

#include <functional>
#include <optional>
#include <vector>

#include "methods/plane_waves/form/face_rule.h"
#include "methods/plane_waves/load/singular_part.h"
#include "problem/waves/background_wave.h"

namespace dealpw::internal
{
  /** The least-squares problem |Bx - d|² on a face that has data. */
  template <int dim>
  struct LoadedFace
  {
    FaceRule<dim> rule;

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
                   const dealii::Point<dim> &point,
                   const dealii::Tensor<1, dim> &normal) const;

    /** A face that bodies cut has no map. */
    void
    add_boundary_data(const Face<dim> &face,
                      const std::optional<FaceMap<dim>> &map,
                      const LoadedFace<dim> &loaded) const;

    /** d -= the residuals of the sources' singular parts. They are summed
     * before they are sampled, and those that leave no residual are left out.
     */
    void
    add_sources(const Face<dim> &face, const LoadedFace<dim> &loaded) const;

    /** Whether the incident wave is known on this side of the face only. */
    bool
    splits_incident_wave(const Face<dim> &face, unsigned int side) const;

    bool
    has_boundary_data(const Face<dim> &face) const;

    const Form<dim> &form;
  };


  /** Throws an Error if no background is known for the wave. Collective. */
  template <int dim>
  BackgroundWave<dim>
  find_background(const Form<dim> &form, const Excitation<dim> &excitation);


  template <int dim>
  using FaceFunction =
    std::function<Complex(const typename FaceMap<dim>::Sample &)>;

  /**
   * A function on a face, at the points of FaceMap::gauss_points(). If it has a
   * jump or a kink there, the values are those of the polynomial with the same
   * moments, so that the Gauss rule still gives its integrals against the
   * waves.
   */
  template <int dim>
  std::vector<Complex>
  sample_data(const FaceMap<dim> &map, const FaceFunction<dim> &function);
} // namespace dealpw::internal

#endif
