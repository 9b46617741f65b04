// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_mesh_samples_h
#define dealpw_tests_mesh_samples_h

#include <cstdint>
#include <cstring>

#include "io/meshes/formats.h"

namespace dealpw::tests
{
  /** A small file. Its cells have the material id 5, and one of their faces has
   * the boundary id 7. */
  struct Sample
  {
    std::string name;
    internal::ElementMesh (*parse)(std::string_view);
    unsigned int dimension = 2;
    std::string bytes;
  };


  /** Numbers as this machine stores them, or in the reverse order of bytes. */
  template <typename Number>
  std::string
  packed(const std::vector<Number> &numbers, const bool reversed = false)
  {
    std::string bytes;
    for (const Number number : numbers)
      {
        std::string own(sizeof(number), '\0');
        std::memcpy(own.data(), &number, sizeof(number));
        bytes += reversed ? std::string(own.rbegin(), own.rend()) : own;
      }
    return bytes;
  }


  inline std::vector<Sample>
  text_samples()
  {
    using namespace internal;
    return {
      {"Gmsh 2.2",
       parse_gmsh,
       3,
       "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n1 0 0 0\n2 1 0 0\n"
       "3 1 1 0\n4 0 1 0\n5 0 0 1\n6 1 0 1\n7 1 1 1\n8 0 1 1\n9 .5 .5 2\n"
       "$EndNodes\n$Elements\n3\n1 3 2 7 1 1 2 3 4\n2 5 2 5 1 1 2 3 4 5 6 7 8\n"
       "3 7 2 5 1 5 6 7 8 9\n$EndElements\n"},
      {"Gmsh 2.2, parametric",
       parse_gmsh,
       2,
       "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Entities\n1 0 0 0\n1 0\n"
       "$EndEntities\n$ParametricNodes\n3\n1 0 0 0 0 1\n2 1 0 0 1 1 .5\n"
       "3 0 1 0 2 1 0 1\n$EndParametricNodes\n$Elements\n2\n1 1 2 7 1 1 2\n"
       "2 2 2 5 1 1 2 3\n$EndElements\n"},
      {"Gmsh 4.0",
       parse_gmsh,
       2,
       "$MeshFormat\n4 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n"
       "1 7 \"RIGID:left\"\n2 9 \"MaterialID: 5, ManifoldID: 1\"\n"
       "$EndPhysicalNames\n$Entities\n1 1 1 0\n1 0 0 0 0 0 0 0\n"
       "3 0 0 0 1 0 0 1 7 0\n4 0 0 0 1 1 0 1 9 0\n$EndEntities\n$Nodes\n1 6\n"
       "4 2 0 6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 .5 -.1 0\n5 .5 .5 0\n6 0 .5 0\n"
       "$EndNodes\n$Elements\n2 2\n3 1 8 1\n1 1 2 4\n4 2 9 1\n2 1 2 3 4 5 6\n"
       "$EndElements\n"},
      {"Gmsh 4.1, partitioned",
       parse_gmsh,
       2,
       "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PartitionedEntities\n2\n0\n"
       "0 2 2 0\n1 1 1 1 1 0 0 0 1 0 0 1 7 0\n2 2 1 2 1 2 1 0 0 1 1 0 1 5 0\n"
       "2 2 1 1 1 0 0 0 1 1 0 1 5 0\n3 2 1 1 2 1 0 0 2 1 0 1 5 0\n"
       "$EndPartitionedEntities\n$Nodes\n1 6 1 6\n2 2 0 6\n1 2 3 4 5 6\n"
       "0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n$EndNodes\n$Elements\n"
       "4 4 1 4\n1 1 1 1\n1 1 2\n1 2 1 1\n4 2 5\n2 2 3 1\n2 1 2 5 4\n"
       "2 3 3 1\n3 2 3 6 5\n$EndElements\n"},
      {"VTK 5.1",
       parse_vtk,
       3,
       "# vtk DataFile Version 5.1\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
       "POINTS 6 float\n0 0 0 1 0 0 0 1 0 0 0 1 1 0 1 0 1 1\nMETADATA\n"
       "INFORMATION 0\n\nCELLS 3 9\nOFFSETS vtktypeint64\n0 3 9\n"
       "CONNECTIVITY vtktypeint64\n0 1 2 0 1 2 3 4 5\nCELL_TYPES 2\n5 13\n"
       "CELL_DATA 2\nVECTORS v double\n1 2 3 4 5 nan\nFIELD FieldData 1\n"
       "gmsh:physical 1 2 int\n7 5\n"},
      {"VTU",
       parse_vtu,
       2,
       "<VTKFile><UnstructuredGrid><Piece><Points><DataArray type='Float32' "
       "format='ascii'>0 0 0 1 0 0 0 1 0</DataArray></Points><Cells><DataArray "
       "type='Int32' Name='connectivity' format='ascii'>0 1 0 1 2</DataArray>"
       "<DataArray type='Int8' Name='offsets' format='binary'>AgAAAA==AgU="
       "</DataArray><DataArray type='UInt8' Name='types' format='appended' "
       "offset='0'/></Cells><CellData><DataArray type='Int8' Name='MaterialID' "
       "format='binary'>AgAAAAcF</DataArray></CellData></Piece>"
       "</UnstructuredGrid><AppendedData encoding='base64'>_AgAAAAMF"
       "</AppendedData></VTKFile>\n"},
      {"Abaqus",
       parse_abaqus,
       3,
       "*Heading\n a tetrahedron\n*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n"
       "** curved\n4, 0, 0, 1\n5, .5, 0, 0\n6, .6, .6, 0\n7, 0, .5, 0\n"
       "8, 0, 0, .5\n9, .5, 0, .5\n10, 0, .5, .5\n*Element, type=AC3D10\n"
       "3, 1, 2, 3, 4, 5,\n6, 7, 8, 9, 10\n*Elset, elset=All, generate\n3, 3\n"
       "*Solid Section, elset=all, material=Material-5\n"
       "*Surface, name=SS7\nall, S3\n"},
      {"UNV",
       parse_unv,
       2,
       "-1\n164\n1 Meter\n-1\n-1\n2411\n1 1 1 11\n0 0 0\n2 1 1 11\n1D0 0 0\n"
       "3 1 1 11\n0 1 0\n-1\n-1\n2412\n1 21 1 0 7 2\n0 0 0\n1 2\n"
       "2 91 1 0 7 3\n1 2 3\n-1\n-1\n2477\n7 0 0 0 0 0 0 1\nwall\n8 1 0 0\n"
       "5 0 0 0 0 0 0 1\nair\n8 2 0 0\n-1\n"},
      {"UCD",
       parse_ucd,
       2,
       "# a comment\n5 3 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n"
       "1 5 quad 1 2 3 4\n2 5 tri 2 3 5\n3 7 line 1 2\n"}};
  }


  /** These take the machine to be little-endian. */
  inline std::vector<Sample>
  binary_samples()
  {
    using namespace internal;
    const auto ints = [](const std::vector<std::int32_t> &x) {
      return packed(x);
    };
    const auto sizes = [](const std::vector<std::uint64_t> &x) {
      return packed(x);
    };
    const auto reals = [](const std::vector<double> &x) { return packed(x); };
    const auto big = [](const std::vector<std::int32_t> &x) {
      return packed(x, true);
    };
    const std::vector<double> points{0, 0, 0, 1, 0, 0, 0, 1, 0};
    const std::string nodes = ints({1}) + reals({0, 0, 0}) + ints({2}) +
                              reals({1, 0, 0}) + ints({3}) + reals({0, 1, 0});
    const auto header = [&](const std::string &version) {
      return "$MeshFormat\n" + version + " 1 8\n" + ints({1}) +
             "\n$EndMeshFormat\n";
    };
    const auto entity = [&](const int group) {
      return ints({3}) + reals({0, 0, 0, 1, 1, 0}) + sizes({1}) +
             ints({group}) + sizes({0});
    };
    const std::string entities = "$Entities\n" + sizes({0, 1, 1, 0}) +
                                 entity(7) + entity(5) + "\n$EndEntities\n";
    return {
      {"binary Gmsh 2.2",
       parse_gmsh,
       2,
       header("2.2") + "$Nodes\n3\n" + nodes + "\n$EndNodes\n$Elements\n2\n" +
         ints({1, 1, 2, 1, 7, 1, 1, 2, 2, 1, 2, 2, 5, 1, 1, 2, 3}) +
         "\n$EndElements\n"},
      {"binary Gmsh 4.0",
       parse_gmsh,
       2,
       header("4.0") + entities + "$Nodes\n" + sizes({1, 3}) + ints({3, 2, 0}) +
         sizes({3}) + nodes + "\n$EndNodes\n$Elements\n" + sizes({2, 2}) +
         ints({3, 1, 1}) + sizes({1}) + ints({1, 1, 2, 3, 2, 2}) + sizes({1}) +
         ints({2, 1, 2, 3}) + "\n$EndElements\n"},
      {"binary Gmsh 4.1",
       parse_gmsh,
       2,
       header("4.1") + entities + "$Nodes\n" + sizes({1, 3, 1, 3}) +
         ints({2, 3, 0}) + sizes({3, 1, 2, 3}) + reals(points) +
         "\n$EndNodes\n$Elements\n" + sizes({2, 2, 1, 2}) + ints({1, 3, 1}) +
         sizes({1, 1, 1, 2}) + ints({2, 3, 2}) + sizes({1, 2, 1, 2, 3}) +
         "\n$EndElements\n"},
      {"binary VTK",
       parse_vtk,
       2,
       "# vtk DataFile Version 2.0\ntitle\nBINARY\nDATASET "
       "UNSTRUCTURED_GRID\nPOINTS 3 double\n" +
         packed(points, true) + "\nCELLS 2 7\n" + big({2, 0, 1, 3, 0, 1, 2}) +
         "\nCELL_TYPES 2\n" + big({3, 5}) +
         "\nCELL_DATA 2\nSCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n" +
         big({7, 5}) + "\n"}};
  }


  inline std::vector<Sample>
  all_samples()
  {
    std::vector<Sample> samples = text_samples();
    for (const Sample &sample : binary_samples())
      samples.push_back(sample);
    return samples;
  }
} // namespace dealpw::tests

#endif
