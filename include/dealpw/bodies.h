// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_bodies_h
#define dealpw_bodies_h

#include <dealpw/surface.h>

#include <memory>

namespace dealpw
{
  namespace internal
  {
    template <int dim>
    class BodyGeometry;
  }

  /**
   * Bodies that the mesh ignores. Put them into a Medium or a HelmholtzProblem,
   * and the equation holds only in the fluid around them. The cells that their
   * walls cut must be boxes along the axes. docs/methods/surfaces.md has the
   * method, and step-8 is a complete program.
   *
   * @code
   * HelmholtzProblem<3> problem;
   * problem.bodies = Bodies<3>(read_surface<3>("fish.stl"));
   * @endcode
   *
   * A facet gets the BoundaryCondition of its id, so give the facets other ids
   * than the mesh's boundary has. A facet whose id has no condition is sound
   * hard. A body may cross a wall of the mesh, but not the absorbing layer.
   *
   * Every rank holds all facets. Copies share them.
   */
  template <int dim>
  class Bodies
  {
  public:
    /** The side of the outermost shells on which the waves are. */
    enum Fluid
    {
      /** The shells are scatterers or radiators. */
      outside,
      /** The shells are rooms or ducts. */
      inside
    };

    /** What becomes of an opening in the surface. Sound passes through even a
     * small one. */
    enum Holes
    {
      /** It is an error, unless it is flat and lies on the mesh's bounding box
         or beyond, as under half a body on a floor. */
      refused,
      /** It is filled if it is small or flat. */
      filled
    };

    /**
     * Mend a surface, and prepare it for use. Throws an Error that names the
     * place if it does not enclose a region. Does not communicate.
     */
    explicit Bodies(Surface<dim> surface,
                    Fluid fluid = outside,
                    Holes holes = refused);

    /** Whether a point is in a body, and so not in the fluid. */
    bool
    contains(const dealii::Point<dim> &point) const;

    /** A sentence for each kind of repair that changed the shape. */
    const std::vector<std::string> &
    repairs() const;

    /// @cond INTERNAL
    const internal::BodyGeometry<dim> &
    geometry() const;
    /// @endcond

  private:
    std::vector<std::string> sentences;
    std::shared_ptr<const internal::BodyGeometry<dim>> shared_geometry;
  };
} // namespace dealpw

#endif
