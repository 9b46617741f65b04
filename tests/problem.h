// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_problem_h
#define dealpw_tests_problem_h

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <dealpw/direct_solver.h>
#include <dealpw/fe_plane_wave.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <random>

#include "checks.h"

namespace dealpw::tests
{
  using namespace dealii;

  /** In [0, 1), from a seed and a point, and so the same on every rank. */
  template <int dim>
  double
  noise(const unsigned int seed, const Point<dim> &point)
  {
    std::uint64_t state = seed;
    for (unsigned int a = 0; a < dim; ++a)
      for (int round = 0; round < 3; ++round)
        {
          state = (state + std::llround(point[a] * 104729.3) + 1) *
                  6364136223846793005U;
          state ^= state >> 29;
        }
    return static_cast<double>(state >> 11) /
           static_cast<double>(std::uint64_t{1} << 53);
  }


  /** A direction that is in no basis. */
  template <int dim>
  Tensor<1, dim>
  oblique()
  {
    Tensor<1, dim> direction;
    for (unsigned int a = 0; a < dim; ++a)
      direction[a] = std::sqrt(1.3 + 2.1 * a);
    return direction / direction.norm();
  }


  template <int dim>
  Excitation<dim>
  from_boundary(const Wave<dim> &wave)
  {
    Excitation<dim> excitation;
    excitation.boundary_wave = wave;
    return excitation;
  }


  /** Example 1 of Peng, Wang and Shu, on (0, 2) x (0, 1). */
  inline Wave<2>
  duct_wave(const double omega)
  {
    const Complex i(0, 1);
    const double ky = 12 * numbers::PI;
    const double kx = std::sqrt(omega * omega - ky * ky);
    const Complex reflection =
      -(omega - kx) / (omega + kx) * std::exp(-4. * i * kx);
    const Complex amplitude = -i / (kx * (1. - reflection));
    return [=](const Point<2> &p) {
      const Complex right = amplitude * std::exp(-i * kx * p[0]);
      const Complex left = amplitude * reflection * std::exp(i * kx * p[0]);
      WaveSample<2> sample{std::cos(ky * p[1]) * (right + left), {}};
      sample.gradient[0] = std::cos(ky * p[1]) * i * kx * (left - right);
      sample.gradient[1] = -ky * std::sin(ky * p[1]) * (right + left);
      return sample;
    };
  }


  inline double
  relative_distance(VectorType a, const VectorType &b)
  {
    a -= b;
    return a.l2_norm() / b.l2_norm();
  }


  /** A mesh, an element and a system, built step by step. */
  template <int dim, typename Mesh = parallel::distributed::Triangulation<dim>>
  struct Problem
  {
    explicit Problem(const MPI_Comm communicator = MPI_COMM_WORLD)
      : mesh(communicator)
      , dofs(mesh)
    {
    }

    /** The boundary ids are 0, 1 for x, then 2, 3 for y, and so on. */
    Problem &
    box(const std::vector<unsigned int> &cells,
        const Point<dim> &upper,
        const Point<dim> &lower = {})
    {
      GridGenerator::subdivided_hyper_rectangle(
        mesh, cells, lower, upper, true);
      return *this;
    }

    Problem &
    unit_box(const unsigned int cells)
    {
      return box(std::vector<unsigned int>(dim, cells),
                 GeometryInfo<dim>::unit_cell_vertex((1 << dim) - 1));
    }

    /** Move each inner vertex by up to `amount` along each axis. */
    Problem &
    distort(const unsigned int seed, const double amount)
    {
      std::vector<bool> is_fixed(mesh.n_vertices(), false);
      for (const auto &face : mesh.active_face_iterators())
        if (face->at_boundary())
          for (const unsigned int v : face->vertex_indices())
            is_fixed[face->vertex_index(v)] = true;
      for (const auto &cell : mesh.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          if (!is_fixed[cell->vertex_index(v)])
            {
              is_fixed[cell->vertex_index(v)] = true;
              const Point<dim> old = cell->vertex(v);
              for (unsigned int a = 0; a < dim; ++a)
                cell->vertex(v)[a] +=
                  amount * (2 * noise(seed + 100 * a, old) - 1);
            }
      return *this;
    }

    template <typename Predicate>
    Problem &
    refine_where(const Predicate &is_wanted)
    {
      for (const auto &cell : mesh.active_cell_iterators())
        if (!cell->is_artificial() && is_wanted(cell->center()))
          cell->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
      return *this;
    }

    void
    assemble(const unsigned int n_directions,
             const Medium<dim> &medium,
             const BoundaryConditions &conditions = {},
             const DirectionSet set = DirectionSet::spread)
    {
      system.reset();
      fe.emplace(n_directions, medium, set);
      dofs.distribute_dofs(*fe);
      system.emplace(dofs, conditions);
    }

    void
    assemble(const unsigned int n_directions,
             const Complex wave_number,
             const BoundaryConditions &conditions = {})
    {
      assemble(n_directions, Medium<dim>(Material{wave_number}), conditions);
    }

    template <typename PartOf>
    Subdomains
    parts(const PartOf &part_of) const
    {
      std::vector<unsigned int> numbers;
      for (const auto &cell : mesh.active_cell_iterators())
        numbers.push_back(part_of(cell->center()));
      return make_subdomains(dofs, numbers);
    }

    Subdomains
    boxes(const unsigned int n) const
    {
      std::array<unsigned int, dim> counts;
      counts.fill(n);
      return make_box_subdomains<dim>(dofs, counts);
    }

    /** The same on any number of ranks, cell by cell. */
    VectorType
    random_vector(const unsigned int seed) const
    {
      VectorType vector;
      system->matrix().initialize_dof_vector(vector);
      std::vector<types::global_dof_index> indices(fe->n_dofs_per_cell());
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(indices);
            for (unsigned int i = 0; i < indices.size(); ++i)
              vector[indices[i]] =
                2 * noise(1000 * seed + i, cell->center()) - 1;
          }
      return vector;
    }

    VectorType
    solve_directly(const VectorType &rhs) const
    {
      VectorType solution;
      DirectSolver(system->matrix()).solve(solution, rhs);
      return solution;
    }

    VectorType
    solve(const VectorType &rhs,
          const Subdomains &subdomains,
          const double tolerance,
          const BDDCSettings &settings = {})
    {
      preconditioner.initialize(system->matrix(), subdomains, settings);
      VectorType solution;
      report = preconditioner.solve(solution, rhs, tolerance);
      return solution;
    }

    WaveField<dim>
    field(const Excitation<dim> &excitation,
          const Subdomains &subdomains,
          const double tolerance = 1e-12,
          const BDDCSettings &settings = {})
    {
      return {*system,
              excitation,
              solve(system->rhs(excitation), subdomains, tolerance, settings)};
    }

    /** The error of the solution that has this wave's boundary data. */
    double
    error(const Wave<dim> &wave,
          const Subdomains &subdomains,
          const double tolerance = 1e-12,
          const BDDCSettings &settings = {})
    {
      return field(from_boundary(wave), subdomains, tolerance, settings)
        .relative_l2_error(wave);
    }

    Mesh mesh;
    std::optional<FE_PlaneWave<dim>> fe;
    DoFHandler<dim> dofs;
    std::optional<HelmholtzSystem<dim>> system;
    PreconditionAdaptiveBDDC preconditioner;
    SolveReport report;
  };
} // namespace dealpw::tests

#endif
