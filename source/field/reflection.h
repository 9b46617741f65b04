// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_reflection_h
#define dealpw_field_reflection_h

#include <mpi.h>

#include <array>

// docs/accuracy.md derives this estimate.
namespace dealpw::internal
{
  /** Integrals over faces, of the field that should leave the mesh. */
  struct Reflections
  {
    /**
     * Add an open face with ∫|u|² and ∫|∇u|²/|κ|² along it, and with its
     * curvature (the sum in 3D) over |κ|.
     */
    void
    add_open_face(bool is_in_layer,
                  double value_square,
                  double tangential_square,
                  double curvature);

    Reflections &
    operator+=(const Reflections &other);

    /** The relative error of a field with this squared L2 norm, in a mesh of
     * this width. Collective. */
    double
    relative_error(MPI_Comm communicator,
                   double field_norm,
                   double width) const;

    enum Sum
    {
      /** The power that the plain open boundary sends back. */
      open_reflection,
      /** The same for the outer side of the layer. */
      layer_reflection,
      /** |u|² on the outer and on the inner side of the layer. */
      layer_outer_square,
      layer_inner_square,
      /** The open faces that have data. */
      n_open_with_data,
      n_sums
    };

    std::array<double, n_sums> sums{};
  };
} // namespace dealpw::internal

#endif
