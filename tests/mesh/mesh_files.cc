// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/mpi.h>
#include <deal.II/grid/grid_tools.h>

#include "cases.h"
#include "damage.h"
#include "geometry/chart_manifold.h"
#include "geometry/extrusion.h"
#include "geometry/faceted_curves.h"
#include "geometry/import.h"
#include "geometry/triangulations.h"
#include "samples.h"

using namespace dealii;
using namespace dealpw::internal;
using namespace dealpw::tests;

namespace
{
  /** Elements from their points. Equal points become one node. */
  struct Builder
  {
    Element &
    add(const ElementType &type, const std::vector<Position> &points)
    {
      std::vector<long> tags;
      for (const Position &point : points)
        {
          std::array<long, 3> key{};
          for (unsigned int d = 0; d < 3; ++d)
            key[d] = std::lround(1e7 * point[d]);
          const auto [entry, is_new] = known.try_emplace(key, known.size());
          if (is_new)
            file.add_node(entry->second, point);
          tags.push_back(entry->second);
        }
      return file.add_element(type, tags);
    }

    ElementMesh file;
    std::map<std::array<long, 3>, long> known;
  };


  template <int dim>
  void
  build(const ElementMesh &file, Triangulation<dim> &triangulation)
  {
    create_triangulation(import_elements(file, dim, {}), triangulation);
  }


  /** Triangles of order 2 from the origin to a curve with t in [0, 1]. */
  ElementMesh
  fan(const unsigned int n, const std::function<Point<2>(double)> &curve)
  {
    Builder builder;
    for (unsigned int i = 0; i < n; ++i)
      {
        const auto at = [&](const double t, const double share) {
          return to_position<2>(share * curve((i + t) / n));
        };
        builder.add(
          {Shape::triangle, 2},
          {at(0, 0), at(0, 1), at(1, 1), at(0, 0.5), at(0.5, 1), at(1, 0.5)});
      }
    return builder.file;
  }


  Point<2>
  on_circle(const double t)
  {
    return {std::cos(2 * pi * t), std::sin(2 * pi * t)};
  }


  /** The greatest value of a function at the boundary's vertices. */
  template <int dim, typename Function>
  double
  greatest_on_boundary(const Triangulation<dim> &mesh, const Function &value)
  {
    double greatest = 0;
    for (const auto &entry : GridTools::get_all_vertices_at_boundary(mesh))
      greatest = std::max(greatest, std::abs(value(entry.second)));
    return greatest;
  }


  struct GmshType
  {
    int number = 0;
    int order = 0;

    /** The unit coordinates of its nodes times the order, as Gmsh has them. */
    std::string nodes;
  };


  /** A shear of the element's order bends one element. After refining, every
   * boundary vertex must go back onto a side of the unit element. */
  template <int dim>
  void
  check_sheared(const GmshType &type)
  {
    const auto shear = [&](Point<dim> x, const double sign) {
      x[0] += sign * 0.3 *
              (std::pow(x[1], type.order) - x[1] +
               (dim == 3 ? x[1] * x[dim - 1] + x[dim - 1] * x[dim - 1] : 0));
      return x;
    };
    const std::vector<std::string> nodes = split(type.nodes, ' ');
    std::string text =
      join("$MeshFormat 2.2 0 8 $EndMeshFormat $Nodes ", nodes.size());
    std::string element = join(" $EndNodes $Elements 1 1 ", type.number, " 0");
    for (const std::string &node : nodes)
      {
        Point<dim> unit;
        for (unsigned int d = 0; d < dim; ++d)
          unit[d] = 1. * (node[d] - '0') / type.order;
        text += ' ' + node;
        element += ' ' + node;
        for (const double x : to_position<dim>(shear(unit, 1)))
          text += ' ' + exact_text(x);
      }

    Triangulation<dim> mesh;
    build(parse_gmsh(text + element + " $EndElements"), mesh);
    mesh.refine_global(2);
    check_below(
      join("type ", type.number),
      greatest_on_boundary(
        mesh,
        [&](const Point<dim> &vertex) {
          const Position x = to_position<dim>(shear(vertex, -1));
          double least = std::min(std::abs(1 - x[0] - x[1]),
                                  std::abs(1 - x[0] - x[1] - x[2]));
          for (unsigned int d = 0; d < dim; ++d)
            least = std::min({least, std::abs(x[d]), std::abs(1 - x[d])});
          return least;
        }),
      1e-11);
  }


  bool
  has_its_ids(const CoarseMesh &mesh)
  {
    std::set<unsigned int> ids;
    for (const auto &face : mesh.boundary_ids)
      ids.insert(face.second);
    return ids == std::set<unsigned int>{0, 7} &&
           std::all_of(mesh.cells.begin(),
                       mesh.cells.end(),
                       [](const auto &cell) { return cell.material_id == 5; });
  }


  /** The normals of a closed boundary sum to zero, and by the divergence
   * theorem outward ones give a positive volume. */
  bool
  encloses_a_region(const CoarseMesh &mesh)
  {
    const Point<3> origin =
      to_point<3>(mesh.vertices.at(mesh.cells.at(0).corners[0]));
    Tensor<1, 3> sum;
    double area = 0;
    double volume = 0;
    for (const BoundaryFace &face : boundary_faces(mesh))
      {
        const Tensor<1, 3> normal = to_point<3>(face.area);
        sum += normal;
        area += normal.norm();
        volume += normal * (to_point<3>(point_in(mesh, face.corners)) - origin);
      }
    return sum.norm() < 1e-12 * area && volume > 0;
  }


  /** Nothing if the bytes are refused. Other exceptions fail the case. */
  std::optional<CoarseMesh>
  read(const Sample &sample, const std::string &bytes)
  try
    {
      return import_elements(sample.parse(bytes), sample.dimension, {}).mesh;
    }
  catch (const dealpw::Error &)
    {
      return {};
    }


  TEST_CASE(every_format_gives_its_ids)
  {
    for (const Sample &sample : all_samples())
      check(sample.name,
            has_its_ids(
              import_elements(sample.parse(sample.bytes), sample.dimension, {})
                .mesh));
  }


  // Some formats mark no end, and may just lose the ids that follow the cells.
  TEST_CASE(truncated_files_lose_no_cells)
  {
    for (const Sample &sample : all_samples())
      {
        const CoarseMesh whole =
          import_elements(sample.parse(sample.bytes), sample.dimension, {})
            .mesh;
        const bool marks_end = sample.parse == parse_gmsh ||
                               sample.parse == parse_vtu ||
                               sample.parse == parse_ucd;
        bool is_sound = true;
        for (std::size_t size = 0; size + 1 < sample.bytes.size(); ++size)
          if (const auto part = read(sample, sample.bytes.substr(0, size)))
            is_sound = is_sound && !marks_end &&
                       part->vertices == whole.vertices &&
                       part->cells.size() == whole.cells.size();
        check(sample.name, is_sound);
      }
  }


  TEST_CASE(damaged_files_are_sound_or_refused)
  {
    for (const Sample &sample : all_samples())
      {
        std::mt19937 random(1);
        long n_refused = 0;
        bool is_sound = true;
        for (long n = n_rounds(); n > 0; --n)
          if (const auto mesh = read(sample, damaged(sample.bytes, random)))
            is_sound = is_sound && encloses_a_region(*mesh);
          else
            ++n_refused;
        check(sample.name, is_sound && n_refused > 0);
      }
    check_throws("deep XML", "nested", [] {
      std::string xml;
      for (int n = 0; n < 100000; ++n)
        xml += "<a>";
      parse_vtu(xml);
    });
  }


  TEST_CASE(refinement_follows_curved_elements)
  {
    const std::vector<GmshType> types{
      {9, 2, "00 20 02 10 11 01"},
      {21, 3, "00 30 03 10 20 21 12 02 01 11"},
      {20, 3, "00 30 03 10 20 21 12 02 01"},
      {23, 4, "00 40 04 10 20 30 31 22 13 03 02 01 11 21 12"},
      {16, 2, "00 20 22 02 10 21 12 01"},
      {36, 3, "00 30 33 03 10 20 31 32 23 13 02 01 11 21 22 12"},
      {39, 3, "00 30 33 03 10 20 31 32 23 13 02 01"},
      {11, 2, "000 200 020 002 100 110 010 001 011 101"},
      {29,
       3,
       "000 300 030 003 100 200 210 120 020 010 002 001 012 021 102 201 110 "
       "101 011 111"},
      {17,
       2,
       "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 "
       "012 212 122"},
      {12,
       2,
       "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 "
       "012 212 122 110 101 011 211 121 112 111"},
      {92,
       3,
       "000 300 330 030 003 303 333 033 100 200 010 020 001 002 310 320 301 "
       "302 230 130 331 332 031 032 103 203 013 023 313 323 233 133 110 120 "
       "220 210 101 201 202 102 011 012 022 021 311 321 322 312 231 131 132 "
       "232 113 213 223 123 111 211 221 121 112 212 222 122"},
      {13,
       2,
       "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 "
       "111"},
    };
    for (const GmshType &type : types)
      (type.nodes[2] == ' ' ? check_sheared<2> : check_sheared<3>)(type);
  }


  // A face that found no partner would lie inside the cube.
  TEST_CASE(mixed_cells_fill_a_cube)
  {
    std::mt19937 random(1);
    for (const bool has_pyramids : {false, true})
      {
        Builder builder;
        const auto at = [](const double x, const double y, const double z) {
          const double shift = 0.02 * x * (3 - x) * y * (3 - y) * z * (3 - z);
          return Position{{x + shift, y - shift / 2, z + shift * (x - 1)}};
        };
        for (unsigned int i = 0; i < 9; ++i)
          {
            const bool has_prisms = random() % 2 == 0;
            const auto [y, x] = std::pair<double, double>(i / 3, i % 3);
            for (const double z : {2, 0, 1})
              {
                const std::vector<Position> p{at(x, y, z),
                                              at(x + 1, y, z),
                                              at(x + 1, y + 1, z),
                                              at(x, y + 1, z),
                                              at(x, y, z + 1),
                                              at(x + 1, y, z + 1),
                                              at(x + 1, y + 1, z + 1),
                                              at(x, y + 1, z + 1)};
                if (has_prisms)
                  for (const unsigned int v : {1, 3})
                    builder.add({Shape::prism},
                                {p[0], p[v], p[2], p[4], p[v + 4], p[6]});
                else if (has_pyramids && z == 1)
                  for (const auto &f : topology_of(Shape::hexahedron).faces)
                    builder.add({Shape::pyramid},
                                {p[f[0]],
                                 p[f[1]],
                                 p[f[2]],
                                 p[f[3]],
                                 at(x + 0.5, y + 0.5, 1.5)});
                else
                  builder.add({Shape::hexahedron}, p);
              }
          }
        Triangulation<3> mesh;
        build(builder.file, mesh);
        double volume = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          volume += cell->measure();
        check_below("volume", std::abs(volume - 27), 1e-11);
        check_below("boundary",
                    greatest_on_boundary(mesh,
                                         [](const Point<3> &x) {
                                           return x[0] * x[1] * x[2] *
                                                  (3 - x[0]) * (3 - x[1]) *
                                                  (3 - x[2]);
                                         }),
                    1e-11);
      }
  }


  TEST_CASE(circles_are_exact_and_other_curves_tell_their_misfit)
  {
    Triangulation<2> circle;
    build(fan(5, on_circle), circle);
    circle.refine_global(3);
    check_below("circle",
                greatest_on_boundary(
                  circle, [](const Point<2> &x) { return x.norm() - 1; }),
                1e-13);
    check_below("its misfit", greatest_faceting_error(circle, 0, 6).bulge, 0);

    // The polynomial of a lone quarter circle is off by 0.0109.
    Triangulation<2> quarter;
    build(fan(1, [](const double t) { return on_circle(t / 4); }), quarter);
    check_within("a lone arc",
                 greatest_faceting_error(quarter, 0, 6).bulge,
                 0.009,
                 0.014);

    const auto radius = [](const double angle) {
      return 1 + 0.1 * std::cos(3 * angle);
    };
    Triangulation<2> flower;
    build(fan(24,
              [&](const double t) {
                return radius(2 * pi * t) * on_circle(t);
              }),
          flower);
    flower.refine_global(3);
    const double distance =
      greatest_on_boundary(flower, [&](const Point<2> &x) {
        return x.norm() - radius(std::atan2(x[1], x[0]));
      });
    check_within("misfit over distance",
                 greatest_faceting_error(flower, 0, 6).bulge / distance,
                 0.5,
                 2);
  }


  // The error estimate takes faces of one surface to join without a corner.
  TEST_CASE(a_kink_parts_smooth_surfaces)
  {
    for (const double tip : {0., 0.2})
      {
        Triangulation<2> mesh;
        build(fan(24,
                  [&](const double t) {
                    return (1.3 - 2 * tip * std::sin(pi * t) +
                            0.1 * std::cos(4 * pi * t)) *
                           on_circle(t);
                  }),
              mesh);
        std::set<types::manifold_id> at_tip;
        std::set<types::manifold_id> all;
        for (const auto &face : mesh.active_face_iterators())
          if (face->at_boundary())
            {
              all.insert(smooth_surface_of<2>(face));
              if (face->center().distance({1.4, 0}) < 0.2)
                at_tip.insert(smooth_surface_of<2>(face));
            }
        check(join("tip ", tip),
              at_tip.size() == (tip > 0 ? 2 : 1) && all == at_tip);
      }
  }


  /** Flat triangles between two closed curves, each of which is an entity. */
  ElementMesh
  flat_ring(const unsigned int n,
            const std::function<Point<2>(double)> &curve,
            const double factor = 2,
            const Point<2> &center = {})
  {
    Builder builder;
    for (unsigned int i = 0; i < n; ++i)
      {
        const auto at = [&](const double step, const double share) {
          return to_position<2>(center + share * curve((i + step) / n));
        };
        builder.add({Shape::triangle}, {at(0, 1), at(1, 1), at(0, factor)});
        builder.add({Shape::triangle},
                    {at(1, 1), at(0, factor), at(1, factor)});
        builder.add({Shape::line}, {at(0, 1), at(1, 1)}).entity = 1;
        builder.add({Shape::line}, {at(0, factor), at(1, factor)}).entity = 2;
      }
    return builder.file;
  }


  TEST_CASE(recovered_curves_converge_and_tell_their_misfit)
  {
    const auto radius = [](const double angle) {
      return 1 + 0.05 * std::cos(3 * angle);
    };
    const Point<2> center(3e4, -1e4);
    double last = 1;
    for (const unsigned int n : {24, 48})
      {
        Triangulation<2> mesh;
        build(flat_ring(
                n,
                [&](const double t) {
                  return radius(2 * pi * t) * on_circle(t);
                },
                2,
                center),
              mesh);
        mesh.refine_global(2);
        const double distance =
          greatest_on_boundary(mesh, [&](const Point<2> &point) {
            const Tensor<1, 2> x = point - center;
            return x.norm() -
                   (x.norm() > 1.5 ? 2 : 1) * radius(std::atan2(x[1], x[0]));
          });
        check_below("distance", distance, last / 25);
        check_within("misfit over distance",
                     greatest_faceting_error(mesh, 0, 4).bulge / distance,
                     0.5,
                     10);
        last = distance;
      }
  }


  TEST_CASE(recovery_keeps_corners_and_folds_no_cell)
  {
    for (const unsigned int parts : {2, 3})
      {
        const auto polygon = [&](const double t) {
          const double side = std::floor(20 * t);
          return on_circle(side / 20) +
                 (20 * t - side) *
                   (on_circle((side + 1) / 20) - on_circle(side / 20));
        };
        check("a polygon whose sides are divided",
              import_elements(flat_ring(20 * parts, polygon), 2, {})
                .charts.empty());
      }

    Triangulation<2> thin;
    build(flat_ring(16, on_circle, 1.001), thin);
    check_within("the bulge of a thin ring is reported",
                 greatest_faceting_error(thin, 0, 4).bulge /
                   (1 - std::cos(pi / 16)),
                 0.99,
                 1.01);
    thin.refine_global(3);
    double least = 1;
    for (const auto &cell : thin.active_cell_iterators())
      least = std::min(least, cell->measure());
    check("no cell is inside out", least > 0);
  }


  // The nodes lie on a sphere too.
  TEST_CASE(two_rings_are_recovered_as_a_cylinder)
  {
    Builder builder;
    for (unsigned int i = 0; i < 16; ++i)
      {
        const auto at = [&](const double step, const double z) {
          const Point<2> x = on_circle((i + step) / 16);
          return Position{{x[0], x[1], z}};
        };
        builder.add(
          {Shape::prism},
          {{{0, 0, 0}}, at(0, 0), at(1, 0), {{0, 0, 1}}, at(0, 1), at(1, 1)});
        builder
          .add({Shape::quadrilateral}, {at(0, 0), at(1, 0), at(1, 1), at(0, 1)})
          .entity = 1;
      }
    Triangulation<3> mesh;
    build(builder.file, mesh);
    mesh.refine_global(2);
    check_below("distance",
                greatest_on_boundary(mesh,
                                     [](const Point<3> &x) {
                                       return std::min(
                                         {std::abs(std::hypot(x[0], x[1]) - 1),
                                          std::abs(x[2]),
                                          std::abs(x[2] - 1)});
                                     }),
                1e-6);
  }


  // The lower side starts at a slope of 0.4, and the flat sides at 0.3.
  TEST_CASE(a_face_may_bulge_through_a_thin_cell)
  {
    const auto with_bulge = [](const double bulge) {
      Builder builder;
      const auto add = [&](const Point<2> &a,
                           const Point<2> &b,
                           const Point<2> &c,
                           const double lift) {
        builder.add({Shape::triangle, 2},
                    {to_position<2>(a),
                     to_position<2>(b),
                     to_position<2>(c),
                     to_position<2>((a + b) / 2 + Point<2>(0, lift)),
                     to_position<2>((b + c) / 2),
                     to_position<2>((c + a) / 2)});
      };
      add({-1, 0}, {1, 0}, {0, 0.3}, bulge);
      add({-1, 0}, {0, 0.3}, {0, 1}, 0);
      add({1, 0}, {0, 0.3}, {0, 1}, 0);
      return builder.file;
    };
    Triangulation<2> mesh;
    build(with_bulge(0.2), mesh);
    mesh.refine_global(4);
    double least = 1;
    double area = 0;
    for (const auto &cell : mesh.active_cell_iterators())
      {
        least = std::min(least, cell->measure());
        area += cell->measure();
      }
    check("no cell is inside out", least > 0);
    check_below("area", std::abs(area - (1 - 4 * 0.2 / 3)), 1e-3);
    check_throws("through the whole mesh", "folds", [&] {
      import_elements(with_bulge(0.8), 2, {});
    });
  }


  TEST_CASE(the_layer_surrounds_convex_curves)
  {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> uniform(0, 1);
    double worst = 0;
    for (unsigned int round = 0; round < 200; ++round)
      {
        const double flatness = 0.3 + 0.7 * uniform(random);
        const Point<2> axis = on_circle(uniform(random));
        CoarseMesh mesh =
          import_elements(fan(5 + random() % 30,
                              [&](const double t) {
                                const Point<2> x =
                                  on_circle(t + 0.05 * std::sin(2 * pi * t));
                                return Point<2>(x - (1 - flatness) *
                                                      (x * axis) * axis);
                              }),
                          2,
                          {})
            .mesh;
        extrude_open_boundary(mesh, {}, 2, [](std::size_t) {});

        Triangulation<2> filled;
        create_triangulation(mesh, Triangulation<2>(), filled);
        double rest = GridTools::compute_bounding_box(filled).volume();
        for (const auto &cell : filled.active_cell_iterators())
          rest -= cell->measure();
        worst = std::max(worst, std::abs(rest));
      }
    check_below("the cells fill their box", worst, 1e-11);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
