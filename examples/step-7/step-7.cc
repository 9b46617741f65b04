// SPDX-License-Identifier: LGPL-2.1-or-later

// step-7: a medium that varies inside the cells. README.md has the
// introduction.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>

#include <dealpw/face_mode_system.h>
#include <dealpw/output.h>
#include <dealpw/precondition_adaptive_bddc.h>

#include <iostream>

namespace step7
{
  using namespace dealii;
  using dealpw::Complex;

  // The κ₀ and γ of a fiber with κ² = κ₀² - γ²y².
  constexpr double axis_wave_number = 150;
  constexpr double gradient = 450;


  // A Gaussian beam that enters beside the axis, and swings about it. It is a
  // sum of the fiber's modes, which are Hermite functions.
  dealpw::WaveSample<2>
  swinging_beam(const Point<2> &p)
  {
    constexpr double swing = 1.5;
    const double t = std::sqrt(gradient) * p[1];
    double previous = 0;
    double hermite = std::exp(-t * t / 2);
    double weight = 1;
    dealpw::WaveSample<2> u{};
    for (int order = 0; order < 20; ++order)
      {
        const double n = order;
        const Complex rate(0,
                           -std::sqrt(axis_wave_number * axis_wave_number -
                                      (2 * n + 1) * gradient));
        const Complex mode = weight * std::exp(rate * p[0]);
        u.value += mode * hermite;
        u.gradient[0] += rate * mode * hermite;
        u.gradient[1] += mode * std::sqrt(gradient) *
                         (std::sqrt(2 * n) * previous - t * hermite);
        previous = std::exchange(hermite,
                                 (std::sqrt(2.) * t * hermite -
                                  std::sqrt(n) * previous) /
                                   std::sqrt(n + 1));
        weight *= swing / std::sqrt(n + 1);
      }
    return u;
  }


  class GradedFiber
  {
  public:
    void
    run()
    {
      make_grid();
      setup_system();
      solve();
      output_results();
    }

  private:
    // The cells need not follow the medium. These are three wavelengths wide.
    void
    make_grid()
    {
      GridGenerator::subdivided_hyper_rectangle(triangulation,
                                                {6, 1},
                                                {0, -0.25},
                                                {3, 0.25});
      triangulation.refine_global(2);
    }

    // There is no element to choose. Each cell picks its tiles, degree and
    // modes for the accuracy.
    void
    setup_system()
    {
      dealpw::VaryingMedium<2> medium;
      medium.material = [](const auto & /*cell*/, const Point<2> &p) {
        return dealpw::Material{std::sqrt(std::pow(axis_wave_number, 2) -
                                          std::pow(gradient * p[1], 2))};
      };
      dealpw::FaceModeSettings settings;
      settings.accuracy = accuracy;
      system.emplace(triangulation,
                     medium,
                     dealpw::BoundaryConditions(),
                     settings);
      excitation.boundary_wave = swinging_beam;
      pcout << "Cells:            " << triangulation.n_global_active_cells()
            << '\n'
            << "Complex unknowns: " << system->matrix().m() / 2 << '\n';
    }

    void
    solve()
    {
      dealpw::PreconditionAdaptiveBDDC preconditioner;
      preconditioner.initialize(system->matrix(),
                                dealpw::make_subdomains(*system));
      const dealpw::VectorType rhs = system->rhs(excitation);
      system->matrix().initialize_dof_vector(solution);
      SolverControl control(100, 1e-9 * rhs.l2_norm());
      SolverCG<dealpw::VectorType>(control).solve(system->matrix(),
                                                  solution,
                                                  rhs,
                                                  preconditioner);
    }

    // The solution vector is on the faces. WaveField fills in the cells.
    void
    output_results() const
    {
      const dealpw::WaveField<2> field(*system, excitation, solution);
      dealpw::write_picture(field, "step-7.png");
      const double error = field.relative_l2_error(swinging_beam);
      pcout << "Estimated error:  " << field.estimate_error().relative_error
            << '\n'
            << "True error:       " << error << '\n';
      AssertThrow(error < accuracy,
                  ExcMessage("The accuracy was not reached."));
    }

    static constexpr double accuracy = 1e-6;

    ConditionalOStream pcout{std::cout,
                             Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) ==
                               0};
    parallel::distributed::Triangulation<2> triangulation{MPI_COMM_WORLD};
    std::optional<dealpw::FaceModeSystem<2>> system;
    dealpw::Excitation<2> excitation;
    dealpw::VectorType solution;
  };
} // namespace step7


int
main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  step7::GradedFiber().run();
}
