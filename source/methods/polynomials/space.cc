// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/polynomials/space.h"
#include "problem/materials.h"

namespace dealpw::internal::polynomials
{
  template <int dim>
  Space<dim>::Space(std::shared_ptr<const Scene<dim>> given_scene,
                    std::vector<unsigned int> given_degrees,
                    const LayerDepth &layer)
    : scene(std::move(given_scene))
    , degrees(std::move(given_degrees))
    , layer(layer)
    , part_degrees(scene->mesh->part_sizes.size(), 1)
    , firsts(part_degrees.size())
    , firsts_in_layer(part_degrees.size())
  {
    const SimplexMesh<dim> &mesh = *scene->mesh;
    for (std::size_t e = 0; e < degrees.size(); ++e)
      for (unsigned int part = 1; part < 2 << dim; ++part)
        {
          unsigned int &degree = part_degrees[mesh.elements[e].parts[part]];
          degree = std::max(degree, degrees[e]);
        }
    std::vector<unsigned int> n_copies(part_degrees.size());
    for (const unsigned int f : scene->open_faces)
      for (unsigned int part = 1; part < 1 << dim; ++part)
        n_copies[mesh.faces[f].parts[part]] = layer.degree;

    // The interior of an element or a prism goes first, as a group of its own.
    unsigned int count = 0;
    const auto number = [&](unsigned int &first,
                            const unsigned int n,
                            const bool is_interior,
                            const bool wants_interior) {
      if ((is_interior && n > 3) != wants_interior)
        return;
      first = std::exchange(count, count + n);
      if (wants_interior)
        group_ends.push_back(count);
    };
    const auto end_group = [&] {
      if (count > (group_ends.empty() ? 0 : group_ends.back()))
        group_ends.push_back(count);
    };
    const std::vector<bool> is_late = late_parts();
    unsigned int begin = 0;
    for (const unsigned int end : mesh.group_ends)
      {
        for (const bool interior : {true, false})
          for (unsigned int part = begin; part < end; ++part)
            {
              const unsigned int n = n_on_part(part);
              const unsigned int size = mesh.part_sizes[part];
              number(firsts_in_layer[part],
                     n * n_copies[part],
                     size == dim,
                     interior);
              if (!is_late[part])
                number(firsts[part], n, size > dim, interior);
            }
        end_group();
        begin = end;
      }
    for (unsigned int part = 0; part < is_late.size(); ++part)
      if (is_late[part])
        number(firsts[part], n_on_part(part), false, false);
    end_group();
  }


  template <int dim>
  std::vector<bool>
  Space<dim>::late_parts() const
  {
    // If only small ports take energy, all groups before them are real.
    std::vector<bool> is_late(part_degrees.size());
    for (std::size_t f = 0; f < scene->conditions.size(); ++f)
      if (admittance_of(scene->conditions[f]).real() != 0)
        for (unsigned int part = 1; part < 1 << dim; ++part)
          is_late[scene->mesh->faces[f].parts[part]] = true;
    double n_late = 0;
    double n_all = 0;
    for (unsigned int part = 0; part < is_late.size(); ++part)
      {
        n_late += is_late[part] ? n_on_part(part) : 0;
        n_all += n_on_part(part);
      }
    if (layer.degree > 0 || n_late > 0.4 * std::pow(n_all, 1 - 1. / dim))
      is_late.assign(is_late.size(), false);
    return is_late;
  }


  template <int dim>
  unsigned int
  Space<dim>::n_on_part(const unsigned int part) const
  {
    return n_shapes_of_part(scene->mesh->part_sizes[part], part_degrees[part]);
  }


  template <int dim>
  LocalUnknowns
  Space<dim>::on(const Simplex<dim> &simplex) const
  {
    LocalUnknowns local;
    for (unsigned int part = 1; part < 2U << simplex.dimension; ++part)
      if (n_vertices_of(part) == 2)
        local.degree =
          std::max(local.degree, part_degrees[simplex.parts[part]]);
    const std::vector<Shape> &shapes = shapes_of(simplex.dimension);
    const unsigned int n = n_shapes(simplex.dimension, local.degree);
    local.shapes.reserve(n);
    local.unknowns.reserve(n);
    for (unsigned int s = 0; s < n; ++s)
      if (const unsigned int part = simplex.parts[shapes[s].part];
          shapes[s].degree <= part_degrees[part])
        {
          local.shapes.push_back(s);
          local.unknowns.push_back(firsts[part] + shapes[s].index);
        }
    return local;
  }


  template <int dim>
  LocalUnknowns
  Space<dim>::on_prism(const Simplex<dim> &face) const
  {
    const LocalUnknowns base = on(face);
    LocalUnknowns local = base;
    for (unsigned int r = 1; r <= layer.degree; ++r)
      for (const unsigned int s : base.shapes)
        {
          const Shape &shape = shapes_of(dim - 1)[s];
          local.shapes.push_back(s + r * n_shapes(dim - 1, base.degree));
          local.unknowns.push_back(firsts_in_layer[face.parts[shape.part]] +
                                   shape.index * layer.degree + r - 1);
        }
    return local;
  }


  template class Space<2>;
  template class Space<3>;
} // namespace dealpw::internal::polynomials
