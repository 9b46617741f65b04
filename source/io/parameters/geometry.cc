// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/grid_generator.h>

#include "geometry/contacts.h"
#include "geometry/domain.h"
#include "geometry/extrusion.h"
#include "geometry/triangulations.h"
#include "io/meshes/named_bodies.h"
#include "io/parameters/geometry.h"
#include "io/parameters/sources.h"
#include "methods/limits.h"

namespace dealpw::internal
{
  template <int dim>
  Geometry<dim>::Geometry(const Settings &settings)
    : name(settings.mesh.is_box()     ? "the box" :
           settings.mesh.file.empty() ? "Mesh/Generator " +
                                          in_quotes(settings.mesh.generator) :
                                        settings.mesh.file.string())
    , bodies(std::get<dim - 2>(settings.mesh.bodies))
    , box(settings.mesh.box)
    , layer_cells(settings.boundary.layer_cells)
    , settings(settings)
  {
    in_context(name, [&] {
      load_mesh();
      assign_walls();
      reported_labels = labels_in(settings.output.boundaries, names.boundaries);
      reported_parts.ids = ids_in(settings.output.boundaries);
      if (!settings.mesh.file.empty())
        check_contacts(plain, wall_ids(conditions));
      assign_unlisted_faces();
      if (layer_cells != 0U)
        reported_parts =
          parts_under_layer(reported_parts.ids, plain, conditions);
      if (layer_cells != 0U && settings.medium.has_files() &&
          !open_faces_inside_box(plain, wall_ids(conditions)).empty())
        refuse("with Medium/File or another file of the medium, the absorbing "
               "layer needs all of the open "
               "boundary on the mesh's bounding box. ",
               without_layer);
    });
  }


  template <int dim>
  void
  Geometry<dim>::load_mesh()
  {
    const Settings::Mesh &given = settings.mesh;
    bool has_recovered_curves = bodies && bodies->has_recovered_curves;
    if (given.is_box())
      {
        dealii::GridGenerator::hyper_rectangle(mesh,
                                               to_point<dim>(box.lower),
                                               to_point<dim>(box.upper),
                                               true);
        mesh.begin()->set_material_id(0);
      }
    else if (given.file.empty())
      generate_mesh(
        given.generator,
        given.generator_arguments,
        [&](const double n_cells) {
          require_feasible(settings.options,
                           Machine(MPI_COMM_SELF),
                           least_size_of(dim, n_cells));
        },
        mesh);
    else
      {
        ImportOptions options{settings.boundary_labels(),
                              {},
                              given.scale,
                              given.spheres,
                              !settings.options.has_true_facets};
        for (const auto &material : settings.medium.materials)
          options.materials.push_back(material.first);
        const MeshFileFacts facts =
          read_mesh_file(given.file, *given.bytes_of_file, options, mesh);
        names = facts.names;
        has_recovered_curves = facts.has_recovered_curves;
        if (facts.unit && !(std::abs(*facts.unit / given.scale - 1) < 1e-6))
          warnings.push_back(
            join(name,
                 " says that its unit of length is ",
                 *facts.unit,
                 " m, but Mesh/Scale is ",
                 given.scale,
                 ". If the other input is in meters, set Mesh/Scale = ",
                 *facts.unit));
      }
    if (has_recovered_curves)
      notes.emplace_back("curves were recovered from the flat faces of Gmsh's "
                         "entities. Mesh/Facets = flat keeps the faces");
    attach_spheres(given.spheres, mesh);
    plain = to_coarse_mesh(mesh);
    if (!given.is_box() && settings.medium.has_files())
      box = bounding_box(dealii::MappingQ<dim>(
                           settings.options.mapping_degree.value_or(
                             mapping_degree_for(mesh))),
                         mesh);
    else if (!given.is_box())
      box = vertex_box(plain);

    for (const auto &face : plain.boundary_ids)
      boundary_ids.insert(face.second);
    for (const CoarseMesh::Cell &cell : plain.cells)
      material_ids.insert(cell.material_id);
    if (bodies)
      {
        names.boundaries = bodies->names;
        for (const auto &entry : bodies->names)
          boundary_ids.insert(entry.second);
      }
  }


  template <int dim>
  std::vector<unsigned int>
  Geometry<dim>::ids_in(const std::string &list) const
  {
    std::vector<unsigned int> ids;
    for (const std::string &label : labels_in(list, names.boundaries))
      ids.push_back(
        require_id(label, names.boundaries, boundary_ids, "boundary"));
    return ids;
  }


  template <int dim>
  void
  Geometry<dim>::assign_walls()
  {
    for (const Wall &wall : settings.boundary.walls)
      for (const unsigned int id : ids_in(wall.label))
        {
          const auto kind =
            wall.kind == Wall::sound_soft ? BoundaryCondition::sound_soft :
            wall.kind == Wall::sound_hard ? BoundaryCondition::sound_hard :
                                            BoundaryCondition::impedance;
          if (!conditions.emplace(id, BoundaryCondition{kind, wall.admittance})
                 .second)
            refuse("boundary id ",
                   describe_id(id, names.boundaries),
                   " is given two conditions");
        }
    if (bodies)
      {
        for (const auto &[id, file] : bodies->files_of_ids)
          if (conditions.count(id) + conditions.count(file) == 0)
            unlisted_walls.insert(id);
        bodies->complete(conditions);
      }
    open_ids = ids_in(settings.boundary.open);
    for (const unsigned int id : open_ids)
      if (conditions.count(id) > 0)
        refuse("boundary id ",
               describe_id(id, names.boundaries),
               " is listed as open, but is a wall");
    for (const auto &[group, id] : names.boundaries)
      if (boundary_ids.count(id) == 0)
        notes.push_back(
          in_quotes(group) +
          " is listed nowhere, and has no face of the boundary to itself");
  }


  template <int dim>
  void
  Geometry<dim>::assign_unlisted_faces()
  {
    const Settings::Boundary &boundary = settings.boundary;
    const std::set<unsigned int> listed(open_ids.begin(), open_ids.end());
    const bool has_exact_data =
      settings.exact_solution != ExactSolution::none && !boundary.has_data;
    UnlistedFaces<dim> open(mesh, plain, conditions);
    for (const ClosedHole &hole :
         open.close_holes(listed, [&](auto &, auto) { return has_exact_data; }))
      {
        const std::string label =
          describe_id(hole.id_in_mesh, names.boundaries);
        unlisted_walls.insert(hole.id);
        notes.push_back(join("the wall of the hole at ",
                             hole.place,
                             ", with the id ",
                             label,
                             ", is listed as no wall, and so is sound hard"));
        if (hole.id != hole.id_in_mesh && std::count(reported_parts.ids.begin(),
                                                     reported_parts.ids.end(),
                                                     hole.id_in_mesh) > 0)
          refuse("Output/Boundaries lists id ",
                 label,
                 ", which has both open faces and the wall of the hole at ",
                 hole.place,
                 "; give the hole a group of its own");
      }

    // Beside an impedance wall, the data may be meant for that alone.
    const bool has_impedance_data = !boundary.impedance_data[0].is_zero() ||
                                    !boundary.impedance_data[1].is_zero();
    const bool has_impedance_wall = boundary.has(Wall::impedance);
    std::set<unsigned int> ids_with_data;
    if (has_impedance_data || has_exact_data)
      open.any_point([&](BoundaryPoint<dim> point, unsigned int /*material*/) {
        point.wave_number = settings.angular_frequencies[0];
        if (ids_with_data.count(point.boundary_id) == 0 &&
            (has_exact_data || (!has_impedance_wall && listed.empty()) ||
             data_at(boundary.impedance_data, point) != 0.))
          ids_with_data.insert(point.boundary_id);
        return false;
      });
    if (has_impedance_data && !has_impedance_wall && open.faces.empty())
      refuse("Boundary/Impedance data has nothing to act on, as no face is "
             "open or an impedance wall");

    if (!settings.mesh.file.empty())
      require_meant_open(open, listed, ids_with_data);
    if (!boundary.states_layer && ids_with_data.empty() &&
        (has_impedance_wall || !has_impedance_data) &&
        open.has_fluid_beyond(bodies ? bodies->bodies : std::nullopt))
      layer_cells.reset();
  }


  template <int dim>
  void
  Geometry<dim>::require_meant_open(const UnlistedFaces<dim> &open,
                                    const std::set<unsigned int> &listed_ids,
                                    const std::set<unsigned int> &ids_with_data)
  {
    // Once some faces are listed as open, a layer or a wave says nothing of the
    // others.
    const bool are_all_open =
      listed_ids.empty() &&
      (!settings.incident_directions.empty() || !ids_with_data.empty());
    const bool has_layer = listed_ids.empty() && settings.boundary.states_layer;
    // Other programs take faces in no group as hard, so that a room is often
    // drawn with only its absorbers named.
    const bool may_be_room = settings.boundary.has(Wall::impedance) &&
                             !settings.boundary.has(Wall::sound_hard);
    // A file that lists its walls, and asks for the power through other faces,
    // means the rest as open.
    const bool has_outlet = listed_ids.empty() &&
                            conditions.size() > unlisted_walls.size() &&
                            std::any_of(reported_parts.ids.begin(),
                                        reported_parts.ids.end(),
                                        [&](const unsigned int id) {
                                          return conditions.count(id) == 0;
                                        });
    std::set<unsigned int> seen = listed_ids;
    std::vector<std::string> refused;
    for (const BoundaryFace &face : open.faces)
      if (seen.insert(face.id).second)
        {
          const std::string label = join(describe_id(face.id, names.boundaries),
                                         face.id == 0 ? " (in no group)" : "",
                                         " at ",
                                         place_of(plain, face.corners));
          const std::string sentence =
            "the outer faces with the id " + label +
            " are listed nowhere, and are taken to be open";
          if (are_all_open || ids_with_data.count(face.id) > 0 ||
              (has_layer && !(may_be_room && face.id == 0)))
            notes.push_back(sentence);
          else if (has_outlet)
            warnings.push_back(
              sentence +
              ", as Output/Boundaries asks for the power through unlisted "
              "faces. List them under Boundary/Open, or as walls");
          else if (refused.size() < 10)
            refused.push_back(label);
        }
    if (!refused.empty())
      refuse("nothing says what the outer faces with these ids are: ",
             listed(refused),
             ". List them under Boundary/Sound hard, Sound soft or Impedance "
             "if they are walls, or under "
             "Boundary/Open if the fluid goes on beyond them");
  }


  template class Geometry<2>;
  template class Geometry<3>;
} // namespace dealpw::internal
