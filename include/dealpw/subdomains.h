// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_subdomains_h
#define dealpw_subdomains_h

#include <deal.II/dofs/dof_handler.h>

#include <array>
#include <functional>
#include <memory>
#include <vector>

namespace dealpw
{
  template <int dim>
  class HelmholtzSystem;

  namespace internal
  {
    struct Decomposition;
  }

  /**
   * The subdomains of PreconditionAdaptiveBDDC. They do not depend on how the
   * mesh is spread over the ranks: a rank may have any number of them, or none.
   *
   * The cells are first split into disjoint, numbered *parts*. A subdomain is a
   * part together with the cells of higher-numbered parts that share a face
   * with it, so neighboring subdomains overlap by one layer of cells. The term
   * of a face is divided equally among the subdomains that hold both its cells.
   *
   * The functions that make them are collective:
   * @code
   * const Subdomains automatic = make_subdomains(dof_handler);
   * const Subdomains boxes = make_box_subdomains<2>(dof_handler, {{4, 2}});
   * @endcode
   *
   * The object keeps no reference to the DoFHandler. Make it anew whenever the
   * mesh changes.
   */
  class Subdomains
  {
  public:
    /** The number of subdomains on all ranks together. */
    unsigned int
    size() const;

    /** The part of each locally owned cell, by active cell index. */
    const std::vector<unsigned int> &
    parts() const;

    /// @cond INTERNAL
    explicit Subdomains(std::shared_ptr<const internal::Decomposition> data);

    const internal::Decomposition &
    data() const;
    /// @endcond

  private:
    std::shared_ptr<const internal::Decomposition> shared_data;
  };


  /**
   * Subdomains of the size that solves fastest: boxes if all cells are equal
   * boxes, and otherwise from METIS.
   */
  template <int dim>
  Subdomains
  make_subdomains(const dealii::DoFHandler<dim> &dof_handler);


  /**
   * Subdomains from METIS.
   *
   * @param dof_handler Its unknowns must be distributed with an FE_PlaneWave.
   * @param n_subdomains Their number, which is limited to that of the cells.
   */
  template <int dim>
  Subdomains
  make_subdomains(const dealii::DoFHandler<dim> &dof_handler,
                  unsigned int n_subdomains);


  /**
   * Subdomains from parts of your own.
   *
   * @param dof_handler Its unknowns must be distributed with an FE_PlaneWave.
   * @param parts An entry for each active cell, by active cell index. Only
   *   those of locally owned cells are read. Parts may be disconnected, and
   *   numbers may be left out.
   */
  template <int dim>
  Subdomains
  make_subdomains(const dealii::DoFHandler<dim> &dof_handler,
                  const std::vector<unsigned int> &parts);


  /**
   * Cut the mesh's bounding box into smaller boxes. If the mesh is a box of
   * equal cells, with @f$N(n + 1) - 1@f$ cells along an axis with @f$N@f$
   * subdomains, they have the layout of Peng, Wang and Shu: @f$n@f$ whole cells
   * lie between the shared rows.
   *
   * @param dof_handler Its unknowns must be distributed with an FE_PlaneWave.
   * @param counts The number @f$N@f$ of boxes along each axis.
   */
  template <int dim>
  Subdomains
  make_box_subdomains(const dealii::DoFHandler<dim> &dof_handler,
                      const std::array<unsigned int, std::size_t{dim}> &counts);


  /**
   * Subdomains with the interface of Peng, Wang and Shu, to reproduce their
   * tables. The cuts run through the middle of the shared cells, and each piece
   * of a cut face goes to its own side.
   *
   * @param system Its mesh must have the layout that make_box_subdomains()
   *   describes.
   * @param counts The number of boxes along each axis.
   */
  template <int dim>
  Subdomains
  make_geometric_subdomains(
    const HelmholtzSystem<dim> &system,
    const std::array<unsigned int, std::size_t{dim}> &counts);
} // namespace dealpw

#endif
