// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/plane_waves/load/mirror_images.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  template <int dim>
  CellCorners<dim>::CellCorners(const typename Medium<dim>::Cell &cell)
    : diameter(cell->diameter())
  {
    for (const unsigned int v : cell->vertex_indices())
      vertices[v] = cell->vertex(v);
  }


  template <int dim>
  FaceGeometry<dim>::FaceGeometry(const Form<dim> &form, const Face<dim> &face)
    : corners{{CellCorners<dim>(face.cells[0]),
               CellCorners<dim>(face.cells[face.n_cells - 1])}}
    , is_plain(face.n_cells == 2 && !form.is_jump(face))
  {
    for (unsigned int a = 0; a < dim; ++a)
      is_stretched[a] =
        form.waves(face.cells[0]).stretch[a] !=
        (face.n_cells == 2 ? form.waves(face.cells[1]).stretch[a] : 1.);
    if (face.n_cells == 2 || face.wall_id || !form.is_straight(face.accessor()))
      return;

    center = face.accessor()->center();
    normal = outer_normal(face);
    tolerance = 8 * std::numeric_limits<double>::epsilon() *
                (center.norm() + corners[0].diameter);
    for (const unsigned int v : face.accessor()->vertex_indices())
      if (std::abs((face.accessor()->vertex(v) - center) * normal) > tolerance)
        return;
    if (const WallLaw wall = form.law(face); wall.is_mirror())
      sign = wall.reflection(1).real();
  }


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
      if (face.n_cells == 1)
        {
          const CellWaves<dim> &waves = form.waves(face.cells[0]);
          if (waves.center.distance(source) >= 1.5 * waves.longest_side ||
              !form.is_straight(face.accessor()) ||
              form.space.medium.in_layer(face.cells[0]))
            continue;
          const Tensor<1, dim> normal = outer_normal(face);
          const double distance = (face.accessor()->center() - source) * normal;
          if (distance < -1e-9 * waves.longest_side)
            continue;
          walls.push_back({{distance, form.law(face).is_dirichlet ? -1. : 1.}});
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
  bool
  MirrorImages<dim>::Mirror::applies_to(const CellCorners<dim> &cell) const
  {
    // Behind a re-entrant wall, the image could lie in the cell.
    return std::all_of(cell.vertices.begin(),
                       cell.vertices.end(),
                       [&](const Point<dim> &vertex) {
                         return (vertex - point) * normal <
                                1e-9 * cell.diameter;
                       });
  }


  template <int dim>
  Poles<dim>
  MirrorImages<dim>::on(const typename Medium<dim>::Cell &cell) const
  {
    Poles<dim> poles;
    add_to(poles, 1, CellCorners<dim>(cell));
    return poles;
  }


  template <int dim>
  void
  MirrorImages<dim>::add_to(Poles<dim> &poles,
                            const Complex amplitude,
                            const CellCorners<dim> &cell) const
  {
    const std::size_t first = poles.size();
    poles.push_back({source, amplitude});
    for (const Mirror &mirror : mirrors)
      if (mirror.applies_to(cell))
        for (std::size_t i = first, end = poles.size(); i < end; ++i)
          {
            const PointSource<dim> pole = poles[i];
            const double depth = (mirror.point - pole.position) * mirror.normal;
            poles.push_back({pole.position + 2 * depth * mirror.normal,
                             mirror.sign * pole.amplitude});
          }
  }


  template <int dim>
  bool
  MirrorImages<dim>::is_exact_on(const FaceGeometry<dim> &face) const
  {
    constexpr double angle = 1e-14;
    const auto crosses_stretch = [&](const Mirror &mirror) {
      bool crosses = false;
      for (unsigned int a = 0; a < dim; ++a)
        crosses |= face.is_stretched[a] && std::abs(mirror.normal[a]) > angle;
      return crosses;
    };
    if (face.is_plain)
      return std::all_of(mirrors.begin(),
                         mirrors.end(),
                         [&](const Mirror &own) {
                           return !crosses_stretch(own) &&
                                  own.applies_to(face.corners[0]) ==
                                    own.applies_to(face.corners[1]);
                         });

    // One mirror must be the wall, and the others at right angles to it.
    bool has_wall = false;
    for (const Mirror &mirror : mirrors)
      if (mirror.sign == face.sign &&
          (mirror.normal - face.normal).norm() < angle &&
          std::abs((mirror.point - face.center) * face.normal) < face.tolerance)
        has_wall =
          mirror.applies_to(face.corners[0]) && !crosses_stretch(mirror);
      else if (std::abs(mirror.normal * face.normal) > angle)
        return false;
    return has_wall;
  }


  template struct CellCorners<2>;
  template struct CellCorners<3>;
  template struct FaceGeometry<2>;
  template struct FaceGeometry<3>;
  template class MirrorImages<2>;
  template class MirrorImages<3>;
} // namespace dealpw::internal
