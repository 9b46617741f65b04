// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "methods/excitations.h"
#include "methods/face_modes/discretization.h"
#include "methods/face_modes/field/field.h"
#include "methods/system_shape.h"
#include "parallel/messages.h"
#include "solvers/choice/make_solver.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    /** A field's random moments. Its values would take a solve in each
     * cell. */
    template <int dim>
    struct FieldMoments final : Trace
    {
      double
      distance_from(const Trace &other) const override
      {
        return dynamic_cast<const FaceModeField<dim> &>(kept_field->field())
          .distance_to(dynamic_cast<const FieldMoments &>(other).moments);
      }

      std::vector<Complex> moments;
      std::shared_ptr<const WaveField<dim>> kept_field;
    };


    template <int dim>
    class FaceModeDiscretization final : public Discretization<dim>
    {
    public:
      FaceModeDiscretization(const CellMedium<dim> &medium,
                             Space<dim> space,
                             const Purpose<dim> &purpose)
        : medium(medium)
        , is_kept(purpose.is_kept)
        , strictness(purpose.strictness)
        , excitations(excitations_on(medium))
        , first_loads(integrate_first_loads(space))
        , form(std::move(space), first_loads, medium.problem().probes)
      {
        // The direct solver gains little from more at once, and needs more
        // memory.
        const std::size_t n = first_loads.size();
        const std::size_t n_batches =
          form.space.goal.keeps_flux_responses ? (n + 35) / 36 : 1;
        this->batch_size = (n + n_batches - 1) / n_batches;
      }

      std::string
      describe(SolveRecord &record) const override
      {
        // The greatest tiles, degree and modes, and then the negated least.
        std::vector<double> extremes(6, std::numeric_limits<double>::lowest());
        const auto include = [&](const std::size_t slot, const double value) {
          extremes[slot] = std::max(extremes[slot], value);
          extremes[slot + 3] = std::max(extremes[slot + 3], -value);
        };
        for (const LocalCell<dim> &cell : form.space.cells)
          {
            for (unsigned int a = 0; a < dim; ++a)
              include(0, cell.tiling.axes[a].n_tiles());
            include(1, cell.tiling.degree);
            for (const Mortar &mortar : cell.mortars)
              for (unsigned int c = 0; c < dim - 1; ++c)
                include(2, mortar.modes[c]);
          }
        reduce(form.space.communicator, MPI_MAX, extremes);
        record.unknowns = form.matrix().m() / 2;
        record.tiles = static_cast<unsigned int>(extremes[0]);
        record.degree = static_cast<unsigned int>(extremes[1]);
        record.modes = static_cast<unsigned int>(extremes[2]);
        const auto range = [&](const std::size_t slot) {
          return extremes[slot] == -extremes[slot + 3] ?
                   join(extremes[slot]) :
                   join(-extremes[slot + 3], '-', extremes[slot]);
        };
        return join(record.cells,
                    " cells, ",
                    range(0),
                    " tiles of degree ",
                    range(1),
                    ", ",
                    range(2),
                    " modes");
      }

      void
      require_far_field() const override
      {
        VectorType zero;
        form.matrix().initialize_dof_vector(zero);
        const auto fields =
          FaceModeField<dim>::of(form, {std::make_shared<Load<dim>>()}, &zero);
        far_field<dim>(*fields.front(), {dealii::Point<dim>::unit_vector(0)});
      }

      std::vector<VectorType>
      right_sides(const std::size_t first, const std::size_t count) override
      {
        first_source = first;
        loads.clear();
        std::size_t next = first;
        for (; next < std::min(first + count, first_loads.size()); ++next)
          loads.push_back(std::move(first_loads[next]));
        if (const Excitation<dim> *const all = excitations.data();
            next < first + count)
          for (auto &load :
               integrate_loads<dim>(form.space,
                                    {all + next, all + first + count}))
            loads.push_back(std::move(load));
        return form.right_sides(loads);
      }

      std::unique_ptr<Solver>
      make_solver() override
      {
        const PreparedProblem<dim> &problem = medium.problem();
        const double accuracy = problem.options.accuracy * strictness;
        SystemShape shape = shape_of(medium);
        shape.distinct = distinct_share(form.matrix().data());
        shape.size = static_cast<double>(form.matrix().m()) / 2 / shape.cells;
        shape.has_face_blocks = shape.is_real_if_lossless = true;
        shape.has_flux_solver = problem.machine.n_ranks == 1;
        shape.tolerance = accuracy / (is_kept ? 4 : 1);

        // From this tolerance up, the cells' responses are in single precision.
        shape.has_exact_terms = form.space.goal.rounding_tolerance <= 1e-7;
        return internal::make_solver(
          {form.matrix(),
           shape,
           std::max(1e-12, accuracy / 100),
           problem.searches ? accuracy : 0,
           [this] {
             return subdomains_of(form.space,
                                  medium.problem().options.solver.subdomains);
           }},
          problem.options.solver,
          problem.machine.memory,
          *medium.context.observer);
      }

      void
      prepare_fields(const std::vector<VectorType> &solutions) override
      {
        // A solver that fails in its set-up leaves the vectors empty.
        if (solutions.front().size() > 0)
          fields = FaceModeField<dim>::of(form,
                                          std::exchange(loads, {}),
                                          solutions.data());
      }

      WaveField<dim>
      make_field(const VectorType & /*solution*/, Result<dim> &result) override
      {
        return WaveField<dim>(std::move(fields[result.source - first_source]));
      }

      std::shared_ptr<const Trace>
      trace_of(const std::shared_ptr<const WaveField<dim>> &field) override
      {
        const auto trace = std::make_shared<FieldMoments<dim>>();
        trace->moments =
          dynamic_cast<const FaceModeField<dim> &>(field->field())
            .random_moments();
        trace->kept_field = is_kept ? field : nullptr;
        return trace;
      }

    private:
      using Loads = typename Form<dim>::Loads;

      /** Those of so many sources that their vectors take little memory. */
      Loads
      integrate_first_loads(const Space<dim> &space) const
      {
        double unknowns = 0;
        for (const Block &block : space.owned_blocks)
          unknowns += block.size;
        const auto most = static_cast<std::size_t>(std::clamp(
          1e7 / reduced(space.communicator, MPI_SUM, unknowns), 1., 128.));
        return integrate_loads<dim>(space,
                                    {excitations.data(),
                                     excitations.data() +
                                       std::min(excitations.size(), most)});
      }

      const CellMedium<dim> medium;
      const bool is_kept;
      const double strictness;
      const std::vector<Excitation<dim>> excitations;

      /** They are integrated before the assembly, which solves for them on its
       * way. */
      Loads first_loads;
      const Form<dim> form;

      /** Of the last right_sides(). */
      std::size_t first_source = 0;
      Loads loads;
      std::vector<std::shared_ptr<FaceModeField<dim>>> fields;
    };
  } // namespace


  template <int dim>
  std::shared_ptr<Discretization<dim>>
  assemble(const CellMedium<dim> &medium,
           Space<dim> space,
           const Purpose<dim> &purpose)
  {
    return std::make_shared<FaceModeDiscretization<dim>>(medium,
                                                         std::move(space),
                                                         purpose);
  }


  template std::shared_ptr<Discretization<2>>
  assemble(const CellMedium<2> &, Space<2>, const Purpose<2> &);
  template std::shared_ptr<Discretization<3>>
  assemble(const CellMedium<3> &, Space<3>, const Purpose<3> &);
} // namespace dealpw::internal::face_modes
