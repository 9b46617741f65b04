// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_h
#define dealpw_problem_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/grid/tria.h>

#include <dealpw/bodies.h>
#include <dealpw/boundary_condition.h>
#include <dealpw/excitation.h>

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace dealpw
{
  /** The fluid at one point. Unlike a Material, it has no frequency. */
  struct Substance
  {
    /** The wave speed @f$c > 0@f$. */
    double speed = 1;

    /** As in Material. */
    double density = 1;

    /** The @f$a \ge 0@f$ in @f$\kappa = (1 - ia)\, \omega / c@f$. */
    double absorption = 0;

    /** As in Material. */
    double density_loss_angle = 0;

    /** The material at the angular frequency @f$\omega@f$. */
    Material
    at(const double angular_frequency) const
    {
      return {angular_frequency / speed * Complex(1, -absorption),
              density,
              density_loss_angle};
    }
  };


  /** Where a Fluid is asked for its Substance. */
  template <int dim>
  struct FluidPoint
  {
    /** The point. */
    dealii::Point<dim> position;

    /** The material id of its cell in Problem::mesh; zero in a box. */
    dealii::types::material_id material_id = 0;

    /** The center of that cell after Options::refinements; unset in a box. */
    dealii::Point<dim> cell_center = {};
  };


  /**
   * The medium of a Problem.
   *
   * @code
   * Fluid<2> sea;
   * sea.at = [](const FluidPoint<2> &point) {
   *   const bool is_water = point.position[1] > -100;
   *   return is_water ? Substance{1500, 1000} : Substance{1700, 1800};
   * };
   * @endcode
   *
   * Jumps and narrow parts are found by sampling. Those that are listed in
   * `breaks` and `narrow_parts` are never missed.
   */
  template <int dim>
  struct Fluid
  {
    /** What is promised of the function `at`. */
    enum Variation
    {
      /** Nothing. */
      arbitrary,

      /** It changes only at the `breaks`, and between cells of the mesh. */
      piecewise_constant,

      /** It is the same everywhere. */
      uniform
    };

    /** A fluid that has one substance everywhere. */
    static Fluid
    of(const Substance &substance)
    {
      return {[substance](const FluidPoint<dim> & /*point*/) {
                return substance;
              },
              uniform};
    }

    /**
     * Several threads call it at once, and all ranks must give a point the
     * same value. It must also cover the gap between a curved open boundary
     * and the absorbing layer.
     */
    std::function<Substance(const FluidPoint<dim> &)> at;

    /** The promise. */
    Variation variation = arbitrary;

    /** For each axis, the planes on which it has a jump or a kink. */
    std::array<std::vector<double>, dim> breaks = {};

    /**
     * Boxes around its parts that are far narrower than the region, such as a
     * speck. The first cells resolve them. If this is unset, an arbitrary fluid
     * is scanned for them: see docs/methods/search.md.
     */
    std::optional<std::vector<dealii::BoundingBox<dim>>> narrow_parts = {};
  };


  /**
   * What drives one solution: an Excitation, and waves that take their wave
   * number from the fluid at each frequency.
   */
  template <int dim>
  struct Source : Excitation<dim>
  {
    /** The direction of a plane wave that serves as the `incident_wave`. */
    std::optional<dealii::Tensor<1, dim>> incident_direction = {};

    /**
     * For tests in a uniform fluid: the exact field for a wave number. It gives
     * SolveRecord::relative_l2_error. Unless there is `boundary_data`, it is
     * the `boundary_wave`. Unless there are `point_sources`, it enters through
     * the absorbing layer.
     */
    std::function<Wave<dim>(Complex)> exact_solution = {};

    /** As in Fluid, for the `boundary_data` and the `volume_source`. */
    std::optional<std::vector<dealii::BoundingBox<dim>>> narrow_parts = {};
  };


  /**
   * What to solve, apart from any element or frequency. At the angular
   * frequency @f$\omega@f$, the field @f$u@f$ obeys
   * @f[
   *   -\nabla \cdot \frac{\nabla u}{\rho} - \frac{\kappa^2}{\rho} u = \frac{f}{\rho} ,
   * @f]
   * where @f$f@f$ is the sum of a Source's point sources and volume source.
   * A Simulation solves it, and a ParameterFile fills one in.
   */
  template <int dim>
  struct Problem
  {
    /**
     * The region, if it is a box. Its sides have the boundary ids
     * @f$2a@f$ and @f$2a + 1@f$ at the lower and upper end of the axis @f$a@f$.
     * The cells are then chosen for the waves, which is fastest.
     */
    std::optional<dealii::BoundingBox<dim>> box;

    /**
     * Any other region: a serial mesh of quadrilaterals or hexahedra without
     * hanging nodes, the same on all ranks. It should be just fine enough to
     * describe the geometry. A copy is distributed and refined.
     */
    std::shared_ptr<const dealii::Triangulation<dim>> mesh;

    /** Bodies in the region, which its cells ignore. */
    std::optional<Bodies<dim>> bodies;

    /** The medium. */
    Fluid<dim> fluid;

    /**
     * The walls. The rest of the outer boundary is open. A hole in the mesh
     * that is not listed is sound hard, unless a source has data on it.
     */
    BoundaryConditions conditions;

    /**
     * Whether an absorbing layer makes the open boundary free space. That
     * boundary must then lie on the region's bounding box, or be convex.
     * Without a layer, it has the condition BoundaryCondition::open. By default
     * there is one, unless a source has data for that condition.
     */
    std::optional<bool> has_absorbing_layer;

    /** Each gets its own solution. They share the cells and the set-up. */
    std::vector<Source<dim>> sources;

    /**
     * The points at which values will be asked for. Options::accuracy also
     * holds for those values.
     */
    std::vector<dealii::Point<dim>> probes;

    /** Whether WaveField::far_field() will be asked for. Options::accuracy then
     * also holds for it. */
    bool needs_far_field = false;

    /** What messages call the region. */
    std::string name = "the mesh";
  };
} // namespace dealpw

#endif
