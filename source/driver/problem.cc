#include <dealpw/wave_field.h>

#include "problem.h"

namespace dealpw::driver
{
  namespace
  {
    constexpr Complex imaginary_unit(0, 1);

    // Example 1 of Peng, Wang and Shu, with κ for their ω:
    // cos(12πy) (A₁ exp(-iκₓx) + A₂ exp(iκₓx)).
    template <int dim>
    Wave<dim>
    duct_wave(const Complex k)
    {
      constexpr double ky = 12 * pi;
      const Complex i = imaginary_unit;
      Complex kx = std::sqrt(k * k - ky * ky);
      if (kx.imag() > 0)
        kx = -kx;
      if (std::abs(kx) < 1e-6 * ky)
        refuse("the duct has no solution at its cut-off wave number 12*pi");
      // A₂/A₁ is exp(-4iκₓ) times this. Kept apart, nothing overflows.
      const Complex reflection = (kx - k) / (kx + k);
      const Complex a = -i / (kx * (1. - reflection * std::exp(-4. * i * kx)));
      return [=](const dealii::Point<dim> &x) {
        const Complex forth = a * std::exp(-i * kx * x[0]);
        const Complex back = a * reflection * std::exp(i * kx * (x[0] - 4));
        WaveSample<dim> sample{std::cos(ky * x[1]) * (forth + back), {}};
        sample.gradient[0] = std::cos(ky * x[1]) * i * kx * (back - forth);
        sample.gradient[1] = -ky * std::sin(ky * x[1]) * (forth + back);
        return sample;
      };
    }


    template <int dim>
    std::function<Complex(const BoundaryPoint<dim> &)>
    boundary_data(const Settings::Boundary &boundary,
                  const BoundaryConditions &conditions)
    {
      return [=](const BoundaryPoint<dim> &point) {
        const auto listed = conditions.find(point.boundary_id);
        const auto kind = listed == conditions.end() ? BoundaryCondition::open :
                                                       listed->second.kind;
        const ComplexExpression &g =
          kind == BoundaryCondition::sound_soft ? boundary.sound_soft_data :
          kind == BoundaryCondition::sound_hard ? boundary.sound_hard_data :
                                                  boundary.impedance_data;
        const Position x = to_position<dim>(point.position);
        const Position n = to_position<dim>(point.normal);
        const double k = point.wave_number.real();
        const double id = point.boundary_id;
        return Complex(g[0]({x[0], x[1], x[2], n[0], n[1], n[2], k, id}),
                       g[1]({x[0], x[1], x[2], n[0], n[1], n[2], k, id}));
      };
    }


    // The wave number in which exact and incident waves travel.
    template <int dim>
    Complex
    outer_wave_number(const Problem<dim> &problem)
    {
      const Mesh<dim> &mesh = *problem.mesh;
      const bool exact = problem.settings.exact_solution != ExactSolution::none;
      const auto substance =
        problem.medium.common_substance([&](const auto &cell) {
          bool chosen = exact || mesh.in_layer(cell);
          for (unsigned int f = 0; f < 2 * dim && !chosen; ++f)
            chosen = cell->at_boundary(f) &&
                     mesh.conditions.count(cell->face(f)->boundary_id()) == 0;
          return chosen;
        });
      if (!substance)
        refuse(exact ? "the Exact solution needs a uniform medium" :
                       "an incident wave needs an open boundary or absorbing "
                       "layer that lies in one material");
      return substance->wave_number(problem.angular_frequency);
    }


    // The exact solution that no parameter under Sources describes.
    template <int dim>
    Wave<dim>
    default_exact_wave(const Problem<dim> &problem, const Complex k)
    {
      if (problem.settings.exact_solution == ExactSolution::duct)
        return duct_wave<dim>(k);
      // An angle of one radian is no rational multiple of 2π.
      if (problem.settings.exact_solution == ExactSolution::plane_wave)
        return plane_wave<dim>(
          k, to_point<dim>({{std::cos(1.), std::sin(1.), std::sqrt(0.4)}}));
      const auto lower = to_point<dim>(problem.mesh->box.lower);
      const auto upper = to_point<dim>(problem.mesh->box.upper);
      return point_source_wave<dim>(k, lower + 0.25 * (lower - upper));
    }


    template <int dim>
    std::vector<Source<dim>>
    make_sources(const Problem<dim> &problem)
    {
      const Settings &settings = problem.settings;
      const bool exact = settings.exact_solution != ExactSolution::none;
      const Complex k = exact || !settings.incident_directions.empty() ?
                          outer_wave_number(problem) :
                          0;

      std::vector<Source<dim>> sources;
      for (const Position &point : settings.point_sources)
        {
          Source<dim> &source = sources.emplace_back();
          source.point = point;
          source.excitation.point_sources = {{to_point<dim>(point)}};
          if (exact)
            source.exact = point_source_wave<dim>(k, to_point<dim>(point));
        }
      for (const Position &direction : settings.incident_directions)
        {
          Source<dim> &source = sources.emplace_back();
          source.direction = direction;
          (exact ? source.exact : source.excitation.incident_wave) =
            plane_wave<dim>(k, to_point<dim>(direction));
        }
      if (sources.empty())
        sources.emplace_back().exact =
          exact ? default_exact_wave(problem, k) : Wave<dim>();

      for (Source<dim> &source : sources)
        {
          if (settings.boundary.has_data)
            source.excitation.boundary_data =
              boundary_data<dim>(settings.boundary, problem.mesh->conditions);
          else
            source.excitation.boundary_wave = source.exact;
          if (exact && problem.mesh->layer && !source.point)
            source.excitation.incident_wave = source.exact;
        }
      return sources;
    }


    template <int dim>
    void
    require_inside(const Mesh<dim> &mesh,
                   const std::vector<Position> &points,
                   const std::string &what)
    {
      if (points.empty())
        return;
      for (const Position &point : points)
        if (mesh.layer &&
            !mesh.layer->interior.point_inside(to_point<dim>(point), 1e-12))
          refuse("the ",
                 what,
                 " at ",
                 describe(point, dim),
                 " is outside the mesh, or in its absorbing layer");
      require_points_in_mesh(*mesh.mapping,
                             mesh.triangulation,
                             to_points<dim>(points),
                             what);
    }


    template <int dim>
    std::shared_ptr<Mesh<dim>>
    make_mesh(const Settings &settings,
              const Machine &machine,
              const MediumModel &model,
              const double angular_frequency)
    {
      require_feasible_box(settings, machine, model, angular_frequency);
      auto mesh = std::make_shared<Mesh<dim>>(
        settings,
        machine,
        settings.mesh.is_box() ? box_cells(settings, model, angular_frequency) :
                                 Counts());
      require_inside(*mesh, settings.point_sources, "point source");
      require_inside(*mesh, settings.output.probes, "probe");
      return mesh;
    }
  } // namespace


  template <int dim>
  Problem<dim>::Problem(const Settings &settings,
                        const Machine &machine,
                        const MediumModel &model,
                        const double angular_frequency,
                        std::shared_ptr<Mesh<dim>> given_mesh)
    : settings(settings)
    , machine(machine)
    , model(model)
    , angular_frequency(angular_frequency)
    , mesh(given_mesh ?
             std::move(given_mesh) :
             make_mesh<dim>(settings, machine, model, angular_frequency))
    , medium(settings, model, *mesh)
    , has_equal_cells(settings.mesh.is_box() && model.has_few_values(mesh->box))
  {
    sources = make_sources(*this);
  }


  template <int dim>
  void
  Problem<dim>::refine_flagged_cells()
  {
    mesh->triangulation.execute_coarsening_and_refinement();
    medium = CellMedium<dim>(settings, model, *mesh);
  }


  template <int dim>
  void
  Problem<dim>::refine_all_cells()
  {
    mesh->triangulation.refine_global();
    medium = CellMedium<dim>(settings, model, *mesh);
  }


  template <int dim>
  double
  Problem<dim>::wavelengths_per_length(
    const typename Mesh<dim>::Cell &cell) const
  {
    return angular_frequency / medium.at(cell).speed / (2 * pi);
  }


  template <int dim>
  double
  Problem<dim>::greatest_phase() const
  {
    return medium.greatest([&](const auto &cell) {
      return std::abs(medium.at(cell).wave_number(angular_frequency)) *
             cell->diameter() / 2;
    });
  }


  template <int dim>
  Size
  Problem<dim>::size(const unsigned int directions, const double growth) const
  {
    return {growth *
              static_cast<double>(mesh->triangulation.n_global_active_cells()),
            directions,
            has_equal_cells};
  }


  void
  require_feasible_box(const Settings &settings,
                       const Machine &machine,
                       const MediumModel &model,
                       const double angular_frequency)
  {
    if (!settings.mesh.is_box())
      return;
    const Box &box = settings.mesh.box;
    const Counts cells = box_cells(settings, model, angular_frequency);
    double phase = 0;
    if (!settings.directions)
      {
        Position widths{};
        for (unsigned int d = 0; d < settings.dimension; ++d)
          widths[d] = (box.upper[d] - box.lower[d]) / cells[d];
        phase = angular_frequency / model.least_speed(box) *
                std::hypot(widths[0], widths[1], widths[2]) /
                std::exp2(settings.mesh.refinements + 1);
      }
    require_feasible(settings,
                     machine,
                     {total_cells(settings, cells),
                      first_directions(settings, phase),
                      model.has_few_values(box)});
  }


  template class Problem<2>;
  template class Problem<3>;
} // namespace dealpw::driver
