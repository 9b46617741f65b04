// SPDX-License-Identifier: LGPL-2.1-or-later

#include <nlohmann/json.hpp>

#include <cmath>

#include "io/results/summary.h"

namespace dealpw::internal
{
  namespace
  {
    // Raised when a field changes its meaning, but not for a new field.
    constexpr int format_version = 1;

    // It writes a number that is not finite as null.
    using Json = nlohmann::ordered_json;

    Json
    json_bddc(const BDDCStatistics &bddc)
    {
      if (bddc.levels.empty())
        return nullptr;
      Json levels = Json::array();
      for (const BDDCStatistics::Level &level : bddc.levels)
        levels.push_back({{"subdomains", level.subdomains},
                          {"distinct_subdomains", level.distinct_subdomains},
                          {"interface_size", level.interface_size},
                          {"edges", level.edges},
                          {"edge_primal", level.edge_primal},
                          {"coarse_size", level.coarse_size},
                          {"max_neighbor_ranks", level.max_neighbor_ranks},
                          {"max_fetched_values", level.max_fetched_values}});
      Json phases = Json::array();
      for (const BDDCStatistics::Phase &phase : bddc.phases)
        phases.push_back({{"name", phase.name},
                          {"seconds", phase.seconds},
                          {"flops", phase.flops}});
      return {{"threshold", bddc.threshold},
              {"coarsest_is_distributed", bddc.coarsest_is_distributed},
              {"levels", levels},
              {"phases", phases}};
    }


    Json
    json_run(const RunRecord &run, const Summary &summary)
    {
      const auto json_point = [&](const std::optional<Position> &point) {
        return point ?
                 Json(std::vector<double>(point->begin(),
                                          point->begin() + summary.dimension)) :
                 Json();
      };
      Json probes = Json::array();
      for (const std::complex<double> &value : run.probes)
        probes.push_back({value.real(), value.imag()});
      Json boundaries = Json::array();
      for (const BoundaryFigures &own : run.boundaries)
        boundaries.push_back(
          {{"name", summary.boundary_names[boundaries.size()]},
           {"id", own.id},
           {"area", own.area},
           {"mean_pressure",
            {own.mean_pressure.real(), own.mean_pressure.imag()}},
           {"power", summary.has_power ? own.power : SolveRecord::missing},
           {"incident_power",
            summary.has_power ? own.incident_power : SolveRecord::missing}});
      Json offers = Json::array();
      for (const Offer &offer : run.offers)
        offers.push_back(offer.refusal.empty() ?
                           Json{{"discretization", offer.discretization},
                                {"seconds", offer.seconds},
                                {"bytes", offer.bytes},
                                {"unknowns", offer.unknowns},
                                {"work", offer.work},
                                {"caveat", offer.caveat}} :
                           Json{{"discretization", offer.discretization},
                                {"refusal", offer.refusal}});

      const auto &levels = run.bddc.levels;
      const auto finest = levels.empty() ? BDDCStatistics::Level() : levels[0];
      const auto last = levels.empty() ? finest : levels.back();

      return {{"angular_frequency", run.angular_frequency},
              {"point_source", json_point(run.point_source)},
              {"incident_direction", json_point(run.incident_direction)},
              {"monopoles", run.monopoles},
              {"shot", run.shot},
              {"discretization", run.discretization},
              {"offers", offers},
              {"cells", run.cells},
              {"directions", run.directions},
              {"symmetric_directions", run.has_symmetric_directions},
              {"tiles", run.tiles},
              {"degree", run.degree},
              {"modes", run.modes},
              {"unknowns", run.unknowns},
              {"layer_depth", run.layer_depth},
              {"layer_strength", run.layer_strength},
              {"method", run.method},
              {"subdomains", run.subdomains},
              {"levels", levels.size() + 1},
              {"converged", run.converged},
              {"iterations", run.iterations},
              {"interface_residual", run.interface_residual},
              {"relative_residual", run.relative_residual},
              {"iteration_error", run.iteration_error},
              {"solver_flops", run.solver_flops},
              {"lambda_min", run.lambda_min},
              {"lambda_max", run.lambda_max},
              {"edge_primal", finest.edge_primal},
              {"coarse_size", finest.coarse_size},
              {"coarsest_size", last.coarse_size},
              {"relative_l2_error", run.relative_l2_error},
              {"estimated_error", run.estimated_error},
              {"probe_error", run.probe_error},
              {"far_field_error", run.far_field_error},
              {"boundary_error", run.boundary_error},
              {"confirmed_error", run.confirmed_error},
              {"accuracy_met",
               run.accuracy_met ? Json(*run.accuracy_met) : Json()},
              {"probes", probes},
              {"boundaries", boundaries},
              {"target_strength_db", run.target_strength},
              {"grid",
               run.grid ? Json{{"lower", json_point(run.grid->lower)},
                               {"upper", json_point(run.grid->upper)}} :
                          Json()},
              {"files", run.files},
              {"seconds",
               {{"mesh", run.seconds.mesh},
                {"assembly", run.seconds.assembly},
                {"setup", run.seconds.setup},
                {"solve", run.seconds.solve},
                {"evaluation", run.seconds.evaluation},
                {"total", run.total_seconds}}},
              {"peak_memory_bytes", std::llround(run.peak_memory_bytes)},
              {"bddc", json_bddc(run.bddc)}};
    }
  } // namespace


  std::string
  Summary::to_json() const
  {
    Json all{{"format_version", format_version},
             {"dimension", dimension},
             {"ranks", ranks},
             {"threads", threads},
             {"complete", complete},
             {"warnings", warnings},
             {"failures", failures},
             {"runs", Json::array()}};
    for (const RunRecord &run : runs)
      all["runs"].push_back(json_run(run, *this));

    // A message may quote the name of a file that is not UTF-8.
    return all.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
} // namespace dealpw::internal
