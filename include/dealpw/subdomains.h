#ifndef dealpw_subdomains_h
#define dealpw_subdomains_h

#include <dealpw/helmholtz_system.h>

#include <array>
#include <functional>
#include <memory>
#include <vector>

namespace dealpw
{
  namespace internal
  {
    struct Decomposition;
  }

  /**
   * The subdomains of PreconditionAdaptiveBDDC, made by one of the collective
   * functions below. They do not depend on how the mesh is spread over the
   * ranks: a rank may have any number of them, or none.
   *
   * Neighboring subdomains share one layer of cells. A cell belongs to its own
   * part and to each lower-numbered part across one of its faces, and a face is
   * shared equally by the subdomains that hold both its cells.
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


  /** This many subdomains from METIS, but at most one for each cell. */
  template <int dim>
  Subdomains
  make_subdomains(const dealii::DoFHandler<dim> &dof_handler,
                  unsigned int n_subdomains);


  /**
   * Your own parts: a number for each locally owned cell, by active cell index.
   * Parts may be disconnected, and numbers may be left out.
   */
  template <int dim>
  Subdomains
  make_subdomains(const dealii::DoFHandler<dim> &dof_handler,
                  const std::vector<unsigned int> &parts);


  /**
   * Cut the mesh's bounding box into this many boxes along each axis. If a box
   * of equal cells has N(n+1) - 1 cells along each axis for N subdomains, they
   * have the layout of Peng, Wang and Shu: n whole cells between shared rows.
   */
  template <int dim>
  Subdomains
  make_box_subdomains(const dealii::DoFHandler<dim> &dof_handler,
                      const std::array<unsigned int, std::size_t{dim}> &counts);


  /**
   * The interface of Peng, Wang and Shu: cuts run through the middle of the
   * shared cells, and each piece of a cut face goes to its own side. The mesh
   * must have their layout, as described at make_box_subdomains().
   */
  template <int dim>
  Subdomains
  make_geometric_subdomains(
    const HelmholtzSystem<dim> &system,
    const std::array<unsigned int, std::size_t{dim}> &counts);
} // namespace dealpw

#endif
