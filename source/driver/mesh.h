#ifndef dealpw_driver_mesh_h
#define dealpw_driver_mesh_h

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/mapping_q.h>

#include <dealpw/helmholtz_system.h>

#include "coarse_mesh.h"
#include "machine.h"
#include "settings.h"

namespace dealpw::driver
{
  template <int dim>
  dealii::Point<dim>
  to_point(const Position &position)
  {
    dealii::Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = position[d];
    return point;
  }


  template <int dim>
  std::vector<dealii::Point<dim>>
  to_points(const std::vector<Position> &positions)
  {
    std::vector<dealii::Point<dim>> points;
    points.reserve(positions.size());
    for (const Position &position : positions)
      points.push_back(to_point<dim>(position));
    return points;
  }


  template <int dim>
  Position
  to_position(const dealii::Tensor<1, dim> &point)
  {
    Position position{};
    for (unsigned int d = 0; d < dim; ++d)
      position[d] = point[d];
    return position;
  }


  /** The distributed mesh of a run, with all that its ids stand for. */
  template <int dim>
  class Mesh
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /**
     * Build the box with `cells`, or read or generate the mesh; then add the
     * absorbing layer and refine. Collective.
     */
    Mesh(const Settings &settings, const Machine &machine, const Counts &cells);

    /** Whether a cell lies in the absorbing layer. */
    bool
    in_layer(const Cell &cell) const;

    /** The locally owned cells outside the absorbing layer. */
    std::vector<Cell>
    physical_cells() const;

    dealii::parallel::distributed::Triangulation<dim> triangulation;
    std::unique_ptr<const dealii::MappingQ<dim>> mapping;

    /** The bounding box without the absorbing layer. */
    Box box;

    std::optional<AbsorbingLayer<dim>> layer;
    BoundaryConditions conditions;
    std::map<unsigned int, Substance> materials;

    /** The level of all cells before any adaptive or automatic refinement. */
    int initial_level = 0;

  private:
    void
    make_box(const Settings &settings, const Counts &cells);

    void
    import(const Settings &settings, const Machine &machine);

    /** Turn the settings' labels into ids, and refuse those that are absent. */
    void
    resolve_labels(const Settings &settings,
                   const CoarseMesh &coarse,
                   const std::set<unsigned int> &boundary_ids,
                   const std::set<unsigned int> &material_ids);
  };


  /** Read or generate the settings' mesh, with its manifolds and names. */
  template <int dim>
  CoarseMesh
  load_mesh(const Settings &settings, dealii::Triangulation<dim> &coarse);

  /** The active cells and boundary ids, with the same vertex numbers. */
  template <int dim>
  CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<dim> &triangulation);

  /**
   * Create a triangulation. Its lines, faces and cells take the manifolds that
   * those with the same vertex numbers have in `curved`.
   */
  template <int dim>
  void
  create_triangulation(const CoarseMesh &mesh,
                       const dealii::Triangulation<dim> &curved,
                       dealii::Triangulation<dim> &triangulation);

  /** Whether any part of a mesh has a manifold id. */
  template <int dim>
  bool
  is_curved(const dealii::Triangulation<dim> &triangulation);
} // namespace dealpw::driver

#endif
