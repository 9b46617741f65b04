// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "geometry/splitting.h"

namespace dealpw::internal
{
  namespace
  {
    /** Edges that all lie on a smooth surface meet in a plane. So the sine at
     * such a corner is zero, but for the error of the charts. */
    constexpr double least_sine = -0.1;

    /** A corner should keep this share of its Jacobian between flat faces. */
    constexpr double least_share = 0.1;

    using Edges = std::array<dealii::Tensor<1, 3>, 3>;

    double
    jacobian_of(const Edges &edges)
    {
      return cross_product_3d(edges[0], edges[1]) * edges[2];
    }


    /** A corner of a cell. Its Jacobian is linear in each of its vertices. */
    struct CellCorner
    {
      std::size_t cell = 0;
      unsigned int vertex = 0;
      std::array<unsigned int, 3> next{};

      /** Between flat faces: the Jacobian, and the mean length of the edges. */
      double flat_jacobian = 0;
      double length = 0;

      /** What turns each edge's chord into its tangent. */
      Edges bends{};
    };


    class Untangler
    {
    public:
      Untangler(SplitCells &split, const CurvedFaces &curved)
        : split(split)
        , curved(curved)
        , mesh(split.mesh)
        , dimension(mesh.dimension)
        , volumes(mesh.cells.size())
      {
        std::vector<Position> flat(mesh.vertices.size());
        for (std::size_t v = 0; v < flat.size(); ++v)
          for (const unsigned int origin : split.origins[v])
            for (unsigned int d = 0; d < dimension; ++d)
              flat[v][d] += mesh.vertices[origin][d] /
                            static_cast<double>(split.origins[v].size());

        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          for (unsigned int v = 0; v < 1U << dimension; ++v)
            {
              CellCorner corner{c, mesh.cells[c].corners[v]};
              for (unsigned int d = 0; d < dimension; ++d)
                corner.next[d] = mesh.cells[c].corners[v ^ (1U << d)];
              const Edges edges = edges_of(corner, flat);
              corner.flat_jacobian = jacobian_of(edges);
              volumes[c] += ((v ^ v >> 1 ^ v >> 2) % 2 == 0 ? 1 : -1) *
                            corner.flat_jacobian;
              for (unsigned int d = 0; d < dimension; ++d)
                corner.length += edges[d].norm() / dimension;
              add_bends(corner);
              if (corner.flat_jacobian != 0)
                corners.push_back(corner);
            }
      }

      /** Minimize the distortion near bad corners, one vertex at a time. Its
       * barrier against folds is raised step by step. */
      void
      run()
      {
        for (unsigned int stage = 0; stage < 24; ++stage)
          {
            std::set<unsigned int> active;
            for (const CellCorner &corner : corners)
              if (jacobian_of(edges_of(corner, mesh.vertices)) /
                    corner.flat_jacobian <
                  least_share)
                add_vertices(corner, active);
            if (active.empty())
              return;
            if (corners_at.empty())
              find_free_vertices();
            for (unsigned int ring = 0; ring <= stage / 12; ++ring)
              for (const unsigned int v : std::set<unsigned int>(active))
                for (const unsigned int c : corners_at[v])
                  add_vertices(corners[c], active);

            regularization = 0.1 * std::pow(0.7, stage);
            for (unsigned int sweep = 0; sweep < 5; ++sweep)
              for (const unsigned int v : active)
                if (!corners_at[v].empty())
                  move(v);
          }
      }

      std::vector<std::size_t>
      folded_cells(const bool between_corners) const
      {
        std::vector<std::size_t> cells;

        for (const CellCorner &corner : corners)
          {
            const Edges edges = edges_of(corner, mesh.vertices);
            const double sine = jacobian_of(edges) / edges[0].norm() /
                                edges[1].norm() / edges[2].norm() *
                                (corner.flat_jacobian > 0 ? 1 : -1);
            if (sine < (mesh.cells[corner.cell].is_curved ? least_sine : -1e-8))
              cells.push_back(corner.cell);
          }
        for (std::size_t c = 0; c < volumes.size() && between_corners; ++c)
          if (mesh.cells[c].is_curved &&
              is_pierced(mesh.cells[c].corners, volumes[c]))
            cells.push_back(c);
        return cells;
      }

    private:
      /** A point of a face, by the unit coordinates of the face. */
      FaceChart::Point
      point_on(const CoarseMesh::Corners &face, const Position &unit) const
      {
        const auto index = curved.find(split.origin_of(face));
        if (!index)
          return to_point<3>(point_in(mesh, face, unit));
        FaceChart::Unit sum;
        for (unsigned int v = 0; v < face.size(); ++v)
          sum += (v % 2 == 1 ? unit[0] : 1 - unit[0]) *
                 (dimension == 2 ? 1 :
                  v / 2 == 1     ? unit[1] :
                                   1 - unit[1]) *
                 curved.charts[*index].center_of(split.origins[face[v]]);
        return curved.charts[*index].at(sum);
      }

      /** Whether a curved face passes through the opposite one. In a narrow gap
       * it may do so between upright corners. */
      bool
      is_pierced(const CoarseMesh::Corners &cell,
                 const double orientation) const
      {
        const unsigned int n = dimension == 2 ? 16 : 2;
        for (unsigned int side = 0; side < 2 * dimension; ++side)
          if (const auto face = side_of(cell, side);
              curved.find(split.origin_of(face)))
            for (unsigned int i = 1; i < n; ++i)
              {
                const Position unit{{1. * i / n, 0.5, 0}};
                const FaceChart::Point point = point_on(face, unit);
                Edges edges{};
                edges[2][2] = 1;
                edges[side / 2] =
                  (side % 2 == 0 ? 1. : -1.) *
                  (point_on(side_of(cell, side ^ 1U), unit) - point);
                for (unsigned int a = 0; a + 1 < dimension; ++a)
                  {
                    Position next = unit;
                    next[a] += 1e-3;
                    edges[a < side / 2 ? a : a + 1] =
                      point_on(face, next) - point;
                  }
                if (jacobian_of(edges) / orientation < 0)
                  return true;
              }
        return false;
      }

      Edges
      edges_of(const CellCorner &corner, const std::vector<Position> &at) const
      {
        Edges edges{};
        edges[2][2] = 1;
        for (unsigned int d = 0; d < dimension; ++d)
          edges[d] = to_point<3>(at[corner.next[d]]) -
                     to_point<3>(at[corner.vertex]) + corner.bends[d];
        return edges;
      }

      void
      add_bends(CellCorner &corner)
      {
        const Edges chords = edges_of(corner, mesh.vertices);
        for (unsigned int d = 0; d < dimension; ++d)
          if (const auto index =
                curved.find(split.origin_of({corner.vertex, corner.next[d]})))
            {
              const FaceChart &chart = curved.charts[*index];
              const auto start = chart.center_of(split.origins[corner.vertex]);
              const auto end = chart.center_of(split.origins[corner.next[d]]);
              corner.bends[d] = chart.tangent(start, end - start) - chords[d];
              mesh.cells[corner.cell].is_curved = true;
            }
      }

      void
      add_vertices(const CellCorner &corner, std::set<unsigned int> &set) const
      {
        set.insert(corner.vertex);
        set.insert(corner.next.begin(), corner.next.begin() + dimension);
      }

      /** List the corners that each vertex is part of, unless it is fixed. */
      void
      find_free_vertices()
      {
        corners_at.resize(mesh.vertices.size());
        for (unsigned int c = 0; c < corners.size(); ++c)
          {
            corners_at[corners[c].vertex].push_back(c);
            for (unsigned int d = 0; d < dimension; ++d)
              corners_at[corners[c].next[d]].push_back(c);
          }

        // A face that two cells of one material share is inside it, and cancels
        // here.
        std::set<std::pair<CoarseMesh::Corners, unsigned int>> outline;
        for (const CoarseMesh::Cell &cell : mesh.cells)
          for (unsigned int side = 0; side < 2 * dimension; ++side)
            if (const auto [entry, is_new] =
                  outline.emplace(sorted(side_of(cell.corners, side)),
                                  cell.material_id);
                !is_new)
              outline.erase(entry);
        for (const auto &face : outline)
          for (const unsigned int v : face.first)
            corners_at[v].clear();
        for (std::size_t v = 0; v < corners_at.size(); ++v)
          if (curved.find(split.origins[v]))
            corners_at[v].clear();
      }

      struct Distortion
      {
        double value = 0;
        dealii::Tensor<1, 3> gradient;

        /** A positive definite part of the second derivative. */
        dealii::Tensor<2, 3> hessian;
      };

      /** The sum of s/χ over a vertex's corners. s grows with the squares of
       * the edges, and χ = (J + √(J² + softness²))/2 is a positive stand-in
       * for the Jacobian J. Lengths are relative to the flat corner's. */
      Distortion
      distortion_at(const unsigned int v) const
      {
        Distortion sum;
        for (const unsigned int c : corners_at[v])
          {
            const CellCorner &corner = corners[c];
            const Edges edges = edges_of(corner, mesh.vertices);
            const double area = corner.length * corner.length;
            const double volume =
              std::copysign(dimension == 2 ? area : area * corner.length,
                            corner.flat_jacobian);
            double s = dimension;
            double s_curvature = 0;
            dealii::Tensor<1, 3> s_slope;
            dealii::Tensor<1, 3> j_slope;
            for (unsigned int d = 0; d < dimension; ++d)
              {
                const double sign = v == corner.vertex  ? -1 :
                                    v == corner.next[d] ? 1 :
                                                          0;
                s += edges[d].norm_square() / area;
                s_slope += 2 * sign / area * edges[d];
                s_curvature += 2 * sign * sign / area;
                j_slope +=
                  sign / volume *
                  cross_product_3d(edges[(d + 1) % 3], edges[(d + 2) % 3]);
              }
            const double j = jacobian_of(edges) / volume;
            const double root =
              std::sqrt(j * j + regularization * regularization);
            const double chi = (j + root) / 2;
            sum.value += s / chi;
            sum.gradient += (s_slope - s / root * j_slope) / chi;
            sum.hessian +=
              2 * s / (chi * root * root) * outer_product(j_slope, j_slope);
            for (unsigned int d = 0; d < 3; ++d)
              sum.hessian[d][d] += s_curvature / chi;
          }
        return sum;
      }

      /** A step of Newton's method, shortened until it leads downhill. */
      void
      move(const unsigned int v)
      {
        const Position start = mesh.vertices[v];
        const Distortion old = distortion_at(v);
        if (!std::isnormal(determinant(old.hessian)))
          return;
        dealii::Tensor<1, 3> step = invert(old.hessian) * old.gradient;
        for (unsigned int attempt = 0; attempt < 6; ++attempt, step /= 2)
          {
            mesh.vertices[v] = to_position<3>(to_point<3>(start) - step);
            if (distortion_at(v).value < old.value)
              return;
          }
        mesh.vertices[v] = start;
      }

      const SplitCells &split;
      const CurvedFaces &curved;
      CoarseMesh &mesh;
      const unsigned int dimension;

      /** A multiple of each flat cell's, which is negative if it is clockwise.
       */
      std::vector<double> volumes;

      double regularization = 1;
      std::vector<CellCorner> corners;
      std::vector<std::vector<unsigned int>> corners_at;
    };
  } // namespace


  std::vector<std::size_t>
  untangle(SplitCells &split, const CurvedFaces &curved, const bool is_strict)
  {
    const bool is_split = split.origins.back().size() > 1;
    if (curved.charts.empty() || !(is_split || is_strict))
      return {};
    Untangler untangler(split, curved);
    if (is_split)
      untangler.run();
    // One corner of a tetrahedron is too skewed for is_pierced().
    return untangler.folded_cells(is_strict &&
                                  (!is_split || split.mesh.dimension == 2));
  }
} // namespace dealpw::internal
