// SPDX-License-Identifier: LGPL-2.1-or-later

// step-2: a form of your own. README.md has the introduction.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <dealpw/face_block_matrix.h>
#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>
#include <dealpw/output.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <iostream>
#include <memory>

using namespace dealii;
using dealpw::Complex;

namespace Step2
{
  constexpr double wave_number = 50;
  constexpr double membrane_mass = 0.08;
  constexpr double angle_of_incidence = 0.6;
  constexpr Complex I(0, 1);

  // The incident and the reflected wave on the left of the membrane, and the
  // transmitted one on its right.
  dealpw::WaveSample<2>
  exact_solution(const Point<2> &p)
  {
    const double kx = wave_number * std::cos(angle_of_incidence);
    const double ky = wave_number * std::sin(angle_of_incidence);
    const Complex transmission = 1. / (1. + I * membrane_mass * kx / 2.);

    const Complex rightward =
      (p[0] < 0 ? 1. : transmission) * std::exp(-I * (kx * p[0] + ky * p[1]));
    const Complex leftward = (p[0] < 0 ? 1. - transmission : 0.) *
                             std::exp(-I * (-kx * p[0] + ky * p[1]));

    dealpw::WaveSample<2> u;
    u.value = rightward + leftward;
    u.gradient[0] = -I * kx * (rightward - leftward);
    u.gradient[1] = -I * ky * u.value;
    return u;
  }


  // The element has the two real components (Re u, Im u). This joins them for
  // any quantity that is given by component.
  template <typename Component>
  Complex
  as_complex(const Component &component)
  {
    return {component(0), component(1)};
  }

  // The weight α of jumps in u. Derivatives get β = α/κ².
  double
  alpha(const double face_length)
  {
    return 1 / face_length + wave_number;
  }

  // The quadrature of a least-squares term is |Bu - g|², where B has a row for
  // each condition at each point and a column for each shape function. The face
  // matrix is BᵀB. Real and imaginary parts take a row each.
  void
  set_entry(FullMatrix<double> &B,
            const unsigned int condition,
            const unsigned int shape_function,
            const Complex value)
  {
    B(2 * condition, shape_function) = value.real();
    B(2 * condition + 1, shape_function) = value.imag();
  }


  class MembraneProblem
  {
  public:
    MembraneProblem();

    void
    run();

  private:
    void
    make_grid();

    void
    setup_system();

    void
    assemble_system();

    void
    assemble_interior_face(const FEInterfaceValues<2> &face,
                           double alpha,
                           double mass);

    void
    assemble_boundary_face(const FEInterfaceValues<2> &face, double alpha);

    void
    add_term(const FullMatrix<double> &B, const FEInterfaceValues<2> &face);

    void
    solve();

    void
    output_results() const;

    void
    check_error() const;

    ConditionalOStream pcout;

    parallel::distributed::Triangulation<2> triangulation;
    const dealpw::FE_PlaneWave<2> fe;
    DoFHandler<2> dof_handler;

    // A FaceBlockMatrix can only be made once the unknowns are distributed.
    std::unique_ptr<dealpw::FaceBlockMatrix> system_matrix;
    dealpw::VectorType system_rhs;
    dealpw::VectorType solution;
  };


  MembraneProblem::MembraneProblem()
    : pcout(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    , triangulation(MPI_COMM_WORLD)
    , fe(21, wave_number)
    , dof_handler(triangulation)
  {
  }


  // The refined patch shows that hanging nodes need no constraints.
  void
  MembraneProblem::make_grid()
  {
    GridGenerator::subdivided_hyper_rectangle(triangulation,
                                              {16, 8},
                                              Point<2>(-1, 0),
                                              Point<2>(1, 1));
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && cell->center().norm() < 0.3)
        cell->set_refine_flag();
    triangulation.execute_coarsening_and_refinement();
  }


  void
  MembraneProblem::setup_system()
  {
    dof_handler.distribute_dofs(fe);
    system_matrix = std::make_unique<dealpw::FaceBlockMatrix>(dof_handler);
    system_matrix->initialize_dof_vector(system_rhs);
    pcout << "Complex unknowns: " << dof_handler.n_dofs() / 2 << '\n';
  }


  // Each face must be added once, on one rank: by the finer cell if the two
  // differ, and otherwise by the one with the lower id.
  void
  MembraneProblem::assemble_system()
  {
    constexpr unsigned int whole_face = numbers::invalid_unsigned_int;

    // Waves need more points than polynomials do: take κh + 10.
    FEInterfaceValues<2> face(fe,
                              QGauss<1>(17),
                              update_values | update_gradients |
                                update_quadrature_points |
                                update_normal_vectors | update_JxW_values);

    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        for (const unsigned int f : cell->face_indices())
          {
            const double weight = alpha(cell->face(f)->measure());
            if (cell->at_boundary(f))
              {
                face.reinit(cell, f);
                assemble_boundary_face(face, weight);
                continue;
              }

            const auto other = cell->neighbor(f);
            std::pair<unsigned int, unsigned int> other_face;
            if (cell->neighbor_is_coarser(f))
              other_face = cell->neighbor_of_coarser_neighbor(f);
            else if (other->is_active() && cell->id() < other->id())
              other_face = {cell->neighbor_of_neighbor(f), whole_face};
            else
              continue;

            // This suits straight faces. On a curved face with a hanging node,
            // the two sides get different quadrature points: see README.md.
            face.reinit(
              cell, f, whole_face, other, other_face.first, other_face.second);

            const bool on_membrane =
              std::abs(cell->face(f)->center()[0]) < 1e-10;
            assemble_interior_face(face,
                                   weight,
                                   on_membrane ? membrane_mass : 0);
          }
    system_matrix->compress();
  }


  // α|[u] + m{∂u/∂n}|² + β|[∂u/∂n]|². With m = 0 this is the usual term.
  void
  MembraneProblem::assemble_interior_face(const FEInterfaceValues<2> &face,
                                          const double alpha,
                                          const double mass)
  {
    const unsigned int n_points = face.get_JxW_values().size();
    FullMatrix<double> B(4 * n_points, face.n_current_interface_dofs());
    for (unsigned int q = 0; q < n_points; ++q)
      {
        const Tensor<1, 2> normal = face.get_normal_vectors()[q];
        const double weight = std::sqrt(alpha * face.JxW(q));
        for (unsigned int i = 0; i < B.n(); ++i)
          {
            const Complex mass_law = as_complex([&](const unsigned int c) {
              return face.jump_in_shape_values(i, q, c) +
                     mass * face.average_of_shape_gradients(i, q, c) * normal;
            });
            const Complex flux_jump = as_complex([&](const unsigned int c) {
              return face.jump_in_shape_gradients(i, q, c) * normal;
            });
            set_entry(B, 2 * q, i, weight * mass_law);
            set_entry(B, 2 * q + 1, i, weight / wave_number * flux_jump);
          }
      }
    add_term(B, face);
  }


  // β|∂u/∂n + iκu - g|², which also gives the right side Bᵀg.
  void
  MembraneProblem::assemble_boundary_face(const FEInterfaceValues<2> &face,
                                          const double alpha)
  {
    const FEFaceValuesBase<2> &cell = face.get_fe_face_values(0);
    const auto dof_indices = face.get_interface_dof_indices();
    FullMatrix<double> B(2 * cell.n_quadrature_points, cell.dofs_per_cell);
    for (const unsigned int q : cell.quadrature_point_indices())
      {
        const Tensor<1, 2> normal = cell.normal_vector(q);
        const double weight = std::sqrt(alpha * cell.JxW(q)) / wave_number;
        const auto [u, grad_u] = exact_solution(cell.quadrature_point(q));
        const Complex g = weight * (grad_u * normal + I * wave_number * u);

        for (const unsigned int i : cell.dof_indices())
          {
            const Complex value = as_complex([&](const unsigned int c) {
              return cell.shape_value_component(i, q, c);
            });
            const Complex flux = as_complex([&](const unsigned int c) {
              return cell.shape_grad_component(i, q, c) * normal;
            });
            const Complex b = weight * (flux + I * wave_number * value);
            set_entry(B, q, i, b);
            system_rhs[dof_indices[i]] += std::real(std::conj(b) * g);
          }
      }
    add_term(B, face);
  }


  void
  MembraneProblem::add_term(const FullMatrix<double> &B,
                            const FEInterfaceValues<2> &face)
  {
    FullMatrix<double> term(B.n(), B.n());
    B.Tmmult(term, B);
    system_matrix->add(face.get_interface_dof_indices(), term);
  }


  // The preconditioner needs to know nothing about the form but its terms. Its
  // solve() is a faster alternative to SolverCG.
  void
  MembraneProblem::solve()
  {
    dealpw::PreconditionAdaptiveBDDC preconditioner;
    preconditioner.initialize(*system_matrix,
                              dealpw::make_subdomains(dof_handler, 8));
    const dealpw::SolveReport report =
      preconditioner.solve(solution, system_rhs);

    pcout << "CG iterations:    " << report.iterations << '\n'
          << "Spectrum:         " << report.lambda_min << " to "
          << report.lambda_max << '\n';
  }


  // A picture needs a WaveField, and that needs a HelmholtzSystem. With an
  // empty excitation, the field's values depend only on the vector. Its error
  // estimate would not apply, as that system has no membrane.
  void
  MembraneProblem::output_results() const
  {
    const dealpw::HelmholtzSystem<2> system(dof_handler);
    const dealpw::WaveField<2> field(system, {}, solution);
    dealpw::write_picture(field, "step-2.png");
  }


  // deal.II's own tools work with the element, here integrate_difference().
  void
  MembraneProblem::check_error() const
  {
    const FunctionFromFunctionObjects<2> exact(
      {[](const Point<2> &p) { return exact_solution(p).value.real(); },
       [](const Point<2> &p) { return exact_solution(p).value.imag(); }});
    Vector<float> cell_errors;
    VectorTools::integrate_difference(dof_handler,
                                      solution,
                                      exact,
                                      cell_errors,
                                      QGauss<2>(12),
                                      VectorTools::L2_norm);
    const double error =
      VectorTools::compute_global_error(triangulation,
                                        cell_errors,
                                        VectorTools::L2_norm);

    pcout << "L2 error:         " << error << '\n';
    AssertThrow(error < 1e-4, ExcMessage("This is not the mass law."));
  }


  void
  MembraneProblem::run()
  {
    std::cout.precision(3);
    make_grid();
    setup_system();
    assemble_system();
    solve();
    output_results();
    check_error();
  }
} // namespace Step2


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Step2::MembraneProblem().run();
}
