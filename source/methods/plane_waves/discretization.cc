// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>

#include "base/points.h"
#include "base/text.h"
#include "methods/excitations.h"
#include "methods/plane_waves/direction_counts.h"
#include "methods/plane_waves/discretization.h"
#include "methods/plane_waves/field/projection.h"
#include "methods/system_shape.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/choice/make_solver.h"

namespace dealpw::internal::plane_waves
{
  namespace
  {
    /**
     * A field's values at weighted points that cover the domain outside its
     * layer. Comparing these costs a small part of an exact integral.
     */
    template <int dim>
    struct SampledField final : Trace
    {
      SampledField(const Domain<dim> &domain,
                   std::shared_ptr<const WaveField<dim>> given)
        : communicator(domain.communicator)
        , field(std::move(given))
      {
        const auto cells = domain.physical_cells();
        double volume = 0;
        for (const auto &cell : cells)
          volume += cell->measure();
        constexpr double least_points = 1500;
        const double density =
          least_points / reduced(communicator, MPI_SUM, volume);

        // Multiples of these steps fill the unit cell evenly. Where they start
        // depends on the cell alone, and so not on the ranks.
        const auto steps =
          to_point<dim>({{std::sqrt(2.), std::sqrt(3.), std::sqrt(7.)}});
        const double scale = std::pow(density, 1. / dim) * 1e3;
        values.resize(cells.size());
        fail_together(communicator, [&] {
          parallel_for(cells.size(), [&](const std::size_t c) {
            const double measure = cells[c]->measure();
            const double start = std::abs(
              scale *
              ((cells[c]->center() - to_point<dim>(domain.box.lower)) * steps));
            std::vector<dealii::Point<dim>> points;
            for (unsigned int i = 0; i < density * measure - 1e-6; ++i)
              {
                dealii::Point<dim> unit;
                for (unsigned int a = 0; a < dim; ++a)
                  unit[a] = std::fmod((start + i) * steps[a], 1.);
                points.push_back(domain.to_real(cells[c], unit));
              }
            if (!points.empty())
              values[c] = field->values(cells[c], points);
            for (Complex &value : values[c])
              value *= std::sqrt(measure / static_cast<double>(points.size()));
          });
        });
      }

      double
      distance_from(const Trace &trace) const override
      {
        const auto &other = dynamic_cast<const SampledField &>(trace);
        std::vector<double> squares(2);
        for (std::size_t c = 0; c < values.size(); ++c)
          for (std::size_t q = 0; q < values[c].size(); ++q)
            {
              squares[0] += std::norm(values[c][q] - other.values[c][q]);
              squares[1] += std::norm(values[c][q]);
            }
        reduce(communicator, MPI_SUM, squares);
        return squares[0] == 0 ? 0 : std::sqrt(squares[0] / squares[1]);
      }

      const MPI_Comm communicator;

      /** The solve in the next space starts from it. */
      const std::shared_ptr<const WaveField<dim>> field;
      std::vector<std::vector<Complex>> values;
    };


    template <int dim>
    class PlaneWaveSystem final : public Discretization<dim>
    {
    public:
      PlaneWaveSystem(const CellMedium<dim> &medium,
                      const unsigned int directions,
                      const double solver_error,
                      const Purpose<dim> &purpose)
        : medium(medium)
        , options(medium.problem().options)
        , excitations(excitations_on(medium))
        , is_symmetric(has_symmetric_directions(dim, options, directions))
        , element(directions,
                  medium.for_element(),
                  is_symmetric ? DirectionSet::symmetric : DirectionSet::spread)
        , dof_handler(medium.domain->triangulation)
        , system(*medium.domain->mapping,
                 distribute_dofs(),
                 medium.problem().conditions)
        , solver_error(solver_error)
        , earlier(purpose.earlier)
      {
      }

      std::string
      describe(SolveRecord &record) const override
      {
        record.unknowns = system.matrix().m() / 2;
        record.directions = element.directions().size();
        record.has_symmetric_directions = is_symmetric;
        return join(record.cells, " cells, ", record.directions, " directions");
      }

      void
      require_far_field() const override
      {
        VectorType zero;
        system.matrix().initialize_dof_vector(zero);
        WaveField<dim>(system, {}, zero)
          .far_field({dealii::Point<dim>::unit_vector(0)});
      }

      std::vector<VectorType>
      right_sides(const std::size_t first, const std::size_t count) override
      {
        next_source = first;
        std::vector<VectorType> all(count);
        for (std::size_t i = 0; i < count; ++i)
          system.rhs(excitations[first + i]).swap(all[i]);
        return all;
      }

      std::unique_ptr<Solver>
      make_solver() override
      {
        const PreparedProblem<dim> &problem = medium.problem();
        SystemShape shape = shape_of(medium);
        shape.distinct = distinct_share(system.matrix().data());
        shape.size = static_cast<double>(element.directions().size());
        shape.is_real_if_lossless =
          is_symmetric || (dim == 2 && element.directions().size() % 2 == 0);
        shape.fill = is_symmetric && problem.box && !problem.bodies ?
                       std::exp2(1 - dim) :
                       1;
        shape.tolerance = solver_error;

        BlockSystem blocks{system.matrix(),
                           shape,
                           1e-8,
                           problem.searches ? options.accuracy : 0,
                           [this] { return make_subdomains(); }};
        if (earlier != nullptr)
          {
            for (const Result<dim> &result : *earlier)
              blocks.earlier.push_back(result.record);
            blocks.next_guess = [this, projection = Projection<dim>(system)](
                                  VectorType &vector) mutable {
              const Trace &trace = *(*earlier)[next_source++].trace;
              projection.apply(
                *dynamic_cast<const SampledField<dim> &>(trace).field, vector);
            };
          }
        return internal::make_solver(blocks,
                                     options.solver,
                                     problem.machine.memory,
                                     *medium.context.observer);
      }

      WaveField<dim>
      make_field(const VectorType &solution, Result<dim> &result) override
      {
        return {system, excitations[result.source], solution};
      }

      std::shared_ptr<const Trace>
      trace_of(const std::shared_ptr<const WaveField<dim>> &field) override
      {
        return std::make_shared<SampledField<dim>>(*medium.domain, field);
      }

    private:
      const dealii::DoFHandler<dim> &
      distribute_dofs()
      {
        dof_handler.distribute_dofs(element);
        return dof_handler;
      }

      Subdomains
      make_subdomains() const
      {
        const Counts &given = options.solver.subdomains;
        if (given.empty())
          return dealpw::make_subdomains(dof_handler);
        if (given.size() == 1)
          return dealpw::make_subdomains(dof_handler, given[0]);
        std::array<unsigned int, dim> counts{};
        std::copy_n(given.begin(), dim, counts.begin());
        return options.solver.geometric_interface ?
                 make_geometric_subdomains<dim>(system, counts) :
                 make_box_subdomains<dim>(dof_handler, counts);
      }

      const CellMedium<dim> medium;
      const Options &options;
      const std::vector<Excitation<dim>> excitations;
      const bool is_symmetric;
      const FE_PlaneWave<dim> element;
      dealii::DoFHandler<dim> dof_handler;
      const HelmholtzSystem<dim> system;
      const double solver_error;
      const std::vector<Result<dim>> *const earlier;

      /** The one whose initial guess is asked for next. */
      std::size_t next_source = 0;
    };
  } // namespace


  template <int dim>
  std::shared_ptr<Discretization<dim>>
  assemble(const CellMedium<dim> &medium,
           const unsigned int directions,
           const double solver_error,
           const Purpose<dim> &purpose)
  {
    return std::make_shared<PlaneWaveSystem<dim>>(medium,
                                                  directions,
                                                  solver_error,
                                                  purpose);
  }


  template std::shared_ptr<Discretization<2>>
  assemble(const CellMedium<2> &, unsigned int, double, const Purpose<2> &);
  template std::shared_ptr<Discretization<3>>
  assemble(const CellMedium<3> &, unsigned int, double, const Purpose<3> &);
} // namespace dealpw::internal::plane_waves
