// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "methods/plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  namespace
  {
    std::vector<Direction>
    fibonacci_points(const unsigned int n)
    {
      const double golden_angle = M_PI * (3 - std::sqrt(5.));
      std::vector<Direction> points;
      for (unsigned int k = 0; k < n; ++k)
        {
          // With the usual offset of 1, points would come in symmetric pairs,
          // and rounding would decide between them in spread_on_sphere().
          const double z = 1 - (2 * k + 0.8) / n;
          const double radius = std::sqrt(1 - z * z);
          points.push_back({{radius * std::cos(k * golden_angle),
                             radius * std::sin(k * golden_angle),
                             z}});
        }
      return points;
    }
  } // namespace


  unsigned int
  spherical_degree(const unsigned int n_directions)
  {
    return static_cast<unsigned int>(std::sqrt(n_directions - 0.5));
  }


  std::vector<Direction>
  spread_on_sphere(const unsigned int n_directions)
  {
    // Fekete points maximize the determinant of the harmonics at the points.
    // Column j holds the Lagrange function of point j at all candidates. Moving
    // point j to a candidate multiplies the determinant by that value, so each
    // point moves to its largest until none gains 0.2%. BLAS is not used,
    // because all ranks must round alike to choose the same points.
    const std::vector<Direction> candidates =
      fibonacci_points(1000 + 12 * n_directions);
    const Matrix lagrange =
      spherical_harmonics(candidates, spherical_degree(n_directions));
    std::vector<Direction> chosen(n_directions);
    for (bool is_first = true, has_moved = true; has_moved; is_first = false)
      {
        has_moved = false;
        for (unsigned int j = 0; j < n_directions; ++j)
          {
            Complex *const own = lagrange.column(j);
            const std::size_t best =
              std::max_element(own,
                               own + lagrange.rows,
                               [](const Complex &a, const Complex &b) {
                                 return std::norm(a) < std::norm(b);
                               }) -
              own;
            if (!is_first && std::abs(own[best]) < 1.002)
              continue;

            chosen[j] = candidates[best];
            has_moved = true;
            scale(1. / own[best], lagrange.column_range(j, 1));
            for (unsigned int other = 0; other < n_directions; ++other)
              if (const Complex factor = lagrange(best, other); other != j)
                for (std::size_t k = 0; k < lagrange.rows; ++k)
                  lagrange(k, other) -= factor * own[k];
          }
      }
    return chosen;
  }


  bool
  is_symmetric_count(const unsigned int dimension,
                     const unsigned int n_directions)
  {
    const auto root = std::lround(std::sqrt(n_directions + 1.));
    return dimension == 2 ? n_directions % 4 == 0 :
                            root % 2 == 1 && root * root == n_directions + 1;
  }


  std::vector<Direction>
  positive_directions(const unsigned int dimension,
                      const unsigned int n_directions)
  {
    std::vector<Direction> directions;
    if (dimension == 2)
      {
        for (unsigned int j = 0; j < n_directions / 4; ++j)
          {
            const double angle = M_PI * (2 * j + 1) / n_directions;
            directions.push_back({{std::cos(angle), std::sin(angle), 0}});
          }
        return directions;
      }

    // Each class is a fixed factor times the polynomials of degree k in
    // (x², y², z²), which lie on a triangle. Equal steps in angle crowd the
    // nodes at its sides, as interpolation needs.
    const unsigned int k = spherical_degree(n_directions) / 2 - 1;
    const auto component = [k](const unsigned int i) {
      return std::sin(M_PI * (i + 0.5) / (2 * k + 3));
    };
    for (unsigned int i = 0; i <= k; ++i)
      for (unsigned int j = 0; i + j <= k; ++j)
        {
          const Direction d{{component(i), component(j), component(k - i - j)}};
          const double length = std::hypot(d[0], d[1], d[2]);
          directions.push_back({{d[0] / length, d[1] / length, d[2] / length}});
        }
    return directions;
  }
} // namespace dealpw::internal
