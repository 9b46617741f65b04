// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_surfaces_sample_surfaces_h
#define dealpw_tests_surfaces_sample_surfaces_h

#include <dealpw/surface.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <random>

#include "base/text.h"

// Surfaces whose facets share no vertices, their measures, and their files.
namespace dealpw::tests
{
  using internal::join;
  using internal::pi;

  template <int dim>
  using Corners = std::array<dealii::Point<dim>, dim>;

  template <int dim>
  void
  add_facet(Surface<dim> &surface, const Corners<dim> &corners)
  {
    std::array<unsigned int, dim> &facet = surface.facets.emplace_back();
    for (unsigned int c = 0; c < dim; ++c)
      {
        facet[c] = surface.vertices.size();
        surface.vertices.push_back(corners[c]);
      }
  }


  /** The image of the unit square, in m by n pairs of triangles. */
  inline void
  add_sheet(Surface<3> &surface,
            const unsigned int m,
            const unsigned int n,
            const std::function<dealii::Point<3>(double, double)> &map)
  {
    const auto at = [&](const double i, const double j) {
      return map(i / m, j / n);
    };
    for (unsigned int i = 0; i < m; ++i)
      for (unsigned int j = 0; j < n; ++j)
        {
          add_facet<3>(surface, {{at(i, j), at(i + 1, j), at(i + 1, j + 1)}});
          add_facet<3>(surface, {{at(i, j), at(i + 1, j + 1), at(i, j + 1)}});
        }
  }


  /** Side s has n + s * step divisions, so a step leaves T-junctions. */
  inline void
  add_cube(Surface<3> &surface,
           const dealii::Point<3> &corner,
           const double width,
           const unsigned int n = 1,
           const unsigned int step = 0)
  {
    for (unsigned int s = 0; s < 6; ++s)
      add_sheet(surface,
                n + s * step,
                n + s * step,
                [&](const double u, const double v) {
                  dealii::Point<3> point = corner;
                  point[s / 2] += width * (s % 2);
                  point[(s / 2 + 1) % 3] += width * u;
                  point[(s / 2 + 2) % 3] += width * v;
                  return point;
                });
  }


  /** With `share` = 0.5, the half above its center. Its poles have needles. */
  inline void
  add_sphere(Surface<3> &surface,
             const dealii::Point<3> &center,
             const double radius,
             const unsigned int n,
             const double share = 1)
  {
    add_sheet(surface, 2 * n, n, [&](const double u, const double v) {
      const double ring = std::sin(pi * share * v);
      return center + radius * dealii::Point<3>(ring * std::cos(2 * pi * u),
                                                ring * std::sin(2 * pi * u),
                                                std::cos(pi * share * v));
    });
  }


  /** With `share` = 0.5, the half above its center. */
  inline void
  add_circle(Surface<2> &surface,
             const dealii::Point<2> &center,
             const double radius,
             const unsigned int n,
             const double share = 1)
  {
    const auto at = [&](const unsigned int i) {
      const double angle = 2 * pi * share * i / n;
      return center +
             radius * dealii::Point<2>(std::cos(angle), std::sin(angle));
    };
    for (unsigned int i = 0; i < n; ++i)
      add_facet<2>(surface, {{at(i), at(i + 1)}});
  }


  /** Repeat some facets, flip half of them, and shuffle them. */
  template <int dim>
  void
  disorder(Surface<dim> &surface, std::mt19937 &random)
  {
    for (unsigned int i = 0; i < 3; ++i)
      surface.facets.push_back(
        surface.facets[random() % surface.facets.size()]);
    for (auto &facet : surface.facets)
      std::shuffle(facet.begin(), facet.end(), random);
    std::shuffle(surface.facets.begin(), surface.facets.end(), random);
  }


  /** Move each vertex by about this much. */
  template <int dim>
  void
  jitter(Surface<dim> &surface, const double distance, std::mt19937 &random)
  {
    for (dealii::Point<dim> &vertex : surface.vertices)
      for (unsigned int d = 0; d < dim; ++d)
        vertex[d] +=
          std::uniform_real_distribution(-distance, distance)(random);
  }


  struct Measures
  {
    /** By the divergence theorem, so it is right only with outward normals. */
    double volume = 0;
    double area = 0;

    /** Whether each ridge has two facets, which agree. */
    bool is_closed = true;
  };

  template <int dim>
  Measures
  measures_of(const Surface<dim> &surface)
  {
    Measures measures;
    std::map<std::pair<long, long>, unsigned int> uses;
    for (const auto &facet : surface.facets)
      {
        const dealii::Point<dim> &a = surface.vertices[facet[0]];
        dealii::Tensor<1, dim> normal = surface.vertices[facet[1]] - a;
        if constexpr (dim == 2)
          {
            normal = dealii::Point<2>(normal[1], -normal[0]);
            ++uses[{facet[0], -1}];
            ++uses[{-1, facet[1]}];
          }
        else
          {
            normal =
              cross_product_3d(normal, surface.vertices[facet[2]] - a) / 2;
            for (unsigned int c = 0; c < 3; ++c)
              ++uses[{facet[c], facet[(c + 1) % 3]}];
          }
        measures.volume += a * normal / dim;
        measures.area += normal.norm();
        measures.is_closed = measures.is_closed && normal.norm() > 0;
      }
    for (const auto &[ridge, count] : uses)
      if (count != 1 || uses.count({ridge.second, ridge.first}) == 0)
        measures.is_closed = false;
    return measures;
  }


  inline std::string
  text_stl(const Surface<3> &surface, const std::string &name)
  {
    std::string text = "solid " + name + "\n";
    for (const auto &facet : surface.facets)
      {
        text += "facet normal nan -1.#IND 0\n outer loop\n";
        for (const unsigned int v : facet)
          text += join("  vertex ", surface.vertices[v], '\n');
        text += " endloop\nendfacet\n";
      }
    return text + "endsolid " + name + "\n";
  }


  inline std::string
  binary_stl(const Surface<3> &surface, std::string header)
  {
    header.resize(80, ' ');
    const auto append = [&](const auto value) {
      std::uint32_t bits = 0;
      std::memcpy(&bits, &value, 4);
      for (unsigned int i = 0; i < 4; ++i)
        header += static_cast<char>(bits >> 8 * i);
    };
    append(static_cast<std::uint32_t>(surface.facets.size()));
    for (const auto &facet : surface.facets)
      {
        header.append(12, '\xFF');
        for (const unsigned int v : facet)
          for (unsigned int d = 0; d < 3; ++d)
            append(static_cast<float>(surface.vertices[v][d]));
        header.append(2, '\0');
      }
    return header;
  }


  /** Writes Gmsh 2.2. Each element has nodes of its own. */
  class GmshText
  {
  public:
    void
    add(const unsigned int type,
        const unsigned int group,
        const std::vector<dealii::Point<3>> &points)
    {
      elements += join(++n_elements, ' ', type, " 2 ", group, " 1");
      for (const dealii::Point<3> &point : points)
        {
          nodes += join(++n_nodes);
          for (unsigned int d = 0; d < 3; ++d)
            nodes += join(' ', std::lround(1e12 * point[d]), "e-12");
          nodes += '\n';
          elements += join(' ', n_nodes);
        }
      elements += '\n';
    }

    /** `sections` come before the nodes. */
    std::string
    text(const std::string &sections = "") const
    {
      return join("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n",
                  sections,
                  "$Nodes\n",
                  n_nodes,
                  '\n',
                  nodes,
                  "$EndNodes\n$Elements\n",
                  n_elements,
                  '\n',
                  elements,
                  "$EndElements\n");
    }

  private:
    unsigned int n_nodes = 0;
    unsigned int n_elements = 0;
    std::string nodes;
    std::string elements;
  };
} // namespace dealpw::tests

#endif
