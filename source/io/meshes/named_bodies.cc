// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "geometry/surfaces/body_geometry.h"
#include "io/meshes/named_bodies.h"
#include "io/meshes/read_mesh.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr unsigned int first_body_id = 10;
  } // namespace


  template <int dim>
  NamedBodies<dim>::NamedBodies(const SurfaceFiles &request)
  {
    for (const auto &entry : request.files)
      names.emplace(entry.first, first_body_id + names.size());

    Surface<dim> all;
    std::string context;
    for (const auto &entry : request.files)
      {
        const std::string file = entry.second.string();
        const std::string prefix = entry.first + '.';
        const unsigned int file_id = names.at(entry.first);
        context += (context.empty() ? "" : " with ") + file;

        const auto read =
          read_surface_file<dim>(file, request.scale, request.facets);
        const Surface<dim> &own = read.first;
        has_recovered_curves |= read.second;

        std::map<unsigned int, unsigned int> groups;
        for (const std::string &label : request.labels)
          if (label.rfind(prefix, 0) == 0)
            {
              const unsigned int group = in_context(file, [&] {
                return require_id(label.substr(prefix.size()),
                                  own.names,
                                  {own.boundary_ids.begin(),
                                   own.boundary_ids.end()},
                                  "group");
              });
              const unsigned int id =
                groups.try_emplace(group, first_body_id + names.size())
                  .first->second;
              names[label] = id;
            }

        for (std::size_t f = 0; f < own.facets.size(); ++f)
          {
            for (unsigned int &vertex : all.facets.emplace_back(own.facets[f]))
              vertex += all.vertices.size();
            const auto group = groups.find(own.boundary_ids[f]);
            files_of_ids[all.boundary_ids.emplace_back(
              group == groups.end() ? file_id : group->second)] = file_id;
          }
        all.vertices.insert(all.vertices.end(),
                            own.vertices.begin(),
                            own.vertices.end());
      }

    in_context(context, [&] {
      bodies.emplace(std::move(all),
                     request.has_fluid_inside ? Bodies<dim>::inside :
                                                Bodies<dim>::outside,
                     request.fills_holes ? Bodies<dim>::filled :
                                           Bodies<dim>::refused);
    });
  }


  template <int dim>
  void
  NamedBodies<dim>::complete(BoundaryConditions &conditions) const
  {
    for (const auto &[id, file] : files_of_ids)
      conditions.emplace(id,
                         conditions.count(file) > 0 ?
                           conditions.at(file) :
                           BoundaryCondition{BoundaryCondition::sound_hard});

    // All facets of a file may be in groups.
    for (const auto &entry : files_of_ids)
      if (files_of_ids.count(entry.second) == 0)
        conditions.erase(entry.second);
  }


  template <int dim>
  void
  NamedBodies<dim>::require_in(const Box &box) const
  {
    std::set<unsigned int> ids;
    for (const BodyFacet<dim> *const facet :
         bodies->geometry().facets_in(dealii::BoundingBox<dim>(
           {to_point<dim>(box.lower), to_point<dim>(box.upper)})))
      ids.insert(facet->id);
    for (const auto &[name, id] : names)
      if (files_of_ids.count(id) > 0 && ids.count(id) == 0)
        refuse("the surface ",
               in_quotes(name),
               " lies outside the box. Check the corners and Mesh/Scale, or "
               "leave the corners out");
  }


  template <int dim>
  Box
  NamedBodies<dim>::surrounding_box(const std::vector<Position> &points) const
  {
    const BodyGeometry<dim> &geometry = bodies->geometry();
    dealii::BoundingBox<dim> box = geometry.bounds;
    double longest = 0;
    for (unsigned int a = 0; a < dim; ++a)
      longest = std::max(longest, box.side_length(a));
    if (!geometry.has_fluid_inside)
      for (const Position &point : points)
        box.merge_with(box_around(to_point<dim>(point)));

    // The steep field at a body should have faded before the absorbing layer.
    box.extend((geometry.has_fluid_inside ? 0.01 : 0.15) * longest);
    const auto &[lower, upper] = box.get_boundary_points();
    return {to_position<dim>(lower), to_position<dim>(upper)};
  }


  template struct NamedBodies<2>;
  template struct NamedBodies<3>;
} // namespace dealpw::internal
