// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_port_h
#define dealpw_methods_face_modes_local_port_h

#include "methods/face_modes/local/tiling.h"
#include "solvers/system/blocks.h"

namespace dealpw::internal::face_modes
{
  /**
   * A part of a cell's boundary on which moments of the field are taken. It is
   * the face shared with one neighbor, which has a block of unknowns, or a face
   * through which waves leave the mesh, called an exit.
   *
   * A port has coordinates of its own, which both of its cells agree on.
   */
  struct Port
  {
    /** The Legendre polynomials along each coordinate whose moments enter. */
    Triple
    n_moments() const;

    /** Without the checks. Zero for an exit. */
    unsigned int
    n_modes() const;

    /**
     * The rows after the modes. Between cells they are sketches of the next
     * modes, whose jumps show the error. On an exit they are sketches of u, and
     * then as many of its derivative along the face.
     */
    unsigned int
    n_checks() const;

    /** The port's rows, as combinations of the moments. */
    RealMatrix
    rows_from_moments() const;

    /** For each mode, about the ratio of ∂u/∂n to u. */
    std::vector<double>
    impedances() const;

    /** For each mode, the factor that makes flux and moment of equal size. In
     * the absorbing layer it is complex, and takes out the phase of the
     * stretched face. Otherwise I + iN would be nearly singular there. */
    std::vector<Complex>
    scales() const;

    /** The Legendre polynomials along a coordinate, at the cell's coordinates.
     */
    RealMatrix
    legendre(unsigned int coordinate, const std::vector<double> &points) const;

    unsigned int n_coordinates = 1;
    unsigned int face = 0;
    bool is_exit = false;

    /** Whether the flux of the block is that out of this cell. */
    bool is_owner = true;
    Block block;

    /** For each coordinate: the cell's axis, and where on that it is 0 and 1.
     */
    std::array<unsigned int, 2> axes{};
    std::array<double, 2> from{};
    std::array<double, 2> to{{1, 1}};

    std::array<unsigned int, 2> modes{{1, 1}};
    std::array<double, 2> lengths{{1, 1}};
    std::array<Complex, 2> stretches{{1, 1}};
    double wave_number = 1;
    double density = 1;
  };


  /**
   * The port's rows for each node of its face. The modes are multiplied by
   * `weights`, which are on the face's grid of samples.
   */
  RealMatrix
  port_rows(const Port &port,
            const Tiling &tiling,
            const std::vector<double> &weights);

  /**
   * What the cell's moments lack because its tiles do not resolve all modes: a
   * small positive semidefinite matrix. Without it, such modes of the flux
   * would be nearly undetermined.
   */
  RealMatrix
  unresolved_response(const Port &port, const Tiling &tiling);
} // namespace dealpw::internal::face_modes

#endif
