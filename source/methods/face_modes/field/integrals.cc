// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "field/far_field.h"
#include "methods/face_modes/field/field.h"
#include "methods/face_modes/form/patches.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

// Integrals of a field of face modes: over the cells for its error, and over a
// closed surface for its far field.
namespace dealpw::internal
{
  using namespace dealii;
  using face_modes::LocalCell;
  using face_modes::Triple;

  namespace
  {
    template <int dim>
    std::vector<Point<dim>>
    unit_points_of(const face_modes::Patch<dim> &patch)
    {
      Triple counts{{1, 1, 1}};
      for (unsigned int a = 0; a < dim; ++a)
        counts[a] = patch.coordinates[a].size();
      std::vector<Point<dim>> points;
      face_modes::for_each_index(counts, [&](const Triple &i) {
        Point<dim> &point = points.emplace_back();
        for (unsigned int a = 0; a < dim; ++a)
          point[a] = patch.coordinates[a][i[a]];
      });
      return points;
    }
  } // namespace


  template <int dim>
  double
  FaceModeField<dim>::relative_l2_distance(
    const CellFunction<dim> &reference,
    const unsigned int /*reference_degree*/) const
  {
    std::vector<std::array<double, 2>> by_cell(states.size());
    fail_together(form.space.communicator, [&] {
      parallel_for(states.size(), [&](const std::size_t c) {
        const LocalCell<dim> &cell = form.space.cells[c];
        if (cell.is_in_layer)
          return;
        Points points;
        Points unit_points;
        std::vector<double> weights;
        face_modes::for_each_patch<dim>(
          cell, {}, [&](const face_modes::Patch<dim> &patch) {
            const Points own = unit_points_of(patch);
            unit_points.insert(unit_points.end(), own.begin(), own.end());
            points.insert(points.end(),
                          patch.grid.points.begin(),
                          patch.grid.points.end());
            for (std::size_t q = 0; q < own.size(); ++q)
              weights.push_back(patch.weights[q] * patch.grid.metric(q).volume);
          });
        const auto own = samples(c, *nodes_of(c), unit_points, false);
        const std::vector<Complex> expected = reference(cell.iterator, points);
        for (std::size_t q = 0; q < points.size(); ++q)
          {
            // A Gauss point may fall on a point source, where no value counts.
            if (std::any_of(load->sources.begin(),
                            load->sources.end(),
                            [&](const auto &source) {
                              return source.poles[0].position.distance(
                                       points[q]) < 1e3 * source.least_size;
                            }))
              continue;
            by_cell[c][0] += weights[q] * std::norm(own[q].value - expected[q]);
            by_cell[c][1] += weights[q] * std::norm(expected[q]);
          }
      });
    });
    std::vector<double> sums(2);
    for (const auto &[error, norm] : by_cell)
      sums = {sums[0] + error, sums[1] + norm};
    reduce(form.space.communicator, MPI_SUM, sums);
    return sums[0] == 0 ? 0 : std::sqrt(sums[0] / sums[1]);
  }


  template <int dim>
  std::vector<Complex>
  FaceModeField<dim>::far_field(
    const std::vector<Tensor<1, dim>> &directions) const
  {
    const face_modes::Space<dim> &space = form.space;
    FarField<dim> integral(directions);
    const auto add_port = [&](const std::size_t c,
                              const face_modes::Port &port) {
      const LocalCell<dim> &cell = space.cells[c];
      face_modes::PatchSettings<dim> settings;
      settings.region = face_modes::Region::of_port(port);
      for (const auto &source : load->sources)
        {
          settings.terms.resize(1);
          settings.terms[0].foci.push_back(source.poles[0].position);
          settings.least_size = source.least_size;
        }
      integral.add_face(cell.iterator->face(port.face), false);
      face_modes::for_each_patch<dim>(
        cell, settings, [&](const face_modes::Patch<dim> &patch) {
          const auto total =
            samples(c, *nodes_of(c), unit_points_of(patch), true);
          for (std::size_t q = 0; q < total.size(); ++q)
            {
              const Point<dim> &x = patch.grid.points[q];
              const Tensor<1, dim> &area =
                patch.grid.metric(q).areas[port.face / 2];
              const WaveSample<dim> known =
                background_wave() ? background_wave()(x) : WaveSample<dim>{};
              integral.add_point(
                x,
                (2. * (port.face % 2) - 1) * patch.weights[q] * area,
                space.material_beside(cell, port.face, cell.iterator, x, area),
                {total[q].value - known.value,
                 total[q].gradient - known.gradient});
            }
        });
    };

    fail_together(space.communicator, [&] {
      const SerialBlas serial_blas;
      for (std::size_t c = 0; c < space.cells.size(); ++c)
        {
          const LocalCell<dim> &cell = space.cells[c];
          for (const unsigned int f : cell.iterator->face_indices())
            if (cell.iterator->at_boundary(f) &&
                space.condition(cell.iterator, f).kind !=
                  BoundaryCondition::open)
              integral.add_face(cell.iterator->face(f), true);
          for (std::size_t p = 0; p < cell.ports.size() && !cell.is_in_layer;
               ++p)
            if (cell.ports[p].is_exit || space.in_layer(cell.neighbors[p]))
              add_port(c, cell.ports[p]);
        }
    });
    return integral.pattern(space.communicator, space.goal.accuracy / 100);
  }


  template double
  FaceModeField<2>::relative_l2_distance(const CellFunction<2> &,
                                         unsigned int) const;
  template std::vector<Complex>
  FaceModeField<2>::far_field(const std::vector<Tensor<1, 2>> &) const;
  template double
  FaceModeField<3>::relative_l2_distance(const CellFunction<3> &,
                                         unsigned int) const;
  template std::vector<Complex>
  FaceModeField<3>::far_field(const std::vector<Tensor<1, 3>> &) const;
} // namespace dealpw::internal
