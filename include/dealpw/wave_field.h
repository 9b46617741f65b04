#ifndef dealpw_wave_field_h
#define dealpw_wave_field_h

#include <deal.II/lac/vector.h>

#include <dealpw/helmholtz_system.h>
#include <dealpw/points_in_mesh.h>

#include <memory>
#include <vector>

namespace dealpw
{
  namespace internal
  {
    template <int dim>
    struct DiscreteField;
  }

  /** The result of WaveField::estimate_error(). */
  struct ErrorEstimate
  {
    /**
     * An estimate of the relative L2 error, from the jumps between cells and
     * the damping that they cause. It is not a bound, stays above about 1e-8,
     * and does not see errors of the model, such as a staircase in place of a
     * smooth medium. Above 0.1, it only says that the field is wrong.
     */
    double relative_error = 0;

    /** By active cell index, for GridRefinement; zero on other ranks' cells. */
    dealii::Vector<float> indicators;

    /**
     * An estimate of the relative L2 error that the open boundary or the
     * absorbing layer adds by reflecting waves that should leave. Finer cells
     * and more directions do not lower it. It is zero if the open boundary has
     * data of its own, as its condition is then part of the problem.
     */
    double boundary_error = 0;
  };


  /**
   * A solution as a function of space, with the singular parts of its point
   * sources. In the absorbing layer it is the damped outgoing wave.
   *
   * @code
   * const WaveField<2> field(system, excitation, solution);
   * std::cout << field.estimate_error().relative_error;
   * @endcode
   *
   * It copies the excitation and the solution. The system must outlive it. All
   * functions but values() are collective, and give every rank the same result.
   */
  template <int dim>
  class WaveField
  {
  public:
    /** `solution` must solve the system for `system.rhs(excitation)`. */
    WaveField(const HelmholtzSystem<dim> &system,
              const Excitation<dim> &excitation,
              const VectorType &solution);

    /**
     * The field of a locally owned cell at points in or close to it. At a point
     * source itself, where the field is infinite, it is large and finite.
     * Several threads may call this at once.
     */
    std::vector<Complex>
    values(const typename Medium<dim>::Cell &cell,
           const std::vector<dealii::Point<dim>> &points) const;

    /** The field at points, the same on all ranks, anywhere in the mesh. */
    std::vector<Complex>
    point_values(const std::vector<dealii::Point<dim>> &points) const;

    /**
     * The incident wave with its reflections from the flat walls and layers
     * that run on beyond the mesh. The field less this is the scattered field.
     * Empty if there is no incident wave. Not collective.
     */
    const Wave<dim> &
    background_wave() const;

    /** ‖u - exact‖/‖exact‖ in L2, outside the absorbing layer. */
    double
    relative_l2_error(const Wave<dim> &exact) const;

    /** The same against another field on the same Triangulation. */
    double
    relative_l2_error(const WaveField<dim> &reference) const;

    /** Estimate the error, for about the cost of one matrix product. */
    ErrorEstimate
    estimate_error() const;

    /**
     * F(d) in u - incident ~ F(d) exp(-iκr)/r^((dim-1)/2) for r → ∞ along each
     * direction d. The open boundary, or the inner side of the absorbing layer,
     * must enclose the mesh and lie in one material.
     */
    std::vector<Complex>
    far_field(const std::vector<dealii::Tensor<1, dim>> &directions) const;

    /// @cond INTERNAL
    const internal::DiscreteField<dim> &
    data() const;
    /// @endcond

  private:
    std::shared_ptr<const internal::DiscreteField<dim>> implementation;
  };
} // namespace dealpw

#endif
