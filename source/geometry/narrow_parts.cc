// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <array>

#include "base/points.h"
#include "base/text.h"
#include "geometry/narrow_parts.h"
#include "geometry/surfaces/body_geometry.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** A change by less than this share of the function's size is none. */
    constexpr double least_contrast = 1e-4;

    /** A part is narrow between these shares of the region's longest side. */
    constexpr double least_width = 1e-7;
    constexpr double greatest_width = 1. / 16;

    /** The points of a lattice rule, no two of which share a coordinate. */
    constexpr unsigned int n_samples = 13;
    constexpr std::array<unsigned int, 3> lattice_steps{{1, 5, 3}};

    /**
     * Halves the pieces into ever smaller blocks, and samples each. Where one
     * or two samples stand out, it measures the part that they have hit. Where
     * the bounds allow values that no sample has, it looks more closely.
     */
    template <int dim>
    class Finder
    {
    public:
      Finder(const Quantity<dim> &quantity,
             const BoundingBox<dim> &region,
             Boxes<dim> &parts)
        : quantity(quantity)
        , region(region)
        , parts(parts)
      {
        for (unsigned int a = 0; a < dim; ++a)
          length = std::max(length, region.side_length(a));
      }

      void
      search(const std::vector<Piece<dim>> &pieces)
      {
        std::vector<Block> blocks;
        blocks.reserve(pieces.size());
        for (const Piece<dim> &piece : pieces)
          blocks.push_back({&piece, {}, to_point<dim>({{1, 1, 1}})});
        for (; !blocks.empty(); is_first_level = false)
          {
            std::array<std::vector<Block>, 3> by_verdict;
            for (const Block &block : blocks)
              if (const Verdict verdict = judge(block); verdict != is_known)
                halve(block, by_verdict[verdict]);

            // Bounds that are too wide along a whole curve must not take for
            // ever.
            blocks.clear();
            for (const auto &[verdict, most] :
                 {std::pair(hides_values, quantity.bounds ? 2e4 : 1e9),
                  std::pair(varies, 1e3)})
              if (const auto &next = by_verdict[verdict];
                  static_cast<double>(next.size()) <
                  most + static_cast<double>(
                           verdict == hides_values ? pieces.size() : 0))
                blocks.insert(blocks.end(), next.begin(), next.end());
          }
      }

    private:
      /** A box in the unit coordinates of a piece. */
      struct Block
      {
        const Piece<dim> *piece;
        Point<dim> lower;
        Point<dim> upper;

        unsigned int
        n_axes() const
        {
          return piece->corners.size() == 1U << dim ? dim : dim - 1;
        }

        /** The argument is in the block's own unit coordinates. */
        Point<dim>
        at(const Position &own) const
        {
          std::array<Point<dim>, 1U << dim> points;
          std::copy(piece->corners.begin(),
                    piece->corners.end(),
                    points.begin());
          for (unsigned int a = n_axes(); a-- > 0;)
            for (unsigned int v = 0; v < 1U << a; ++v)
              points[v] += (lower[a] + own[a] * (upper[a] - lower[a])) *
                           (points[v + (1U << a)] - points[v]);
          return points[0];
        }

        double
        side(const unsigned int axis) const
        {
          std::array<Position, 2> ends{{{{0.5, 0.5, 0.5}}, {{0.5, 0.5, 0.5}}}};
          ends[0][axis] = 0;
          ends[1][axis] = 1;
          return at(ends[0]).distance(at(ends[1]));
        }

        /** It stops just short of the rim, so that a jump on the rim does not
         * count. */
        BoundingBox<dim>
        box() const
        {
          std::vector<Point<dim>> corners;
          for (unsigned int v = 0; v < 1U << n_axes(); ++v)
            {
              Position own{};
              for (unsigned int a = 0; a < dim; ++a)
                own[a] = (v >> a & 1) == 1 ? 1 - 1e-7 : 1e-7;
              corners.push_back(at(own));
            }
          return BoundingBox<dim>(corners);
        }
      };

      /** A block that varies may hide a part with the same values as its wide
       * ones. */
      enum Verdict
      {
        is_known,
        varies,
        hides_values
      };

      /** Off the middle, as users' jumps lie on round numbers. */
      static void
      halve(const Block &block, std::vector<Block> &all)
      {
        Position sides{};
        for (unsigned int a = 0; a < block.n_axes(); ++a)
          sides[a] = block.side(a);
        const std::size_t first = all.size();
        all.push_back(block);
        for (unsigned int a = 0; a < block.n_axes(); ++a)
          if (sides[a] >= 0.6 * *std::max_element(sides.begin(), sides.end()))
            for (std::size_t i = first, end = all.size(); i < end; ++i)
              {
                Block other = all[i];
                other.lower[a] = all[i].upper[a] =
                  block.lower[a] + 0.4913 * (block.upper[a] - block.lower[a]);
                all.push_back(other);
              }
      }

      Verdict
      judge(const Block &block)
      {
        const BoundingBox<dim> box = block.box();
        const double size = box.get_boundary_points().first.distance(
          box.get_boundary_points().second);
        if (parts.size() >= most_narrow_parts || !(size > least_width * length))
          return is_known;
        Interval bounds;
        if (quantity.bounds)
          if (bounds = quantity.bounds(*block.piece, box);
              !(bounds.upper - bounds.lower > least_contrast * scale) ||
              is_in_part(box))
            return is_known;

        std::array<std::pair<double, Point<dim>>, n_samples> samples;
        for (unsigned int i = 0; i < n_samples; ++i)
          {
            Position own{};
            for (unsigned int a = 0; a < dim; ++a)
              own[a] = (i * lattice_steps[a] % n_samples + 0.5) / n_samples;
            const Point<dim> point = block.at(own);
            samples[i] = {quantity.value(*block.piece, point), point};

            // The methods refuse such values, if they are inside the region.
            if (!std::isfinite(samples[i].first))
              return size > length / 100 ? hides_values : is_known;
          }
        std::sort(samples.begin(),
                  samples.end(),
                  [](const auto &a, const auto &b) {
                    return a.first < b.first;
                  });
        const double low = samples[2].first;
        const double high = samples[n_samples - 3].first;
        if (is_first_level)
          scale = std::max({scale, -low, high});
        const double margin =
          2 * (high - low) + least_contrast * std::max({scale, -low, high});

        bool has_outlier = false;
        bool has_part = false;
        for (const auto &[sample, usual] :
             {std::pair(samples.front(), low), std::pair(samples.back(), high)})
          if (std::abs(sample.first - usual) > margin)
            {
              has_outlier = true;
              const std::optional<BoundingBox<dim>> part =
                measure(block, sample.second, usual);
              has_part |= part && part->get_neighbor_type(box) !=
                                    NeighborType::not_neighbors;
            }
        if (!quantity.bounds)
          return size > std::sqrt(block.n_axes()) *
                          std::pow(n_samples, 1. / block.n_axes()) *
                          quantity.spacing ?
                   hides_values :
                   is_known;

        // On a steep slope, the bounds are far beyond even the outlier.
        const double slack =
          has_outlier ?
            std::max(margin,
                     1e-3 * (samples.back().first - samples.front().first)) :
            margin;
        return has_part || bounds.lower < samples.front().first - slack ||
                   bounds.upper > samples.back().first + slack ?
                 hides_values :
                 varies;
      }

      bool
      is_in_part(const BoundingBox<dim> &box) const
      {
        return std::any_of(
          parts.begin(), parts.end(), [&](BoundingBox<dim> part) {
            part.extend(width_of(part));
            return part.point_inside(box.get_boundary_points().first) &&
                   part.point_inside(box.get_boundary_points().second);
          });
      }

      /** The axes, or on a face, its tangents. Those are along the axes if they
       * can be. */
      static std::vector<Tensor<1, dim>>
      directions_on(const Piece<dim> &piece, const unsigned int count)
      {
        std::vector<Tensor<1, dim>> all;
        for (unsigned int a = 0; a < dim && all.size() < count; ++a)
          {
            Tensor<1, dim> way =
              Point<dim>::unit_vector(a) - piece.normal[a] * piece.normal;
            for (const Tensor<1, dim> &other : all)
              way -= way * other * other;
            if (way.norm() > 0.4)
              all.push_back(way / way.norm());
          }
        return all;
      }

      /** How far from a point of a part the function is halfway back to the
       * usual value. */
      double
      reach(const Piece<dim> &piece,
            const Point<dim> &start,
            const Tensor<1, dim> &way,
            const double usual) const
      {
        const double height = quantity.value(piece, start) - usual;
        const auto is_inside = [&](const double distance) {
          const Point<dim> point = start + distance * way;
          return region.point_inside(point, 1e-12) &&
                 (quantity.value(piece, point) - usual) / height > 0.5;
        };
        double inside = 0;
        double outside = least_width * length;
        while (is_inside(outside))
          inside = std::exchange(outside, 2 * outside);
        for (unsigned int step = 0; step < 5; ++step)
          (is_inside((inside + outside) / 2) ? inside : outside) =
            (inside + outside) / 2;
        return outside;
      }

      /**
       * The part around a point, if it is narrow. Stepping to the middle of
       * each chord leads from its rim or its slope to its core.
       */
      std::optional<BoundingBox<dim>>
      measure(const Block &block, Point<dim> point, const double usual)
      {
        const Piece<dim> &piece = *block.piece;
        const std::vector<Tensor<1, dim>> ways =
          directions_on(piece, block.n_axes());
        std::vector<double> chords(ways.size());
        double width = 0;
        for (unsigned int round = 0; round < 6; ++round)
          {
            for (const BoundingBox<dim> &part : parts)
              if (part.point_inside(point))
                return part;
            for (std::size_t i = 0; i < ways.size(); ++i)
              {
                const double ahead = reach(piece, point, ways[i], usual);
                const double behind = reach(piece, point, -ways[i], usual);
                chords[i] = ahead + behind;
                point += (ahead - behind) / 2 * ways[i];
              }
            width = *std::min_element(chords.begin(), chords.end());
            if (width > greatest_width * length)
              return {};
          }
        if (width < 4 * least_width * length)
          return {};

        // A box is tight around a long part only if that runs along an axis.
        Tensor<1, dim> half;
        for (std::size_t i = 0; i < ways.size(); ++i)
          for (unsigned int a = 0; a < dim; ++a)
            half[a] = std::max({half[a],
                                width / 2,
                                std::abs(ways[i][a]) / 2 *
                                  (std::abs(ways[i][a]) > 1 - 1e-12 ?
                                     chords[i] :
                                     std::min(chords[i], 3 * width))});
        return parts.emplace_back(std::pair(point - half, point + half));
      }

      const Quantity<dim> &quantity;
      const BoundingBox<dim> &region;
      Boxes<dim> &parts;
      double length = 0;

      /** The size of the function's usual values, from the first level of
       * blocks. */
      double scale = 0;
      bool is_first_level = true;
    };
  } // namespace


  template <int dim>
  std::vector<Piece<dim>>
  cell_pieces(const Triangulation<dim> &mesh)
  {
    std::vector<Piece<dim>> pieces;
    for (const auto &cell : mesh.active_cell_iterators())
      {
        pieces.push_back({{}, cell->material_id()});
        for (const unsigned int v : cell->vertex_indices())
          pieces.back().corners.push_back(cell->vertex(v));
      }
    return pieces;
  }


  template <int dim>
  std::vector<Piece<dim>>
  boundary_pieces(const Triangulation<dim> &mesh,
                  const std::optional<Bodies<dim>> &bodies)
  {
    std::vector<Piece<dim>> pieces;
    for (const auto &cell : mesh.active_cell_iterators())
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          {
            Piece<dim> piece{{}, cell->material_id(), face->boundary_id()};
            for (const unsigned int v : face->vertex_indices())
              piece.corners.push_back(face->vertex(v));
            const std::vector<Point<dim>> &x = piece.corners;
            if constexpr (dim == 2)
              piece.normal = cross_product_2d(x[1] - x[0]);
            else
              piece.normal = cross_product_3d(x[3] - x[0], x[2] - x[1]);
            piece.normal /=
              std::copysign(piece.normal.norm(),
                            piece.normal * (face->center() - cell->center()));
            pieces.push_back(std::move(piece));
          }
    if (bodies)
      for (const BodyFacet<dim> &facet : bodies->geometry().facets)
        {
          pieces.push_back({{facet.corners.begin(), facet.corners.end()},
                            mesh.begin_active()->material_id(),
                            facet.id,
                            facet.normal});
          pieces.back().corners.resize(1U << (dim - 1), facet.corners.back());
        }
    return pieces;
  }


  template <int dim>
  void
  find_narrow_parts(const std::vector<Piece<dim>> &pieces,
                    const Quantity<dim> &quantity,
                    const BoundingBox<dim> &region,
                    Boxes<dim> &parts)
  {
    Finder<dim>(quantity, region, parts).search(pieces);
  }


  template <int dim>
  double
  width_of(const BoundingBox<dim> &box)
  {
    return std::min(
      {box.side_length(0), box.side_length(1), box.side_length(dim - 1)});
  }


  template <int dim>
  std::string
  describe_narrow_parts(const Boxes<dim> &parts)
  {
    if (parts.empty())
      return "no narrow part";
    const auto least = std::min_element(parts.begin(),
                                        parts.end(),
                                        [](const auto &a, const auto &b) {
                                          return width_of(a) < width_of(b);
                                        });
    return join(parts.size() == 1 ?
                  "a narrow part, " :
                  join(parts.size(), " narrow parts, the least "),
                rounded(width_of(*least), 2),
                " wide at ",
                describe(to_position<dim>(least->center()), dim));
  }


  template std::vector<Piece<2>>
  cell_pieces(const Triangulation<2> &);
  template std::vector<Piece<2>>
  boundary_pieces(const Triangulation<2> &, const std::optional<Bodies<2>> &);
  template void
  find_narrow_parts(const std::vector<Piece<2>> &,
                    const Quantity<2> &,
                    const BoundingBox<2> &,
                    Boxes<2> &);
  template double
  width_of(const BoundingBox<2> &);
  template std::string
  describe_narrow_parts(const Boxes<2> &);

  template std::vector<Piece<3>>
  cell_pieces(const Triangulation<3> &);
  template std::vector<Piece<3>>
  boundary_pieces(const Triangulation<3> &, const std::optional<Bodies<3>> &);
  template void
  find_narrow_parts(const std::vector<Piece<3>> &,
                    const Quantity<3> &,
                    const BoundingBox<3> &,
                    Boxes<3> &);
  template double
  width_of(const BoundingBox<3> &);
  template std::string
  describe_narrow_parts(const Boxes<3> &);
} // namespace dealpw::internal
