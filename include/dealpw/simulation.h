// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_simulation_h
#define dealpw_simulation_h

#include <dealpw/options.h>
#include <dealpw/problem.h>
#include <dealpw/solve_record.h>
#include <dealpw/wave_field.h>

#include <functional>
#include <memory>
#include <vector>

namespace dealpw
{
  /** The result for one Source at one frequency. */
  template <int dim>
  struct Solution
  {
    /** The index into Problem::sources. */
    std::size_t source = 0;

    /** It keeps its own mesh and system alive. Null if the solver failed. */
    std::shared_ptr<const WaveField<dim>> field;

    /** The errors, sizes and times. */
    SolveRecord record;

    /** If BDDC solved: its Subdomains::parts(). Otherwise null. */
    std::shared_ptr<const std::vector<unsigned int>> subdomains;
  };


  /**
   * Solves a Problem, exactly as the program `dealpw` does. Each method makes
   * an Offer, and the cheapest one solves in ever richer spaces until two of
   * them confirm the accuracy. If it stalls, the next one takes over.
   * docs/methods/search.md has the steps.
   *
   * @code
   * Problem<2> problem;
   * problem.box = create_unit_bounding_box<2>();
   * problem.fluid = Fluid<2>::of({343});
   * problem.sources.emplace_back().point_sources = {{Point<2>(0.3, 0.4)}};
   *
   * Simulation<2> simulation(problem, {1e-6});
   * const auto solutions = simulation.solve(2 * numbers::PI * 5000);
   * write_picture(*solutions[0].field, "field.png");
   * @endcode
   *
   * All functions are collective, and throw an Error on bad input. What the
   * problem's functions refer to must outlive the fields.
   */
  template <int dim>
  class Simulation
  {
  public:
    /**
     * Check the problem, and prepare what all frequencies share.
     *
     * @param problem What to solve.
     * @param options How to solve it.
     * @param observer It must outlive the simulation. Without one, the first
     * rank writes the warnings to `std::cerr`.
     */
    explicit Simulation(Problem<dim> problem,
                        Options options = {},
                        Observer *observer = nullptr);

    /** The offer of each method. Throws an Error if all decline. */
    std::vector<Offer>
    offers(double angular_frequency);

    /**
     * One solution for each source. Throws a SolverFailure if the solver fails,
     * or the accuracy is out of reach.
     */
    std::vector<Solution<dim>>
    solve(double angular_frequency);

    /**
     * The same, but `receive` gets each solution as it comes. It also gets the
     * best that was found, before the SolverFailure is thrown.
     */
    void
    solve(double angular_frequency,
          const std::function<void(Solution<dim>)> &receive);

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace dealpw

#endif
