// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/face_modes/local/sizing.h"
#include "problem/materials.h"
#include "resolution/layer_choice.h"
#include "resolution/limits.h"
#include "resolution/polynomial_start.h"

namespace dealpw::internal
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
        if (const double tail = face_modes::legendre_tail(degree + 1, phase);
            degree == 100 ||
            tail / 3 + total_phase * std::pow(tail * (degree + 1) / phase, 2) <
              accuracy)
          return degree;
    }
  } // namespace


  template <int dim>
  std::vector<unsigned int>
  first_degrees(const polynomials::Scene<dim> &scene,
                const Box &box,
                const double accuracy)
  {
    // In 2D, a margin costs less than a further solve. Beyond `most`, the tiles
    // of face modes are faster than a high degree.
    const double aim = accuracy / (dim == 2 ? 3 : 1);
    const unsigned int most = dim == 2 ? 20 : 9;
    const std::set<unsigned int> singular = scene.singular_vertices();
    std::vector<unsigned int> degrees;
    for (const polynomials::Simplex<dim> &element : scene.mesh->elements)
      {
        const double k = std::abs(scene.materials[degrees.size()].wave_number);
        const unsigned int degree =
          degree_for_waves((dim == 2 ? 0.9 : 0.8) * k * element.diameter,
                           2 * pi * wavelengths_along(box, k),
                           aim);
        if (degree > most)
          return {};
        bool is_at_edge = false;
        for (unsigned int v = 0; v <= dim; ++v)
          is_at_edge |= singular.count(element.parts[1U << v]) > 0;
        degrees.push_back(!is_at_edge ? degree :
                          dim == 2    ? std::max(degree + 2, 6U) :
                                        degree + 2);
      }
    return degrees;
  }


  template <int dim>
  double
  slowest_order(const polynomials::Scene<dim> &scene,
                const std::vector<polynomials::Load<dim>> &loads)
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
    for (const BoundaryCondition &condition : scene.conditions)
      for (const polynomials::Load<dim> &load : loads)
        is_rough |= condition.kind == BoundaryCondition::sound_soft &&
                    load.excitation.boundary_data;
    return is_rough ? 2 : 4;
  }


  template <int dim>
  polynomials::LayerDepth
  first_layer(const polynomials::Scene<dim> &scene,
              const Box &box,
              const double accuracy,
              const double reflection)
  {
    constexpr double angle = -polynomials::LayerDepth::angle;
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
    const double rate = std::log1p(depth / scale);

    // The waves are bounded for |Im t| < angle/rate, which sets how fast
    // polynomials converge. The echo is the square of their error.
    const double degree = std::log((dim == 2 ? 10 : 1) / accuracy) /
                          (2 * std::asinh(2 * angle / rate));
    return {scale,
            rate,
            static_cast<unsigned int>(std::clamp(std::ceil(degree), 2., 30.))};
  }


  template std::vector<unsigned int>
  first_degrees(const polynomials::Scene<2> &, const Box &, double);
  template std::vector<unsigned int>
  first_degrees(const polynomials::Scene<3> &, const Box &, double);
  template double
  slowest_order(const polynomials::Scene<2> &,
                const std::vector<polynomials::Load<2>> &);
  template double
  slowest_order(const polynomials::Scene<3> &,
                const std::vector<polynomials::Load<3>> &);
  template polynomials::LayerDepth
  first_layer(const polynomials::Scene<2> &, const Box &, double, double);
  template polynomials::LayerDepth
  first_layer(const polynomials::Scene<3> &, const Box &, double, double);
} // namespace dealpw::internal
