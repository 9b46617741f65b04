// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/mpi.h>

#include <unistd.h>

#include <fstream>

#include "cases.h"
#include "damage.h"
#include "geometry/surfaces/mending.h"
#include "sample_surfaces.h"

using namespace dealii;
using namespace dealpw;
using namespace dealpw::tests;
using dealpw::internal::mend_surface;

namespace
{
  /** Read a file with these bytes. */
  template <int dim>
  Surface<dim>
  read(const std::string &extension,
       const std::string &bytes,
       const double scale = 1)
  {
    const struct File
    {
      ~File()
      {
        std::remove(name.c_str());
      }
      std::string name;
    } file{join("surface-", getpid(), extension)};
    std::ofstream(file.name, std::ios::binary) << bytes;
    return read_surface<dim>(file.name, scale);
  }


  /** Mend, and compare the volume and the area to a relative tolerance. The
   * notes must have the phrase, or be empty if it is. */
  template <int dim>
  void
  check_mends(const std::string &name,
              Surface<dim> surface,
              const double volume,
              const double area,
              const double tolerance = 1e-12,
              const std::string &phrase = "")
  {
    std::string notes;
    for (const std::string &note : mend_surface(surface, true).notes)
      notes += note;
    const Measures found = measures_of(surface);
    check(name,
          found.is_closed &&
            surface.boundary_ids.size() == surface.facets.size() &&
            std::abs(found.volume / volume - 1) < tolerance &&
            std::abs(found.area / area - 1) < tolerance &&
            notes.empty() == phrase.empty() &&
            notes.find(phrase) != std::string::npos,
          join(found.is_closed ? "closed, " : "open, ",
               found.volume / volume - 1,
               ", ",
               found.area / area - 1,
               ", ",
               surface.facets.size(),
               " facets. ",
               notes));
  }


  template <int dim>
  void
  check_refuses(const std::string &name,
                Surface<dim> surface,
                const std::string &phrase)
  {
    check_throws(name, phrase, [&] { mend_surface(surface, true); });
  }


  Surface<3>
  cubes(const std::vector<std::pair<Point<3>, double>> &list,
        const unsigned int n = 1)
  {
    Surface<3> surface;
    for (const auto &[corner, width] : list)
      add_cube(surface, corner, width, n);
    return surface;
  }


  /** Turn about two axes, so that no coordinate stays exact. */
  Surface<3>
  tilted(Surface<3> surface)
  {
    for (Point<3> &p : surface.vertices)
      for (unsigned int turn = 0; turn < 2; ++turn)
        p = {p[2], 0.6 * p[0] - 0.8 * p[1], 0.8 * p[0] + 0.6 * p[1]};
    return surface;
  }


  /** A cube of Gmsh's quadratic triangles or quadrilaterals, after a map. */
  std::string
  quadratic_cube(const bool has_triangles,
                 const unsigned int n,
                 const std::function<Point<3>(const Point<3> &)> &map)
  {
    Surface<3> flat;
    add_cube(flat, {-1, -1, -1}, 2, n);
    GmshText file;
    for (std::size_t v = 0; v < flat.vertices.size();
         v += has_triangles ? 3 : 6)
      {
        std::vector<Point<3>> nodes(&flat.vertices[v], &flat.vertices[v] + 3);
        if (!has_triangles)
          nodes.push_back(flat.vertices[v + 5]);
        for (std::size_t c = 0, size = nodes.size(); c < size; ++c)
          nodes.push_back((nodes[c] + nodes[(c + 1) % size]) / 2);
        if (!has_triangles)
          nodes.push_back((nodes[0] + nodes[2]) / 2);
        std::transform(nodes.begin(), nodes.end(), nodes.begin(), map);
        file.add(has_triangles ? 9 : 10, 1, nodes);
      }
    return file.text();
  }


  TEST_CASE(stl_files)
  {
    const Surface<3> cube = cubes({{{0, 0, 0}, 2}});
    const std::string text = text_stl(cube, "a cube");
    std::string windows;
    for (const char c : text)
      windows += c == '\n' ? "\r\n" : std::string(1, std::toupper(c));
    std::string uncounted = binary_stl(cube, "");
    uncounted[80] = 0;
    for (const std::string &bytes :
         {text,
          windows,
          text + '\0',
          binary_stl(cube, "x"),
          binary_stl(cube, "solid a\n"),
          binary_stl(cube, "solid") + std::string(99, '\0'),
          uncounted})
      check_mends("a cube", read<3>(".STL", bytes, 0.5), 1, 6);

    const Surface<3> three =
      read<3>(".stl", text + text_stl(cube, "lid") + text);
    check("solids have ids",
          three.names == decltype(three.names){{"a cube", 0}, {"lid", 1}} &&
            three.boundary_ids[11] == 0 && three.boundary_ids[12] == 1 &&
            three.boundary_ids[24] == 0);

    Surface<3> bad = cube;
    bad.vertices[4][1] = std::nan("");
    for (const std::string &bytes : {text_stl(bad, ""), binary_stl(bad, "")})
      check_throws("NaN", "coordinate nan", [&] { read<3>(".stl", bytes); });
    for (const std::string &bytes : {text, binary_stl(cube, "solid")})
      check_throws("truncated", "truncated", [&] {
        read<3>(".stl", bytes.substr(0, 634));
      });
    check_throws("in 2D", "Dimension = 3", [&] { read<2>(".stl", text); });
    check_throws("extension", ".stl, .msh", [&] { read<3>(".obj", text); });
    check_throws("scale", "positive", [&] { read<3>(".stl", text, 0); });
  }


  TEST_CASE(mesh_files)
  {
    // A square of two triangles. Its floor and its diagonal are groups.
    const std::vector<Point<3>> p{{0, 0, 5}, {1, 0, 5}, {1, 1, 5}, {0, 1, 5}};
    const std::string names = "$PhysicalNames\n3\n1 7 \"floor\"\n1 8 "
                              "\"diagonal\"\n1 9 \"all\"\n$EndPhysicalNames\n";
    GmshText cells;
    cells.add(2, 1, {p[0], p[1], p[2]});
    cells.add(2, 1, {p[0], p[2], p[3]});
    cells.add(1, 8, {p[0], p[2]});
    GmshText lines;
    for (GmshText *const file : {&cells, &lines})
      {
        for (unsigned int i = 0; i < 4; ++i)
          file->add(1, 9, {p[i], p[(i + 1) % 4]});
        file->add(1, 7, {p[1], p[0]});
        const Surface<2> square = read<2>(".msh", file->text(names), 2);
        check_mends("a square", square, 4, 8);
        bool has_ids =
          square.names == decltype(square.names){{"floor", 7}, {"all", 9}};
        for (unsigned int f = 0; f < 4; ++f)
          {
            const auto [a, b] = square.facets.at(f);
            has_ids =
              has_ids &&
              square.boundary_ids[f] ==
                (square.vertices[a][1] + square.vertices[b][1] == 0 ? 7 : 9);
          }
        check("its groups", has_ids);
      }
    check_throws("lines in 3D", "no triangles", [&] {
      read<3>(".msh", lines.text());
    });
    lines.add(1, 1, {p[0], {0, 0, 6}});
    check_throws("not plane", "constant z", [&] {
      read<2>(".msh", lines.text());
    });

    GmshText solid;
    solid.add(4, 1, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
    const double area = 1.5 + std::sqrt(0.75);
    check_mends("a tetrahedron", read<3>(".msh", solid.text()), 1. / 6, area);
    const Surface<3> shell =
      read<3>(".inp",
              "*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n*ELEMENT,TYPE=S3\n1,"
              "1,2,3\n2,1,2,4\n3,1,3,4\n4,2,3,4\n*SURFACE,NAME=lid\n4,SPOS\n");
    check_mends("Abaqus' shell", shell, 1. / 6, area);
    check("its surface",
          std::count(shell.boundary_ids.begin(),
                     shell.boundary_ids.end(),
                     shell.names.at("lid")) == 1);
  }


  TEST_CASE(curved_elements)
  {
    // By Archimedes, a parabola adds 2/3 of its chord times its height.
    const unsigned int n = 24;
    const double half = pi / n;
    GmshText circle;
    const auto at = [&](const double i) {
      return Point<3>(std::cos(i * half), std::sin(i * half), 0);
    };
    for (unsigned int i = 0; i < 2 * n; i += 2)
      circle.add(8, 1, {at(i), at(i + 2), at(i + 1)});
    const Surface<2> curve = read<2>(".msh", circle.text());
    check_mends("parabolas",
                curve,
                n * std::sin(half) * (4 - std::cos(half)) / 3,
                2 * pi,
                1e-5);
    check_within("0.1 degrees each", curve.facets.size(), 3500, 3700);

    for (const bool has_triangles : {true, false})
      {
        const auto project = [](const Point<3> &p) { return p / p.norm(); };
        check_mends("a sphere",
                    read<3>(".msh", quadratic_cube(has_triangles, 6, project)),
                    4 * pi / 3,
                    4 * pi,
                    1e-3);

        // A shear keeps the volume. Here neighbors have different divisions.
        const auto shear = [](const Point<3> &p) {
          return p + Point<3>(0, 0, p[0] > 0 ? p[0] * p[0] / 2 : 0);
        };
        const Surface<3> bent =
          read<3>(".msh", quadratic_cube(has_triangles, 2, shear));
        Surface<3> mended = bent;
        check("no cracks",
              mend_surface(mended, true).notes.empty() &&
                mended.facets.size() == bent.facets.size());
        check_mends("a bent cube",
                    bent,
                    8,
                    20 + 2 * (std::sqrt(2.) + std::asinh(1.)),
                    1e-5);
      }
  }


  TEST_CASE(nested_shells)
  {
    std::mt19937 random(1);
    for (unsigned int round = 0; round < 20; ++round)
      {
        // A hollow cube with a cube inside, and one beside it with T-junctions.
        Surface<3> nest =
          cubes({{{0, 0, 0}, 5}, {{1, 1, 1}, 3}, {{2, 2, 2}, 1}},
                1 + round % 4);
        add_cube(nest, {6, 0, 0}, 2, 1, round % 3);
        Surface<2> rings;
        for (const double radius : {1, 2, 4})
          add_circle(rings, {3, 0}, radius, 6);
        if (round % 2 == 1)
          {
            nest = tilted(nest);
            jitter(nest, 5e-7, random);
            jitter(rings, 5e-7, random);
          }
        disorder(nest, random);
        disorder(rings, random);
        const double tolerance = round % 2 == 1 ? 1e-5 : 1e-12;
        check_mends("cubes", nest, 125 - 27 + 1 + 8, 6 * 39, tolerance);
        check_mends("hexagons", rings, 13 * 3 * std::sqrt(0.75), 42, tolerance);
      }
  }


  TEST_CASE(slivers)
  {
    // A vertex on an edge of one triangle, and a cap that closes the crack.
    for (const double share : {0.5, 1e-9, 0.})
      for (const double height : {0., 1e-8, -1e-8})
        {
          Surface<3> cube = cubes({{{0, 0, 0}, 1}});
          const auto v = cube.vertices;
          const Point<3> cut =
            v[0] + share * (v[1] - v[0]) + Point<3>(0, 0, height);
          cube.facets.erase(cube.facets.begin());
          add_facet<3>(cube, {{v[0], cut, v[2]}});
          add_facet<3>(cube, {{cut, v[1], v[2]}});
          add_facet<3>(cube, {{v[0], v[1], cut}});
          check_mends("a cube with a sliver", cube, 1, 6, 1e-7);
        }
  }


  TEST_CASE(small_holes)
  {
    // The faceted sphere is a stack of 40 frusta of regular 80-gons.
    const double step = pi / 40;
    double volume = 0;
    double area = 0;
    for (unsigned int i = 0; i < 40; ++i)
      {
        const double a = std::sin(i * step);
        const double b = std::sin((i + 1) * step);
        const double height = std::cos(i * step) - std::cos((i + 1) * step);
        volume += 40 * std::sin(step) * height * (a * a + a * b + b * b) / 3;
        area += 80 * std::sin(step / 2) * (a + b) *
                std::hypot(height, (a - b) * std::cos(step / 2));
      }

    std::mt19937 random(2);
    for (unsigned int round = 0; round < 10; ++round)
      {
        Surface<3> sphere;
        add_sphere(sphere, {0, 0, 0}, 1, 40);

        Surface<2> circle;
        add_circle(circle, {0, 0}, 1, 400);
        for (unsigned int i = 0; i < 8; ++i)
          {
            sphere.facets.erase(sphere.facets.begin() + 500 * i +
                                80 * (random() % 5) + 10 + random() % 50);
            circle.facets.erase(circle.facets.begin() +
                                random() % circle.facets.size());
          }
        disorder(sphere, random);
        disorder(circle, random);
        check_mends("a sphere", sphere, volume, area, 1e-6, "holes of");
        check_mends("a circle", circle, pi, 2 * pi, 1e-4, "holes of");
      }

    // Holes of all shapes, some of which touch, in a flat side.
    for (unsigned int round = 0; round < 10; ++round)
      {
        Surface<3> box = cubes({{{0, 0, 0}, 1}}, 1);
        box.facets.erase(box.facets.begin(), box.facets.begin() + 2);
        const auto grade = [](const double t) {
          return t == 0 || t == 1 ? t : 0.5 + 0.02 * t;
        };
        add_sheet(box, 12, 12, [&](const double u, const double v) {
          return Point<3>(0, grade(u), grade(v));
        });
        for (unsigned int i = 10; i > 0; --i)
          for (unsigned int j = 21; j > 1; --j)
            if (random() % 12 == 0)
              box.facets.erase(box.facets.begin() + 10 + 24 * i + j);
        check_mends(
          "a side", round % 2 == 0 ? box : tilted(box), 1, 6, 1e-12, "filled");
      }

    Surface<3> cube = cubes({{{0, 0, 0}, 3}});
    cube.facets.erase(cube.facets.begin());
    cube.boundary_ids.assign(11, 4);
    check_mends("one facet", cube, 27, 54, 1e-12, "at (0, 2, 1)");
    mend_surface(cube, true);
    check("has its neighbor's id", cube.boundary_ids.at(11) == 4);
  }


  TEST_CASE(bodies_on_a_plane)
  {
    Surface<3> dome;
    add_sphere(dome, {0, 0, 1}, 2, 40, 0.5);
    check_mends("half a ball", dome, 16 * pi / 3, 12 * pi, 3e-3, "plane z = 1");
    add_sphere(dome, {1, 0, 1}, 0.5, 40, 0.5);
    add_sphere(dome, {-1, 0, 1}, 0.5, 40, 0.5);
    add_sphere(dome, {-1, 0, 1}, 0.25, 40, 0.5);
    check_mends("with cavities",
                dome,
                2 * pi / 3 * (7.75 + 1. / 64),
                pi * (11.5 + 3. / 16 + 1),
                3e-3,
                "2 flat");

    // The sides of a prism with a star as its base.
    Surface<3> star;
    add_sheet(star, 14, 1, [](const double u, const double v) {
      const double radius = std::lround(14 * u) % 2 == 0 ? 3 : 1;
      return Point<3>(v,
                      radius * std::cos(2 * pi * u),
                      radius * std::sin(2 * pi * u));
    });
    const double base = 21 * std::sin(pi / 7);
    check_mends("a star",
                star,
                base,
                2 * base + 14 * std::sqrt(10 - 6 * std::cos(pi / 7)),
                1e-12,
                "2 flat");

    Surface<2> arches;
    add_circle(arches, {0, 0}, 1, 200, 0.5);
    add_circle(arches, {2.01, 0}, 1, 200, 0.5);
    check_mends("half disks", arches, pi, 2 * pi + 4, 1e-4, "2 flat");
  }


  TEST_CASE(bodies_that_touch)
  {
    std::mt19937 random(3);
    for (unsigned int n = 1; n < 4; ++n)
      {
        Surface<3> pair = cubes({{{0, 0, 0}, 1}, {{1, 1, 1}, 1}}, n);
        check_mends("at a vertex", pair, 2, 12);
        pair = cubes({{{0, 0, 0}, 1}, {{1, 1, 0}, 1}, {{1, 0, 1}, 1}}, n);
        disorder(pair, random);
        check_mends("along edges", tilted(pair), 3, 18);
        pair = cubes({{{0, 0, 0}, 1}, {{1, 0, 0}, 1}}, n);
        check_mends("in facets", pair, 2, 10, 1e-12, "joined");
      }
    Surface<2> disks;
    add_circle(disks, {0, 0}, 1, 3600);
    add_circle(disks, {2, 0}, 1, 3600);
    check_mends("disks", disks, 2 * pi, 4 * pi, 1e-6);
  }


  TEST_CASE(refusals)
  {
    Surface<3> cube = cubes({{{0, 0, 0}, 1}});
    check_refuses("nothing", Surface<3>(), "no facets");
    check_refuses("ids",
                  Surface<3>{cube.vertices, cube.facets, {1}, {}},
                  "1 boundary ids");
    check_refuses("index",
                  Surface<3>{cube.vertices, {{{0, 1, 36}}}, {}, {}},
                  "vertex 36");
    check_refuses(
      "a sheet",
      Surface<3>{cube.vertices, {cube.facets[0], cube.facets[1]}, {}, {}},
      "not closed");
    add_facet<3>(cube, {{{0, 0, 0}, {0, 0, 1}, {-1, -1, 0}}});
    check_refuses("a fin", cube, "meet at (0, 0, 0.5)");

    for (const unsigned int n : {1, 3})
      check_refuses("overlap",
                    cubes({{{0, 0, 0}, 1}, {{0.5, 0.5, 0.5}, 1}}, n),
                    "crosses itself at");
    Surface<3> exact = cubes({{{0, 0, 0}, 1}});
    add_cube(exact, {0.25, 0.25, 0.75}, 0.5, 2);
    check_refuses("overlap along ridges", exact, "crosses itself near");
    check_refuses("stacked",
                  cubes({{{0, 0, 0}, 1}, {{0.2, 0.2, 1}, 0.5}}),
                  "lie on each other");

    Surface<3> bowl;
    add_sphere(bowl, {0, 0, 0}, 1, 10, 0.7);
    check_refuses("a bowl", tilted(bowl), "not closed");
    Surface<3> band;
    add_sheet(band, 20, 1, [](const double u, const double v) {
      const double radius = 3 + (v - 0.5) * std::cos(pi * u);
      return Point<3>(radius * std::cos(2 * pi * u),
                      radius * std::sin(2 * pi * u),
                      (v - 0.5) * std::sin(pi * u));
    });
    check_refuses("Moebius' band", band, "one-sided");

    Surface<2> curve;
    add_circle(curve, {0, 0}, 1, 50, 0.7);
    check_refuses("an arc", curve, "not closed");
    curve = {};
    add_circle(curve, {0, 0}, 1, 50);
    add_circle(curve, {1, 0}, 1, 50);
    check_refuses("two circles", curve, "crosses itself at (0.5, ");
  }


  TEST_CASE(damaged_files)
  {
    const Surface<3> cube = cubes({{{0, 0, 0}, 1}});
    GmshText lens;
    lens.add(8, 1, {{0, 0, 0}, {1, 0, 0}, {0.5, 0.1, 0}});
    lens.add(8, 2, {{0, 0, 0}, {1, 0, 0}, {0.5, -0.1, 0}});
    const std::array<std::string, 4> samples{
      {text_stl(cube, "cube"),
       binary_stl(cube, "solid"),
       quadratic_cube(false, 1, [](const Point<3> &p) { return p; }),
       lens.text()}};

    std::mt19937 random(4);
    unsigned int n_refused = 0;
    bool are_closed = true;
    const auto mend = [&](auto surface) {
      mend_surface(surface, true);
      are_closed = are_closed && measures_of(surface).is_closed;
    };
    for (long round = 0; round < n_rounds(); ++round)
      try
        {
          // A damaged curved face can take very many facets, so few are tried.
          const unsigned int kind = round % 200 == 0 ? 2 :
                                    round % 5 == 0   ? 3 :
                                                       round % 2;
          const std::string bytes = damaged(samples[kind], random);
          if (kind == 3)
            mend(read<2>(".msh", bytes));
          else
            mend(read<3>(kind == 2 ? ".msh" : ".stl", bytes));
        }
      catch (const Error &)
        {
          ++n_refused;
        }
    check("what is accepted is closed", are_closed);
    check_within("most are refused",
                 n_refused,
                 0.5 * n_rounds(),
                 n_rounds() - 1.);
  }


  TEST_CASE(random_facets)
  {
    // Few lattice points make all kinds of contact and overlap.
    std::mt19937 random(5);
    bool are_sound = true;
    unsigned int n_accepted = 0;
    const auto attempt = [&](auto surface) {
      constexpr unsigned int dim =
        decltype(surface.vertices)::value_type::dimension;
      for (auto n = 1 + random() % 3; n > 0; --n)
        {
          std::array<Point<dim>, dim + 1> simplex;
          for (Point<dim> &corner : simplex)
            for (unsigned int d = 0; d < dim; ++d)
              corner[d] = random() % 3;
          for (unsigned int side = 0; side <= dim; ++side)
            {
              Corners<dim> corners;
              for (unsigned int c = 0; c < dim; ++c)
                corners[c] = simplex[(side + c) % (dim + 1)];
              if (random() % 10 > 0)
                add_facet<dim>(surface, corners);
            }
        }
      try
        {
          mend_surface(surface, true);
          const Measures found = measures_of(surface);
          are_sound = are_sound && found.is_closed && found.volume > 0.1;
          ++n_accepted;
        }
      catch (const Error &)
        {
        }
    };
    for (long round = 0; round < n_rounds(); ++round)
      {
        attempt(Surface<2>());
        attempt(Surface<3>());
      }
    check("what is accepted encloses a body",
          are_sound && n_accepted > n_rounds() / 10);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
