// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "geometry/splitting.h"

namespace dealpw::internal
{
  namespace
  {
    using Corners = CoarseMesh::Corners;

    Corners
    picked(const Corners &corners, Corners places)
    {
      for (unsigned int &place : places)
        place = corners[place];
      return places;
    }


    /** Cones from the cell's least vertex over the other faces. A quadrilateral
     * is cut from its own least vertex, so its two cells agree. */
    std::vector<Corners>
    tetrahedra_of(const Shape shape, const Corners &corners)
    {
      const unsigned int tip =
        *std::min_element(corners.begin(), corners.end());
      std::vector<Corners> tetrahedra;
      for (const Corners &places : topology_of(shape).faces)
        {
          Corners face = picked(corners, places);
          std::rotate(face.begin(),
                      std::min_element(face.begin(), face.end()),
                      face.end());
          for (std::size_t v = 2; v < face.size() && face[0] != tip; ++v)
            tetrahedra.push_back({tip, face[0], face[v - 1], face[v]});
        }
      return tetrahedra;
    }


    class Splitter
    {
    public:
      Splitter(const unsigned int dimension,
               const std::vector<Position> &nodes,
               const CurvedFaces &curved)
        : curved(curved)
      {
        result.mesh.dimension = dimension;
        result.mesh.vertices = nodes;
        for (unsigned int v = 0; v < nodes.size(); ++v)
          result.origins.push_back({v});
      }

      void
      keep(Corners corners, const unsigned int material_id)
      {
        // Gmsh numbers around a face, and deal.II along the axes.
        for (std::size_t v = 2; v < corners.size(); v += 4)
          std::swap(corners[v], corners[v + 1]);
        result.mesh.cells.push_back({corners, material_id});
      }

      void
      split(const Shape shape,
            const Corners &corners,
            const unsigned int material_id)
      {
        const Topology &topology = topology_of(shape);
        std::vector<Corners> edges;
        for (const Corners &edge : topology.edges)
          edges.push_back(picked(corners, edge));
        const unsigned int center = center_of(corners, edges);

        for (const unsigned int corner : corners)
          {
            Corners next;
            for (const Corners &edge : edges)
              if (edge[0] == corner || edge[1] == corner)
                next.push_back(edge[edge[0] == corner ? 1 : 0]);

            // Bit d of a vertex's number leads towards the corner next[d].
            Corners cell(std::size_t{1} << topology.dimension, center);
            cell[0] = corner;
            for (unsigned int d = 0; d < topology.dimension; ++d)
              cell[1U << d] = center_of({corner, next[d]}, {});
            for (const Corners &places : topology.faces)
              {
                const Corners face = picked(corners, places);
                unsigned int bits = 0;
                for (unsigned int d = 0; d < 3; ++d)
                  bits |= contains(face, next[d]) ? 1U << d : 0;
                if (contains(face, corner))
                  cell[bits] = center_of(face, edges);
              }
            result.mesh.cells.push_back({cell, material_id});
          }
      }

      SplitCells result;

    private:
      static bool
      contains(const Corners &corners, const unsigned int v)
      {
        return std::count(corners.begin(), corners.end(), v) > 0;
      }

      FaceChart::Point
      mean_of(const Corners &corners) const
      {
        FaceChart::Point sum;
        for (const unsigned int v : corners)
          sum += to_point<3>(result.mesh.vertices[v]);
        return sum / static_cast<double>(corners.size());
      }

      /** The vertex in an edge, a face or a cell. `edges` includes its own. */
      unsigned int
      center_of(const Corners &corners, const std::vector<Corners> &edges)
      {
        const Corners key = sorted(corners);
        if (const auto known = centers.find(key); known != centers.end())
          return known->second;

        FaceChart::Point point = mean_of(key);
        if (const auto index = curved.find(key))
          point =
            curved.charts[*index].at(curved.charts[*index].center_of(key));
        else
          {
            // An edge's bulge counts as its quadratic shape function does.
            Corners middles;
            dealii::Tensor<1, 3> bulge;
            for (const Corners &edge : edges)
              if (contains(key, edge[0]) && contains(key, edge[1]))
                bulge += mean_of({middles.emplace_back(center_of(edge, {}))}) -
                         mean_of(edge);
            point += bulge * (middles.size() == 3 ? 4. / 9 :
                              middles.size() == 4 ? 0.5 :
                                                    0.25);
          }
        result.mesh.vertices.push_back(to_position<3>(point));
        result.origins.push_back(key);
        return centers[key] = result.origins.size() - 1;
      }

      const CurvedFaces &curved;
      std::map<Corners, unsigned int> centers;
    };
  } // namespace


  Corners
  SplitCells::origin_of(const Corners &vertices) const
  {
    Corners all;
    for (const unsigned int v : vertices)
      all.insert(all.end(), origins[v].begin(), origins[v].end());
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }


  SplitCells
  split_cells(const std::vector<Element> &cells,
              const std::vector<unsigned int> &material_ids,
              const std::vector<Position> &nodes,
              const CurvedFaces &curved)
  {
    std::set<Shape> shapes;
    for (const Element &cell : cells)
      shapes.insert(cell.type.shape);
    shapes.erase(Shape::quadrilateral);
    shapes.erase(Shape::hexahedron);

    Splitter splitter(topology_of(cells[0].type.shape).dimension,
                      nodes,
                      curved);
    for (std::size_t c = 0; c < cells.size(); ++c)
      if (shapes.empty())
        splitter.keep(cells[c].corners(), material_ids[c]);
      else if (shapes.count(Shape::pyramid) == 0)
        splitter.split(cells[c].type.shape,
                       cells[c].corners(),
                       material_ids[c]);
      else
        for (const Corners &part :
             tetrahedra_of(cells[c].type.shape, cells[c].corners()))
          splitter.split(Shape::tetrahedron, part, material_ids[c]);
    return std::move(splitter.result);
  }
} // namespace dealpw::internal
