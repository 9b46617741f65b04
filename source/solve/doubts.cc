// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "field/field.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/layer_choice.h"
#include "solve/confirmation.h"
#include "solve/doubts.h"
#include "solve/search.h"

namespace dealpw::internal
{
  template <int dim>
  void
  Doubts<dim>::add(const CellMedium<dim> &own, Result<dim> &result)
  {
    const PreparedProblem<dim> &problem = own.problem();
    const double accuracy = problem.options.accuracy;

    // A search that may refine measures the error of the staircase itself.
    if (!medium && own.sampling != CellMedium<dim>::pointwise &&
        !(problem.searches && problem.may_refine))
      staircase_error =
        own.variation_within_cells() * std::max(1., own.greatest_phase());
    medium = own;
    check_probes(*result.field);

    SolveRecord &record = result.record;
    const bool reflects =
      problem.searches && problem.has_layer && record.boundary_error > accuracy;
    staircase_fails = problem.searches && !own.context.is_method_given &&
                      staircase_error > accuracy;
    layer_fails |= reflects;
    if (reflects || staircase_fails)
      record.accuracy_met = false;
    faceting_error = std::max(faceting_error, result.faceting_error);
    boundary_error = std::max(boundary_error, record.boundary_error);
    if (!problem.searches)
      estimated_error = std::max(estimated_error, record.estimated_error);

    const Field<dim> &field = result.field->field();
    has_exact_data = static_cast<bool>(field.excitation().boundary_wave);
    for (const dealii::Point<dim> &source : field.silent_sources())
      own.context.observer->warn(
        join(result.is_zero ? "the field is zero, as " : "",
             "the point source at ",
             describe(to_position<dim>(source), dim),
             " lies on a sound-soft wall, where it radiates nothing. Move it "
             "off the wall"));
    const Excitation<dim> &given = problem.sources[result.source];
    if (result.is_zero && (given.volume_source || given.boundary_data) &&
        given.point_sources.empty())
      {
        has_lost_source = true;
        record.accuracy_met = false;
      }
    else if (result.is_zero && given.point_sources.empty())
      own.context.observer->warn("the field is zero, as there is no source, "
                                 "incident wave or boundary data");
  }


  template <int dim>
  void
  Doubts<dim>::check_probes(const WaveField<dim> &field)
  {
    const std::vector<dealii::Point<dim>> &probes = medium->problem().probes;
    if (probes.empty())
      return;
    const std::vector<double> errors = field.estimate_point_errors(probes);
    const double typical = field.field().root_mean_square();
    if (*std::max_element(errors.begin(), errors.end()) <=
        medium->problem().options.accuracy * typical)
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
  std::vector<std::string>
  Doubts<dim>::report() const
  {
    if (!medium)
      return {};
    const PreparedProblem<dim> &problem = medium->problem();
    const double accuracy = problem.options.accuracy;
    Observer &observer = *medium->context.observer;
    std::vector<std::string> failures;
    const auto tell = [&](const bool is_failure,
                          const double error,
                          const std::string &message) {
      if (is_failure)
        failures.push_back(missed_accuracy(accuracy, error, message));
      else
        observer.warn(message);
    };

    if (has_lost_source)
      failures.emplace_back(
        "the field is zero, as the volume source or the boundary data is zero "
        "wherever it acts. Check that it lies in the fluid or on its wall");
    if (staircase_error > accuracy)
      tell(staircase_fails,
           staircase_error,
           join("the medium varies within cells, by up to ",
                rounded(100 * medium->variation_within_cells(), 2),
                "%, but each cell takes the medium at its center. No estimate "
                "sees the error of this staircase. Set Cells and Directions to "
                "auto to include it, or let the cells follow the medium"));

    // The traces of an exact solution are right on any boundary.
    if (!has_exact_data)
      warn_of_facets(
        medium->domain->faceting_error,
        "Make them smaller in the mesh, or curve them with a higher order of "
        "elements or with Mesh/Spheres, and a Mapping degree above 1");
    if (!has_exact_data && problem.bodies)
      warn_of_facets(problem.bodies->geometry().faceting,
                     "Give the surface smaller facets");
    if (boundary_error > accuracy)
      tell(layer_fails, boundary_error, describe_reflection());

    // The error can be ten times an unconfirmed estimate, so that gets no
    // margin.
    if (estimated_error > std::min(accuracy, unresolved))
      observer.warn(join(
        "the estimated error is ",
        rounded(estimated_error, 2),
        estimated_error > unresolved ?
          ", so the field is wrong, and probably too weak" :
          "",
        problem.options.directions ?
          ". Take more directions or smaller cells, or set Directions = auto" :
          ". Raise the degree and the modes, or set them to auto",
        advice_on_bodies(problem)));
    if (probe_error > 3 * std::max(accuracy, estimated_error))
      observer.warn(
        join("the probe at ",
             describe(to_position<dim>(worst_probe), dim),
             " is close to a corner or a source, where the field is less "
             "accurate than elsewhere. Its value may be off by ",
             rounded(probe_error, 1),
             ". Move it, or ask for more accuracy"));
    return failures;
  }


  template <int dim>
  std::string
  Doubts<dim>::describe_reflection() const
  {
    const PreparedProblem<dim> &problem = medium->problem();
    std::string message =
      join(problem.has_layer ? "the absorbing layer" : "the open boundary",
           " reflects waves that should leave, which makes an error of about ",
           rounded(boundary_error, 2),
           ". ");
    if (!problem.has_layer)
      return message + "Absorbing layer cells = auto (in C++, "
                       "has_absorbing_layer = true) makes it free space";
    if (const Domain<dim> &domain = *medium->domain; domain.layer)
      message +=
        join("It weakens a wave that meets it head-on to ",
             rounded(std::exp(-2 * domain.layer->strength * domain.layer_depth *
                              wave_number_in_layer(*medium)),
                     2),
             ", and others less. ");
    return message + (problem.chooses_layer() ?
                        "No depth helps at the cut-off of a duct's mode, or "
                        "if the medium changes along the way out" :
                        "Raise Absorbing layer cells, or set it to auto");
  }


  template <int dim>
  void
  Doubts<dim>::warn_of_facets(const FacetingError &facet,
                              const char *const advice) const
  {
    if (facet.bulge == 0 || medium->problem().options.has_true_facets)
      return;
    if (const double error =
          std::max(faceting_error,
                   facet.bulge *
                     (medium->greatest_wave_number() + 1 / facet.radius));
        error > medium->problem().options.accuracy)
      medium->context.observer->warn(
        join("the faces near ",
             describe(facet.center, dim),
             " are flat or of a low order, but look like a curve of radius ",
             rounded(facet.radius, 2),
             ". If they stand for one, the field is off by up to ",
             rounded(std::min(1., error), 2),
             ". ",
             advice));
  }


  template <int dim>
  std::string
  advice_on_bodies(const Problem<dim> &problem)
  {
    if (dim == 3 && problem.bodies)
      for (const Crease<dim> &crease : problem.bodies->geometry().creases)
        if (crease.is_sharp())
          return ". A body has sharp edges, as at " +
                 describe(to_position<dim>(crease.corners[0]), dim) +
                 ". A volume mesh that fits them (Mesh/File) is far more "
                 "accurate than a surface";
    return {};
  }


  template class Doubts<2>;
  template std::string
  advice_on_bodies(const Problem<2> &);
  template class Doubts<3>;
  template std::string
  advice_on_bodies(const Problem<3> &);
} // namespace dealpw::internal
