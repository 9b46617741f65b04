// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/points.h"
#include "base/text.h"
#include "methods/face_modes/form/split_source.h"
#include "parallel/messages.h"
#include "problem/materials.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    /** What the rank of a source's cell finds out for all. */
    template <int dim>
    struct Site
    {
      std::size_t source;
      Point<dim> position;
      Material material;

      /** The density that the field near the source acts with, over the
       * source's own. They differ on a jump. */
      Complex density_ratio;

      double step;
    };


    /** The tangent plane of a wall, at its point nearest to a source. */
    template <int dim>
    struct Mirror
    {
      std::size_t source;
      double distance;
      Tensor<1, dim> normal;
      double sign;
    };


    template <int dim>
    bool
    is_within(const double reach,
              const BoundingBox<dim> &box,
              const Point<dim> &point)
    {
      const auto &[lower, upper] = box.get_boundary_points();
      Tensor<1, dim> offset;
      for (unsigned int a = 0; a < dim; ++a)
        offset[a] = point[a] - std::clamp(point[a], lower[a], upper[a]);
      return offset.norm_square() <= reach * reach;
    }


    /**
     * On a wall or a jump in density, the integrals would miss a part of the
     * source. So it moves into its cell. Crossing a plain face does no harm,
     * but where two such faces meet, another cell's wall may pass.
     */
    template <int dim>
    std::array<bool, dim>
    axes_to_move_along(const Space<dim> &space,
                       const LocalCell<dim> &cell,
                       const Point<dim> &unit,
                       const double step)
    {
      std::array<bool, dim> is_moved{};
      is_moved.fill(!space.is_plain_box);
      const Point<dim> point = cell.shape.to_real(unit);
      std::vector<unsigned int> plain_axes;
      for (std::size_t p = 0; p < cell.mortars.size(); ++p)
        if (const unsigned int f = cell.mortars[p].face;
            !cell.mortars[p].is_open && std::abs(unit[f / 2] - f % 2) < step)
          {
            const Tensor<1, dim> area =
              cell.shape.map(unit).metric(0).areas[f / 2];
            if (density_change(space.material_beside(
                                 cell, f, cell.neighbors[p], point, area),
                               space.material_beside(
                                 cell, f, cell.iterator, point, area)) < 1e-5)
              plain_axes.push_back(f / 2);
            if (cell.neighbors[p]->level() != cell.iterator->level())
              return is_moved;
          }
      if (plain_axes.size() == 1 && cell.shape.is_box)
        is_moved[plain_axes[0]] = false;
      return is_moved;
    }


    template <int dim>
    Site<dim>
    find_site(const Space<dim> &space,
              const LocalCell<dim> &cell,
              const std::size_t source,
              const Point<dim> &given)
    {
      const double size = cell.shape.lengths.norm();
      const double step =
        std::clamp(space.goal.accuracy /
                     (100 * size * space.summary(cell.iterator).wave_number),
                   1e-8,
                   1e-6);
      Point<dim> unit = cell.shape.to_unit(given);
      const std::array<bool, dim> is_moved =
        axes_to_move_along(space, cell, unit, step);
      Point<dim> inside;
      for (unsigned int a = 0; a < dim; ++a)
        {
          unit[a] = is_moved[a] ? std::clamp(unit[a], step, 1 - step) :
                                  std::clamp(unit[a], 0., 1.);
          inside[a] = std::clamp(unit[a], 1e-6, 1 - 1e-6);
        }
      const Point<dim> above =
        cell.shape.to_real(inside) +
        1e-7 * cell.shape.lengths[dim - 1] * Point<dim>::unit_vector(dim - 1) +
        1e-8 * cell.shape.lengths[0] *
          (Point<dim>::unit_vector(0) + Point<dim>::unit_vector(dim - 2));
      Site<dim> site{source,
                     cell.shape.to_real(unit),
                     space.material(cell.iterator, above),
                     0,
                     step * size};

      // The harmonic mean of the density on a tiny box around the source.
      Complex sum = 0;
      for (const unsigned int v : GeometryInfo<dim>::vertex_indices())
        {
          Point<dim> corner = unit;
          auto holder = cell.iterator;
          for (unsigned int a = 0; a < dim; ++a)
            corner[a] += (v >> a & 1) == 0 ? -1e-5 : 1e-5;
          for (const unsigned int f : cell.iterator->face_indices())
            if (double &x = corner[f / 2]; cell.iterator->at_boundary(f))
              x = f % 2 == 0 ? std::abs(x) : 1 - std::abs(1 - x);
          for (std::size_t p = 0; p < cell.mortars.size(); ++p)
            if (const unsigned int f = cell.mortars[p].face;
                f % 2 == 0 ? corner[f / 2] < 0 : corner[f / 2] > 1)
              holder = cell.neighbors[p];
          sum +=
            site.material.complex_density() *
            inverse_density(space.material(holder, cell.shape.to_real(corner)));
        }
      site.density_ratio = double{GeometryInfo<dim>::vertices_per_cell} / sum;
      if (std::abs(site.density_ratio - 1.) < 1e-4)
        site.density_ratio = 1;
      return site;
    }


    template <int dim>
    void
    add_mirrors(const Space<dim> &space,
                const LocalCell<dim> &cell,
                const Site<dim> &site,
                std::vector<Mirror<dim>> &mirrors)
    {
      for (const unsigned int f : cell.iterator->face_indices())
        if (cell.iterator->at_boundary(f))
          {
            // Project on the tangent plane, and go back to the face, a few
            // times.
            Point<dim> foot = site.position;
            Tensor<1, dim> normal;
            double distance = 0;
            double miss = 0;
            for (unsigned int pass = 0; pass < (cell.shape.is_box ? 1 : 5);
                 ++pass)
              {
                Point<dim> unit = cell.shape.to_unit(foot);
                for (unsigned int a = 0; a < dim; ++a)
                  unit[a] = a == f / 2 ? f % 2 : std::clamp(unit[a], 0., 1.);
                const MappedGrid<dim> on_face = cell.shape.map(unit);
                normal = (2. * (f % 2) - 1) * on_face.metric(0).areas[f / 2];
                normal /= normal.norm();
                distance = (on_face.points[0] - site.position) * normal;
                foot = site.position + distance * normal;
                miss = foot.distance(on_face.points[0]);
              }
            const bool is_soft = space.law(cell.iterator, f).is_dirichlet;
            if (distance > -1e-3 * site.step &&
                distance < 2 * cell.tile_reach &&
                miss < 0.01 * distance + 1e-3 * site.step)
              mirrors.push_back({site.source,
                                 std::max(0., distance),
                                 normal,
                                 is_soft ? -1. : 1.});
          }
    }


    /** Add the images in the nearest walls that are at right angles. */
    template <int dim>
    void
    reflect(std::vector<Mirror<dim>> mirrors,
            const double step,
            SplitSource<dim> &source)
    {
      std::sort(
        mirrors.begin(), mirrors.end(), [](const auto &a, const auto &b) {
          return std::tuple(a.distance,
                            sort_key(Point<dim>(a.normal)),
                            a.sign) <
                 std::tuple(b.distance, sort_key(Point<dim>(b.normal)), b.sign);
        });
      std::vector<Tensor<1, dim>> normals;
      for (const Mirror<dim> &mirror : mirrors)
        if (std::all_of(normals.begin(),
                        normals.end(),
                        [&](const auto &normal) {
                          return std::abs(normal * mirror.normal) < 0.05;
                        }))
          {
            normals.push_back(mirror.normal);
            source.is_on_soft_wall |=
              mirror.sign < 0 && mirror.distance < 1.1 * step;
            for (std::size_t i = 0, n = source.poles.size(); i < n; ++i)
              source.poles.push_back(
                {source.poles[i].position + 2 * mirror.distance * mirror.normal,
                 mirror.sign * source.poles[i].amplitude});
          }
    }


    /** Behind a thin wall, an image would be a source of its own. Collective.
     */
    template <int dim>
    void
    drop_images_in_mesh(const Space<dim> &space,
                        std::vector<SplitSource<dim>> &sources)
    {
      std::vector<double> has_image_inside(sources.size());
      for (std::size_t c = 0; c < space.cells.size() && !space.is_plain_box;
           ++c)
        for (const std::size_t s :
             sources_on(space, space.cells[c].iterator, sources))
          for (std::size_t i = 1; i < sources[s].poles.size(); ++i)
            if (GeometryInfo<dim>::is_inside_unit_cell(
                  space.cells[c].shape.to_unit(sources[s].poles[i].position),
                  1e-9))
              has_image_inside[s] = 1;
      reduce(space.communicator, MPI_MAX, has_image_inside);
      for (std::size_t s = 0; s < sources.size(); ++s)
        if (has_image_inside[s] > 0)
          sources[s].poles.resize(1);
    }
  } // namespace


  template <int dim>
  std::vector<std::size_t>
  sources_on(const Space<dim> &space,
             const typename Medium<dim>::Cell &cell,
             const std::vector<SplitSource<dim>> &sources)
  {
    const BoundingBox<dim> box = cell->bounding_box();
    const double reach = space.summary(cell).reach;
    std::vector<std::size_t> places;
    for (std::size_t s = 0; s < sources.size(); ++s)
      if (is_within(reach, box, sources[s].poles.front().position) &&
          !sources[s].is_on_soft_wall)
        places.push_back(s);
    return places;
  }


  template <int dim>
  std::vector<SplitSource<dim>>
  split_sources(const Space<dim> &space,
                const std::vector<PointSource<dim>> &sources)
  {
    if (sources.empty())
      return {};
    std::vector<Point<dim>> positions;
    for (const PointSource<dim> &source : sources)
      {
        positions.push_back(source.position);
        if (space.medium.layer &&
            !space.medium.layer->interior.point_inside(source.position, 1e-9))
          refuse("The point source at (",
                 source.position,
                 ") is outside the mesh, or in its absorbing layer.");
      }
    const auto holders = space.locate(positions, "point source");

    std::vector<Site<dim>> sites;
    fail_together(space.communicator, [&] {
      for (std::size_t s = 0; s < sources.size(); ++s)
        if (const auto holder = holders[s])
          sites.push_back(
            find_site(space, space.cells[*holder], s, positions[s]));
    });
    sites = concatenate(space.communicator, sites);

    std::vector<Mirror<dim>> mirrors;
    for (const LocalCell<dim> &cell : space.cells)
      if (cell.iterator->at_boundary() && !cell.is_in_layer)
        {
          const BoundingBox<dim> box = cell.iterator->bounding_box();
          const double reach = 2 * space.summary(cell.iterator).reach;
          for (const Site<dim> &site : sites)
            if (is_within(reach, box, site.position))
              add_mirrors(space, cell, site, mirrors);
        }
    std::vector<std::vector<Mirror<dim>>> mirrors_by_source(sources.size());
    for (const Mirror<dim> &mirror : concatenate(space.communicator, mirrors))
      mirrors_by_source[mirror.source].push_back(mirror);

    std::vector<SplitSource<dim>> result(sources.size());
    for (const Site<dim> &site : sites)
      {
        SplitSource<dim> &source = result[site.source];
        source.given_position = positions[site.source];
        source.material = {site.material.wave_number,
                           site.material.density * std::abs(site.density_ratio),
                           site.material.density_loss_angle -
                             std::arg(site.density_ratio)};
        source.inverse_density = inverse_density(source.material);
        source.poles = {
          {site.position, sources[site.source].amplitude * site.density_ratio}};
        source.least_size = site.step / 20;
        reflect(mirrors_by_source[site.source], site.step, source);
      }
    drop_images_in_mesh(space, result);
    return result;
  }


  template std::vector<std::size_t>
  sources_on(const Space<2> &,
             const Medium<2>::Cell &,
             const std::vector<SplitSource<2>> &);
  template std::vector<std::size_t>
  sources_on(const Space<3> &,
             const Medium<3>::Cell &,
             const std::vector<SplitSource<3>> &);
  template std::vector<SplitSource<2>>
  split_sources(const Space<2> &, const std::vector<PointSource<2>> &);
  template std::vector<SplitSource<3>>
  split_sources(const Space<3> &, const std::vector<PointSource<3>> &);
} // namespace dealpw::internal::face_modes
