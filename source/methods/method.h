// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_method_h
#define dealpw_methods_method_h

#include <dealpw/simulation.h>

#include "base/text.h"
#include "methods/cell_medium.h"
#include "methods/limits.h"
#include "methods/tuning_types.h"
#include "solvers/solver.h"

// All that the choice and the search know of a method. A Method offers and
// gives a SearchSpace, which assembles a Discretization. All functions are
// collective.
namespace dealpw::internal
{
  /** What is kept of a field, to compare it with another on the same cells. */
  class Trace
  {
  public:
    virtual ~Trace() = default;

    /** ‖u - v‖/‖u‖, where u is this field, which must be a kept one. */
    virtual double
    distance_from(const Trace &other) const = 0;
  };


  /** A Solution with what the search needs besides. */
  template <int dim>
  struct Result : Solution<dim>
  {
    dealii::Vector<float> indicators;
    std::shared_ptr<const Trace> trace;

    /** The values at the probes and of the far field, if traces are needed. */
    std::vector<Complex> probe_values;
    std::vector<Complex> far_field;

    /** The root mean square of the field, if there are such values. */
    double typical_value = 0;

    /** What the distance between the faces and their curves does to the field;
     * zero unless that was measured. */
    double faceting_error = 0;

    /** Whether nothing drives the field. */
    bool is_zero = false;

    /**
     * The greatest factor by which the error may have fallen since the earlier
     * space. It is for methods whose estimate comes from that comparison
     * itself.
     */
    std::optional<double> error_ratio;
  };


  /** What a solve is for. */
  template <int dim>
  struct Purpose
  {
    /** Whether the fields may become the answer. Otherwise only traces remain.
     */
    bool is_kept = true;

    bool needs_traces = false;

    /** Null, or the results in a poorer space on the same cells. */
    const std::vector<Result<dim>> *earlier = nullptr;

    /** The factor on the solver's tolerance, which is small if the probes are
     * in a quiet place. */
    double strictness = 1;
  };


  /** An assembled system, which all sources share. */
  template <int dim>
  class Discretization
  {
  public:
    virtual ~Discretization() = default;

    /** Enter the sizes into a record, and say them in words. */
    virtual std::string
    describe(SolveRecord &record) const = 0;

    /** Throw an Error if the fields will have no far field, if that is cheap to
     * tell. */
    virtual void
    require_far_field() const
    {
    }

    /** Those of so many sources from the first on. */
    virtual std::vector<VectorType>
    right_sides(std::size_t first, std::size_t count) = 0;

    virtual std::unique_ptr<Solver>
    make_solver() = 0;

    /** Sees the solutions for the last right_sides(), and may work on them all
     * at once. */
    virtual void
    prepare_fields(const std::vector<VectorType> & /*solutions*/)
    {
    }

    /** The field of `result.source`. It may also set `result.error_ratio`. */
    virtual WaveField<dim>
    make_field(const VectorType &solution, Result<dim> &result) = 0;

    /** That of the last field that was made. */
    virtual std::shared_ptr<const Trace>
    trace_of(const std::shared_ptr<const WaveField<dim>> &field) = 0;

    /** How many sources to solve for at once. */
    std::size_t batch_size = 16;
  };


  template <int dim>
  class SearchSpace;

  template <int dim>
  using SpacePointer = std::shared_ptr<const SearchSpace<dim>>;


  /** A way to give a space more unknowns where its error is. */
  template <int dim>
  struct Refinement
  {
    /** Whether that is in a small part of the region. */
    bool is_local;

    /** About the factor on the unknowns. */
    double growth;

    std::function<SpacePointer<dim>()> make_space;
  };


  /** Cells with a basis on them. Nothing is assembled yet. */
  template <int dim>
  class SearchSpace
  {
  public:
    explicit SearchSpace(CellMedium<dim> medium)
      : medium(std::move(medium))
    {
    }

    virtual ~SearchSpace() = default;

    virtual SolveSize
    size() const = 0;

    /** The result must not be used after `purpose.earlier` has changed, except
     * by its fields. */
    virtual std::shared_ptr<Discretization<dim>>
    assemble(const Purpose<dim> &purpose) const = 0;

    /** The next space on the same cells; null if there is none. */
    virtual SpacePointer<dim>
    richer() const = 0;

    /** Likewise. */
    virtual SpacePointer<dim>
    poorer() const = 0;

    /** Empty if there is none. With all `indicators` zero, it takes all cells.
     */
    virtual std::optional<Refinement<dim>>
    refinement(const dealii::Vector<float> &indicators) const = 0;

    /** This basis, or a richer one, for another medium on the same cells. */
    virtual SpacePointer<dim>
    with_medium(const CellMedium<dim> &other) const = 0;

    /** Those for the step from this space to a richer one. */
    virtual SearchRules
    rules() const = 0;

    const CellMedium<dim> medium;
  };


  /** A discretization of the Helmholtz equation. One object serves all
   * frequencies. */
  template <int dim>
  class Method
  {
  public:
    virtual ~Method() = default;

    virtual std::string
    name() const = 0;

    /** Whether the options have a setting that only this method takes. */
    virtual bool
    has_settings_in(const Options &options) const = 0;

    /** It must cost little beside a solve. It may throw if the problem is too
     * large. */
    virtual Offer
    offer(const Context<dim> &context) = 0;

    virtual CellMedium<dim>
    first_cells(const Context<dim> &context) = 0;

    /** For a search, the richer() space of this one should meet the accuracy.
     */
    virtual SpacePointer<dim>
    first_space(const CellMedium<dim> &medium) = 0;
  };


  /** The offer for a solve of this size, with an amount of work for each rate.
   */
  template <std::size_t n>
  Offer
  offer_for(const SolveSize &size,
            const unsigned int dimension,
            const std::array<Rate, n> &rates,
            const std::array<double, n> &work)
  {
    Offer offer{{}, {}, 0, size.bytes, size.unknowns};
    for (std::size_t i = 0; i < n; ++i)
      {
        offer.work[rates[i].name] = work[i];
        offer.seconds +=
          work[i] * (dimension == 2 ? rates[i].in_2d : rates[i].in_3d);
      }
    return offer;
  }


  /** Offer::caveat, if the layer turns a wall. Cells follow only one that has
   * SlopingWall::other_side. */
  template <int dim>
  std::string
  turned_wall(const PreparedProblem<dim> &problem,
              const bool follows_widening = false)
  {
    for (const SlopingWall &wall : problem.sloping_walls)
      if (std::abs(wall.widening) > problem.options.accuracy &&
          !(wall.widening > 0 && (follows_widening || wall.other_side)))
        return join("the wall at ",
                    describe(wall.place, dim),
                    " turns by ",
                    rounded(std::asin(std::abs(wall.widening)) * 180 / pi, 2),
                    " degrees at the end of the mesh, to run straight out "
                    "through the absorbing layer. ",
                    wall.widening > 0 ? "Only polynomials keep its slope" :
                                        "If it should keep its slope, extend "
                                        "the mesh to where the fluid ends");
    return {};
  }

  inline Offer
  decline(std::string reason)
  {
    return {{}, std::move(reason)};
  }
} // namespace dealpw::internal

#endif
