// SPDX-License-Identifier: LGPL-2.1-or-later

#include <numeric>

#include "base/text.h"
#include "methods/polynomials/field.h"
#include "parallel/messages.h"
#include "resolution/polynomial_search.h"
#include "resolution/polynomial_solve.h"
#include "resolution/polynomial_start.h"
#include "resolution/trial.h"

namespace dealpw::internal
{
  namespace
  {
    using Degrees = std::vector<unsigned int>;


    template <int dim>
    class PolynomialSearch
    {
    public:
      PolynomialSearch(const Job<dim> &job, PolynomialProblem<dim> given)
        : job(job)
        , accuracy(job.request.accuracy)
        , problem(std::move(given))
        , scene(*problem.scene)
        , order(slowest_order(scene, problem.loads))
      {
      }

      std::optional<SearchResult<dim>>
      run()
      {
        const Degrees first =
          first_degrees(scene, problem.medium.domain->box, accuracy);
        if (first.empty())
          return {};
        if (!scene.directions.empty())
          choose_layer_depth(accuracy / 4);
        poor.emplace(job, problem, first, layer);
        while (compare() && best_error > accuracy && move_on())
          {
          }
        if (best_error <= accuracy)
          return result;

        // Halving cells does more at a corner, if there are few of them.
        const bool has_round_layer = dim == 3 && !scene.directions.empty();
        if (result.solutions.empty() ||
            (!has_round_layer && first.size() < (dim == 2 ? 100000 : 300)))
          return {};
        if (best_error > 0.1 &&
            is_lossless_cavity(problem.medium, job.task.conditions))
          reason += ". The frequency may be a resonance of this closed cavity "
                    "without loss";
        result.failure = missed_accuracy(accuracy, best_error, reason);
        return result;
      }

    private:
      /** Slow convergence shows only in a wide step. */
      unsigned int
      raised(const unsigned int degree) const
      {
        return degree + 1 + degree / (dim == 2 ? 4 : order > 2 ? 12 : 6);
      }

      bool
      may_raise(const Degrees &degrees) const
      {
        return raised(*std::max_element(degrees.begin(), degrees.end())) <=
               polynomials::greatest_degree(dim);
      }

      void
      choose_layer_depth(const double reflection)
      {
        layer =
          first_layer(scene, problem.medium.domain->box, accuracy, reflection);
        job.observer.progress("layer",
                              join(rounded(layer.depth()),
                                   " deep, strength ",
                                   rounded(
                                     polynomials::LayerDepth::strength())));
      }

      /** Returns false, so that a step can end the search with it. */
      bool
      give_up(const std::string &why)
      {
        reason = why;
        return false;
      }

      /** Solve in the next richer space, and record its errors. */
      bool
      compare()
      {
        if (!poor->failure.empty())
          return give_up("to go on, " + poor->failure);
        Degrees degrees = poor->space->degrees;
        for (unsigned int &degree : degrees)
          degree = raised(degree);
        if (layer.degree > 0)
          layer.degree =
            std::min(raised(layer.degree), polynomials::greatest_degree(1));
        rich.emplace(job, problem, degrees, layer);
        if (!rich->failure.empty())
          return give_up("to go on, " + rich->failure);

        shares.assign(degrees.size(), 0);
        differences.resize(problem.loads.size());
        std::vector<Solution<dim>> solutions;
        double error = 0;
        double boundary_error = 0;
        for (std::size_t i = 0; i < problem.loads.size(); ++i)
          {
            const SolveRecord &record = solutions.emplace_back(judge(i)).record;
            error = std::max(error, record.confirmed_error);
            boundary_error = std::max(boundary_error, record.boundary_error);
          }
        job.observer.progress("auto",
                              error < 1 ? "error " + rounded(error) :
                                          "the waves are not resolved yet");
        if (layer.degree > 0 && error < 1 && boundary_error > accuracy / 2 &&
            ++n_layers <= 3)
          {
            choose_layer_depth(
              std::pow(accuracy / 4, std::pow(3, n_layers - 1)));
            differences.clear();
            poor.emplace(job, problem, Degrees(poor->space->degrees), layer);
            return compare();
          }
        if (error <= best_error)
          std::tie(result.solutions, best_error) = std::pair(solutions, error);
        return true;
      }

      /**
       * If the error falls by the ratio r, a difference d leaves dr/(1-r). The
       * last two differences may hide a part that converges slowly, so r is
       * at least that of the slowest order.
       */
      Solution<dim>
      judge(const std::size_t index)
      {
        const polynomials::Solution<dim> &own = rich->solutions[index];
        const auto changes = own.changes_from(poor->solutions[index]);
        double square = 0;
        double energy = 0;
        double remaining = 0;
        for (std::size_t e = 0; e < changes.size(); ++e)
          {
            const double ratio = std::pow((poor->space->degrees[e] + 0.5) /
                                            (rich->space->degrees[e] + 0.5),
                                          order);
            square += changes[e].square;
            energy += changes[e].energy;
            remaining += changes[e].energy * ratio / (1 - ratio);
          }
        const double difference =
          square > 0 ? std::sqrt(square / own.square) : 0;
        const double last = std::exchange(differences[index], difference);
        const double ratio = last > 0 ? std::min(0.85, difference / last) : 0;
        const double remainder =
          std::max(ratio / (1 - ratio), energy > 0 ? remaining / energy : 1);

        const double far_change =
          job.request.needs_far_field ? change_of_far_field(index) : 0;

        // All ranks must take the same steps.
        const Domain<dim> &domain = *problem.medium.domain;
        ErrorEstimate estimate;
        estimate.relative_error = reduced(
          domain.communicator,
          MPI_MAX,
          difference < 0.3 ?
            std::min(1., std::max(difference, far_change / 10) * remainder) :
            1);
        estimate.boundary_error =
          reduced(domain.communicator, MPI_MAX, boundary_error_of(own));
        estimate.indicators.reinit(domain.triangulation.n_active_cells());
        if (energy > 0)
          {
            for (const auto &cell : domain.physical_cells())
              estimate.indicators[cell->active_cell_index()] =
                static_cast<float>(
                  estimate.relative_error *
                  std::sqrt(changes[cell->index() / (dim + 1)].energy / energy /
                            (dim + 1)));
            for (std::size_t e = 0; e < shares.size(); ++e)
              shares[e] += estimate.relative_error * changes[e].energy / energy;
          }

        Solution<dim> solution{index,
                               std::make_shared<DiscretizedMedium<dim>>(
                                 problem.medium),
                               {},
                               own.square == 0,
                               estimate.indicators,
                               rich->record};
        SolveRecord &record = solution.record;
        record.estimated_error = record.confirmed_error =
          std::max(estimate.relative_error, record.iteration_error);
        record.boundary_error = estimate.boundary_error;
        record.accuracy_met = record.confirmed_error <= accuracy;
        if (layer.degree > 0)
          {
            record.layer_depth = layer.depth();
            record.layer_strength = polynomials::LayerDepth::strength();
          }
        solution.field = std::make_shared<WaveField<dim>>(
          make_polynomial_field<dim>(problem.medium.domain,
                                     own,
                                     poor->solutions[index],
                                     remainder,
                                     std::move(estimate)));
        return solution;
      }

      /** A weak echo drowns in the error of the incident wave's slope, which
       * the field's own error does not show. */
      double
      change_of_far_field(const std::size_t index) const
      {
        std::vector<dealii::Tensor<1, dim>> directions;
        for (unsigned int side = 0; side < 2 * dim; ++side)
          directions.push_back((side % 2 == 0 ? -1. : 1.) *
                               dealii::Point<dim>::unit_vector(side / 2));
        const auto pattern_of = [&](const PolynomialTrial<dim> &trial) {
          const polynomials::Solution<dim> &own = trial.solutions[index];
          return make_polynomial_field<dim>(
                   problem.medium.domain, own, own, 0, {})
            .far_field(directions);
        };
        const std::vector<Complex> before = pattern_of(*poor);
        const std::vector<Complex> after = pattern_of(*rich);
        double change = 0;
        double size = 0;
        for (std::size_t i = 0; i < after.size(); ++i)
          {
            change += std::norm(after[i] - before[i]);
            size += std::norm(after[i]);
          }
        return change > 0 ? std::sqrt(change / size) : 0;
      }

      /** The fewest elements that hold most of the error. */
      std::vector<unsigned int>
      worst_elements() const
      {
        std::vector<unsigned int> worst(shares.size());
        std::iota(worst.begin(), worst.end(), 0);
        std::stable_sort(worst.begin(), worst.end(), [&](auto a, auto b) {
          return shares[a] > shares[b];
        });
        double left = 0.9 * std::accumulate(shares.begin(), shares.end(), 0.);
        std::size_t count = 0;
        for (; count < worst.size() && left > 0; ++count)
          left -= shares[worst[count]];
        worst.resize(count);
        return worst;
      }

      /** Choose the next poorer space. */
      bool
      move_on()
      {
        Degrees degrees = rich->space->degrees;
        const std::vector<unsigned int> worst = worst_elements();
        const bool is_local =
          !worst.empty() && 5 * worst.size() < degrees.size();
        if (is_local)
          {
            degrees = poor->space->degrees;
            for (const unsigned int e : worst)
              degrees[e] = raised(raised(degrees[e]));
          }
        if (!may_raise(degrees) || ++n_rounds > (dim == 2 ? 5 : 10))
          return give_up("a higher degree does too little on these elements. "
                         "Make them smaller, most of all at edges and corners");
        if (!is_local)
          poor = std::move(rich);
        else
          {
            differences.clear();
            poor.emplace(job, problem, degrees, layer);
          }
        return true;
      }

      const Job<dim> &job;
      const double accuracy;
      const PolynomialProblem<dim> problem;
      const polynomials::Scene<dim> &scene;

      const double order;

      polynomials::LayerDepth layer;
      unsigned int n_layers = 1;
      unsigned int n_rounds = 0;
      std::optional<PolynomialTrial<dim>> poor;
      std::optional<PolynomialTrial<dim>> rich;

      /** From the last comparison: for each excitation, and for each element.
       */
      std::vector<double> differences;
      std::vector<double> shares;

      SearchResult<dim> result;
      double best_error = 1;
      std::string reason;
    };
  } // namespace


  template <int dim>
  std::optional<SearchResult<dim>>
  search_polynomials(const Job<dim> &job)
  {
    std::optional<PolynomialProblem<dim>> problem =
      PolynomialProblem<dim>::of(job);
    if (!problem)
      return {};
    return PolynomialSearch<dim>(job, std::move(*problem)).run();
  }


  template std::optional<SearchResult<2>>
  search_polynomials(const Job<2> &);
  template std::optional<SearchResult<3>>
  search_polynomials(const Job<3> &);
} // namespace dealpw::internal
