// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "methods/excitations.h"
#include "methods/narrow_cells.h"
#include "methods/polynomials/first_space.h"
#include "methods/polynomials/simplex_problem.h"
#include "parallel/messages.h"
#include "problem/materials.h"

namespace dealpw::internal::polynomials
{
  namespace
  {
    /** Of each element; empty if one has several. */
    template <int dim>
    std::vector<Material>
    materials_of_elements(const CellMedium<dim> &medium)
    {
      if (medium.variation_within_cells() > 1e-12)
        return {};

      // The coarse cells, which every rank has, are the active ones.
      std::vector<Material> materials;
      bool is_constant = true;
      for (const auto &cell :
           medium.domain->triangulation.active_cell_iterators())
        if (const Material own =
              medium.context.material(*medium.domain, cell, cell->center());
            cell->index() % (dim + 1) == 0)
          materials.push_back(own);
        else
          is_constant = is_constant && !differ(own, materials.back());
      return is_constant ? materials : std::vector<Material>();
    }


    /** Whether the data of a soft wall jumps to zero where the layer begins.
     * Continuous polynomials would carry it on into the layer. */
    template <int dim>
    bool
    has_jump_at_layer(const Scene<dim> &scene,
                      const Excitation<dim> &excitation,
                      const double accuracy)
    {
      if (!excitation.boundary_data || scene.soft_parts.empty())
        return false;
      const auto size_at = [&](const unsigned int face,
                               const unsigned int part) {
        return scene.walls[face].is_dirichlet ?
                 std::abs(
                   excitation.boundary_data(scene.point_on(face, part))) :
                 0.;
      };
      double greatest = 0;
      for (unsigned int face = 0; face < scene.walls.size(); ++face)
        greatest = std::max(greatest, size_at(face, (1U << dim) - 1));
      return std::any_of(scene.rim.begin(),
                         scene.rim.end(),
                         [&](const auto &side) {
                           return size_at(side.first, side.second) >
                                  0.3 * accuracy * greatest;
                         });
    }


    /** Why polynomials cannot take an excitation; empty if they can. */
    template <int dim>
    std::string
    refusal_of(const Scene<dim> &scene,
               const Excitation<dim> &excitation,
               const bool is_uniform,
               const double accuracy)
    {
      if (excitation.volume_source)
        return "they take no volume source";
      if (has_jump_at_layer(scene, excitation, accuracy))
        return "the data of a soft wall reaches the absorbing layer";
      const auto material_at = [&](const unsigned int face) {
        return scene.materials[scene.mesh->faces[face].element];
      };
      for (const unsigned int face : scene.open_faces)
        if (excitation.incident_wave &&
            differ(material_at(face), material_at(scene.open_faces[0])))
          return "the incident wave enters through several materials";
      for (const PointSource<dim> &source : excitation.point_sources)
        if (!is_uniform || !scene.takes_source(source.position))
          return "a point source is close to a wall, or the medium is not "
                 "uniform";
      return {};
    }
  } // namespace


  template <int dim>
  SimplexProblem<dim>::SimplexProblem(
    CellMedium<dim> given, const std::shared_ptr<const SimplexMesh<dim>> &mesh)
    : medium(std::move(given))
  {
    const PreparedProblem<dim> &problem = medium.problem();
    std::vector<Material> materials = materials_of_elements(medium);
    if (materials.empty())
      {
        refusal = "the medium varies inside the elements";
        return;
      }
    const std::vector<bool> is_coarse = find_coarse_cells(medium);
    if (medium.domain->greatest([&](const auto &cell) {
          return is_coarse[cell->active_cell_index()] ? 1 : 0;
        }) > 0)
      {
        refusal = "a source is far narrower than the elements";
        return;
      }
    const auto own = std::make_shared<Scene<dim>>(mesh,
                                                  std::move(materials),
                                                  problem.conditions);
    if (problem.has_layer && !own->add_layer(problem.sloping_walls))
      refusal = "their layer needs a convex open boundary in one material, "
                "with hard or soft walls at its rim";

    const bool is_uniform = medium.common_material().has_value();
    const std::vector<Excitation<dim>> excitations = excitations_on(medium);
    for (std::size_t i = 0; i < excitations.size() && refusal.empty(); ++i)
      refusal =
        refusal_of(*own, excitations[i], is_uniform, problem.options.accuracy);
    if (!refusal.empty())
      return;

    scene = own;
    fail_together(problem.machine.communicator, [&] {
      for (const Excitation<dim> &excitation : excitations)
        loads.emplace_back(*scene, excitation);
    });
    slowest_order = polynomials::slowest_order(*scene, loads);
  }


  template struct SimplexProblem<2>;
  template struct SimplexProblem<3>;
} // namespace dealpw::internal::polynomials
