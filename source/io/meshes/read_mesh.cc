// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include <dealpw/collective.h>

#include <sstream>

#include "base/compat.h"
#include "base/points.h"
#include "geometry/chart_manifold.h"
#include "geometry/contacts.h"
#include "geometry/triangulations.h"
#include "io/meshes/formats.h"
#include "io/meshes/read_mesh.h"

namespace dealpw::internal
{
  namespace
  {
    /** GridOut can put a whole Triangulation into a VTU file. */
    template <int dim>
    void
    read_serialized(const std::string_view bytes,
                    const double scale,
                    dealii::Triangulation<dim> &triangulation)
    {
      std::istringstream in(decode_text(bytes));
      dealii::GridIn<dim>(triangulation).read_vtu(in);
      dealii::GridTools::scale(scale, triangulation);

      // A file has no geometry to go with its manifold ids.
      triangulation.set_all_manifold_ids(dealii::numbers::flat_manifold_id);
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
            if (!face->at_boundary() &&
                cell->neighbor(f)->material_id() == cell->material_id())
              continue;
            std::vector<Position> corners;
            for (const unsigned int v : face->vertex_indices())
              corners.push_back(to_position<dim>(face->vertex(v)));
            if (!follows_sphere(corners, sphere))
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


    /** The product of those arguments of a generator that count cells. */
    double
    least_cells(const std::string &name,
                const std::vector<std::string> &arguments,
                const unsigned int dimension)
    {
      using Places = std::vector<std::size_t>;
      const std::map<std::string, Places> counting{
        {"subdivided_hyper_cube", Places(dimension, 0)},
        {"subdivided_parallelepiped", Places(dimension, 0)},
        {"subdivided_hyper_rectangle", {0}},
        {"subdivided_hyper_L", {0}},
        {"subdivided_cylinder", {0}},
        {"cheese", {0}},
        {"moebius", {0}},
        {"channel_with_cylinder", {1}},
        {"torus", {2}},
        {"hyper_shell", {3}},
        {"half_hyper_shell", {3}},
        {"quarter_hyper_shell", {3}},
        {"eccentric_hyper_shell", {4}},
        {"cylinder_shell", {3, 4}},
        {"concentric_hyper_shells", {3, 5}},
        {"hyper_cube_with_cylindrical_hole", Places(dimension - 2, 3)},
        {"plate_with_a_hole", Places(dimension - 2, 10)}};
      double product = 1;
      if (const auto found = counting.find(name); found != counting.end())
        for (const std::size_t place : found->second)
          for (const std::string &count :
               split(place < arguments.size() ? arguments[place] : "", ','))
            product *= std::max(1., to_number(count).value_or(1));
      return product;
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


  ElementMesh
  parse_elements(const std::string &extension,
                 const std::string_view bytes,
                 const std::string_view others)
  {
    if (extension == ".msh")
      return parse_gmsh(bytes);
    if (extension == ".vtk")
      return parse_vtk(bytes);
    if (extension == ".vtu")
      return parse_vtu(bytes);
    if (extension == ".unv")
      return parse_unv(bytes);
    if (extension == ".inp" &&
        trim(decode_text(bytes.substr(0, 4096))).substr(0, 1) == "*")
      return parse_abaqus(bytes);
    if (extension == ".inp" || extension == ".ucd" || extension == ".avs")
      return parse_ucd(bytes);
    refuse("the name must end in ",
           others,
           ".msh, .inp, .ucd, .avs, .unv, .vtk or .vtu");
  }


  template <int dim>
  MeshFileFacts
  read_mesh_file(const std::filesystem::path &file,
                 const std::string_view bytes,
                 const ImportOptions &options,
                 dealii::Triangulation<dim> &triangulation)
  {
    const std::string extension = lower_case(file.extension().string());
    if (trim(bytes).empty())
      refuse("is empty");
    if (extension == ".vtu" && bytes.find("<dealiiData") != std::string::npos)
      {
        read_serialized(bytes, options.scale, triangulation);
        require_hyper_cubes(triangulation);
        return {};
      }

    ElementMesh elements = parse_elements(extension, bytes);
    const std::optional<double> unit = elements.unit;
    const ImportedMesh imported =
      import_elements(std::move(elements), dim, options);
    create_triangulation(imported, triangulation);
    return {{imported.mesh.boundary_names, imported.mesh.material_names},
            unit,
            imported.has_recovered_curves};
  }


  template <int dim>
  void
  generate_mesh(const std::string &name,
                const std::string &arguments,
                const std::function<void(double)> &check_size,
                dealii::Triangulation<dim> &triangulation)
  {
    check_size(least_cells(name, split(arguments, ':'), dim));
    try
      {
        dealii::GridGenerator::generate_from_name_and_arguments(triangulation,
                                                                name,
                                                                arguments);
      }
    catch (const std::bad_alloc &)
      {
        throw;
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


  template MeshFileFacts
  read_mesh_file(const std::filesystem::path &,
                 std::string_view,
                 const ImportOptions &,
                 dealii::Triangulation<2> &);
  template void
  generate_mesh(const std::string &,
                const std::string &,
                const std::function<void(double)> &,
                dealii::Triangulation<2> &);
  template void
  attach_spheres(const std::vector<Sphere> &, dealii::Triangulation<2> &);
  template MeshFileFacts
  read_mesh_file(const std::filesystem::path &,
                 std::string_view,
                 const ImportOptions &,
                 dealii::Triangulation<3> &);
  template void
  generate_mesh(const std::string &,
                const std::string &,
                const std::function<void(double)> &,
                dealii::Triangulation<3> &);
  template void
  attach_spheres(const std::vector<Sphere> &, dealii::Triangulation<3> &);
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  MeshNames
  read_mesh(const std::string &file,
            dealii::Triangulation<dim> &triangulation,
            const double scale,
            const Facets facets)
  {
    using namespace internal;
    MeshNames names;
    dealii::Triangulation<dim> serial;
    CoarseMesh mesh;
    fail_together(compat::communicator_of(triangulation), [&] {
      in_context(file, [&] {
        if (triangulation.n_levels() > 0 || !(scale > 0))
          refuse(
            "read_mesh() needs an empty triangulation and a positive scale");
        names = read_mesh_file(file,
                               read_bytes(file),
                               {{}, {}, scale, {}, facets == Facets::automatic},
                               serial)
                  .names;
        mesh = to_coarse_mesh(serial);
        check_contacts(mesh, {});
      });
    });
    create_triangulation(mesh, serial, triangulation);
    return names;
  }


  template MeshNames
  read_mesh(const std::string &, dealii::Triangulation<2> &, double, Facets);
  template MeshNames
  read_mesh(const std::string &, dealii::Triangulation<3> &, double, Facets);
} // namespace dealpw
