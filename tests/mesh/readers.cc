// SPDX-License-Identifier: LGPL-2.1-or-later

// Files as other programs and people write them: each is read as it is meant,
// or refused by name.

#include <deal.II/base/mpi.h>

#include <random>

#include "cases.h"
#include "geometry/contacts.h"
#include "geometry/import.h"
#include "io/meshes/formats.h"
#include "io/tables/number_table.h"

using namespace dealpw::internal;
using namespace dealpw::tests;

namespace
{
  /** The rectangle from (0, 0) to (2, 1). */
  const std::string nodes =
    "*Node\n1, 0., 0.\n2, 2., , 0.\n3, 2., 1.\n4, 0., 1.\n";
  const std::string duct =
    nodes + "*Element, type=AC2D4,\n elset=air\n1, 1, 2, 3, 4\n";
  const std::string part =
    "*Part, name=Duct\n" + duct + "*End Part\n*Assembly, name=A\n";

  std::string
  instance(const std::string &name, const std::string &motion = "")
  {
    return "*Instance, name=" + name + ", part=Duct\n" + motion +
           "*End Instance\n";
  }


  CoarseMesh
  abaqus(const std::string &text, const std::vector<std::string> &labels = {})
  {
    return import_elements(parse_abaqus(text), 2, {labels, {}, 1, {}}).mesh;
  }


  void
  check_box(const std::string &name,
            const CoarseMesh &mesh,
            const std::pair<dealii::Point<2>, dealii::Point<2>> &expected)
  {
    const Box box = vertex_box(mesh);
    double error = 0;
    for (unsigned int d = 0; d < 2; ++d)
      error += std::abs(box.lower[d] - expected.first[d]) +
               std::abs(box.upper[d] - expected.second[d]);
    check_below(name, error, 1e-14);
  }


  double
  length_of(const CoarseMesh &mesh, const std::string &label)
  {
    double length = 0;
    for (const BoundaryFace &face : boundary_faces(mesh))
      if (face.id == find_id(label, mesh.boundary_names))
        length += std::hypot(face.area[0], face.area[1]);
    return length;
  }


  TEST_CASE(abaqus_places_its_nodes)
  {
    check_box("an instance",
              abaqus(part +
                     instance("D-1", "0.5, 0, 0\n0.5, 0, 0, 0.5, 0, 1, 90\n")),
              {{-0.5, 0}, {0.5, 2}});
    check_box("two instances and a reference point",
              abaqus(part + instance("D-1") + instance("D-2", "5, 0\n") +
                     "*Node\n1, 9, 9\n"),
              {{0, 0}, {7, 1}});
    check_box("a system",
              abaqus("*System\n10, 0, 0, 10, 3, 0\n" + duct),
              {{9, 0}, {10, 2}});
    check_box("cylindrical nodes",
              abaqus("*Node, system=C\n1,1,0\n2,2,0\n3,2,90\n4,1,90\n*Element, "
                     "type=AC2D4\n1,1,2,3,4\n"),
              {{0, 0}, {2, 2}});
    check_box("infinite elements",
              abaqus(duct + "*Element, type=ACIN2D2\n2, 2, 3\n"),
              {{0, 0}, {2, 1}});
    for (const char *const keyword : {"*Ngen",
                                      "*Ncopy",
                                      "*Elgen",
                                      "*Tie, name=a",
                                      "*Surface, name=a, combine=union"})
      check_throws(keyword, keyword, [&] {
        abaqus(duct + keyword + "\n1, 2\n");
      });
    check_throws("axial symmetry", "axisymmetric", [] {
      abaqus(nodes + "*Element, type=CAX4\n1,1,2,3,4\n");
    });
  }


  TEST_CASE(abaqus_keeps_its_surfaces_apart)
  {
    const std::string named =
      duct +
      "*Surface, name=Inlet-1\n1, S4\n*Surface, name=Wall-1\n1, S1\n1, S3\n"
      "*Surface, name=Surf-2\n1, S3\n";
    const CoarseMesh mesh = abaqus(named, {"wall-1"});
    check("equal digits",
          length_of(mesh, "Inlet-1") == 1 && length_of(mesh, "wall-1") == 4);
    check("digits as an id", length_of(abaqus(named), "2") == 2);
    check_throws("two that are used", "overlap", [&] {
      abaqus(named, {"Wall-1", "Surf-2"});
    });

    const std::string two = part + instance("D-1") + instance("D-2", "5, 0\n");
    check("an instance's set",
          length_of(abaqus(two + "*Surface, name=In\nD-2.air, S4\n"), "In") ==
            1);
    check(
      "a set of the assembly",
      length_of(
        abaqus(two +
                 "*Elset, elset=e, instance=D-2\n1\n*Surface, name=Skin\ne,\n",
               {"Skin"}),
        "Skin") == 6);
  }


  // Whichever triangles of a grid are lost, each leaves a hole or a node
  // behind.
  TEST_CASE(abaqus_notices_lost_elements)
  {
    constexpr unsigned int n = 6;
    std::string text = "*Node\n";
    std::vector<std::string> triangles;
    for (unsigned int v = 0; v < n * n; ++v)
      {
        text += join(v + 1, ',', v % n, ',', v / n, '\n');
        for (const unsigned int corner : {v + 2, v + n + 1})
          if (v % n + 1 < n && v / n + 1 < n)
            triangles.push_back(join(triangles.size() + 1,
                                     ',',
                                     v + 1,
                                     ',',
                                     corner,
                                     ',',
                                     v + n + 2,
                                     '\n'));
      }
    const auto without = [&](const std::size_t first, const std::size_t end) {
      std::string file = text + "*Element, type=CPS3\n";
      for (std::size_t i = 0; i < triangles.size(); ++i)
        file += i < first || i >= end ? triangles[i] : "";
      return file;
    };
    check("a whole file",
          abaqus(without(0, 0)).cells.size() == 3 * triangles.size());
    check_throws("a hole", "truncated", [&] { abaqus(without(24, 25)); });
    check_throws("the last row", "truncated", [&] { abaqus(without(40, 50)); });
    check("a hole that is meant",
          abaqus(without(24, 25) + "*END\n").cells.size() ==
            3 * (triangles.size() - 1));
  }


  TEST_CASE(unv_and_vtk)
  {
    std::string points = "-1\n2411\n";
    unsigned int tag = 0;
    for (const char *const point :
         {"0 0", "1 0", "2 0", "2 0.5", "2 1", "1 1", "0 1", "0 0.5", "1 0.5"})
      points += join(++tag, " 1 1 11\n", point, " 0\n");
    points += "-1\n-1\n2412\n";
    const auto system = [](const char *const origin) {
      return join("-1\n2420\n1\nPart\n1 0 0\nGlobal\n1 0 0\n0 1 0\n0 0 1\n",
                  origin,
                  "\n-1\n");
    };
    const std::string membrane = points + "2 71 2 1 7 4\n1 3 5 7\n-1\n";
    for (const std::string &text :
         {system("0 0 0") + membrane,
          points + "2 45 2 1 7 9\n1 2 3 4 5 6 7 8 9\n-1\n",
          membrane + "-1\n2477\n1 0 0 0 0 0 0 1\nmic\n8 1 0 0\n-1\n"})
      check_box("a rectangle",
                import_elements(parse_unv(text), 2, {}).mesh,
                {{0, 0}, {2, 1}});
    check("a unit",
          parse_unv("-1\n164\n5mm (milli-newton) 2\n1D3 1D3 1\n273\n-1\n" +
                    membrane)
              .unit == 1e-3);
    check_throws("a moved system", "2420", [&] {
      parse_unv(system("3 0 0") + membrane);
    });

    const std::string polydata =
      "# vtk DataFile Version 4.2\na\nASCII\nDATASET POLYDATA\nPOINTS 5 float\n"
      "0 0 0 2 0 0 0 1 0 2 1 0 1 2 0\n";
    for (const char *const cells :
         {"POLYGONS 2 9\n4 0 1 3 2\n3 2 3 4\n",
          "LINES 1 4\n3 0 1 3\nTRIANGLE_STRIPS 1 6\n5 0 1 2 3 4\n"})
      check_box("POLYDATA",
                import_elements(parse_vtk(polydata + cells), 2, {}).mesh,
                {{0, 0}, {2, 2}});
    check_throws("a pentagon", "polygon", [&] {
      parse_vtk(polydata + "POLYGONS 1 6\n5 0 1 3 4 2\n");
    });
  }


  TEST_CASE(labels)
  {
    const Names names{{"wall, north", 1}, {"2", 3}, {"Floor", 4}};
    check("a comma",
          labels_in("wall, north", names).size() == 1 &&
            labels_in("\"wall, north\", 4", names)[0] == "wall, north");
    check("case and digits",
          find_id("floor", names) == 4U &&
            require_id("2", names, {1, 3}, "boundary") == 3);
    check_throws("a name that is an id too", "both", [&] {
      require_id("2", names, {2, 3}, "boundary");
    });
  }


  /** Two turned cubes. The second is half as large, and `gap` beyond the first
   * along its first axis. */
  CoarseMesh
  two_cubes(const unsigned int dimension,
            const double gap,
            std::mt19937 &random)
  {
    std::uniform_real_distribution<double> uniform(0, 1);
    const double angle = 7 * uniform(random);
    const double shift = 0.5 * uniform(random);
    CoarseMesh mesh;
    mesh.dimension = dimension;
    for (const double size : {1., 0.5})
      {
        CoarseMesh::Corners &corners = mesh.cells.emplace_back().corners;
        for (unsigned int v = 0; v < 1U << dimension; ++v)
          {
            const double x = size * (v & 1) + (size < 1 ? 1 + gap : 0);
            const double y = size * (v >> 1 & 1) + (size < 1 ? shift : 0);
            corners.push_back(mesh.vertices.size());
            mesh.vertices.push_back(
              {{1e3 + x * std::cos(angle) - y * std::sin(angle),
                x * std::sin(angle) + y * std::cos(angle),
                size * (v >> 2)}});
          }
      }
    check_and_orient(mesh);
    return mesh;
  }


  TEST_CASE(parts_neither_overlap_nor_touch)
  {
    std::mt19937 random(1);
    const std::set<unsigned int> walls{0};
    for (unsigned int round = 0; round < 20; ++round)
      {
        const unsigned int dimension = 2 + round % 2;
        check_contacts(two_cubes(dimension, 1e-3, random), walls);
        check_throws("touching", "touch", [&] {
          check_contacts(two_cubes(dimension, 0, random), walls);
        });
        for (const double gap : {-0.01, -0.7})
          check_throws("overlapping", "overlap", [&] {
            check_contacts(two_cubes(dimension, gap, random), walls);
          });
      }
  }


  TEST_CASE(spellings_of_a_table)
  {
    for (const char *const text :
         {"0.7 0.2\n3 4",
          "# y x\n0.2 0.7\n4 3",
          "% Model: a.mph\n% y (m)   x (m)\n0.2 0.7\n4 3",
          "y (m)\tx (m)\n0.2\t0.7\n4\t3",
          "y,x\nm,m\n0.2,0.7\n4,3",
          "name\tx\ty\nFront left mic\t0.7\t0.2\nRear\t3\t4",
          ",x,y\n0,0.7,0.2\n1,3,4",
          "\ty\tx\n0\t0.2\t0.7\n1\t4\t3",
          ",0,1\n0,0.7,0.2\n1,3,4",
          "x,y\n0.7,0.2,front,left,old\n3,4",
          "Survey 2021\n\nPos_Y;Pos_X;note\n0,2;0,7;\n\n4;3;12\n;;",
          "| Y | X |\n|---|---|\n| 0.2 | 0.7 |\n| 4 | 3 |",
          "# x and y of the microphones\n0.7,\t0.2\n3,\t4",
          "ypos,xpos,level\n0.2,0.7,60\n4,3,61",
          "# columns: y x\n0.2 0.7\n4 3"})
      {
        const NumberTable table(text, point_columns(2));
        check(in_quotes(text),
              table.n_rows() == 2 && table(0, 0) == 0.7 && table(0, 1) == 0.2 &&
                table(1, 0) == 3 && table(1, 1) == 4);
      }
    const NumberTable named("f,Eta_im,Eta_re\n1,2,3",
                            {"frequency", "eta_re", "eta_im"});
    check("names in another case", named(0, 1) == 3 && named(0, 2) == 2);
  }


  TEST_CASE(tables_that_may_mean_something_else)
  {
    const auto refuses = [](const std::vector<std::string> &columns,
                            const char *const phrase,
                            const std::vector<std::string> &texts) {
      for (const std::string &text : texts)
        check_throws(in_quotes(text), phrase, [&] {
          NumberTable(text, columns);
        });
    };
    refuses(point_columns(2),
            "order",
            {"# first y, and then x, in meters\n0.2 0.7"});
    refuses(point_columns(2),
            "columns",
            {"Front left mic 0.7 0.2\n3 4",
             "1,2,3",
             "x,y\n1,2\n3,4,5",
             "x,y,z\n1,2,3"});
    refuses(point_columns(2), "Cartesian", {"r,theta\n1,90"});
    refuses(point_columns(2, {"re", "im"}),
            "phase",
            {"x,y,magnitude,theta\n0,0,1,90",
             "# x y amplitude phase\n0 0 1 90",
             "x\ty\tgain\tphase (deg)\n0\t0\t1\t90",
             "x,y,a,b\n0,0,1,90",
             "# with amplitude and phase\n0 0 1 90"});
    refuses({"frequency", "a"},
            "Hz",
            {"f (kHz)\ta\n1\t2",
             "% omega (rad/s)   a\n1 2",
             "f,a\nkHz,-\n1,2",
             "# all frequencies in kHz\nf,a\n1,2",
             "freq_kHz,a\n1,2"});
    refuses({"frequency", "c_re", "c_im"},
            "imaginary",
            {"f,imag,real\n1,2,3", "f,abs,phase\n1,2,3"});
  }
} // namespace


int
main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
