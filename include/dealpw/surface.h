// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_surface_h
#define dealpw_surface_h

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <array>
#include <map>
#include <string>
#include <vector>

namespace dealpw
{
  /**
   * The closed surface of one or more bodies, made of flat *facets*: triangles
   * in 3D, and segments in 2D. The facets may face either way, and need not
   * share their vertices. The fluid changes sides at each shell, so a body may
   * have cavities.
   */
  template <int dim>
  struct Surface
  {
    /** The corners of the facets. */
    std::vector<dealii::Point<dim>> vertices;

    /** For each facet, its indices into `vertices`. */
    std::vector<std::array<unsigned int, dim>> facets;

    /** For each facet, the id by which it gets a BoundaryCondition. */
    std::vector<dealii::types::boundary_id> boundary_ids;

    /** The ids that have names. */
    std::map<std::string, unsigned int> names;
  };


  /** What becomes of the flat faces in a Gmsh file of order 1. */
  enum class Facets
  {
    /** They are bent onto the curves that they were cut from. */
    automatic,

    /** They stay as they are. */
    flat
  };


  /**
   * Read an STL file, ASCII or binary, or take the surface from a mesh file of
   * docs/reference/meshes.md. Curved elements are cut into flat facets. Throws
   * an Error that names the file and the cause. Does not communicate.
   *
   * @param file Its extension tells the format.
   * @param scale The factor on the file's coordinates.
   * @param facets Whether to recover curves first.
   */
  template <int dim>
  Surface<dim>
  read_surface(const std::string &file,
               double scale = 1,
               Facets facets = Facets::automatic);
} // namespace dealpw

#endif
