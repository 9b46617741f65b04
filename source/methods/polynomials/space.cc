// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/polynomials/space.h"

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

    const auto number = [&](unsigned int &first, const unsigned int n) {
      first = std::exchange(n_unknowns, n_unknowns + n);
      return n;
    };
    const std::vector<bool> is_complex = complex_parts();
    for (const bool wanted : {false, true})
      {
        n_real = n_unknowns;
        for (unsigned int part = 0, n_vertices = 0; part < firsts.size();
             ++part)
          {
            const unsigned int size = mesh.part_sizes[part];
            if (size == 1 && ++n_vertices > skeleton_by_vertex.size())
              skeleton_by_vertex.push_back(0);
            unsigned int &count = skeleton_by_vertex[n_vertices - 1];
            if (is_complex[part] == wanted && size < dim)
              count +=
                number(firsts_in_layer[part], n_on_part(part) * n_copies[part]);
            if (is_complex[part] == wanted && size <= dim)
              count += number(firsts[part], n_on_part(part));
          }
      }

    n_skeleton = n_unknowns;
    for (unsigned int part = 0; part < firsts.size(); ++part)
      if (mesh.part_sizes[part] == dim)
        number(firsts_in_layer[part], n_on_part(part) * n_copies[part]);
      else if (mesh.part_sizes[part] > dim)
        number(firsts[part], n_on_part(part));
  }


  template <int dim>
  std::vector<bool>
  Space<dim>::complex_parts() const
  {
    std::vector<bool> is_complex(part_degrees.size());
    const auto mark = [&](const Simplex<dim> &simplex) {
      for (unsigned int part = 1; part < 2U << simplex.dimension; ++part)
        is_complex[simplex.parts[part]] = true;
    };
    for (std::size_t e = 0; e < degrees.size(); ++e)
      if (!scene->is_lossless(e))
        mark(scene->mesh->elements[e]);
    for (std::size_t f = 0; f < scene->walls.size(); ++f)
      if (scene->robin_coefficient(f).imag() != 0)
        mark(scene->mesh->faces[f]);

    // Their Schur complement is dense. That pays only if they are fewer than
    // the unknowns of a separator, as on the ports of a duct.
    double n_complex = 0;
    double n_all = 0;
    for (unsigned int part = 0; part < is_complex.size(); ++part)
      {
        n_complex += is_complex[part] ? n_on_part(part) : 0;
        n_all += n_on_part(part);
      }
    if (!scene->directions.empty() ||
        n_complex > 0.4 * std::pow(n_all, 1 - 1. / dim))
      is_complex.assign(is_complex.size(), true);
    return is_complex;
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
