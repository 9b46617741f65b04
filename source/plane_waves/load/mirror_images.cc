// SPDX-License-Identifier: LGPL-2.1-or-later

#include "parallel/messages.h"
#include "plane_waves/load/mirror_images.h"

namespace dealpw::internal
{
  using namespace dealii;

  template <int dim>
  MirrorImages<dim>::MirrorImages(const Point<dim> &source)
    : source(source)
  {
  }


  template <int dim>
  MirrorImages<dim>::MirrorImages(const Form<dim> &form,
                                  const Point<dim> &source)
    : source(source)
  {
    // The distance, the image's sign and the normal, so that sorting puts the
    // nearest wall first.
    std::vector<std::array<double, dim + 2>> walls;
    for (const Face<dim> &face : form.faces)
      if (const CellWaves<dim> &waves = form.waves(face.cells[0]);
          face.n_cells == 1 &&
          waves.center.distance(source) < 1.5 * waves.longest_side &&
          form.is_straight(face.accessor()) &&
          !form.space.medium.in_layer(face.cells[0]))
        {
          const Tensor<1, dim> normal = outer_normal(face);
          const double distance = (face.accessor()->center() - source) * normal;
          if (distance < -1e-9 * waves.longest_side)
            continue;
          const bool is_soft =
            form.condition(face).kind == BoundaryCondition::sound_soft;
          walls.push_back({{distance, is_soft ? -1. : 1.}});
          for (unsigned int a = 0; a < dim; ++a)
            walls.back()[2 + a] = normal[a];
        }
    walls = concatenate(form.cells.communicator, walls);
    std::sort(walls.begin(), walls.end());

    // Images of images are exact only in a right-angled corner.
    for (const auto &wall : walls)
      {
        Mirror mirror{source, {}, wall[1]};
        for (unsigned int a = 0; a < dim; ++a)
          mirror.normal[a] = wall[2 + a];
        mirror.point += wall[0] * mirror.normal;
        if (std::all_of(mirrors.begin(), mirrors.end(), [&](const Mirror &old) {
              return std::abs(old.normal * mirror.normal) < 1e-6;
            }))
          mirrors.push_back(mirror);
      }
  }


  template <int dim>
  Poles<dim>
  MirrorImages<dim>::on(const typename Medium<dim>::Cell &cell) const
  {
    Poles<dim> poles{{source}};
    for (const Mirror &mirror : mirrors)
      {
        // Behind a re-entrant wall, the image could lie in the cell.
        bool is_in_front = true;
        for (const unsigned int v : cell->vertex_indices())
          is_in_front &= (cell->vertex(v) - mirror.point) * mirror.normal <
                         1e-9 * cell->diameter();
        for (std::size_t i = 0, end = poles.size(); i < end && is_in_front; ++i)
          {
            const auto [position, amplitude] = poles[i];
            const double depth = (mirror.point - position) * mirror.normal;
            poles.push_back(
              {position + 2 * depth * mirror.normal, mirror.sign * amplitude});
          }
      }
    return poles;
  }


  template class MirrorImages<2>;
  template class MirrorImages<3>;
} // namespace dealpw::internal
