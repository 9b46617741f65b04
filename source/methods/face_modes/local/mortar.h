// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_mortar_h
#define dealpw_methods_face_modes_local_mortar_h

#include "methods/face_modes/local/tiling.h"
#include "solvers/system/blocks.h"

namespace dealpw::internal::face_modes
{
  /**
   * The polynomials on a part of a cell's boundary, against which moments of
   * the field are taken. That part is the face shared with one neighbor, which
   * has a block of unknowns, or a face of the open boundary.
   *
   * A mortar has coordinates of its own, which both of its cells agree on.
   */
  struct Mortar
  {
    /** The Legendre polynomials along each coordinate whose moments enter. */
    Triple
    n_moments() const;

    /** Without the checks. Zero on an open face. */
    unsigned int
    n_modes() const;

    /**
     * The rows after the modes. Between cells they are random moments of the
     * next modes, whose jumps show the error. On an open face they are random
     * moments of u, and then as many of its derivative along the face.
     */
    unsigned int
    n_checks() const;

    /** The mortar's rows, as combinations of the moments. */
    RealMatrix
    rows_from_moments() const;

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
    bool is_open = false;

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
   * The mortar's rows for each node of its face. The modes are multiplied by
   * `weights`, which are on the face's grid of samples.
   */
  RealMatrix
  mortar_rows(const Mortar &mortar,
              const Tiling &tiling,
              const std::vector<double> &weights);

  /**
   * What the cell's moments lack because its tiles do not resolve all modes: a
   * small positive semidefinite matrix. Without it, such modes of the flux
   * would be nearly undetermined.
   */
  RealMatrix
  unresolved_response(const Mortar &mortar, const Tiling &tiling);
} // namespace dealpw::internal::face_modes

#endif
