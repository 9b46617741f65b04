// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_domain_h
#define dealpw_geometry_domain_h

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/mapping_q.h>

#include <dealpw/boundary_condition.h>
#include <dealpw/excitation.h>

#include <set>

#include "base/points.h"
#include "geometry/faceted_curves.h"
#include "geometry/fill_to_box.h"
#include "problem/wall_law.h"

namespace dealpw::internal
{
  /** The size of an absorbing layer. With no cells, there is none. */
  struct LayerShape
  {
    unsigned int cells = 0;
    double strength = 1;

    /** If not zero, the cells around a box share this depth. Otherwise they are
     * as wide as those beside them. */
    double depth = 0;

    /** The ratio of each cell's depth to that of the one before. It needs a
     * `depth` of zero. */
    double grading = 1;
  };


  /**
   * A distributed mesh with its mapping and its absorbing layer. It never
   * changes, so that the fields on it stay valid: refining makes a new one. All
   * functions that make one are collective.
   */
  template <int dim>
  struct Domain : std::enable_shared_from_this<Domain<dim>>
  {
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    using Pointer = std::shared_ptr<const Domain<dim>>;

    /** Called with a number of cells before they are made. It may throw. */
    using SizeCheck = std::function<void(double)>;

    /** A box of equal cells. Its boundary ids are those of deal.II's boxes. */
    static Pointer
    of_box(MPI_Comm communicator,
           const Box &box,
           const Counts &cells,
           const std::set<unsigned int> &walls,
           const LayerShape &layer);

    /** The same with the cells between these coordinates along each axis. */
    static Pointer
    of_grid(MPI_Comm communicator,
            const GridLines &lines,
            const std::set<unsigned int> &walls,
            const LayerShape &layer);

    /**
     * A serial mesh after the user's `refinements` and further ones. The
     * layer's cells count after both. The default `mapping_degree` suits the
     * manifolds.
     */
    static Pointer
    of_mesh(MPI_Comm communicator,
            const dealii::Triangulation<dim> &mesh,
            unsigned int refinements,
            unsigned int further_refinements,
            std::optional<unsigned int> mapping_degree,
            const std::set<unsigned int> &walls,
            const LayerShape &layer,
            const SizeCheck &check_size);

    explicit Domain(MPI_Comm communicator);

    /** A copy in which the cells that `mark` flags are halved. */
    Pointer
    refined(
      const std::function<
        void(dealii::parallel::distributed::Triangulation<dim> &)> &mark) const;

    /** A copy whose ranks have about equal sums of the cells' `work`. It is
     * this domain if there is one rank. */
    Pointer
    balanced(const std::function<double(const Cell &)> &work) const;

    bool
    in_layer(const Cell &cell) const;

    /** As the mapping has it, but quickly on cells with straight sides. */
    dealii::Point<dim>
    to_real(const Cell &cell, const dealii::Point<dim> &unit) const;

    /** Where a cell takes its medium from: its center, or for a cell of the
     * layer, a point beside it in `box`. */
    dealii::Point<dim>
    sample_point(const Cell &cell) const;

    /** The point, moved to `inset` inside `box` along each axis where it is
     * outside. */
    dealii::Point<dim>
    moved_inside(dealii::Point<dim> point,
                 const dealii::Tensor<1, dim> &inset) const;

    /** Keep an excitation's data and its volume source out of the `gap`, whose
     * size is not the user's choice. */
    void
    confine(Excitation<dim> &excitation) const;

    /** The sample_point() of the cell's ancestor after the user's refinements.
     */
    dealii::Point<dim>
    given_center(Cell cell) const;

    /** The locally owned cells outside the absorbing layer. */
    std::vector<Cell>
    physical_cells() const;

    /** The greatest value of a function on the owned cells. Collective. */
    double
    greatest(const std::function<double(const Cell &)> &value) const;

    /** Transfinite manifolds refer to the domain that was made first. */
    Pointer original;

    MPI_Comm communicator;
    dealii::parallel::distributed::Triangulation<dim> triangulation;
    std::shared_ptr<const dealii::MappingQ<dim>> mapping;

    /** The bounding box without the absorbing layer. */
    Box box;
    bool is_box = false;
    bool has_equal_cells = false;

    std::optional<AbsorbingLayer<dim>> layer;
    Gap gap;

    /** The least distance across the layer. */
    double layer_depth = 0;

    /** See greatest_faceting_error(). */
    FacetingError faceting_error;

    /** See total_turning(). */
    double turning = 0;

    /** The level of all cells before any refined(). */
    int initial_level = 0;

    /** That after the user's refinements. If it is below the coarse cells,
     * these have their ancestors' centers. */
    int given_level = 0;
    std::vector<dealii::Point<dim>> given_centers;
  };


  /** Of the mapped cells, which may bulge beyond their vertices. Collective. */
  template <int dim>
  Box
  bounding_box(const dealii::Mapping<dim> &mapping,
               const dealii::Triangulation<dim> &triangulation);
} // namespace dealpw::internal

#endif
