#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include <iostream>

#include "mesh.h"

namespace dealpw::driver
{
  namespace
  {
    using dealii::numbers::flat_manifold_id;

    template <typename Iterator>
    CoarseMesh::Corners
    corners_of(const Iterator &object)
    {
      CoarseMesh::Corners corners;
      for (const unsigned int v : object->vertex_indices())
        corners.push_back(object->vertex_index(v));
      return corners;
    }


    // Visit each active cell, its faces and its lines.
    template <int dim, typename Visitor>
    void
    visit_objects(const dealii::Triangulation<dim> &triangulation,
                  const Visitor &visit)
    {
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          visit(cell);
          for (const auto &face : cell->face_iterators())
            visit(face);
          if constexpr (dim == 3)
            for (const unsigned int line : cell->line_indices())
              visit(cell->line(line));
        }
    }


    // The Abaqus reader prints its exception before it throws another.
    class SilentStandardError
    {
    public:
      SilentStandardError() = default;
      SilentStandardError(const SilentStandardError &) = delete;
      SilentStandardError &
      operator=(const SilentStandardError &) = delete;

      ~SilentStandardError()
      {
        std::cerr.rdbuf(original);
      }

    private:
      std::streambuf *original = std::cerr.rdbuf(nullptr);
    };


    template <int dim>
    void
    read_with_grid_in(const std::filesystem::path &file,
                      const std::string &text,
                      dealii::Triangulation<dim> &triangulation)
    {
      const std::string extension = lower_case(file.extension().string());
      dealii::GridIn<dim> reader(triangulation);
      std::istringstream in(text);
      try
        {
          if (extension == ".inp" && trim(text).substr(0, 1) == "*")
            {
              const SilentStandardError silence;
              reader.read_abaqus(in);
            }
          else if (extension == ".inp" || extension == ".ucd")
            reader.read_ucd(in);
          else if (extension == ".unv")
            reader.read_unv(in);
          else if (extension == ".vtk")
            {
              // The reader takes missing ids for zeros. This word stops it
              // short.
              in.str(text + "\nend\n");
              reader.read_vtk(in);
              AssertThrow(in.eof(), dealii::ExcIO());
            }
          else if (extension == ".vtu")
            reader.read_vtu(in);
          else
            refuse("the name must end in .msh, .inp, .ucd, .unv, .vtk or .vtu");
        }
      catch (const dealii::ExcIO &)
        {
          refuse("is truncated or damaged");
        }

      // A file has no geometry to go with its manifold ids.
      triangulation.set_all_manifold_ids(flat_manifold_id);
    }


    template <int dim>
    void
    attach_sphere(const Sphere &sphere,
                  const dealii::types::manifold_id id,
                  dealii::Triangulation<dim> &triangulation)
    {
      const dealii::Point<dim> center = to_point<dim>(sphere.center);
      bool found = false;
      for (const auto &cell : triangulation.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          {
            const auto face = cell->face(f);
            bool follows =
              (face->at_boundary() ||
               cell->neighbor(f)->material_id() != cell->material_id()) &&
              center.distance(face->center()) > 1e-3 * sphere.radius;
            // Files often have five or six digits.
            for (const unsigned int v : face->vertex_indices())
              follows =
                follows && std::abs(center.distance(face->vertex(v)) -
                                    sphere.radius) < 1e-4 * sphere.radius;
            if (!follows)
              continue;
            found = true;
            face->set_all_manifold_ids(id);
            for (const unsigned int v : face->vertex_indices())
              {
                const dealii::Tensor<1, dim> ray = face->vertex(v) - center;
                face->vertex(v) = center + sphere.radius / ray.norm() * ray;
              }
          }
      if (!found)
        refuse("no boundary face and no face between materials lies at radius ",
               sphere.radius,
               " around ",
               describe(sphere.center, dim),
               ", as Mesh/Spheres has it");
      triangulation.set_manifold(id, dealii::SphericalManifold<dim>(center));
    }
  } // namespace


  template <int dim>
  CoarseMesh
  load_mesh(const Settings &settings, dealii::Triangulation<dim> &coarse)
  {
    const std::filesystem::path &file = settings.mesh.file;
    CoarseMesh gmsh;
    if (file.empty())
      try
        {
          dealii::GridGenerator::generate_from_name_and_arguments(
            coarse, settings.mesh.generator, settings.mesh.generator_arguments);
        }
      catch (const std::exception &exception)
        {
          refuse("deal.II has no such generator in ",
                 dim,
                 "D, or Generator arguments does not list all its arguments: ",
                 cause_of(exception));
        }
    else if (const std::string text = decode_text(read_bytes(file));
             trim(text).empty())
      refuse("is empty");
    else if (lower_case(file.extension().string()) == ".msh")
      {
        UsedLabels used;
        for (const Wall &wall : settings.boundary.walls)
          used.boundaries.push_back(wall.label);
        for (const auto &material : settings.medium.materials)
          used.materials.push_back(material.first);
        gmsh = parse_gmsh(text, dim, used);
        create_triangulation(gmsh, dealii::Triangulation<dim>(), coarse);
      }
    else
      read_with_grid_in(file, text, coarse);

    if (coarse.n_active_cells() == 0)
      refuse("has no cells");
    if (!coarse.all_reference_cells_are_hyper_cube())
      refuse("has triangles or tetrahedra, but only quadrilaterals and "
             "hexahedra work");

    // These ids are beyond those of deal.II's generators.
    dealii::types::manifold_id id = 1000;
    for (const Sphere &sphere : settings.mesh.spheres)
      attach_sphere(sphere, id++, coarse);

    CoarseMesh mesh = to_coarse_mesh(coarse);
    mesh.boundary_names = gmsh.boundary_names;
    mesh.material_names = gmsh.material_names;
    return mesh;
  }


  template <int dim>
  CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<dim> &triangulation)
  {
    CoarseMesh mesh;
    mesh.dimension = dim;
    for (const dealii::Point<dim> &vertex : triangulation.get_vertices())
      mesh.vertices.push_back(to_position<dim>(vertex));
    for (const auto &cell : triangulation.active_cell_iterators())
      {
        if (cell->level() + 1U != triangulation.n_levels())
          refuse("the coarse mesh must not have hanging nodes");
        mesh.cells.push_back({corners_of(cell), cell->material_id()});
        for (const auto &face : cell->face_iterators())
          if (face->at_boundary())
            mesh.boundary_ids[sorted(corners_of(face))] = face->boundary_id();
      }
    check_and_orient(mesh);
    return mesh;
  }


  template <int dim>
  void
  create_triangulation(const CoarseMesh &mesh,
                       const dealii::Triangulation<dim> &curved,
                       dealii::Triangulation<dim> &triangulation)
  {
    std::vector<dealii::CellData<dim>> cells(mesh.cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        cells[c].vertices = mesh.cells[c].corners;
        cells[c].material_id = mesh.cells[c].material_id;
      }
    dealii::GridTools::consistently_order_cells(cells);

    // p4est wants every vertex in use. `numbers` leads back to the mesh's.
    std::vector<dealii::Point<dim>> vertices;
    std::vector<unsigned int> numbers;
    std::vector<std::optional<unsigned int>> renumbered(mesh.vertices.size());
    for (dealii::CellData<dim> &cell : cells)
      for (unsigned int &v : cell.vertices)
        {
          if (!renumbered[v])
            {
              renumbered[v] = vertices.size();
              vertices.push_back(to_point<dim>(mesh.vertices[v]));
              numbers.push_back(v);
            }
          v = renumbered[v].value_or(0);
        }
    triangulation.create_triangulation(vertices, cells, {});
    const auto key_of = [&](const auto &object) {
      CoarseMesh::Corners corners = corners_of(object);
      for (unsigned int &v : corners)
        v = numbers[v];
      return sorted(corners);
    };

    for (const auto &face : triangulation.active_face_iterators())
      if (face->at_boundary())
        face->set_boundary_id(mesh.boundary_ids.at(key_of(face)));
    if (curved.n_levels() == 0)
      return;

    std::map<CoarseMesh::Corners, dealii::types::manifold_id> manifold_ids;
    std::set<dealii::types::manifold_id> used_ids;
    visit_objects(curved, [&](const auto &object) {
      if (object->manifold_id() != flat_manifold_id)
        {
          manifold_ids[sorted(corners_of(object))] = object->manifold_id();
          used_ids.insert(object->manifold_id());
        }
    });
    visit_objects(triangulation, [&](const auto &object) {
      if (const auto id = manifold_ids.find(key_of(object));
          id != manifold_ids.end())
        object->set_manifold_id(id->second);
    });

    // A transfinite manifold belongs to one triangulation, and needs the
    // others.
    using Transfinite = dealii::TransfiniteInterpolationManifold<dim>;
    std::vector<dealii::types::manifold_id> transfinite_ids;
    for (const auto id : used_ids)
      if (dynamic_cast<const Transfinite *>(&curved.get_manifold(id)))
        transfinite_ids.push_back(id);
      else
        triangulation.set_manifold(id, curved.get_manifold(id));
    for (const auto id : transfinite_ids)
      {
        Transfinite manifold;
        manifold.initialize(triangulation);
        triangulation.set_manifold(id, manifold);
      }
  }


  template <int dim>
  bool
  is_curved(const dealii::Triangulation<dim> &triangulation)
  {
    bool curved = false;
    visit_objects(triangulation, [&](const auto &object) {
      curved = curved || object->manifold_id() != flat_manifold_id;
    });
    return curved;
  }


  template CoarseMesh
  load_mesh(const Settings &, dealii::Triangulation<2> &);
  template CoarseMesh
  load_mesh(const Settings &, dealii::Triangulation<3> &);
  template CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<2> &);
  template CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<3> &);
  template void
  create_triangulation(const CoarseMesh &,
                       const dealii::Triangulation<2> &,
                       dealii::Triangulation<2> &);
  template void
  create_triangulation(const CoarseMesh &,
                       const dealii::Triangulation<3> &,
                       dealii::Triangulation<3> &);
  template bool
  is_curved(const dealii::Triangulation<2> &);
  template bool
  is_curved(const dealii::Triangulation<3> &);
} // namespace dealpw::driver
