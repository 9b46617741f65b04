// SPDX-License-Identifier: LGPL-2.1-or-later

#include <numeric>

#include "base/text.h"
#include "methods/polynomials/discretization.h"
#include "methods/polynomials/first_space.h"
#include "methods/polynomials/method.h"
#include "methods/polynomials/system.h"
#include "methods/polynomials/tuning.h"
#include "parallel/messages.h"

namespace dealpw::internal::polynomials
{
  namespace
  {
    using Degrees = std::vector<unsigned int>;

    template <int dim>
    class PolynomialSpace final : public SearchSpace<dim>
    {
    public:
      PolynomialSpace(std::shared_ptr<const SimplexProblem<dim>> given,
                      Degrees degrees,
                      const LayerDepth &layer)
        : SearchSpace<dim>(given->medium)
        , problem(std::move(given))
        , space(std::make_shared<Space<dim>>(problem->scene,
                                             std::move(degrees),
                                             layer))
      {
      }

      /** The amounts for tuning::rates. */
      std::array<double, 3>
      work() const
      {
        double entries = 0;
        for (const unsigned int degree : space->degrees)
          entries += std::pow(n_shapes(dim, degree), 2);
        return {{static_cast<double>(space->size() * problem->loads.size()),
                 entries,
                 predict_factor(*space).flops}};
      }

      SolveSize
      size() const override
      {
        const auto [vectors, entries, flops] = work();
        const double bytes =
          24 * (predict_factor(*space).entries + entries) +
          64 * vectors * this->medium.problem().machine.n_ranks;
        return {static_cast<double>(space->degrees.size()),
                "polynomials",
                static_cast<double>(space->size()),
                bytes,
                bytes};
      }

      std::shared_ptr<Discretization<dim>>
      assemble(const Purpose<dim> &purpose) const override
      {
        return polynomials::assemble(problem, space, purpose);
      }

      SpacePointer<dim>
      richer() const override
      {
        Degrees degrees = space->degrees;
        for (unsigned int &degree : degrees)
          degree = raised(degree);
        LayerDepth layer = space->layer;
        layer.degree = layer.degree == 0 ?
                         0 :
                         std::min(raised(layer.degree), greatest_degree(1));
        return is_allowed(degrees) ?
                 std::make_shared<PolynomialSpace>(problem, degrees, layer) :
                 nullptr;
      }

      /** A field has no estimate unless the poorer one was solved first. */
      SpacePointer<dim>
      poorer() const override
      {
        return nullptr;
      }

      /** Raise the degree on the fewest elements that hold most of the error,
       * if these are few. */
      std::optional<Refinement<dim>>
      refinement(const dealii::Vector<float> &indicators) const override
      {
        std::vector<double> shares(space->degrees.size());
        for (const auto &cell : this->medium.domain->physical_cells())
          shares[cell->index() / (dim + 1)] +=
            std::pow(indicators[cell->active_cell_index()], 2);
        reduce(this->medium.domain->communicator, MPI_SUM, shares);
        std::vector<unsigned int> order(shares.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(),
                         order.end(),
                         [&](const auto a, const auto b) {
                           return shares[a] > shares[b];
                         });

        Degrees degrees = space->degrees;
        double left = tuning::share_of_error *
                      std::accumulate(shares.begin(), shares.end(), 0.);
        std::size_t count = 0;
        for (; count < order.size() && left > 0; left -= shares[order[count++]])
          degrees[order[count]] = raised(raised(degrees[order[count]]));
        if (count == 0 ||
            static_cast<double>(count) >=
              tuning::share_of_elements * static_cast<double>(order.size()) ||
            !is_allowed(degrees, true))
          return {};
        LayerDepth layer = space->layer;
        layer.degree = layer.degree == 0 ?
                         0 :
                         std::min(raised(layer.degree), greatest_degree(1));
        return Refinement<dim>{true, 1, [own = problem, degrees, layer] {
                                 return std::make_shared<PolynomialSpace>(
                                   own, degrees, layer);
                               }};
      }

      SpacePointer<dim>
      with_medium(const CellMedium<dim> &other) const override
      {
        return std::make_shared<PolynomialSpace>(
          std::make_shared<SimplexProblem<dim>>(other, problem->scene->mesh),
          space->degrees,
          space->layer);
      }

      SearchRules
      rules() const override
      {
        SearchRules rules = tuning::rules;
        rules.most_rounds = tuning::in(dim).most_rounds;
        return rules;
      }

    private:
      /** Slow convergence shows only in a wide step. */
      unsigned int
      raised(const unsigned int degree) const
      {
        return degree + 1 +
               degree / (dim == 2                   ? 4 :
                         problem->slowest_order > 2 ? 12 :
                                                      6);
      }

      bool
      is_allowed(const Degrees &degrees, const bool needs_richer = false) const
      {
        const unsigned int most =
          *std::max_element(degrees.begin(), degrees.end());
        return (needs_richer ? raised(most) : most) <= greatest_degree(dim);
      }

      const std::shared_ptr<const SimplexProblem<dim>> problem;
      const std::shared_ptr<const Space<dim>> space;
    };


    template <int dim>
    class Polynomials final : public Method<dim>
    {
    public:
      std::string
      name() const override
      {
        return "polynomials";
      }

      bool
      has_settings_in(const Options & /*options*/) const override
      {
        return false;
      }

      Offer
      offer(const Context<dim> &context) override
      {
        const PreparedProblem<dim> &given = *context.problem;
        const Options &options = given.options;
        if (!has_mumps())
          return decline("dealpw was built without MUMPS");
        if (given.bodies)
          return decline("they take no bodies");
        if (!mesh)
          mesh = given.box ? nullptr :
                             SimplexMesh<dim>::of(given.serial_mesh,
                                                  options.mapping_degree);
        if (!*mesh)
          return decline("the mesh is not made of triangles or tetrahedra");
        if (options.refinements + options.adaptive_refinements > 0 ||
            options.layer_cells || options.layer_strength ||
            options.solver.method != SolverOptions::automatic ||
            options.solver.tolerance || options.solver.max_iterations)
          return decline("they take no settings of the refinements, the layer "
                         "or the solver");

        problem = std::make_shared<SimplexProblem<dim>>(
          CellMedium<dim>(context, given.bare_domain()), *mesh);
        if (!problem->refusal.empty())
          return decline(problem->refusal);
        degrees = first_degrees(*problem->scene,
                                problem->medium.domain->box,
                                options.accuracy);
        if (degrees.empty())
          return decline("the elements are too many wavelengths wide");

        const auto rich = std::static_pointer_cast<const PolynomialSpace<dim>>(
          start(context)->richer());
        require_feasible(options, given.machine, rich->size());
        Offer offer = offer_for(rich->size(), dim, tuning::rates, rich->work());
        offer.caveat = turned_wall(given, true);
        return offer;
      }

      CellMedium<dim>
      first_cells(const Context<dim> &context) override
      {
        context.problem->check_positions(*problem->medium.domain);
        return {context, problem->medium.domain};
      }

      SpacePointer<dim>
      first_space(const CellMedium<dim> &medium) override
      {
        return start(medium.context);
      }

    private:
      SpacePointer<dim>
      start(const Context<dim> &context) const
      {
        const PreparedProblem<dim> &given = problem->medium.problem();
        return std::make_shared<PolynomialSpace<dim>>(
          problem,
          degrees,
          given.has_layer ? first_layer(*problem->scene,
                                        problem->medium.domain->box,
                                        given.options.accuracy,
                                        context.allowed_echo(),
                                        context.layer_growth) :
                            LayerDepth());
      }

      /** It is looked for once, and is null if the cells were not split from
       * simplices. */
      std::optional<std::shared_ptr<const SimplexMesh<dim>>> mesh;

      /** Those of the last offer. */
      std::shared_ptr<const SimplexProblem<dim>> problem;
      Degrees degrees;
    };
  } // namespace


  template <int dim>
  std::shared_ptr<Method<dim>>
  make_method()
  {
    return std::make_shared<Polynomials<dim>>();
  }


  template std::shared_ptr<Method<2>>
  make_method<2>();
  template std::shared_ptr<Method<3>>
  make_method<3>();
} // namespace dealpw::internal::polynomials
