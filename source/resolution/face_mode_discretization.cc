// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "parallel/messages.h"
#include "resolution/face_mode_discretization.h"
#include "resolution/limits.h"
#include "resolution/system_shape.h"

namespace dealpw::internal
{
  namespace
  {
    /** Whether only the blocks will solve, so that a cell's W need not be
     * exact. */
    template <int dim>
    bool
    expects_blocks(const Job<dim> &job)
    {
      const SolverChoice::Method asked = job.request.solver.method;
      return asked == SolverChoice::blocks ||
             (asked == SolverChoice::automatic && dim == 3 &&
              job.task.n_excitations <= 4 &&
              wall_ids(job.task.conditions).size() < 3);
    }


    /** The loads of so many excitations that their vectors take little memory.
     */
    template <int dim>
    typename face_modes::Form<dim>::Loads
    first_batch(const face_modes::Space<dim> &space,
                std::vector<Excitation<dim>> excitations)
    {
      double unknowns = 0;
      for (const Block &block : space.owned_blocks)
        unknowns += block.size;
      const double most =
        std::clamp(1e7 / reduced(space.communicator, MPI_SUM, unknowns),
                   1.,
                   128.);
      excitations.resize(
        std::min(excitations.size(), static_cast<std::size_t>(most)));
      return face_modes::integrate_loads(space, excitations);
    }
  } // namespace


  template <int dim>
  face_modes::Space<dim>
  FaceModeDiscretization<dim>::make_space(
    const Job<dim> &job,
    const typename Domain<dim>::Pointer &domain,
    const int surplus,
    const double loss)
  {
    const PointMedium<dim> &given = job.task.medium;
    std::array<std::vector<double>, dim> breaks;
    std::copy_n(given.breaks(domain->box).begin(), dim, breaks.begin());
    const VaryingMedium<dim> medium{
      [at = given.at, domain, loss](const auto &cell,
                                    const dealii::Point<dim> &point) {
        Material material = at(*domain, cell, point);
        material.wave_number *= Complex(1, -loss);
        return material;
      },
      breaks,
      given.is_constant_between_breaks,
      domain->layer};
    const Request &request = job.request;

    // A search must prove its accuracy. In 2D, a margin costs less than a
    // further solve.
    const double aim =
      request.accuracy / (request.searches && dim == 2 ? 2 : 1);
    return {*domain->mapping,
            domain->triangulation,
            medium,
            job.task.conditions,
            {aim,
             request.tiles,
             request.degree,
             request.modes,
             surplus,
             expects_blocks(job) ? request.accuracy / 1000 : 0,
             !expects_blocks(job) && job.machine.n_ranks == 1 &&
               request.solver.method == SolverChoice::automatic}};
  }


  template <int dim>
  std::pair<double, double>
  FaceModeDiscretization<dim>::size_of(const Job<dim> &job,
                                       const face_modes::Space<dim> &space)
  {
    // The bytes for each entry of a cell's W: itself and its diagonal blocks,
    // or the expanded term and its share of the factors.
    const double bytes_per_entry = !expects_blocks(job)                 ? 30 :
                                   space.goal.rounding_tolerance > 2e-7 ? 8 :
                                                                          12;
    std::vector<double> sums(2);
    double largest_front = 0;

    // The factors that many probes need are kept, up to a limit.
    double all_nodes = 0;
    for (const face_modes::LocalCell<dim> &cell : space.cells)
      {
        double n_modes = 0;
        for (const face_modes::Port &port : cell.ports)
          n_modes += port.block.size / 2.;
        sums = {sums[0] + n_modes,
                sums[1] + bytes_per_entry * n_modes * n_modes};
        const face_modes::Triple nodes = cell.tiling.n_nodes();
        const double all = face_modes::product_of(nodes);
        all_nodes += all;
        largest_front =
          std::max(largest_front,
                   8 * std::pow(n_modes + all / *std::max_element(nodes.begin(),
                                                                  nodes.end()),
                                2) +
                     200 * all);
      }
    const bool keeps_fronts = job.task.probes.size() > 8 * space.cells.size();
    sums[1] +=
      4 * largest_front + (keeps_fronts ? std::min(8e8, 500 * all_nodes) : 0);
    reduce(space.communicator, MPI_SUM, sums);
    return {sums[0], sums[1]};
  }


  template <int dim>
  std::string
  FaceModeDiscretization<dim>::obstacle(const Job<dim> &job,
                                        const face_modes::Space<dim> &space)
  {
    const auto [unknowns, bytes] = size_of(job, space);
    return face_mode_obstacle(job.request,
                              job.machine,
                              space.triangulation.n_global_active_cells(),
                              unknowns,
                              bytes);
  }


  template <int dim>
  FaceModeDiscretization<dim>::FaceModeDiscretization(
    const Job<dim> &job,
    const CellMedium<dim> &medium,
    face_modes::Space<dim> space,
    const bool is_final)
    : Discretization<dim>(medium, job.task.make_excitations(medium))
    , first_loads(first_batch(space, this->excitations))
    , form(std::move(space),
           first_loads,
           is_final ? job.task.probes : std::vector<dealii::Point<dim>>())
    , conditions(job.task.conditions)
  {
    this->solver_error = job.request.accuracy / (is_final ? 4 : 1);
    this->solver_residual = std::max(1e-12, job.request.accuracy / 100);

    // The direct solver gains little from more at once, and needs more memory.
    const std::size_t n = first_loads.size();
    const std::size_t n_batches =
      form.space.goal.keeps_flux_responses ? (n + 35) / 36 : 1;
    this->batch_size = n_batches > 1 ? (n + n_batches - 1) / n_batches : n;
  }


  template <int dim>
  SystemShape
  FaceModeDiscretization<dim>::shape() const
  {
    SystemShape result = shape_of(this->medium, conditions, matrix().data());
    result.has_face_modes = result.has_flux_solver =
      result.is_real_if_lossless = true;

    // Response keeps W in single precision from this tolerance up.
    result.has_exact_terms = form.space.goal.rounding_tolerance <= 1e-7;
    result.size = static_cast<double>(matrix().m()) / 2 / result.cells;
    result.n_excitations = static_cast<double>(this->excitations.size());
    return result;
  }


  template <int dim>
  const FaceBlockMatrix &
  FaceModeDiscretization<dim>::matrix() const
  {
    return form.matrix();
  }


  template <int dim>
  std::vector<typename Discretization<dim>::Load>
  FaceModeDiscretization<dim>::load(const std::size_t first,
                                    const std::size_t count)
  {
    typename face_modes::Form<dim>::Loads own;
    std::size_t next = first;
    for (; next < std::min(first + count, first_loads.size()); ++next)
      own.push_back(std::move(first_loads[next]));
    if (const Excitation<dim> *const all = this->excitations.data();
        next < first + count)
      for (auto &load :
           face_modes::integrate_loads<dim>(form.space,
                                            {all + next, all + first + count}))
        own.push_back(std::move(load));
    std::vector<VectorType> right_sides = form.right_sides(own);
    std::vector<typename Discretization<dim>::Load> loads(own.size());
    for (std::size_t i = 0; i < loads.size(); ++i)
      {
        right_sides[i].swap(loads[i].rhs);
        loads[i].field_of = [this, i](const VectorType & /*solution*/) {
          return WaveField<dim>(std::move(pending_fields[i]));
        };
      }
    pending_loads = std::move(own);
    return loads;
  }


  template <int dim>
  void
  FaceModeDiscretization<dim>::prepare_fields(
    const std::vector<VectorType> &solutions)
  {
    // A solver that fails may leave vectors empty, and those get no field.
    const auto loads = std::exchange(pending_loads, {});
    pending_fields.assign(loads.size(), nullptr);
    if (std::all_of(solutions.begin(),
                    solutions.end(),
                    [](const VectorType &vector) { return vector.size() > 0; }))
      pending_fields = FaceModeField<dim>::of(form, loads, solutions.data());
    else
      for (std::size_t i = 0; i < loads.size(); ++i)
        if (solutions[i].size() > 0)
          pending_fields[i] =
            FaceModeField<dim>::of(form, {loads[i]}, &solutions[i]).front();
  }


  template <int dim>
  WaveField<dim>
  FaceModeDiscretization<dim>::field_of(const VectorType &vector) const
  {
    return WaveField<dim>(
      FaceModeField<dim>::of(form,
                             {std::make_shared<face_modes::Load<dim>>()},
                             &vector)
        .front());
  }


  template <int dim>
  Subdomains
  FaceModeDiscretization<dim>::make_subdomains(const SolverChoice &choice) const
  {
    return face_modes::subdomains_of(form.space, choice.subdomains);
  }


  template <int dim>
  std::string
  FaceModeDiscretization<dim>::describe(SolveRecord &record) const
  {
    // The greatest tiles, degree and modes, and then the negated least.
    std::vector<double> extremes(6, std::numeric_limits<double>::lowest());
    const auto include = [&](const std::size_t slot, const double value) {
      extremes[slot] = std::max(extremes[slot], value);
      extremes[slot + 3] = std::max(extremes[slot + 3], -value);
    };
    for (const face_modes::LocalCell<dim> &cell : form.space.cells)
      {
        for (unsigned int a = 0; a < dim; ++a)
          include(0, cell.tiling.axes[a].n_tiles());
        include(1, cell.tiling.degree);
        for (const face_modes::Port &port : cell.ports)
          for (unsigned int c = 0; c < dim - 1; ++c)
            include(2, port.modes[c]);
      }
    reduce(form.space.communicator, MPI_MAX, extremes);
    record.tiles = static_cast<unsigned int>(extremes[0]);
    record.degree = static_cast<unsigned int>(extremes[1]);
    record.modes = static_cast<unsigned int>(extremes[2]);
    const auto range = [&](const std::size_t slot) {
      return extremes[slot] == -extremes[slot + 3] ?
               join(extremes[slot]) :
               join(-extremes[slot + 3], '-', extremes[slot]);
    };
    return join(
      range(0), " tiles of degree ", range(1), ", ", range(2), " modes");
  }


  template class FaceModeDiscretization<2>;
  template class FaceModeDiscretization<3>;
} // namespace dealpw::internal
