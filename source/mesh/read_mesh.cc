// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/manifold_lib.h>

#include <iostream>

#include "base/points.h"
#include "mesh/read_mesh.h"
#include "mesh/triangulations.h"

namespace dealpw::internal
{
  namespace
  {
    using dealii::numbers::flat_manifold_id;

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


    template <int dim>
    void
    require_hyper_cubes(const dealii::Triangulation<dim> &triangulation)
    {
      if (triangulation.n_active_cells() == 0)
        refuse("has no cells");
      if (!triangulation.all_reference_cells_are_hyper_cube())
        refuse("has triangles or tetrahedra, but only quadrilaterals and "
               "hexahedra work");
    }
  } // namespace


  template <int dim>
  MeshNames
  read_mesh_file(const std::filesystem::path &file,
                 const UsedLabels &used,
                 dealii::Triangulation<dim> &triangulation)
  {
    CoarseMesh gmsh;
    if (const std::string text = decode_text(read_bytes(file));
        trim(text).empty())
      refuse("is empty");
    else if (lower_case(file.extension().string()) == ".msh")
      {
        gmsh = parse_gmsh(text, dim, used);
        create_triangulation(gmsh, dealii::Triangulation<dim>(), triangulation);
      }
    else
      read_with_grid_in(file, text, triangulation);
    require_hyper_cubes(triangulation);
    return {gmsh.boundary_names, gmsh.material_names};
  }


  template <int dim>
  void
  generate_mesh(const std::string &name,
                const std::string &arguments,
                dealii::Triangulation<dim> &triangulation)
  {
    try
      {
        dealii::GridGenerator::generate_from_name_and_arguments(triangulation,
                                                                name,
                                                                arguments);
      }
    catch (const std::exception &exception)
      {
        refuse("deal.II has no such generator in ",
               dim,
               "D, or Generator arguments does not list all its arguments: ",
               cause_of(exception));
      }
    require_hyper_cubes(triangulation);
  }


  template <int dim>
  void
  attach_spheres(const std::vector<Sphere> &spheres,
                 dealii::Triangulation<dim> &triangulation)
  {
    // These ids are beyond those of deal.II's generators.
    dealii::types::manifold_id id = 1000;
    for (const Sphere &sphere : spheres)
      attach_sphere(sphere, id++, triangulation);
  }


  template MeshNames
  read_mesh_file(const std::filesystem::path &,
                 const UsedLabels &,
                 dealii::Triangulation<2> &);
  template void
  generate_mesh(const std::string &,
                const std::string &,
                dealii::Triangulation<2> &);
  template void
  attach_spheres(const std::vector<Sphere> &, dealii::Triangulation<2> &);
  template MeshNames
  read_mesh_file(const std::filesystem::path &,
                 const UsedLabels &,
                 dealii::Triangulation<3> &);
  template void
  generate_mesh(const std::string &,
                const std::string &,
                dealii::Triangulation<3> &);
  template void
  attach_spheres(const std::vector<Sphere> &, dealii::Triangulation<3> &);
} // namespace dealpw::internal
