// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <iomanip>

#include "driver/summary.h"

namespace dealpw::driver
{
  namespace
  {
    // Raised when a field changes its meaning, but not for a new field.
    constexpr int format_version = 1;

    using Members = std::vector<std::pair<std::string, std::string>>;

    template <typename Number>
    std::string
    json_number(const Number value)
    {
      if constexpr (std::is_integral_v<Number>)
        return std::to_string(value);
      else
        return std::isfinite(value) ? exact_text(value) : "null";
    }


    std::string
    json_flag(const std::optional<bool> value)
    {
      return !value ? "null" : *value ? "true" : "false";
    }


    std::string
    json_string(const std::string &text)
    {
      std::string result = "\"";
      for (const char c : decode_text(text)) // JSON must be UTF-8
        if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
          result +=
            join("\\u", std::hex, std::setfill('0'), std::setw(4), int{c});
        else
          result += c;
      return result + '"';
    }


    std::string
    json_list(const std::vector<std::string> &items,
              const std::string &brackets,
              const bool one_line)
    {
      std::string body;
      for (const std::string &item : items)
        body += (body.empty() ? "" : one_line ? ", " : ",\n") + item;
      if (one_line || items.empty())
        return brackets[0] + body + brackets[1];

      std::string indented;
      for (std::string_view rest = body; !rest.empty();)
        indented.append("\n  ").append(take_line(rest));
      return brackets[0] + indented + '\n' + brackets[1];
    }


    template <typename Items, typename Convert>
    std::string
    json_array(const Items &items,
               const Convert &convert,
               const bool one_line = false)
    {
      std::vector<std::string> texts;
      texts.reserve(items.size());
      for (const auto &item : items)
        texts.push_back(convert(item));
      return json_list(texts, "[]", one_line);
    }


    std::string
    json_object(const Members &members)
    {
      std::vector<std::string> texts;
      for (const auto &[name, value] : members)
        texts.push_back(join('"', name, "\": ", value));
      return json_list(texts, "{}", false);
    }


    std::string
    json_level(const BDDCStatistics::Level &level)
    {
      return json_object(
        {{"subdomains", json_number(level.subdomains)},
         {"distinct_subdomains", json_number(level.distinct_subdomains)},
         {"interface_size", json_number(level.interface_size)},
         {"edges", json_number(level.edges)},
         {"edge_primal", json_number(level.edge_primal)},
         {"coarse_size", json_number(level.coarse_size)},
         {"max_neighbor_ranks", json_number(level.max_neighbor_ranks)},
         {"max_fetched_values", json_number(level.max_fetched_values)}});
    }


    std::string
    json_bddc(const BDDCStatistics &bddc)
    {
      if (bddc.levels.empty())
        return "null";
      const auto json_phase = [](const BDDCStatistics::Phase &phase) {
        return json_object({{"name", json_string(phase.name)},
                            {"seconds", json_number(phase.seconds)},
                            {"flops", json_number(phase.flops)}});
      };
      return json_object(
        {{"threshold", json_number(bddc.threshold)},
         {"coarsest_is_distributed", json_flag(bddc.coarsest_is_distributed)},
         {"levels", json_array(bddc.levels, json_level)},
         {"phases", json_array(bddc.phases, json_phase)}});
    }


    std::string
    json_run(const RunRecord &run, const Summary &summary)
    {
      const unsigned int dimension = summary.dimension;
      const auto json_point = [&](const std::optional<Position> &point) {
        if (!point)
          return std::string("null");
        const std::vector<double> x(point->begin(), point->begin() + dimension);
        return json_array(x, json_number<double>, true);
      };
      const auto json_complex = [](const std::complex<double> &z) {
        return json_list({json_number(z.real()), json_number(z.imag())},
                         "[]",
                         true);
      };
      std::vector<std::string> boundaries;
      for (std::size_t i = 0; i < run.boundaries.size(); ++i)
        {
          const BoundaryFigures &own = run.boundaries[i];
          boundaries.push_back(
            json_object({{"name", json_string(summary.boundary_names[i])},
                         {"id", json_number(own.id)},
                         {"area", json_number(own.area)},
                         {"mean_pressure", json_complex(own.mean_pressure)},
                         {"power", json_number(own.power)},
                         {"incident_power", json_number(own.incident_power)}}));
        }
      const auto &levels = run.bddc.levels;
      const auto finest = levels.empty() ? BDDCStatistics::Level() : levels[0];
      const auto last = levels.empty() ? finest : levels.back();

      return json_object(
        {{"angular_frequency", json_number(run.angular_frequency)},
         {"point_source", json_point(run.point_source)},
         {"incident_direction", json_point(run.incident_direction)},
         {"monopoles", json_number(run.monopoles)},
         {"discretization",
          json_string(run.directions > 0 ? "plane waves" :
                      run.modes > 0      ? "face modes" :
                                           "polynomials")},
         {"cells", json_number(run.cells)},
         {"directions", json_number(run.directions)},
         {"symmetric_directions", json_flag(run.has_symmetric_directions)},
         {"tiles", json_number(run.tiles)},
         {"degree", json_number(run.degree)},
         {"modes", json_number(run.modes)},
         {"unknowns", json_number(run.unknowns)},
         {"layer_depth", json_number(run.layer_depth)},
         {"layer_strength", json_number(run.layer_strength)},
         {"method", json_string(run.method)},
         {"subdomains", json_number(run.subdomains)},
         {"levels", json_number(levels.size() + 1)},
         {"converged", json_flag(run.converged)},
         {"iterations", json_number(run.iterations)},
         {"interface_residual", json_number(run.interface_residual)},
         {"relative_residual", json_number(run.relative_residual)},
         {"iteration_error", json_number(run.iteration_error)},
         {"solver_flops", json_number(run.solver_flops)},
         {"lambda_min", json_number(run.lambda_min)},
         {"lambda_max", json_number(run.lambda_max)},
         {"edge_primal", json_number(finest.edge_primal)},
         {"coarse_size", json_number(finest.coarse_size)},
         {"coarsest_size", json_number(last.coarse_size)},
         {"relative_l2_error", json_number(run.relative_l2_error)},
         {"estimated_error", json_number(run.estimated_error)},
         {"boundary_error", json_number(run.boundary_error)},
         {"confirmed_error", json_number(run.confirmed_error)},
         {"accuracy_met", json_flag(run.accuracy_met)},
         {"probes", json_array(run.probes, json_complex)},
         {"boundaries", json_list(boundaries, "[]", false)},
         {"target_strength_db", json_number(run.target_strength)},
         {"grid",
          run.grid ? json_object({{"lower", json_point(run.grid->lower)},
                                  {"upper", json_point(run.grid->upper)}}) :
                     "null"},
         {"files", json_array(run.files, json_string, true)},
         {"seconds",
          json_object({{"mesh", json_number(run.seconds.mesh)},
                       {"assembly", json_number(run.seconds.assembly)},
                       {"setup", json_number(run.seconds.setup)},
                       {"solve", json_number(run.seconds.solve)},
                       {"evaluation", json_number(run.seconds.evaluation)},
                       {"total", json_number(run.total_seconds)}})},
         {"peak_memory_bytes",
          json_number(std::llround(run.peak_memory_bytes))},
         {"bddc", json_bddc(run.bddc)}});
    }
  } // namespace


  std::string
  Summary::to_json() const
  {
    const auto json_entry = [&](const RunRecord &run) {
      return json_run(run, *this);
    };
    return json_object({{"format_version", json_number(format_version)},
                        {"dimension", json_number(dimension)},
                        {"ranks", json_number(ranks)},
                        {"threads", json_number(threads)},
                        {"complete", json_flag(complete)},
                        {"warnings", json_array(warnings, json_string)},
                        {"failures", json_array(failures, json_string)},
                        {"runs", json_array(runs, json_entry)}}) +
           '\n';
  }
} // namespace dealpw::driver
