// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_far_field_h
#define dealpw_field_far_field_h

#include <dealpw/excitation.h>

#include <mpi.h>

namespace dealpw::internal
{
  /** The far field, as an integral over a surface around all scatterers. */
  template <int dim>
  class FarField
  {
  public:
    using Face = typename dealii::Triangulation<dim>::face_iterator;

    /** Throws an Error if a direction is zero. */
    explicit FarField(const std::vector<dealii::Tensor<1, dim>> &directions);

    /** Add a point of the surface. `area` is its outer normal times its weight,
     * and `u` the scattered field. */
    void
    add_point(const dealii::Point<dim> &point,
              const dealii::Tensor<1, dim> &area,
              const Material &material,
              const WaveSample<dim> &u);

    /** Note where the faces of the surface are, and where the walls. */
    void
    add_face(const Face &face, bool is_wall);

    /**
     * Throws an Error unless the surface encloses the walls, and its material
     * is the same within the relative `tolerance`. Collective.
     */
    std::vector<Complex>
    pattern(MPI_Comm communicator, double tolerance) const;

  private:
    void
    include(std::size_t slot, double value);

    std::vector<dealii::Tensor<1, dim>> directions;
    std::vector<Complex> sums;

    /**
     * The greatest value and the greatest negated value of Re κ, Im κ and ρ,
     * then of each coordinate on the surface, and then on the walls.
     */
    std::vector<double> extremes;
  };
} // namespace dealpw::internal

#endif
