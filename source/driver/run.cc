#include <dealpw/collective.h>

#include <iomanip>

#include "field_output.h"
#include "output_file.h"
#include "run.h"

namespace dealpw::driver
{
  namespace
  {
    std::string
    csv_row(const std::vector<double> &numbers)
    {
      std::string row;
      for (const double number : numbers)
        row += (row.empty() ? "" : ",") + exact_text(number);
      return row + '\n';
    }


    template <int dim>
    std::string
    far_field_csv(const WaveField<dim> &field, const unsigned int n_azimuths)
    {
      const unsigned int n_steps = std::max(1U, n_azimuths / 2);
      std::vector<std::vector<double>> rows;
      std::vector<dealii::Tensor<1, dim>> directions;
      for (unsigned int i = 0; i <= (dim == 2 ? 0 : n_steps); ++i)
        for (unsigned int j = 0; j < n_azimuths; ++j)
          {
            const double azimuth = 360. * j / n_azimuths;
            const double polar = dim == 2 ? 90 : 180. * i / n_steps;
            const double sine = std::sin(polar * pi / 180);
            directions.push_back(
              to_point<dim>({{sine * std::cos(azimuth * pi / 180),
                              sine * std::sin(azimuth * pi / 180),
                              std::cos(polar * pi / 180)}}));
            rows.push_back({azimuth, polar});
            rows.back().resize(dim - 1);
          }

      const std::vector<Complex> values = field.far_field(directions);
      std::string csv = dim == 2 ? "azimuth_degrees,re,im,abs\n" :
                                   "azimuth_degrees,polar_degrees,re,im,abs\n";
      for (std::size_t i = 0; i < rows.size(); ++i)
        {
          const Complex f = values[i];
          rows[i].insert(rows[i].end(), {f.real(), f.imag(), std::abs(f)});
          csv += csv_row(rows[i]);
        }
      return csv;
    }


    template <int dim>
    class Sweep
    {
    public:
      Sweep(const Settings &settings, const Machine &machine, Report &report)
        : settings(settings)
        , machine(machine)
        , report(report)
      {
      }

      void
      run(const MediumModel &model)
      {
        const std::vector<double> &frequencies = settings.angular_frequencies;
        require_feasible_box(settings,
                             machine,
                             model,
                             *std::max_element(frequencies.begin(),
                                               frequencies.end()));
        on_first_rank([&] { prepare_directory(settings.output.directory); });

        const bool keeps_mesh =
          !settings.is_automatic() && settings.mesh.adaptive_refinements == 0;
        std::shared_ptr<Mesh<dim>> mesh;
        for (std::size_t f = 0; f < frequencies.size(); ++f)
          {
            const double start = elapsed_seconds();
            Problem<dim> problem(
              settings, machine, model, frequencies[f], mesh);
            if (keeps_mesh)
              mesh = problem.mesh;
            mesh_seconds = elapsed_seconds() - start;
            report.progress("mesh",
                            join(rounded(problem.size(0).cells, 12),
                                 " cells, angular frequency ",
                                 frequencies[f]));
            solve_frequency(problem);

            report.summary.complete = f + 1 == frequencies.size();
            if (!settings.output.probes.empty())
              write("probes.csv", probes_header + probe_rows);
            write("summary.json", report.summary.to_json());
          }
        report.progress("done",
                        "results in " + settings.output.directory.string());
      }

    private:
      void
      on_first_rank(const std::function<void()> &work) const
      {
        fail_together(machine.communicator, [&] {
          if (machine.rank == 0)
            work();
        });
      }

      void
      write(const std::string &name, const std::string &text) const
      {
        on_first_rank(
          [&] { write_file(settings.output.directory / name, text); });
      }

      void
      solve_frequency(Problem<dim> &problem)
      {
        check_slice(problem.mesh->box);
        if (problem.mesh->layer)
          check_layer(problem);

        double worst = 0;
        solve_problem<dim>(problem, report, [&](Solution<dim> solution) {
          RunRecord &record = solution.record;
          const double start = elapsed_seconds();
          if (solution.field)
            publish(problem, solution);
          if (solution.is_zero)
            report.warn("the field is zero, as there is no source, incident "
                        "wave or boundary data");
          // Where `auto` has confirmed an error, that outranks the estimate.
          if (!record.accuracy_met.has_value())
            worst = std::max(worst, record.estimated_error);
          record.seconds.mesh = mesh_seconds;
          record.seconds.total = elapsed_seconds();
          record.seconds.evaluation += record.seconds.total - start;
          record.peak_memory_bytes = machine.peak_memory();
          report.summary.runs.push_back(record);
        });

        if (worst > std::min(10 * settings.accuracy, 0.1))
          report.warn(join(
            "the estimated error at the angular frequency ",
            problem.angular_frequency,
            " is ",
            rounded(worst, 2),
            worst > 0.1 ? ", so the field is wrong, and probably too weak" : "",
            ". Take more directions or smaller cells, or set Directions = "
            "auto"));
      }

      void
      check_slice(const Box &box) const
      {
        const unsigned int axis = settings.output.slice_axis;
        if (const auto level = settings.output.slice_position;
            level && (*level < box.lower[axis] || *level > box.upper[axis]))
          refuse("Output/Slice lies outside the mesh, which reaches from ",
                 box.lower[axis],
                 " to ",
                 box.upper[axis]);
      }

      // Neither the estimate nor a richer space sees what the layer reflects.
      void
      check_layer(const Problem<dim> &problem) const
      {
        const Mesh<dim> &mesh = *problem.mesh;
        const double exponent = problem.medium.greatest([&](const auto &cell) {
          const double depth =
            settings.boundary.layer_cells * cell->minimum_vertex_distance();
          return mesh.in_layer(cell) ?
                   -2 * settings.boundary.layer_strength * depth *
                     problem.angular_frequency / problem.medium.at(cell).speed :
                   std::numeric_limits<double>::lowest();
        });
        if (std::exp(exponent) >
            settings.accuracy * (settings.is_automatic() ? 1 : 10))
          report.warn(join("at the angular frequency ",
                           problem.angular_frequency,
                           ", the absorbing layer only weakens a wave to ",
                           rounded(std::exp(exponent), 2),
                           " on its way out and back. Raise Absorbing layer "
                           "cells or strength"));
      }

      // Files are numbered as the summary's runs, if there are several.
      std::string
      file_name(const Problem<dim> &problem,
                const std::string &stem,
                const std::string &extension) const
      {
        if (problem.sources.size() * settings.angular_frequencies.size() == 1)
          return stem + extension;
        return join(stem,
                    '-',
                    std::setfill('0'),
                    std::setw(4),
                    report.summary.runs.size(),
                    extension);
      }

      void
      publish(const Problem<dim> &problem, Solution<dim> &solution)
      {
        const Settings::Output &output = settings.output;
        RunRecord &record = solution.record;
        const WaveField<dim> &field = *solution.field;
        std::string errors =
          "estimated error " + rounded(record.estimated_error);
        if (solution.source->exact)
          {
            record.relative_l2_error =
              field.relative_l2_error(solution.source->exact);
            errors += ", true error " + rounded(record.relative_l2_error);
          }
        report.progress("field", errors);
        if (!output.probes.empty())
          add_probes(solution);

        const auto new_file = [&](const char *stem, const char *extension) {
          return record.files.emplace_back(file_name(problem, stem, extension));
        };
        const std::filesystem::path &directory = output.directory;
        if (output.far_field_angles > 0)
          write(new_file("far-field", ".csv"),
                far_field_csv(field, output.far_field_angles));
        if (output.vtu)
          write_vtu(problem,
                    solution,
                    directory / new_file("field", ".vtu"),
                    report);
        if (output.png)
          {
            const auto total = directory / new_file("field", ".png");
            const bool scatters = solution.source->excitation.incident_wave &&
                                  !solution.source->exact;
            write_png(problem,
                      solution,
                      total,
                      scatters ? directory / new_file("scattered", ".png") : "",
                      report);
          }
      }

      void
      add_probes(Solution<dim> &solution)
      {
        const auto points = to_points<dim>(settings.output.probes);
        const Wave<dim> &incident = solution.source->excitation.incident_wave;
        solution.record.probes = solution.field->point_values(points);
        for (std::size_t i = 0; i < points.size(); ++i)
          {
            const Complex u = solution.record.probes[i];
            const Complex scattered =
              incident ? u - incident(points[i]).value : u;
            std::vector<double> row{solution.record.angular_frequency};
            for (unsigned int d = 0; d < dim; ++d)
              row.push_back(points[i][d]);
            row.insert(row.end(),
                       {u.real(),
                        u.imag(),
                        std::abs(u),
                        scattered.real(),
                        scattered.imag()});
            probe_rows += join(report.summary.runs.size(), ',', csv_row(row));
          }
      }

      const Settings &settings;
      const Machine &machine;
      Report &report;
      double mesh_seconds = 0;
      const std::string probes_header =
        join("run,angular_frequency,x,y,",
             dim == 3 ? "z," : "",
             "re,im,abs,re_scattered,im_scattered\n");
      std::string probe_rows;
    };
  } // namespace


  void
  run(const Settings &settings, const Machine &machine, Report &report)
  {
    std::unique_ptr<const MediumModel> model;
    fail_together(machine.communicator,
                  [&] { model = std::make_unique<MediumModel>(settings); });
    report.summary.dimension = settings.dimension;
    if (settings.dimension == 2)
      Sweep<2>(settings, machine, report).run(*model);
    else
      Sweep<3>(settings, machine, report).run(*model);
  }
} // namespace dealpw::driver
