// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/householder.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>

#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <random>

#include "block_file.h"
#include "plane_wave_system.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::peers
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    struct PlaneWaves
    {
      explicit PlaneWaves(const FirstProblem<dim> &problem)
        : element(problem.settings.options.directions.value_or(0),
                  problem.medium.for_element())
        , dof_handler(problem.medium.domain->triangulation)
        , system(*problem.medium.domain->mapping,
                 distribute_dofs(),
                 problem.prepared->conditions)
      {
      }

      const DoFHandler<dim> &
      distribute_dofs()
      {
        dof_handler.distribute_dofs(element);
        return dof_handler;
      }

      const FE_PlaneWave<dim> element;
      DoFHandler<dim> dof_handler;
      const HelmholtzSystem<dim> system;
    };


    /** The vector as complex numbers, in the order of the matrix's blocks. */
    std::vector<Complex>
    as_complex(const FaceBlockMatrix &matrix, const VectorType &vector)
    {
      const std::size_t n = matrix.m() / 2;
      std::vector<Complex> result(n);
      matrix.data().dofs->read(internal::owned_entries(vector),
                               {result.data(), n, 1, n});
      return result;
    }


    /** Otherwise a peer could be timed on another matrix than dealpw's. */
    void
    check_against_product(BlockFile file, const FaceBlockMatrix &matrix)
    {
      VectorType x;
      VectorType product;
      matrix.initialize_dof_vector(x);
      matrix.initialize_dof_vector(product);
      std::mt19937 generator(1);
      for (double &entry : x)
        entry = std::uniform_real_distribution<>(-1, 1)(generator);
      matrix.vmult(product, x);
      file.rhs = as_complex(matrix, product);
      require(file.relative_residual(as_complex(matrix, x)) < 1e-12,
              "The file does not hold the system's matrix.");
    }


    /**
     * The plane waves that the form nearly annihilates, for ML to build its
     * coarse spaces from: exp(iκ d·x) and i times it, for each direction.
     */
    template <int dim>
    std::vector<double>
    near_null_space(const PlaneWaves<dim> &space)
    {
      const FE_PlaneWave<dim> &fe = space.element;
      const std::size_t n = space.dof_handler.n_dofs();
      const unsigned int n_local = fe.n_dofs_per_cell();
      FEValues<dim> values(fe,
                           QGauss<dim>(n_local / 2),
                           update_values | update_quadrature_points);
      FullMatrix<double> samples(2 * values.n_quadrature_points, n_local);
      Vector<double> wave(samples.m());
      Vector<double> coefficients(n_local);
      std::vector<types::global_dof_index> indices(n_local);

      std::vector<double> modes(n * n_local);
      for (const auto &cell : space.dof_handler.active_cell_iterators())
        {
          values.reinit(cell);
          cell->get_dof_indices(indices);
          for (unsigned int row = 0; row < samples.m(); ++row)
            for (unsigned int i = 0; i < n_local; ++i)
              samples(row, i) =
                values.shape_value_component(i, row / 2, row % 2);
          const Householder<double> fit(samples);
          const double k = fe.medium().material(cell).wave_number.real();
          for (unsigned int mode = 0; mode < n_local; ++mode)
            {
              for (const unsigned int q : values.quadrature_point_indices())
                {
                  const double phase =
                    k * fe.directions()[mode / 2] * values.quadrature_point(q) +
                    (mode % 2) * numbers::PI_2;
                  wave[2 * q] = std::cos(phase);
                  wave[2 * q + 1] = std::sin(phase);
                }
              fit.least_squares(coefficients, wave);
              for (unsigned int i = 0; i < n_local; ++i)
                modes[mode * n + indices[i]] = coefficients[i];
            }
        }
      return modes;
    }
  } // namespace


  template <int dim>
  Report
  write_system(const FirstProblem<dim> &problem, const std::string &path)
  {
    const PlaneWaves<dim> space(problem);
    const FaceBlockMatrix &matrix = space.system.matrix();
    const std::size_t p = matrix.data().dofs->block_size;

    struct Part
    {
      const internal::Term *term;
      std::size_t row;
      std::size_t column;
    };
    std::map<BlockFile::Cells, std::vector<Part>> parts;
    for (const internal::Term &term : matrix.data().terms)
      for (std::size_t i = 0; i < term.blocks.size(); ++i)
        for (std::size_t j = 0; j < term.blocks.size(); ++j)
          if (term.blocks[i].index >= term.blocks[j].index)
            parts[{{term.blocks[i].index, term.blocks[j].index}}].push_back(
              {&term, i * p, j * p});

    const VectorType rhs = space.system.rhs(problem.excitations[0]);
    BlockFile file{path, p, {}, as_complex(matrix, rhs)};
    for (const auto &entry : parts)
      file.pattern.push_back(entry.first);
    file.write([&](const std::size_t number, std::vector<Complex> &block) {
      for (const auto &[term, row, column] : parts.at(file.pattern[number]))
        term->matrix->add_block_to(1,
                                   row,
                                   column,
                                   internal::View{block.data(), p, p, p});
    });
    check_against_product(file, matrix);
    return {};
  }


  template <int dim>
  Report
  count_iterations(const FirstProblem<dim> &problem)
  {
    const PlaneWaves<dim> space(problem);
    const VectorType rhs = space.system.rhs(problem.excitations[0]);
    TrilinosWrappers::SparseMatrix matrix;
    space.system.matrix().copy_to(matrix);
    const int n_local = space.element.n_dofs_per_cell();

    Report report;
    const auto count = [&](const std::string &name,
                           const unsigned int most_steps,
                           const TrilinosWrappers::PreconditionBase &inverse) {
      IterationNumberControl control(
        most_steps,
        problem.settings.options.solver.tolerance.value_or(1e-8) *
          rhs.l2_norm());
      VectorType solution;
      solution.reinit(rhs);
      report.time(name + "_seconds", [&] {
        SolverCG<VectorType>(control).solve(space.system.matrix(),
                                            solution,
                                            rhs,
                                            inverse);
      });
      report.set(name, control.last_step());
      report.set(name + "_converged",
                 control.last_value() <= control.tolerance() ? 1 : 0);
    };

    TrilinosWrappers::PreconditionBlockJacobi jacobi;
    jacobi.initialize(matrix,
                      TrilinosWrappers::PreconditionBlockJacobi::AdditionalData(
                        n_local));
    count("block_jacobi", 10000, jacobi);

    std::vector<double> modes = near_null_space(space);
    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("PDE equations", n_local);
    options.set("null space: type", "pre-computed");
    options.set("null space: dimension", n_local);
    options.set("null space: vectors", modes.data());
    options.set("smoother: type", "symmetric block Gauss-Seidel");
    options.set("smoother: sweeps", 1);
    options.set("coarse: max size", 2000);
    TrilinosWrappers::PreconditionAMG multigrid;
    multigrid.initialize(matrix, options);
    count("ml", 1000, multigrid);
    return report;
  }


  template Report
  write_system(const FirstProblem<2> &, const std::string &);
  template Report
  write_system(const FirstProblem<3> &, const std::string &);
  template Report
  count_iterations(const FirstProblem<2> &);
  template Report
  count_iterations(const FirstProblem<3> &);
} // namespace dealpw::peers
