#include <deal.II/distributed/grid_refinement.h>

#include "solve.h"

namespace dealpw::driver
{
  namespace
  {
    // Above this, an estimate only says that the field is wrong.
    constexpr double unresolved = 0.1;

    // Below this, an estimate is rounding noise.
    constexpr double noise = 1e-7;

    template <int dim>
    using Solutions = std::vector<Solution<dim>>;


    // Each source counts alike, however strong its field is.
    template <int dim>
    void
    add_indicators(const Solution<dim> &solution,
                   MPI_Comm communicator,
                   dealii::Vector<float> &greatest)
    {
      const dealii::Vector<float> &indicators = solution.indicators;
      const double top = dealii::Utilities::MPI::max(
        static_cast<double>(indicators.linfty_norm()), communicator);
      greatest.grow_or_shrink(indicators.size());
      for (unsigned int i = 0; top > 0 && i < indicators.size(); ++i)
        greatest[i] =
          std::max(greatest[i], static_cast<float>(indicators[i] / top));
    }


    /** How far two spaces are from the exact solution, judging by each other.
     */
    struct Comparison
    {
      double poor_error = 0;
      double rich_error = 0;

      /** The richer space's estimate over the poorer one's. */
      double ratio = 0;
    };


    // If the error falls by the ratio r, a difference d means the errors
    // d/(1-r) and dr/(1-r). Two damped fields may be close and both wrong, so
    // the estimate, which is seldom 20 times too high, has its say too.
    template <int dim>
    Comparison
    compare(const Solution<dim> &poor, const Solution<dim> &rich)
    {
      if (rich.is_zero)
        return {};
      const double difference = poor.field->relative_l2_error(*rich.field);
      const double estimate = rich.record.estimated_error;
      if (!(estimate < unresolved && difference < unresolved))
        return {1, 1, 0};
      if (estimate < noise)
        return {1.5 * difference, difference, 0};
      const double ratio =
        std::min(estimate / poor.record.estimated_error, 0.9);
      return {std::max(difference / (1 - ratio), estimate / 20),
              std::max(difference * std::max(1., ratio / (1 - ratio)),
                       estimate / 20),
              ratio};
    }


    /** The search for cells and directions that meet the accuracy. */
    template <int dim>
    class Search
    {
    public:
      Search(Problem<dim> &problem, Report &report)
        : problem(problem)
        , settings(problem.settings)
        , report(report)
        , may_refine(settings.mesh.cells.empty())
      {
      }

      Solutions<dim>
      run()
      {
        const double greatest_phase = dim == 2 ? 24 : 7;
        while (may_refine && !settings.directions &&
               problem.greatest_phase() > greatest_phase)
          {
            require_feasible(settings,
                             problem.machine,
                             problem.size(first_directions(settings, 0),
                                          1U << dim));
            problem.refine_all_cells();
          }
        const unsigned int directions =
          first_directions(settings, problem.greatest_phase());
        require_feasible(settings, problem.machine, problem.size(directions));
        start_on_mesh(directions);
        while (have_fields(best) && improve())
          {
          }

        for (Solution<dim> &solution : best)
          solution.record.accuracy_met =
            solution.record.confirmed_error <= settings.accuracy;
        if (!is_resolved && !may_refine)
          report.warn("the medium varies within cells. Accuracy holds for the "
                      "medium at their centers; set Cells = auto to include "
                      "the error of this sampling");
        return std::move(best);
      }

    private:
      static bool
      have_fields(const Solutions<dim> &solutions)
      {
        return std::all_of(solutions.begin(),
                           solutions.end(),
                           [](const auto &s) { return s.field != nullptr; });
      }

      Solutions<dim>
      solve(const CellMedium<dim> &medium, const unsigned int directions)
      {
        Solutions<dim> solutions;
        solve_sources<dim>(
          problem, medium, directions, report, [&](Solution<dim> solution) {
            solutions.push_back(std::move(solution));
          });
        return solutions;
      }

      void
      start_on_mesh(const unsigned int directions)
      {
        is_resolved = problem.medium.resolves(problem.model);
        sampling_error.reset();
        best = solve(problem.medium, directions);
      }

      bool
      give_up(const std::string &reason)
      {
        report.fail(join("Accuracy = ",
                         settings.accuracy,
                         " was not reached at the angular frequency ",
                         problem.angular_frequency,
                         ": ",
                         reason));
        return false;
      }

      bool
      has_room(const unsigned int directions, const double growth)
      {
        const std::string reason =
          obstacle(settings, problem.machine, problem.size(directions, growth));
        return reason.empty() ||
               give_up((sampling_error > settings.accuracy ?
                          "the medium varies within cells, and to sample it "
                          "finely enough, " :
                          "to go on, ") +
                       reason);
      }

      // The change in the field if the medium is sampled twice as coarsely.
      void
      measure_sampling_error()
      {
        const CellMedium<dim> coarser(
          settings,
          problem.model,
          *problem.mesh,
          CellMedium<dim>::Sampling::mean_over_parent);
        const auto others = solve(coarser, best[0].record.directions);
        double error = have_fields(others) ? 0 : 1;
        for (std::size_t i = 0; i < best.size() && error < 1; ++i)
          if (!best[i].is_zero)
            error =
              std::max(error,
                       others[i].field->relative_l2_error(*best[i].field));
        sampling_error = error;
        report.progress("auto",
                        "error of sampling the medium " + rounded(error));
      }

      // One round: confirm `best` against a richer space, and choose the next
      // space. Returns whether to go on.
      bool
      improve()
      {
        const unsigned int directions = best[0].record.directions;
        const unsigned int richer = richer_directions(dim, directions);
        if (!has_room(richer, 1))
          return false;
        Solutions<dim> rich = solve(problem.medium, richer);
        if (!have_fields(rich))
          return false;

        double error = 0;
        double ratio = 0;
        for (std::size_t i = 0; i < best.size(); ++i)
          {
            const Comparison comparison = compare(best[i], rich[i]);
            best[i].record.confirmed_error = comparison.poor_error;
            rich[i].record.confirmed_error = comparison.rich_error;
            const double kept = settings.directions ? comparison.poor_error :
                                                      comparison.rich_error;
            if (kept > error)
              std::tie(error, ratio) = std::pair(kept, comparison.ratio);
          }
        if (!settings.directions)
          best.swap(rich);
        rich.clear();
        report.progress("auto",
                        error < 1 ? "error " + rounded(error) :
                                    "the waves are not resolved yet");

        if (may_refine && !is_resolved && !sampling_error && error < 1)
          {
            // Cells without parents cannot tell the error of sampling.
            if (problem.medium.greatest(
                  [](const auto &cell) { return -cell->level(); }) == 0)
              {
                for (Solution<dim> &solution : best)
                  solution.record.confirmed_error = missing;
                return refine_all(directions, 1U << dim);
              }
            measure_sampling_error();
          }
        const double sampling = sampling_error.value_or(0);
        for (Solution<dim> &solution : best)
          solution.record.confirmed_error += sampling;
        if (error + sampling <= settings.accuracy)
          return false;

        history.push_back(error + sampling);
        if (const std::size_t n = history.size();
            n > 40 || (n > 4 && history[n - 5] < 1 &&
                       history[n - 1] > 0.7 * history[n - 5]))
          return give_up("the error stays at about " + rounded(history.back()));

        // At best, the error of sampling is of second order.
        if (sampling > error)
          return refine_all(directions,
                            std::pow(std::max(4., sampling / settings.accuracy),
                                     dim / 2.));
        const bool may_enrich =
          !settings.directions && richer < (dim == 2 ? 200 : 300);
        if (may_enrich && (ratio < 0.6 || !may_refine))
          return true;
        if (!may_refine)
          return give_up(join("the cells are too large even for ",
                              richer,
                              " directions; take more cells, or Cells = auto"));
        return refine_worst(directions);
      }

      bool
      refine_all(const unsigned int directions, const double growth)
      {
        const unsigned int fewer =
          std::min(directions,
                   first_directions(settings, problem.greatest_phase() / 2));
        if (!has_room(fewer, growth))
          return false;
        best.clear();
        problem.refine_all_cells();
        start_on_mesh(fewer);
        return true;
      }

      // More directions help little at a singularity. If the error is spread
      // widely, all cells are halved, and so stay equal.
      bool
      refine_worst(const unsigned int directions)
      {
        auto &triangulation = problem.mesh->triangulation;
        dealii::Vector<float> indicators;
        for (const Solution<dim> &solution : best)
          add_indicators(solution, problem.machine.communicator, indicators);
        std::vector<typename Mesh<dim>::Cell> worst;
        for (const auto &cell : triangulation.active_cell_iterators())
          if (cell->is_locally_owned() &&
              indicators[cell->active_cell_index()] > 0.25)
            worst.push_back(cell);

        const double share =
          dealii::Utilities::MPI::sum(static_cast<double>(worst.size()),
                                      problem.machine.communicator) /
          static_cast<double>(triangulation.n_global_active_cells());
        const bool everywhere = share > 0.4;
        if (triangulation.n_global_levels() > 17)
          return give_up("the mesh cannot be refined any deeper");
        if (!has_room(directions,
                      1 + ((1U << dim) - 1) * (everywhere ? 1 : share)))
          return false;
        best.clear();
        if (everywhere)
          problem.refine_all_cells();
        else
          {
            for (const auto &cell : worst)
              cell->set_refine_flag();
            problem.refine_flagged_cells();
          }
        start_on_mesh(directions);
        return true;
      }

      Problem<dim> &problem;
      const Settings &settings;
      Report &report;
      const bool may_refine;

      Solutions<dim> best;
      bool is_resolved = true;
      std::optional<double> sampling_error;
      std::vector<double> history;
    };


    // Returns the solutions only if the solver failed.
    template <int dim>
    Solutions<dim>
    refine_adaptively(Problem<dim> &problem, Report &report)
    {
      const Settings &settings = problem.settings;
      Solutions<dim> failed;
      dealii::Vector<float> indicators;
      double estimate = 0;
      const unsigned int directions =
        first_directions(settings, problem.greatest_phase());
      require_feasible(settings, problem.machine, problem.size(directions));
      solve_sources<dim>(
        problem,
        problem.medium,
        directions,
        report,
        [&](Solution<dim> solution) {
          if (!solution.field)
            return failed.push_back(std::move(solution));
          add_indicators(solution, problem.machine.communicator, indicators);
          estimate = std::max(estimate, solution.record.estimated_error);
        });
      if (!failed.empty() || estimate == 0)
        return failed;

      report.progress("refinement", "estimated error " + rounded(estimate));
      dealii::parallel::distributed::GridRefinement::
        refine_and_coarsen_fixed_number(problem.mesh->triangulation,
                                        indicators,
                                        settings.mesh.refined_fraction,
                                        0.);
      problem.refine_flagged_cells();
      return {};
    }
  } // namespace


  template <int dim>
  void
  solve_problem(Problem<dim> &problem,
                Report &report,
                const Receiver<dim> &receive)
  {
    const Settings &settings = problem.settings;
    Solutions<dim> solutions;
    for (unsigned int cycle = 0;
         cycle < settings.mesh.adaptive_refinements && solutions.empty();
         ++cycle)
      solutions = refine_adaptively(problem, report);

    if (solutions.empty() && settings.is_automatic())
      solutions = Search<dim>(problem, report).run();
    else if (solutions.empty())
      {
        const unsigned int directions = first_directions(settings, 0);
        require_feasible(settings, problem.machine, problem.size(directions));
        solve_sources(problem, problem.medium, directions, report, receive);
      }
    for (Solution<dim> &solution : solutions)
      receive(std::move(solution));
  }


  template void
  solve_problem(Problem<2> &, Report &, const Receiver<2> &);
  template void
  solve_problem(Problem<3> &, Report &, const Receiver<3> &);
} // namespace dealpw::driver
