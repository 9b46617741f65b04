// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_solve_random_scene_h
#define dealpw_tests_solve_random_scene_h

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <dealpw/solve_to_accuracy.h>

#include <random>

#include "problem.h"

namespace dealpw::tests
{
  /** Draws that are the same with every standard library. */
  class Dice
  {
  public:
    explicit Dice(const unsigned int seed)
      : generator(seed)
    {
    }

    unsigned int
    below(const unsigned int n)
    {
      return generator() % n;
    }

    double
    between(const double least, const double most)
    {
      return least +
             (most - least) * 0x1p-32 * static_cast<double>(generator());
    }

    template <typename T>
    T
    one_of(const std::initializer_list<T> choices)
    {
      return choices.begin()[below(choices.size())];
    }

  private:
    std::mt19937 generator;
  };


  /** A mesh about 2 wide, with walls and materials that change often. */
  template <int dim>
  struct RandomScene
  {
    static constexpr unsigned int n_ids = 4;

    explicit RandomScene(Dice &dice)
    {
      make_mesh(dice);
      make_walls(dice);
      make_materials(dice);
    }

    HelmholtzProblem<dim>
    problem() const
    {
      HelmholtzProblem<dim> result;
      result.medium = [this](const auto & /*point*/, const auto id) {
        return materials[id];
      };
      result.conditions = conditions;
      result.has_absorbing_layer = has_layer;
      return result;
    }

    std::string name;
    Triangulation<dim> mesh;
    bool is_curved = false;
    bool has_layer = false;
    BoundaryConditions conditions;
    std::array<Material, n_ids> materials;

    /** A wall that is not soft, which moves as a piston. */
    std::optional<types::boundary_id> piston;

  private:
    void
    make_mesh(Dice &dice)
    {
      const unsigned int kind = dice.below(dim == 2 ? 7 : 5);
      name = std::vector<std::string>{
        "box", "L", "hole", "ball", "shell", "slit", "skewed"}[kind];
      is_curved = kind >= 2 && kind <= 4;
      if (kind == 0 || kind == 6)
        {
          GridGenerator::subdivided_hyper_cube(mesh,
                                               2 + dice.below(dim == 2 ? 4 : 2),
                                               -1,
                                               1);
          const double amount = kind == 6 ? 0.12 : 0;
          const unsigned int seed = dice.below(1000);
          GridTools::transform(
            [&](Point<dim> x) {
              const Point<dim> old = x;
              for (unsigned int a = 0; a < dim; ++a)
                x[a] += amount * (2 * noise(seed + a, old) - 1);
              return x;
            },
            mesh);
        }
      else if (kind == 1)
        GridGenerator::hyper_L(mesh, -1, 1);
      else if (kind == 2)
        GridGenerator::hyper_cube_with_cylindrical_hole(mesh,
                                                        dice.between(0.3, 0.6),
                                                        1,
                                                        1);
      else if (kind == 3)
        GridGenerator::hyper_ball_balanced(mesh);
      else if (kind == 4)
        GridGenerator::hyper_shell(
          mesh, {}, dice.between(0.4, 0.7), 1.2, dim == 2 ? 10 : 12);
      else
        GridGenerator::hyper_cube_slit(mesh, -1, 1);
      has_layer = dim == 2 && kind <= 2 && dice.below(3) == 0;
    }

    void
    make_walls(Dice &dice)
    {
      using Condition = BoundaryCondition;
      const unsigned int seed = dice.below(1000);
      const double patches_per_length = dice.one_of({0.01, 0.9, 0.9, 2.3});
      const BoundingBox<dim> box = GridTools::compute_bounding_box(mesh);
      std::set<types::boundary_id> ids;
      for (const auto &face : mesh.active_face_iterators())
        if (face->at_boundary())
          {
            Point<dim> patch = face->center();
            for (unsigned int a = 0; a < dim; ++a)
              patch[a] = std::floor(patches_per_length * patch[a] + 0.013);
            auto id = static_cast<types::boundary_id>(1 + (n_ids - 1) *
                                                            noise(seed, patch));

            // Id 0 is open. With a layer, it is the outside but for the floor.
            const Point<dim> unit = box.real_to_unit(face->center());
            if (has_layer &&
                (std::abs(unit[0] - 0.5) > 0.499 || unit[1] > 0.999 ||
                 (unit[1] < 0.001 && seed % 2 == 0)))
              id = 0;
            face->set_boundary_id(id);
            ids.insert(id);
          }

      ids.erase(0);
      for (const types::boundary_id id : ids)
        {
          // Some wall takes energy, so that there is no resonance.
          const bool must_absorb = id == *ids.rbegin() && !has_layer;
          Condition &wall = conditions[id];
          wall.kind = must_absorb ? Condition::impedance :
                                    dice.one_of({Condition::sound_hard,
                                                 Condition::sound_hard,
                                                 Condition::sound_soft,
                                                 Condition::impedance});
          wall.admittance = {std::pow(10, dice.between(-1.3, 0.3)),
                             dice.between(-0.4, 0.4)};
          if (wall.kind != Condition::sound_soft && !piston)
            piston = id;
        }
    }

    void
    make_materials(Dice &dice)
    {
      const double wave_number = dice.between(1.5, dim == 2 ? 25 : 4);
      const double loss = dice.one_of({0., 0., 0., 0.05});
      const double contrast = dice.one_of({1., 2., 2., 10., 800.});
      for (Material &material : materials)
        material = {wave_number * dice.between(0.5, 1) * Complex(1, -loss),
                    std::pow(contrast, dice.between(0, 1))};

      const unsigned int seed = dice.below(1000);
      const unsigned int pattern = dice.below(4);
      name += std::vector<std::string>{", uniform",
                                       ", two layers",
                                       ", core",
                                       ", patchwork"}[pattern];
      for (const auto &cell : mesh.active_cell_iterators())
        cell->set_material_id(
          pattern == 0 ?
            0 :
          pattern == 1 ?
            static_cast<unsigned int>(cell->center()[dim - 1] > 0.01) :
          pattern == 2 ?
            static_cast<unsigned int>(cell->center().norm() < 0.6) :
            static_cast<unsigned int>(n_ids * noise(seed, cell->center())));
    }
  };


  /** A point of a mesh, and the material of the cell that it was drawn in. */
  template <int dim>
  struct Place
  {
    Point<dim> point;
    types::material_id material_id = 0;

    /** From the faces of that cell, in its unit coordinates. */
    double clearance = 0;
  };


  /** An awkward place is mostly on or close to a face, an edge or a vertex. */
  template <int dim>
  Place<dim>
  random_place(Dice &dice,
               const Mapping<dim> &mapping,
               const Triangulation<dim> &mesh,
               const bool is_awkward)
  {
    auto cell = mesh.begin_active();
    for (unsigned int n = dice.below(mesh.n_active_cells()); n > 0; --n)
      ++cell;
    Point<dim> unit;
    double clearance = 1;
    for (unsigned int a = 0; a < dim; ++a)
      {
        const double close = std::pow(10, dice.between(-6, -0.7));
        const double inside = dice.between(0.1, 0.5);
        const double gap = is_awkward ?
                             dice.one_of({0., 0., close, close, inside, 0.5}) :
                             inside;
        unit[a] = dice.below(2) == 0 ? gap : 1 - gap;
        clearance = std::min(clearance, gap);
      }
    return {mapping.transform_unit_to_real_cell(cell, unit),
            cell->material_id(),
            clearance};
  }
} // namespace dealpw::tests

#endif
