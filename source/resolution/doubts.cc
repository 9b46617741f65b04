// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "field/field.h"
#include "geometry/surfaces/body_geometry.h"
#include "resolution/body_cells.h"
#include "resolution/doubts.h"
#include "resolution/layer_choice.h"
#include "resolution/search.h"

namespace dealpw::internal
{
  template <int dim>
  Doubts<dim>::Doubts(const Job<dim> &job)
    : job(job)
  {
  }


  template <int dim>
  void
  Doubts<dim>::add(Solution<dim> &solution)
  {
    if (!solution.field)
      return;
    check_probes(*solution.field);
    const CellMedium<dim> &medium = solution.discretization->medium;
    if (!last_medium && !medium.varying &&
        !(job.request.searches && job.request.may_refine))
      {
        variation = medium.variation_within_cells(job.task.medium);
        staircase_error = variation * std::max(1., medium.greatest_phase());
      }
    last_medium = medium;
    if (layer_fails(solution.record.boundary_error) || staircase_fails())
      solution.record.accuracy_met = false;
    boundary_error = std::max(boundary_error, solution.record.boundary_error);
    if (!solution.record.accuracy_met.has_value())
      estimated_error =
        std::max(estimated_error, solution.record.estimated_error);

    const Excitation<dim> &excitation = solution.field->field().excitation();
    has_exact_data = static_cast<bool>(excitation.boundary_wave);
    for (const dealii::Point<dim> &source :
         solution.field->field().silent_sources())
      job.observer.warn(join(solution.is_zero ? "the field is zero, as " : "",
                             "the point source at ",
                             describe(to_position<dim>(source), dim),
                             " lies on a sound-soft wall, where it radiates "
                             "nothing. Move it off the wall"));
    if (solution.is_zero && excitation.point_sources.empty())
      job.observer.warn("the field is zero, as there is no source, incident "
                        "wave or boundary data");
  }


  template <int dim>
  bool
  Doubts<dim>::layer_fails(const double reflection) const
  {
    return job.request.searches && job.request.layer_cells != 0U &&
           reflection > job.request.accuracy;
  }


  template <int dim>
  bool
  Doubts<dim>::staircase_fails() const
  {
    return job.request.searches && !job.request.takes_medium_at_centers &&
           staircase_error > job.request.accuracy;
  }


  template <int dim>
  void
  Doubts<dim>::tell(const bool is_failure,
                    const double error,
                    const std::string &message) const
  {
    if (is_failure)
      job.observer.fail(missed_accuracy(job.request.accuracy, error, message));
    else
      job.observer.warn(message);
  }


  template <int dim>
  void
  Doubts<dim>::check_probes(const WaveField<dim> &field)
  {
    const std::vector<dealii::Point<dim>> &probes = job.task.probes;
    if (probes.empty())
      return;
    const std::vector<double> errors = field.estimate_point_errors(probes);
    const double typical = field.field().root_mean_square();
    if (*std::max_element(errors.begin(), errors.end()) <=
        job.request.accuracy * typical)
      return;
    const std::vector<Complex> values = field.point_values(probes);
    for (std::size_t i = 0; i < probes.size(); ++i)
      if (const double size = std::max(typical, std::abs(values[i]));
          errors[i] > probe_error * size)
        {
          probe_error = errors[i] / size;
          worst_probe = probes[i];
        }
  }


  template <int dim>
  void
  Doubts<dim>::report() const
  {
    if (!last_medium)
      return;
    report_model_errors(*last_medium);
    report_reflection(*last_medium);
    if (deserves_warning(estimated_error, job.request.accuracy))
      job.observer.warn(join(
        "the estimated error is ",
        rounded(estimated_error, 2),
        estimated_error > 0.1 ?
          ", so the field is wrong, and probably too weak" :
          "",
        last_medium->varying ?
          ". Raise the degree and the modes, or set them to auto" :
          ". Take more directions or smaller cells, or set Directions = auto",
        advice_on_bodies(*last_medium)));
    if (probe_error > 3 * std::max(job.request.accuracy, estimated_error))
      job.observer.warn(
        join("the probe at ",
             describe(to_position<dim>(worst_probe), dim),
             " is close to a corner or a source, where the field is less "
             "accurate than elsewhere. Its value may be off by ",
             rounded(probe_error, 1),
             ". Move it, or ask for more accuracy"));
  }


  template <int dim>
  void
  Doubts<dim>::report_reflection(const CellMedium<dim> &medium) const
  {
    if (!(boundary_error > job.request.accuracy))
      return;
    const std::string effect =
      join(" reflects waves that should leave, which makes an error of about ",
           rounded(boundary_error, 2),
           ". ");
    const Domain<dim> &domain = *medium.domain;
    if (!domain.layer)
      return tell(layer_fails(boundary_error),
                  boundary_error,
                  job.request.layer_cells ?
                    join("the open boundary",
                         effect,
                         "Absorbing layer cells = auto (in C++, "
                         "has_absorbing_layer = true) makes it free space") :
                    join("the absorbing layer",
                         effect,
                         "No depth helps near the cut-off of a duct's mode"));
    const double head_on =
      std::exp(-2 * domain.layer->strength * domain.layer_depth *
               wave_number_in_layer(medium));
    tell(
      layer_fails(boundary_error),
      boundary_error,
      join(
        "the absorbing layer",
        effect,
        "It weakens a wave that meets it head-on to ",
        rounded(head_on, 2),
        ", and others less. ",
        job.request.layer_cells ?
          "Raise Absorbing layer cells, or set it to auto" :
          "No depth helps near the cut-off of a duct's mode, or if the medium "
          "changes along the way out"));
  }


  template <int dim>
  void
  Doubts<dim>::report_model_errors(const CellMedium<dim> &medium) const
  {
    if (staircase_error > job.request.accuracy)
      tell(
        staircase_fails(),
        staircase_error,
        join(
          "the medium varies within cells, by up to ",
          rounded(100 * variation, 2),
          "%, but each cell takes the medium at its center. No estimate sees "
          "the error of this staircase. Set Cells and Directions to auto to "
          "include it, or let the cells follow the medium"));

    // The traces of an exact solution are right on any boundary.
    if (has_exact_data)
      return;
    report_facets(
      medium,
      medium.domain->facet,
      "Make them smaller in the mesh, or curve them with a higher order of "
      "elements or with Mesh/Spheres, and a Mapping degree above 1");
    if (medium.bodies)
      report_facets(medium,
                    medium.bodies->geometry().faceting,
                    "Give the surface smaller facets");
  }


  template <int dim>
  void
  Doubts<dim>::report_facets(const CellMedium<dim> &medium,
                             const Facet &facet,
                             const char *const advice) const
  {
    if (facet.bulge == 0)
      return;
    const double wave_number = medium.domain->greatest(
      [&](const auto &cell) { return medium.at(cell).wave_number.real(); });
    if (const double error = facet.bulge * (wave_number + 1 / facet.radius);
        error > job.request.accuracy)
      job.observer.warn(
        join("the faces near ",
             describe(facet.center, dim),
             " are flat or of a low order, but look like a curve of radius ",
             rounded(facet.radius, 2),
             ". If they stand for one, the field is off by up to ",
             rounded(std::min(1., error), 2),
             ". ",
             advice));
  }


  template class Doubts<2>;
  template class Doubts<3>;
} // namespace dealpw::internal
