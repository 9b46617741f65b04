// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_fitted_peers_h
#define dealpw_benchmarks_fitted_peers_h

#include <dealpw/parameter_file.h>

#include "report.h"

// Lagrange elements with complex MUMPS on the mesh of Mesh/File. Both are
// collective, and need a uniform medium.
namespace dealpw::peers
{
  /**
   * FE_Q on the quadrilaterals that dealpw splits the file into, with its
   * absorbing layer. It scatters the first incident wave from hard walls.
   */
  Report
  scatter_with_fe_q(const ParameterFile &file, unsigned int degree);

  /**
   * FE_SimplexP(2) on the tetrahedra of order 2 in a Gmsh file, at all
   * frequencies. The walls are hard, or have an impedance and its data.
   */
  Report
  sweep_with_tetrahedra(const ParameterFile &file);
} // namespace dealpw::peers

#endif
