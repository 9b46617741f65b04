// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/tensor_polynomials.h"
#include "methods/layer_choice.h"
#include "methods/limits.h"
#include "methods/polynomials/first_space.h"
#include "methods/polynomials/tables.h"
#include "methods/polynomials/tuning.h"
#include "problem/materials.h"

namespace dealpw::internal::polynomials
{
  namespace
  {
    /** The least degree that follows a wave over an element's `phase`, and
     * keeps it in step over the whole mesh. */
    unsigned int
    degree_for_waves(const double phase,
                     const double total_phase,
                     const double accuracy)
    {
      for (unsigned int degree = 1;; ++degree)
        if (const double tail = legendre_tail(degree + 1, phase);
            degree == 100 ||
            tail / 3 + total_phase * std::pow(tail * (degree + 1) / phase, 2) <
              accuracy)
          return degree;
    }


    /** Those of the elements with a negative volume in places. They span a gap
     * that is much narrower than they are long. Low degrees do not see its
     * throat, and may agree on a wrong flow through it. */
    template <int dim>
    std::set<unsigned int>
    folded_vertices(const SimplexMesh<dim> &mesh)
    {
      const Tables tables(dim, dim == 2 ? 12 : 4, 1, mesh.degree);
      std::set<unsigned int> vertices;
      for (const Simplex<dim> &element : mesh.elements)
        for (std::size_t q = 0; q < tables.points.size() && element.is_curved();
             ++q)
          if (element.orientation *
                determinant(element.locate(tables.geometry, q).tangents) <
              0)
            for (unsigned int v = 0; v <= dim; ++v)
              vertices.insert(element.parts[1U << v]);
      return vertices;
    }
  } // namespace


  template <int dim>
  std::vector<unsigned int>
  first_degrees(const Scene<dim> &scene, const Box &box, const double accuracy)
  {
    const tuning::ByDimension &fit = tuning::in(dim);
    const std::set<unsigned int> singular = scene.singular_vertices();
    const std::set<unsigned int> folded = folded_vertices(*scene.mesh);
    std::vector<unsigned int> degrees;
    for (const Simplex<dim> &element : scene.mesh->elements)
      {
        const double k = std::abs(scene.materials[degrees.size()].wave_number);
        const unsigned int degree =
          degree_for_waves(fit.width * k * element.diameter,
                           2 * pi * wavelengths_along(box, k),
                           fit.aim * accuracy);
        if (degree > fit.most_first_degree)
          return {};
        unsigned int least = degree;
        for (unsigned int v = 0; v <= dim; ++v)
          {
            if (singular.count(element.parts[1U << v]) > 0)
              least = std::max({least, degree + 2, fit.least_singular_degree});
            if (folded.count(element.parts[1U << v]) > 0)
              least = std::max(least, fit.least_folded_degree);
          }
        degrees.push_back(least);
      }
    return degrees;
  }


  template <int dim>
  double
  slowest_order(const Scene<dim> &scene, const std::vector<Load<dim>> &loads)
  {
    // A field that goes as r^λ gives the order 4λ. λ is 1/2 at the edge of a
    // thin screen, and may be less at a corner between densities.
    double least = scene.materials[0].density;
    double most = least;
    bool has_jump = false;
    for (const Material &material : scene.materials)
      {
        least = std::min(least, material.density);
        most = std::max(most, material.density);
        has_jump |= density_change(material, scene.materials[0]) > 0;
      }
    if (most > 4 * least)
      return 1;

    // Data may jump, which on a soft wall is as bad as such an edge.
    bool is_rough = has_jump || !scene.singular_vertices().empty();
    for (const WallLaw &law : scene.walls)
      for (const Load<dim> &load : loads)
        is_rough |= law.is_dirichlet && load.excitation.boundary_data;
    return is_rough ? 2 : 4;
  }


  template <int dim>
  LayerDepth
  first_layer(const Scene<dim> &scene,
              const Box &box,
              const double accuracy,
              const double reflection,
              const double growth)
  {
    constexpr double angle = -LayerDepth::angle;
    const Complex k =
      scene.materials[scene.mesh->faces[scene.open_faces[0]].element]
        .wave_number;
    double depth = 0.1 / k.real();
    while (
      layer_echo(dim, box, k.real(), depth * std::cos(angle), std::tan(angle)) >
      reflection)
      depth *= 1.05;
    double scale = 1 / std::abs(k);
    for (unsigned int a = 0; a < dim; ++a)
      scale = std::min(scale, (box.upper[a] - box.lower[a]) / 2);
    const double rate = std::log1p(growth * depth / scale);

    // The waves are bounded for |Im t| < angle/rate, which sets how fast
    // polynomials converge. The echo is the square of their error.
    const double degree = std::log((dim == 2 ? 10 : 1) / accuracy) /
                          (2 * std::asinh(2 * angle / rate));
    return {scale,
            rate,
            static_cast<unsigned int>(std::clamp(std::ceil(degree), 2., 30.))};
  }


  template std::vector<unsigned int>
  first_degrees(const Scene<2> &, const Box &, double);
  template std::vector<unsigned int>
  first_degrees(const Scene<3> &, const Box &, double);
  template double
  slowest_order(const Scene<2> &, const std::vector<Load<2>> &);
  template double
  slowest_order(const Scene<3> &, const std::vector<Load<3>> &);
  template LayerDepth
  first_layer(const Scene<2> &, const Box &, double, double, double);
  template LayerDepth
  first_layer(const Scene<3> &, const Box &, double, double, double);
} // namespace dealpw::internal::polynomials
