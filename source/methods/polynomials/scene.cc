// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/bounding_box.h>

#include "base/points.h"
#include "methods/polynomials/scene.h"
#include "problem/materials.h"

namespace dealpw::internal::polynomials
{
  using namespace dealii;

  namespace
  {
    /** The outer normal of the plane through a face's vertices. */
    template <int dim>
    Tensor<1, dim>
    chord_normal(const Simplex<dim> &face)
    {
      const Tensor<1, dim> area = face.area_at(face.chord());
      return area / area.norm();
    }


    template <int dim>
    std::vector<Point<dim>>
    vertices_of(const Simplex<dim> &face)
    {
      std::vector<Point<dim>> vertices;
      for (unsigned int v = 0; v < dim; ++v)
        vertices.emplace_back(face.geometry[v]);
      return vertices;
    }


    /** Whether a face lies on a side of the box. */
    template <int dim>
    bool
    lies_on_box(const Simplex<dim> &face, const BoundingBox<dim> &box)
    {
      const BoundingBox<dim> own(vertices_of(face));
      for (unsigned int a = 0; a < dim; ++a)
        if (std::min(own.upper_bound(a) - box.lower_bound(a),
                     box.upper_bound(a) - own.lower_bound(a)) <
            1e-6 * box.side_length(a))
          return true;
      return false;
    }


    /** The middle of a part of a face. */
    Barycentric
    middle_of(const unsigned int part)
    {
      const double share = 1. / n_vertices_of(part);
      return embedded({{share, share, share, share}}, part);
    }
  } // namespace


  template <int dim>
  Scene<dim>::Scene(std::shared_ptr<const SimplexMesh<dim>> given_mesh,
                    std::vector<Material> materials,
                    const BoundaryConditions &given)
    : mesh(std::move(given_mesh))
    , materials(std::move(materials))
  {
    const auto side = [](const unsigned int v) {
      return (1U << dim) - 1 - (1U << v);
    };
    std::set<unsigned int> open_sides;
    for (const Simplex<dim> &face : mesh->faces)
      {
        walls.push_back(law_of_boundary(given, face.boundary_id));
        if (!walls.back().is_open)
          continue;
        open_faces.push_back(walls.size() - 1);
        for (unsigned int v = 0; v < dim; ++v)
          open_sides.insert(face.parts[side(v)]);
      }
    for (unsigned int f = 0; f < walls.size(); ++f)
      for (unsigned int v = 0; v < dim; ++v)
        if (!walls[f].is_open &&
            open_sides.count(mesh->faces[f].parts[side(v)]) > 0)
          rim.emplace_back(f, side(v));
  }


  template <int dim>
  bool
  Scene<dim>::is_lossless(const std::size_t element) const
  {
    return materials[element].wave_number.imag() == 0 &&
           materials[element].density_loss_angle == 0;
  }


  template <int dim>
  Complex
  Scene<dim>::data_weight(const std::size_t face) const
  {
    const Simplex<dim> &own = mesh->faces[face];
    return (walls[face].is_dirichlet ? 1e12 / own.diameter : 1) *
           inverse_density(materials[own.element]);
  }


  template <int dim>
  Complex
  Scene<dim>::robin_coefficient(const std::size_t face) const
  {
    return data_weight(face) *
           walls[face].a(materials[mesh->faces[face].element].wave_number);
  }


  template <int dim>
  bool
  Scene<dim>::add_layer(const std::vector<SlopingWall> &sloping_walls)
  {
    std::map<unsigned int, Point<dim>> positions;
    for (const Simplex<dim> &face : mesh->faces)
      for (unsigned int v = 0; v < dim; ++v)
        positions[face.parts[1U << v]] = Point<dim>(face.geometry[v]);
    std::vector<Point<dim>> all;
    all.reserve(positions.size());
    for (const auto &[part, position] : positions)
      all.push_back(position);
    const BoundingBox<dim> box(all);

    bool is_on_box = true;
    std::map<unsigned int, double> sizes;
    for (const unsigned int f : open_faces)
      {
        const Simplex<dim> &face = mesh->faces[f];
        if (differ(materials[face.element],
                   materials[mesh->faces[open_faces[0]].element]))
          return false;
        is_on_box = is_on_box && lies_on_box(face, box);
        for (unsigned int v = 0; v < dim; ++v)
          {
            const unsigned int part = face.parts[1U << v];
            directions[part] += chord_normal(face);
            sizes[part] = std::max(sizes[part], face.diameter);
          }
      }

    // A flat wall keeps its course, unless that would close the layer. Beyond a
    // side of the box, any other wall runs on at a right angle to it.
    std::multimap<unsigned int, Tensor<1, dim>> guides;
    for (const auto &[f, side] : rim)
      {
        const Simplex<dim> &wall = mesh->faces[f];
        if (!walls[f].is_mirror() || !(is_on_box || lies_on_box(wall, box)))
          return false;
        for (unsigned int part = 1; part < 1U << dim; ++part)
          if ((part & ~side) == 0 && walls[f].is_dirichlet)
            soft_parts.insert(wall.parts[part]);
        const Tensor<1, dim> normal = chord_normal(wall);
        const auto is_like = [&](const SlopingWall &other) {
          return other.widening > 0 &&
                 to_point<dim>(other.normal) * normal > 1 - 1e-9;
        };
        if (!is_on_box ||
            std::any_of(sloping_walls.begin(), sloping_walls.end(), is_like))
          for (unsigned int v = 0; v < dim; ++v)
            if ((side >> v & 1) == 1)
              guides.emplace(wall.parts[1U << v], normal);
      }

    // Projecting in turn leads onto the edge between two walls.
    for (unsigned int round = 0; round < 50; ++round)
      for (const auto &[part, normal] : guides)
        directions[part] -= directions[part] * normal * normal;

    // Waves die out only along a direction that leads away from all the mesh.
    for (auto &[part, direction] : directions)
      {
        direction /= direction.norm();
        const Point<dim> start = positions[part];
        const double slack = 0.25 * sizes[part];
        for (const Point<dim> &other : all)
          if (!((other - start) * direction < slack))
            return false;
      }
    for (const unsigned int f : open_faces)
      for (unsigned int v = 0; v < dim; ++v)
        if (const Simplex<dim> &face = mesh->faces[f];
            directions[face.parts[1U << v]] * chord_normal(face) < 0.05)
          return false;
    return !open_faces.empty();
  }


  template <int dim>
  BoundaryPoint<dim>
  Scene<dim>::point_on(const unsigned int face, const unsigned int part) const
  {
    const Simplex<dim> &own = mesh->faces[face];
    const Location<dim> location =
      own.locate(tabulate(dim - 1, mesh->degree, {middle_of(part)}), 0);
    const Tensor<1, dim> area = own.area_at(location);
    return {location.position,
            area / area.norm(),
            materials[own.element].wave_number,
            own.boundary_id};
  }


  template <int dim>
  std::vector<Checkpoint<dim>>
  Scene<dim>::checkpoints(const bool with_walls) const
  {
    std::vector<Checkpoint<dim>> points;
    const auto add_point = [&](const unsigned int f, const unsigned int part) {
      const Simplex<dim> &face = mesh->faces[f];
      const BoundaryPoint<dim> point = point_on(f, part);
      const BoundingBox<dim> box(vertices_of(face));
      points.push_back(
        {walls[f].is_open ? Checkpoint<dim>::entrance : Checkpoint<dim>::wall,
         point.position,
         point.normal,
         {{box.get_boundary_points().first, box.get_boundary_points().second}},
         {{materials[face.element], materials[face.element]}},
         walls[f]});
    };
    for (const unsigned int f : open_faces)
      add_point(f, (1U << dim) - 1);
    for (const auto &[f, side] : rim)
      if (with_walls)
        add_point(f, side);
    return points;
  }


  template <int dim>
  bool
  Scene<dim>::takes_source(const Point<dim> &source) const
  {
    // No point of a face is more than 0.12 diameters from these.
    const Rule rule(dim - 1, 8);
    const RealMatrix table = tabulate(dim - 1, mesh->degree, rule.points);
    for (const Simplex<dim> &face : mesh->faces)
      if ((source - face.geometry[0]).norm() < 2 * face.diameter)
        for (std::size_t q = 0; q < rule.points.size(); ++q)
          if (source.distance(face.locate(table, q).position) <
              0.25 * face.diameter)
            return false;
    return true;
  }


  template <int dim>
  std::set<unsigned int>
  Scene<dim>::singular_vertices() const
  {
    struct Wall
    {
      Tensor<1, dim> normal;
      bool is_soft;
    };
    std::map<unsigned int, Wall> first_walls;
    std::set<unsigned int> vertices;
    for (unsigned int v = 0; v < dim; ++v)
      {
        const unsigned int side = (1U << dim) - 1 - (1U << v);
        const RealMatrix table =
          tabulate(dim - 1, mesh->degree, {middle_of(side)});
        for (std::size_t f = 0; f < walls.size(); ++f)
          {
            const Simplex<dim> &face = mesh->faces[f];
            const Location<dim> middle = face.locate(table, 0);
            const Tensor<1, dim> area = face.area_at(middle);
            // A large admittance acts as a Dirichlet condition.
            const double softness =
              std::abs(walls[f].a(materials[face.element].wave_number)) *
              face.diameter;
            const Wall own{area / area.norm(),
                           walls[f].is_dirichlet ||
                             (!walls[f].is_open && softness > 10)};
            const Wall other =
              first_walls.try_emplace(face.parts[side], own).first->second;
            const double cosine = own.normal * other.normal;
            const bool juts =
              cosine < 0.8 &&
              (face.geometry[v] - middle.position) * other.normal >
                -0.01 * face.diameter;
            if (juts || (own.is_soft != other.is_soft && cosine > 0.3))
              for (unsigned int step = 1; step < dim; ++step)
                vertices.insert(face.parts[1U << (v + step) % dim]);
          }
      }
    return vertices;
  }


  template struct Scene<2>;
  template struct Scene<3>;
} // namespace dealpw::internal::polynomials
