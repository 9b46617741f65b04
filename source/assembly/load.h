#ifndef dealpw_assembly_load_h
#define dealpw_assembly_load_h

#include <vector>

#include "assembly/face_sampler.h"

namespace dealpw::internal
{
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
    /** Collective. */
    Load(const Form<dim> &form, Excitation<dim> excitation);

    bool
    has_data(const Face<dim> &face) const;

    /** The d of |Bx - d|². */
    Matrix
    data(const Face<dim> &face, const FaceSamples<dim> &samples) const;

    /** The point sources, and their mirror images, that are split off on a
     * cell. */
    std::vector<PointSource<dim>>
    singularities(const typename Medium<dim>::Cell &cell) const;

    /** Their field, with the gradient in the stretched coordinates. */
    WaveSample<dim>
    singular_part(const CellWaves<dim> &waves,
                  const std::vector<PointSource<dim>> &sources,
                  const dealii::Point<dim> &point) const;

    const Excitation<dim> excitation;

  private:
    /** A wall so close to a source that the reflection is nearly singular. */
    struct Mirror
    {
      dealii::Point<dim> point;
      dealii::Tensor<1, dim> normal;
      double sign;
    };

    std::vector<Mirror>
    find_mirrors(const dealii::Point<dim> &source) const;

    Complex
    boundary_value(const Face<dim> &face,
                   const FaceSamples<dim> &samples,
                   std::size_t q) const;

    /** Whether the incident wave is known on this side of the face only. */
    bool
    splits_incident_wave(const Face<dim> &face, unsigned int side) const;

    bool
    has_boundary_data(const Face<dim> &face) const;

    const Form<dim> &form;
    std::vector<std::vector<Mirror>> mirrors;
  };
} // namespace dealpw::internal

#endif
