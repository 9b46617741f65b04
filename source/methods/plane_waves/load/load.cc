// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "algebra/blas.h"
#include "base/text.h"
#include "geometry/locate_points.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/plane_waves/load/load.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** The sum of the singular parts on one side of a face. */
    template <int dim>
    struct SideSum
    {
      Poles<dim> poles;

      /** The coefficients of the waves to subtract; empty if they are zero. */
      Matrix waves;

      void
      add_waves(const Complex amplitude, const std::vector<Complex> &more)
      {
        if (waves.rows == 0)
          waves = zeros(more.size(), 1);
        for (std::size_t j = 0; j < more.size(); ++j)
          waves(j, 0) += amplitude * more[j];
      }
    };


    /** The points on a wall must see the source's field there. At the mesh's
     * boundary the source may need a fit, which takes whole cells. */
    template <int dim>
    void
    require_clear_of_bodies(const Form<dim> &form,
                            const Point<dim> &source,
                            const typename Medium<dim>::Cell &cell)
    {
      const BodyGeometry<dim> *const bodies =
        geometry_of(form.space.medium.bodies());
      if (bodies == nullptr)
        return;
      const double least = cell->at_boundary() ?
                             cell->diameter() :
                             form.waves(cell).longest_side / 8;
      const double distance = bodies->distance(source, least);
      const std::string subject =
        "The point source at " + describe(to_position<dim>(source), dim);
      if (bodies->is_solid(source) || distance < 1e-6 * bodies->diameter)
        refuse(subject,
               " is not in the fluid, but inside a body or on its wall. Move "
               "it, or give the wall boundary data.");
      if (distance < least)
        refuse(subject,
               " is ",
               distance,
               " from the wall of a body, which is too close for its cell. "
               "Refine the mesh there, or set Cells = auto.");
    }


    /** Whether a wave's gradient grows towards a point as a pole's does. */
    template <int dim>
    bool
    has_pole_at(const Wave<dim> &wave, const Point<dim> &point, const double h)
    {
      const Tensor<1, dim> step = 1e-5 * h * Point<dim>::unit_vector(0);
      return wave(point + step).gradient.norm() >
             1.5 * wave(point + 2 * step).gradient.norm() +
               1e-3 * std::abs(wave(point + step).value) / step.norm();
    }
  } // namespace


  template <int dim>
  Load<dim>::Load(const Form<dim> &form, Excitation<dim> given)
    : excitation(std::move(given))
    , background(find_background(form, excitation))
    , form(form)
  {
    if (excitation.volume_source)
      throw Error("Plane waves take no volume source. Use face modes.");
    const auto &triangulation = form.dof_handler.get_triangulation();
    std::vector<Point<dim>> positions;
    for (const PointSource<dim> &source : excitation.point_sources)
      positions.push_back(source.position);
    const auto cells =
      locate_points(*form.mapping, triangulation, positions, "point source");

    if (form.space.medium.bodies())
      fail_together(form.cells.communicator, [&] {
        for (std::size_t i = 0; i < positions.size(); ++i)
          if (cells[i])
            require_clear_of_bodies(form, positions[i], *cells[i]);
      });
    if (excitation.incident_wave && form.hides_open_boundary)
      throw Error("An incident wave needs fluid on all of the open boundary, "
                  "but a body reaches it.");

    std::vector<double> is_in_boundary_wave(positions.size());
    if (excitation.boundary_wave && !positions.empty())
      {
        fail_together(form.cells.communicator, [&] {
          for (std::size_t i = 0; i < positions.size(); ++i)
            if (cells[i] && has_pole_at(excitation.boundary_wave,
                                        positions[i],
                                        (*cells[i])->diameter()))
              is_in_boundary_wave[i] = 1;
        });
        reduce(form.cells.communicator, MPI_MAX, is_in_boundary_wave);
      }

    const auto &layer = form.space.medium.layer();
    for (std::size_t i = 0; i < positions.size(); ++i)
      {
        if (layer && !layer->interior.point_inside(positions[i], 1e-9))
          refuse("The point source at (",
                 positions[i],
                 ") is in the absorbing layer.");
        using Boundary = typename SingularPart<dim>::Boundary;
        const Boundary boundary =
          !excitation.boundary_wave  ? Boundary::mirrors :
          is_in_boundary_wave[i] > 0 ? Boundary::is_transparent :
                                       Boundary::reflects;
        sources.push_back({SingularPart<dim>::of(
                             form, positions[i], boundary, positions.size()),
                           excitation.point_sources[i].amplitude});
      }
  }


  template <int dim>
  Poles<dim>
  Load<dim>::restore_singular_parts(const Cell &cell, const View &waves) const
  {
    Poles<dim> poles;
    const CellWaves<dim> &own = form.waves(cell);
    const CellCorners<dim> corners(cell);
    for (const auto &[part, amplitude] : sources)
      if (part->reaches(own))
        {
          const auto *const correction = part->correction_on(form.cells(cell));
          part->add_poles(amplitude, corners, correction, poles);
          for (std::size_t j = 0; correction != nullptr && j < waves.rows; ++j)
            waves(j, 0) -= amplitude * correction->projection[j];
        }
    return poles;
  }


  template <int dim>
  bool
  Load<dim>::splits_incident_wave(const Face<dim> &face,
                                  const unsigned int side) const
  {
    const Medium<dim> &medium = form.space.medium;
    return background.wave && face.n_cells == 2 &&
           medium.in_layer(face.cells[side]) &&
           !medium.in_layer(face.cells[1 - side]);
  }


  template <int dim>
  bool
  Load<dim>::has_boundary_data(const Face<dim> &face) const
  {
    return face.n_cells == 1 && !form.space.medium.in_layer(face.cells[0]) &&
           (excitation.boundary_data || excitation.boundary_wave ||
            background.wave);
  }


  template <int dim>
  bool
  Load<dim>::has_data(const Face<dim> &face) const
  {
    if (form.is_hidden(face))
      return false;
    for (unsigned int c = 0; c < face.n_cells; ++c)
      if (const CellWaves<dim> &waves = form.waves(face.cells[c]);
          splits_incident_wave(face, c) ||
          std::any_of(sources.begin(),
                      sources.end(),
                      [&](const Source &source) {
                        return source.part->reaches(waves);
                      }))
        return true;
    return has_boundary_data(face);
  }


  template <int dim>
  Complex
  Load<dim>::boundary_value(const Face<dim> &face,
                            const Point<dim> &point,
                            const Tensor<1, dim> &normal) const
  {
    return excitation.boundary_data(
      {point,
       normal,
       form.waves(face.cells[0]).material.wave_number,
       face.boundary_id()});
  }


  template <int dim>
  std::vector<Face<dim>>
  Load<dim>::driven_faces() const
  {
    std::vector<Face<dim>> faces;
    const auto visit = [&](const Face<dim> &face) {
      if (!has_boundary_data(face))
        return;
      const FacePoints<dim> *const fluid = form.fluid_points(face);
      const FacePoints<dim> rule =
        fluid != nullptr ? *fluid : FaceMap<dim>(form, face).gauss_points();
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        if (boundary_value(face, rule.points[q], rule.normals[q]) != 0.)
          return faces.push_back(face);
    };
    if (excitation.boundary_data)
      fail_together(form.cells.communicator, [&] {
        form.for_each_known_face(visit);
        for (const auto *const list : {&form.cells.owned, &form.cells.ghosts})
          for (const auto &cell : *list)
            for (const Face<dim> &wall : form.walls_in(cell))
              visit(wall);
      });
    return faces;
  }


  template <int dim>
  void
  Load<dim>::add_boundary_data(const Face<dim> &face,
                               const std::optional<FaceMap<dim>> &map,
                               const LoadedFace<dim> &loaded) const
  {
    const FaceRule<dim> &rule = loaded.rule;
    if (excitation.boundary_data)
      {
        std::vector<Complex> g;
        if (map)
          g = sample_data<dim>(*map, [&](const auto &at) {
            return boundary_value(face, at.position, at.normal);
          });
        else
          for (std::size_t q = 0; q < rule.points.size(); ++q)
            g.push_back(boundary_value(face, rule.points[q], rule.normals[q]));
        for (std::size_t q = 0; q < g.size(); ++q)
          loaded.data(q, 0) +=
            rule.root_weights[q] * rule.residuals.data * g[q];
      }
    if (excitation.boundary_wave)
      rule.add_wave(1, 0, excitation.boundary_wave, loaded.data);
    if (background.wave && form.is_open(face))
      rule.add_wave(1, 0, background.wave, loaded.data);
  }


  template <int dim>
  void
  Load<dim>::add_sources(const Face<dim> &face,
                         const LoadedFace<dim> &loaded) const
  {
    if (sources.empty())
      return;
    const FaceRule<dim> &rule = loaded.rule;
    const FaceGeometry<dim> geometry(form, face);
    const std::vector<Block> blocks = form.blocks_of(face);
    std::array<SideSum<dim>, 2> sums;
    for (const auto &[part, amplitude] : sources)
      {
        const std::array<bool, 2> reaches{{part->reaches(*rule.sides.front()),
                                           part->reaches(*rule.sides.back())}};
        if (!reaches[0] && !reaches[1])
          continue;
        const std::array<const CellCorrection<dim> *, 2> corrections{
          {part->correction_on(blocks.front()),
           part->correction_on(blocks.back())}};
        if (reaches[0] && reaches[1] && corrections[0] == nullptr &&
            corrections[1] == nullptr &&
            part->first_guess.is_exact_on(geometry))
          continue;

        // Inside the patch, the poles' residual may be too sharp for the Gauss
        // rule. It is the opposite of that of the fit's waves, which serve
        // instead.
        const bool is_inside = part->fit.covers(form, face);
        for (unsigned int side = 0; side < face.n_cells; ++side)
          if (reaches[side])
            {
              const CellCorrection<dim> *const correction = corrections[side];
              if (correction != nullptr)
                sums[side].add_waves(amplitude,
                                     is_inside ? correction->completion :
                                                 correction->projection);
              if (!is_inside)
                part->add_poles(amplitude,
                                geometry.corners[side],
                                correction,
                                sums[side].poles);
            }
      }


    for (unsigned int side = 0; side < face.n_cells; ++side)
      {
        const auto &[poles, waves] = sums[side];
        if (waves.rows > 0)
          rule.add_product(1, side, waves, loaded.data);
        if (!poles.empty())
          rule.add_wave(-1,
                        side,
                        PoleField<dim>(form.space.medium,
                                       *rule.sides[side],
                                       poles),
                        loaded.data);
      }
  }


  template <int dim>
  LoadedFace<dim>
  Load<dim>::on(const Face<dim> &face) const
  {
    const FacePoints<dim> *const fluid = form.fluid_points(face);
    std::optional<FaceMap<dim>> map;
    if (fluid == nullptr)
      map.emplace(form, face);
    LoadedFace<dim> loaded{{form, face, map ? map->gauss_points() : *fluid},
                           {}};
    loaded.data = zeros(loaded.rule.n_rows(), 1);
    if (has_boundary_data(face))
      add_boundary_data(face, map, loaded);
    add_sources(face, loaded);
    for (unsigned int side = 0; side < face.n_cells; ++side)
      if (splits_incident_wave(face, side))
        loaded.rule.add_wave(-1, side, background.wave, loaded.data);

    if (!std::isfinite(real_dot(loaded.data, loaded.data)))
      refuse("The boundary data or a source is not finite on the face at (",
             map ? face.accessor()->center() : fluid->points[0],
             ").");
    return loaded;
  }


  template class Load<2>;
  template class Load<3>;
} // namespace dealpw::internal
