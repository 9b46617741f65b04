// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "geometry/surfaces/body_geometry.h"
#include "parallel/messages.h"
#include "solve/diagnosis.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    std::string
    cause_in(const CellMedium<dim> &medium,
             const typename Domain<dim>::Cell &cell)
    {
      const PreparedProblem<dim> &problem = medium.problem();
      const Domain<dim> &domain = *medium.domain;
      if (domain.in_layer(cell))
        return "in the absorbing layer. Move the open boundary away from what "
               "is near there";

      // A jump shows as one step between close points that outweighs all
      // others.
      const auto has_jump = [&](const dealii::Point<dim> &from,
                                const dealii::Point<dim> &to) {
        constexpr unsigned int n = 32;
        double sum = 0;
        double greatest = 0;
        for (unsigned int i = 1; i + 1 < n; ++i)
          {
            const Material a =
              medium.context.material(domain, cell, from + (to - from) * i / n);
            const Material b =
              medium.context.material(domain,
                                      cell,
                                      from + (to - from) * (i + 1) / n);
            const double step = std::abs(a.wave_number / b.wave_number - 1.) +
                                std::abs(a.density / b.density - 1);
            sum += step;
            greatest = std::max(greatest, step);
          }
        return greatest > 1e-3 + 0.3 * sum;
      };
      for (unsigned int v = 0; v < cell->n_vertices() / 2; ++v)
        if (has_jump(cell->vertex(v), cell->vertex(cell->n_vertices() - 1 - v)))
          return "at a jump of the medium that the cells do not follow. Give a "
                 "mesh that follows it";
      for (const unsigned int f : cell->face_indices())
        if (!cell->at_boundary(f) && cell->neighbor(f)->is_active() &&
            std::abs(std::log(medium.at(cell->neighbor(f)).density /
                              medium.at(cell).density)) > 0.5)
          return "at a corner between very different densities. Round it off";
      for (const Source<dim> &source : problem.sources)
        for (const PointSource<dim> &point : source.point_sources)
          if (point.position.distance(cell->center()) < 2 * cell->diameter())
            return "beside a point source. Move that away from corners and "
                   "curved walls";
      if (cell->has_boundary_lines() ||
          (problem.bodies &&
           problem.bodies->geometry().distance(cell->center(),
                                               2 * cell->diameter()) <
             cell->diameter()))
        return "at a wall that has a corner, a thin gap or a jump in its data. "
               "Round that off";
      return "in the open fluid, as near a resonance or in a fine-grained "
             "medium. Add absorption or smooth the medium";
    }
  } // namespace


  template <int dim>
  std::string
  diagnose(const Trial<dim> &trial)
  {
    const CellMedium<dim> &medium = trial.space->medium;
    const MPI_Comm communicator = medium.domain->communicator;
    const dealii::Vector<float> indicators = trial.indicators();
    const double greatest =
      reduced(communicator, MPI_MAX, indicators.linfty_norm());
    std::string text;
    for (const auto &cell :
         medium.domain->triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && text.empty() &&
          indicators[cell->active_cell_index()] == greatest)
        text = join("It is greatest near ",
                    describe(to_position<dim>(cell->center()), dim),
                    ", ",
                    cause_in(medium, cell));
    const double speaker = reduced(communicator,
                                   MPI_MAX,
                                   text.empty() ? 0. : this_rank(communicator));
    return dealii::Utilities::MPI::broadcast(
      communicator, text, static_cast<unsigned int>(speaker));
  }


  template <int dim>
  std::string
  advice_on_skin(const Context<dim> &context)
  {
    const PreparedProblem<dim> &problem = *context.problem;
    for (const auto &cell : problem.serial_mesh.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        {
          const dealii::Point<dim> point =
            (cell->center() + cell->vertex(v)) / 2;
          const Material material =
            problem.fluid.at({point, cell->material_id(), cell->center()})
              .at(context.angular_frequency);
          if (-material.wave_number.imag() * cell->diameter() > 30 &&
              problem.fluid.variation != Fluid<dim>::uniform)
            return join(". Too many cells are needed for the material at ",
                        describe(to_position<dim>(point), dim),
                        ", in which waves die within ",
                        rounded(-1 / material.wave_number.imag(), 2),
                        ". Leave it out of the mesh, and make its surface an "
                        "impedance wall, "
                        "whose admittance is the fluid's rho c over its own");
        }
    return {};
  }


  template std::string
  diagnose(const Trial<2> &);
  template std::string
  advice_on_skin(const Context<2> &);

  template std::string
  diagnose(const Trial<3> &);
  template std::string
  advice_on_skin(const Context<3> &);
} // namespace dealpw::internal
