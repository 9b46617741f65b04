// Damage valid inputs at random. Each reader must return a sound result or
// throw a dealpw::Error: no crash, no hang and no other exception.

#include <dealpw/exceptions.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <random>

#include "driver/parameters/expression.h"
#include "driver/parameters/parameter_file.h"
#include "mesh/extrusion.h"
#include "mesh/gmsh.h"
#include "model/samples.h"

using namespace dealpw::driver;

namespace
{
  const std::vector<std::string> tokens{
    "0",  "-1", "2147483647", "1e308", "nan", "\n", " ", "\xFF\xFE", "\"", "3",
    "{",  "[",  "]",          ",",     "(",   "\\", "#", "end",      "5",  "=",
    "15", "$",  "$EndNodes",  "\xE2",  "1.5", "?",  ":", "include"};


  std::string
  damaged(std::string text, std::mt19937 &random)
  {
    for (auto n = 1 + random() % 3; n > 0 && !text.empty(); --n)
      {
        const std::size_t at = random() % text.size();
        const std::size_t length = random() % 8;
        const auto kind = random() % 10;
        if (kind == 0)
          text.resize(at);
        else if (kind == 1)
          text[at] = static_cast<char>(random());
        else if (kind == 2)
          text.erase(at, length);
        else if (kind < 5)
          text.insert(at, text.substr(random() % text.size(), 4 * length));
        else
          text.replace(at, length % 3, tokens[random() % tokens.size()]);
      }
    return text;
  }


  // `read` says whether its result is sound. FUZZ_ROUNDS makes a longer run.
  void
  fuzz(std::ostream &out,
       const std::string &name,
       const std::string &valid,
       const std::function<bool(const std::string &)> &read)
  {
    const char *const rounds = std::getenv("FUZZ_ROUNDS");
    std::mt19937 random(1);
    bool sound = read(valid);
    bool any_refused = false;
    for (long n = rounds != nullptr ? std::stol(rounds) : 3000; n > 0; --n)
      try
        {
          sound = read(damaged(valid, random)) && sound;
        }
      catch (const dealpw::Error &)
        {
          any_refused = true;
        }
    out << name << (sound && any_refused ? ": OK\n" : ": FAILED\n");
  }


  bool
  read_mesh(const std::string &bytes, const unsigned int dimension)
  {
    CoarseMesh mesh = parse_gmsh(decode_text(bytes), dimension, {{"wall"}, {}});
    const std::size_t n_cells = mesh.cells.size();
    extrude_open_boundary(mesh, {1}, 1, [](std::size_t) {});
    bool sound = n_cells > 0 && mesh.cells.size() > n_cells;
    for (const CoarseMesh::Cell &cell : mesh.cells)
      sound = sound && cell.corners.size() == 1U << dimension &&
              sorted(cell.corners).back() < mesh.vertices.size();
    return sound;
  }


  bool
  read_speeds(const std::string &bytes)
  {
    const auto speeds = parse_speeds(bytes, {3, 2}, SampleFormat::automatic);
    return speeds.size() == 6 &&
           std::all_of(speeds.begin(), speeds.end(), [](const double c) {
             return c > 0 && std::isfinite(c);
           });
  }


  bool
  read_parameters(const std::string &bytes)
  {
    bool sound = true;
    for (const Assignment &given :
         parse_parameters(decode_text(bytes), "no/such/folder/input"))
      sound = sound && std::any_of(declarations().begin(),
                                   declarations().end(),
                                   [&](const Declaration &declared) {
                                     return declared.path == given.path;
                                   });
    return sound;
  }
} // namespace


int
main()
{
  std::ofstream out("output");
  fuzz(out,
       "Gmsh 2.2",
       "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 0 0 0\n2 1 0 0\n"
       "3 1 1 0\n4 0 1 0\n5 0 0 1\n6 1 0 1\n7 1 1 1\n8 0 1 1\n$EndNodes\n"
       "$Elements\n2\n1 3 2 1 1 1 2 3 4\n2 5 2 4 1 1 2 3 4 5 6 7 8\n"
       "$EndElements\n",
       [](const std::string &bytes) { return read_mesh(bytes, 3); });
  fuzz(
    out,
    "Gmsh 4.1",
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 \"wall\"\n"
    "$EndPhysicalNames\n$Entities\n0 1 1 0\n1 0 0 0 1 0 0 1 1 0\n"
    "1 0 0 0 2 1 0 0 0\n$EndEntities\n$Nodes\n1 6 1 6\n2 1 0 6\n1 2 3 4 5 6\n"
    "0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n$EndNodes\n$Elements\n"
    "2 3 1 3\n1 1 1 1\n1 1 2\n2 1 3 2\n2 1 2 5 4\n3 2 3 6 5\n$EndElements\n",
    [](const std::string &bytes) { return read_mesh(bytes, 2); });
  fuzz(out, "text", "top, low\n1.5, 2\n3e2 4 # 7\n5;6D0\n", read_speeds);
  fuzz(out, "float32", "\1bcD\2fgD\3ijE\4lmD\5opE\6rsD", read_speeds);
  fuzz(out,
       "prm",
       "set Directions = 9 # p\nsubsection Mesh\n set Cells = 1, \\\n 2\nend\n",
       read_parameters);
  fuzz(out,
       "json",
       R"({"Directions": {"value": 9}, "Output": {"Probes": [[1, 2], [3]]}})",
       read_parameters);
  fuzz(out,
       "formula",
       "x < 1 && a != 2 ? max(x, 3) : if(x > 4, 5, pow(2, -x)) + sin(pi/2)",
       [](const std::string &text) {
         const Expression formula(text, {"x"}, {{"a", 2}});
         const double value = formula({3});
         return std::isnan(value) || value == formula({3});
       });
}
