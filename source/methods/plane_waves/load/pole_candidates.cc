// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/plane_waves/load/source_fit.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** How a ray is sampled. Lengths are in sizes of the cell. */
    struct RaySampling
    {
      /** A source that is further from a reflector gets its image alone. */
      double reach;

      /** Closer to a reflector, the field is that of the source and its images,
       * up to the square of this. */
      double start;

      /** From one ring of poles to the next. */
      double ratio;

      /** A ring stands in for the dipoles and quadrupoles on the ray. */
      unsigned int ring_size;
    };

    template <int dim>
    constexpr RaySampling sampling = dim == 2 ? RaySampling{0.8, 1e-4, 1.6, 2} :
                                                RaySampling{0.35, 1e-2, 2.2, 5};


    template <int dim>
    Tensor<1, dim>
    unit(const Tensor<1, dim> &vector)
    {
      return vector / vector.norm();
    }


    template <int dim>
    Point<dim>
    image_in(const Reflector<dim> &reflector, const Point<dim> &point)
    {
      return point + 2 * ((reflector.position - point) * reflector.normal) *
                       reflector.normal;
    }


    /** The unit vector across `direction` at this angle around it. */
    template <int dim>
    Tensor<1, dim>
    across(const Tensor<1, dim> &direction, const double angle)
    {
      if constexpr (dim == 2)
        return std::cos(angle) * cross_product_2d(direction);
      else
        {
          const Tensor<1, 3> first =
            unit(cross_product_3d(direction,
                                  Point<3>::unit_vector(
                                    std::abs(direction[0]) < 0.6 ? 0 : 1)));
          return std::cos(angle) * first +
                 std::sin(angle) * cross_product_3d(direction, first);
        }
    }


    template <int dim>
    class Candidates
    {
    public:
      Candidates(const Point<dim> &source, const CellOutline<dim> &cell)
        : source(source)
        , cell(cell)
      {
      }

      /** The quadrature is graded towards the source, and resolves a pole only
       * if that is not much closer to the cell than to the source. */
      void
      add(const Point<dim> &position)
      {
        const double range = position.distance(source);
        const double clearance = cell.signed_distance(position);
        if (clearance > 0.2 * range && clearance < 1.2 * cell.size &&
            std::none_of(poles.begin(), poles.end(), [&](const auto &old) {
              return old.position.distance(position) <= 1e-3 * range;
            }))
          poles.push_back({position});
      }

      void
      add_ray(const Point<dim> &base, const Tensor<1, dim> &direction)
      {
        constexpr RaySampling rule = sampling<dim>;
        const double distance = base.distance(source);
        if (distance > rule.reach * cell.size)
          return;
        for (double t = 0.6 * distance; t < cell.size; t *= rule.ratio)
          {
            if (t > 3 * distance)
              t = std::max(t, rule.start * cell.size);
            for (unsigned int k = 0; k < rule.ring_size; ++k)
              add(base + t * (direction + 0.2 * across(direction,
                                                       2 * numbers::PI * k /
                                                         rule.ring_size)));
          }
      }

      Poles<dim> poles;

    private:
      const Point<dim> &source;
      const CellOutline<dim> &cell;
    };
  } // namespace


  template <int dim>
  Poles<dim>
  pole_candidates(const SourcePatch<dim> &patch,
                  const CellOutline<dim> &cell,
                  const Poles<dim> &first_guess)
  {
    const Point<dim> &source = patch.site.position;
    Candidates<dim> candidates(source, cell);
    for (const PointSource<dim> &pole : first_guess)
      candidates.add(pole.position);

    // Among many reflectors, the nearest make the sharpest singularities.
    const std::size_t n = std::min<std::size_t>(patch.reflectors.size(), 6);
    for (std::size_t i = 0; i < n; ++i)
      {
        const Reflector<dim> &reflector = patch.reflectors[i];
        const Point<dim> image = image_in(reflector, source);
        candidates.add(image);
        const bool is_corner =
          (reflector.position - source) * reflector.normal <
          0.99 * reflector.distance;
        if (is_corner)
          candidates.add_ray(reflector.position,
                             unit(reflector.position - cell.cell->center()));
        else
          for (const double sign : {1., -1.})
            candidates.add_ray(reflector.position, sign * reflector.normal);

        for (std::size_t j = 0; j < n; ++j)
          if (const Point<dim> second = image_in(patch.reflectors[j], image);
              j != i && second.distance(source) > 0.1 * reflector.distance)
            {
              const std::size_t before = candidates.poles.size();
              candidates.add(second);
              if (candidates.poles.size() > before)
                candidates.add_ray((source + second) / 2,
                                   unit(second - source));
            }
      }
    return candidates.poles;
  }


  template Poles<2>
  pole_candidates(const SourcePatch<2> &,
                  const CellOutline<2> &,
                  const Poles<2> &);
  template Poles<3>
  pole_candidates(const SourcePatch<3> &,
                  const CellOutline<3> &,
                  const Poles<3> &);
} // namespace dealpw::internal
