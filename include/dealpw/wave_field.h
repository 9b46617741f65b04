// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_wave_field_h
#define dealpw_wave_field_h

#include <deal.II/lac/vector.h>

#include <dealpw/helmholtz_system.h>

#include <memory>
#include <vector>

namespace dealpw
{
  namespace internal
  {
    template <int dim>
    class Field;
  } // namespace internal

  template <int dim>
  class FaceModeSystem;

  /** The result of WaveField::estimate_error(). */
  struct ErrorEstimate
  {
    /**
     * An estimate of @f$\|u_h - u\| / \|u\|@f$ in @f$L^2@f$, from the jumps
     * between cells and the damping that they cause. It is not a bound. It does
     * not see errors of the model, such as a staircase in place of a smooth
     * medium.
     *
     * Rounding keeps it above about @f$10^{-8}@f$. Above 0.1, it only says that
     * the field is wrong.
     */
    double relative_error = 0;

    /**
     * Each cell's share of `relative_error`, for GridRefinement. The shares add
     * in squares: the root of the sum of their squares is about
     * `relative_error`. The vector is indexed by active cell index, and is zero
     * on the cells of other ranks.
     */
    dealii::Vector<float> indicators;

    /**
     * An estimate of the relative @f$L^2@f$ error that the open boundary or the
     * absorbing layer adds by reflecting waves that should leave. Finer cells
     * and more directions do not lower it. It is zero if the open boundary has
     * data of its own, as its condition is then part of the problem.
     */
    double boundary_error = 0;
  };


  /**
   * A solution as a function of space. On a cell near point sources, it is
   * @f[
   *   u_h = \sum_j c_j \varphi_j + u_\text{singular} ,
   * @f]
   * where the solution vector holds only the coefficients @f$c_j@f$ of the
   * shape functions. This class adds the singular part. deal.II's own tools,
   * such as DataOut, see only the vector and miss it, so use add_wave_field()
   * or write_picture() for output. In the absorbing layer, the field is the
   * damped outgoing wave.
   *
   * @code
   * const WaveField<2> field(system, excitation, solution);
   * const Complex value = field.point_values({Point<2>(0.5, 0.5)})[0];
   * const double error = field.estimate_error().relative_error;
   * @endcode
   *
   * The field copies the excitation and the solution. The system must outlive
   * it. All functions but values() and background_wave() are collective, and
   * give every rank the same result, apart from ErrorEstimate::indicators.
   */
  template <int dim>
  class WaveField
  {
  public:
    /**
     * Make the field of a solution vector.
     *
     * @param system The field keeps a reference to it.
     * @param excitation The one that gave the right side.
     * @param solution It must solve the system for `system.rhs(excitation)`. To
     *   evaluate or draw the solution of a form of your own, pass an empty
     *   excitation; estimate_error() then does not apply.
     */
    WaveField(const HelmholtzSystem<dim> &system,
              const Excitation<dim> &excitation,
              const VectorType &solution);

    /** The same for a solution of a FaceModeSystem. */
    WaveField(const FaceModeSystem<dim> &system,
              const Excitation<dim> &excitation,
              const VectorType &solution);

    /**
     * The field on one cell. At a point source itself, where the true field is
     * infinite, the value is large and finite. Inside Bodies it is zero.
     * Several threads may call this at once.
     *
     * @param cell A locally owned, active cell.
     * @param points Points in real space, in the cell or close to it.
     */
    std::vector<Complex>
    values(const typename Medium<dim>::Cell &cell,
           const std::vector<dealii::Point<dim>> &points) const;

    /**
     * The field at any points. Throws an Error if one is outside the mesh, or
     * inside Bodies. It may lie on their walls.
     *
     * @param points The same on all ranks.
     */
    std::vector<Complex>
    point_values(const std::vector<dealii::Point<dim>> &points) const;

    /**
     * The incident wave with its reflections from the flat walls and layers
     * that run on beyond the mesh. The field less this is the scattered field.
     * Empty if there is no incident wave. Not collective.
     */
    const Wave<dim> &
    background_wave() const;

    /**
     * The error @f$\|u_h - u\| / \|u\|@f$ in @f$L^2@f$, outside the absorbing
     * layer.
     *
     * @param exact The exact solution @f$u@f$.
     */
    double
    relative_l2_error(const Wave<dim> &exact) const;

    /** The same against another field on the same Triangulation. */
    double
    relative_l2_error(const WaveField<dim> &reference) const;

    /** Estimate the error, for about the cost of one matrix product. */
    ErrorEstimate
    estimate_error() const;

    /**
     * Estimate the absolute error that point_values() has at each point, on top
     * of the error of the field as a whole. It matters at corners, where it can
     * be a hundred times larger, and right beside a point source on a wall.
     */
    std::vector<double>
    estimate_point_errors(const std::vector<dealii::Point<dim>> &points) const;

    /**
     * The far-field pattern @f$F@f$ of the scattered field. With the
     * background_wave() @f$u_b@f$, it is defined for unit vectors @f$d@f$ by
     * @f[
     *   (u - u_b)(r d) \sim F(d) \,
     *   \frac{e^{-i\kappa r}}{r^{(\text{dim} - 1)/2}}
     *   \qquad\text{as } r \to \infty .
     * @f]
     * The open boundary, or the inner side of the absorbing layer, must enclose
     * the mesh and lie in one material.
     *
     * @param directions They are normalized to give the vectors @f$d@f$.
     */
    std::vector<Complex>
    far_field(const std::vector<dealii::Tensor<1, dim>> &directions) const;

    /// @cond INTERNAL
    explicit WaveField(std::shared_ptr<const internal::Field<dim>> field);

    const internal::Field<dim> &
    field() const;
    /// @endcond

  private:
    std::shared_ptr<const internal::Field<dim>> implementation;
  };
} // namespace dealpw

#endif
