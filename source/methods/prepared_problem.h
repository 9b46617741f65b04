// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_prepared_problem_h
#define dealpw_methods_prepared_problem_h

#include <dealpw/options.h>
#include <dealpw/solve_record.h>

#include "base/machine.h"
#include "geometry/domain.h"
#include "geometry/sloping_walls.h"
#include "problem/fluid_survey.h"

namespace dealpw::internal
{
  /** The cells of a box. */
  struct BoxCells
  {
    /** With each cell halved so many times. */
    BoxCells
    refined(unsigned int times) const;

    Counts counts;

    /** The coordinates between the cells; empty if these are equal. */
    GridLines lines = {};
  };


  /**
   * A checked Problem with its Options, and what all frequencies share. Its
   * `conditions` include the walls of holes. All functions are collective.
   */
  template <int dim>
  class PreparedProblem : public Problem<dim>
  {
  public:
    PreparedProblem(Problem<dim> problem, Options options);

    /** The domain of a box. */
    typename Domain<dim>::Pointer
    domain(const BoxCells &cells, const LayerShape &layer) const;

    /** That of a mesh, halved so many more times than the options say. */
    typename Domain<dim>::Pointer
    domain(unsigned int refinements, const LayerShape &layer) const;

    /** That of a mesh as the options give it, without a layer. */
    typename Domain<dim>::Pointer
    bare_domain() const;

    /** Refuse sources and probes that are not in the fluid of a domain. */
    void
    check_positions(const Domain<dim> &domain) const;

    /** Options::cells after the refinements. */
    Counts
    given_cells() const;

    /** The layer that the options give; one cell deep if they leave that open.
     */
    LayerShape
    given_layer() const;

    /** Whether there is a layer whose depth is left open. */
    bool
    chooses_layer() const
    {
      return has_layer && !options.layer_cells;
    }

    /** See find_breaks(). */
    const GridLines &
    breaks() const;

    const Options options;
    const Machine machine;

    /** Whether the space is open to a search, and whether its cells are. */
    const bool searches;
    const bool may_refine;

    /** A copy of the mesh with the ids of the holes, or a box's one cell. */
    dealii::Triangulation<dim> serial_mesh;
    Box bounds;
    bool has_open_faces = false;
    bool has_layer = false;

    /** Those that reach the layer. */
    std::vector<SlopingWall> sloping_walls;

    /** How far apart the points were at which its functions were scanned; zero
     * if none was. */
    double scan_spacing = 0;

    /** Empty unless the region is a box. */
    std::optional<FluidInBox<dim>> fluid_in_box;

  private:
    void
    complete_boundary();

    /** Find the fluid's jumps and all narrow parts. A box may become a mesh
     * that follows the jumps. */
    void
    survey();

    typename Domain<dim>::Pointer
    make_mesh_domain(unsigned int refinements, const LayerShape &layer) const;

    /** The frequencies of a sweep often ask for the same domain. */
    using DomainKey = std::tuple<Counts,
                                 GridLines,
                                 unsigned int,
                                 unsigned int,
                                 double,
                                 double,
                                 double>;

    typename Domain<dim>::Pointer
    cached(const DomainKey &key,
           const std::function<typename Domain<dim>::Pointer()> &make) const;

    mutable DomainKey last_key;
    mutable typename Domain<dim>::Pointer last_domain;
    mutable typename Domain<dim>::Pointer bare;
    mutable std::optional<GridLines> found_breaks;
  };


  /** A problem at one frequency. Copies are cheap, and keep the problem alive.
   */
  template <int dim>
  struct Context
  {
    /** At a point of a cell, outside the absorbing layer. Safe in threads. */
    Material
    material(const Domain<dim> &domain,
             const typename Domain<dim>::Cell &cell,
             const dealii::Point<dim> &point) const;

    /** What a layer of the chosen depth may send back in open space. */
    double
    allowed_echo() const
    {
      return problem->options.accuracy / 4;
    }

    std::shared_ptr<const PreparedProblem<dim>> problem;
    double angular_frequency;
    Observer *observer;

    /** Whether the options name the method, or have settings of it. */
    bool is_method_given = false;

    /** The wave numbers are multiplied by 1 - i `loss`. */
    double loss = 0;

    /** Factors on the depth that a method chooses for the layer, and on any
     * layer's strength. */
    double layer_growth = 1;
    double layer_strengthening = 1;
  };
} // namespace dealpw::internal

#endif
