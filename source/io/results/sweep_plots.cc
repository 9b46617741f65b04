// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/output/output_file.h"
#include "io/output/plot.h"
#include "io/output/tables.h"
#include "io/results/sweep_plots.h"

namespace dealpw::internal
{
  namespace
  {
    /** A curve for each source and each of `n_items` figures of its runs. */
    std::vector<Curve>
    curves_of(
      const std::vector<RunRecord> &runs,
      const std::size_t n_sources,
      const std::size_t n_items,
      const std::function<std::string(std::size_t)> &name,
      const std::function<double(const RunRecord &, std::size_t)> &value)
    {
      std::vector<Curve> curves;
      for (std::size_t c = 0;
           c < n_sources * n_items && curves.size() < max_curves;
           ++c)
        {
          Curve curve{(n_sources > 1 ? join("source ", c / n_items, ' ') : "") +
                        name(c % n_items),
                      {}};
          bool has_value = false;
          for (const RunRecord &run : runs)
            if (run.source == c / n_items)
              {
                curve.points.push_back({{run.angular_frequency / (2 * pi),
                                         value(run, c % n_items)}});
                has_value |= std::isfinite(curve.points.back()[1]);
              }
          if (has_value)
            curves.push_back(std::move(curve));
        }
      return curves;
    }
  } // namespace


  void
  write_sweep_plots(const std::vector<RunRecord> &runs,
                    const std::size_t n_sources,
                    const Settings::Output &output)
  {
    const auto draw = [&](const char *const file,
                          const char *const title,
                          const std::size_t n_items,
                          const auto &name,
                          const auto &value) {
      const std::vector<Curve> curves =
        curves_of(runs, n_sources, n_items, name, value);
      if (!curves.empty())
        write_file(output.directory / file, plot(curves, title));
    };
    draw(
      "response.png",
      "level in dB",
      output.probes.size(),
      [](const std::size_t i) { return join("probe ", i); },
      [](const RunRecord &run, const std::size_t i) {
        return i < run.probes.size() ?
                 pressure_level(run.probes[i], run.reference_pressure) :
                 SolveRecord::missing;
      });
    draw(
      "target-strength.png",
      "target strength in dB",
      1,
      [](std::size_t /*item*/) { return std::string(); },
      [](const RunRecord &run, std::size_t /*item*/) {
        return run.target_strength;
      });
    draw(
      "transmission-loss.png",
      "transmission loss in dB",
      output.boundaries.size(),
      [&](const std::size_t i) {
        for (const RunRecord &run : runs)
          if (i < run.boundaries.size())
            return join("id ", run.boundaries[i].id);
        return std::string();
      },
      [](const RunRecord &run, const std::size_t i) {
        return i < run.boundaries.size() ?
                 transmission_loss(run.boundaries[0], run.boundaries[i]) :
                 SolveRecord::missing;
      });
  }
} // namespace dealpw::internal
