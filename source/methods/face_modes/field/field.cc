// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/face_mode_system.h>

#include "base/points.h"
#include "methods/face_modes/field/field.h"
#include "methods/face_modes/form/patches.h"
#include "methods/face_modes/form/source_sum.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  using namespace dealii;
  using face_modes::LocalCell;

  namespace
  {
    /** The polynomial with these nodes at unit points, or its derivative by the
     * unit coordinate `slope_axis` if that is below `dim`. */
    template <int dim>
    std::vector<Complex>
    evaluate(const face_modes::Tiling &tiling,
             const std::vector<Complex> &nodes,
             const std::vector<Point<dim>> &points,
             const unsigned int slope_axis)
    {
      const auto &shapes = face_modes::Shapes::of_degree(tiling.degree);
      std::vector<Triple> tiles(points.size());
      std::vector<double> factors(points.size(), 1);
      std::array<RealMatrix, dim> tables;
      for (unsigned int a = 0; a < dim; ++a)
        {
          const face_modes::TileAxis &axis = tiling.axes[a];
          std::vector<double> in_tile(points.size());
          for (std::size_t q = 0; q < points.size(); ++q)
            {
              const unsigned int tile = tiles[q][a] =
                axis.tile_at(points[q][a]);
              const double width = axis.edge(tile + 1) - axis.edge(tile);
              in_tile[q] = (points[q][a] - axis.edge(tile)) / width;
              factors[q] /= a == slope_axis ? width : 1;
            }
          tables[a] = product(a == slope_axis ? shapes.slopes : shapes.values,
                              Op::transpose,
                              legendre_values(tiling.degree + 1, in_tile));
        }

      const Triple counts = tiling.n_nodes();
      const Triple n_rows{{1, tiling.n_shapes()[1], tiling.n_shapes()[2]}};
      std::vector<Complex> values(points.size());
      for (std::size_t q = 0; q < points.size(); ++q)
        for_each_index(n_rows, [&](const Triple &row) {
          const Complex *const first =
            &nodes[tiling.degree * flat_index(tiles[q], counts) +
                   flat_index(row, counts)];
          Complex sum = 0;
          for (unsigned int i = 0; i <= tiling.degree; ++i)
            sum += tables[0](i, q) * first[i];
          values[q] += sum * (factors[q] * tables[1](row[1], q) *
                              (dim == 3 ? tables[dim - 1](row[2], q) : 1));
        });
      return values;
    }


    template <int dim>
    std::vector<Point<dim>>
    unit_points_of(const face_modes::Patch<dim> &patch)
    {
      Triple counts{{1, 1, 1}};
      for (unsigned int a = 0; a < dim; ++a)
        counts[a] = patch.coordinates[a].size();
      std::vector<Point<dim>> points;
      for_each_index(counts, [&](const Triple &i) {
        Point<dim> &point = points.emplace_back();
        for (unsigned int a = 0; a < dim; ++a)
          point[a] = patch.coordinates[a][i[a]];
      });
      return points;
    }
  } // namespace


  template <int dim>
  FaceModeField<dim>::FaceModeField(
    const face_modes::Form<dim> &form,
    std::shared_ptr<const face_modes::Load<dim>> given,
    const VectorType &solution)
    : form(form)
    , load(std::move(given))
    , states(form.space.cells.size())
    , solution_norm(solution.l2_norm())
  {
    auto &own = this->setting;
    own.triangulation = &form.space.triangulation;
    own.mapping = form.space.mapping.get();
    own.excitation = &load->excitation;
    own.background_wave = &load->background.wave;
    own.layer = form.space.medium.layer;
    own.wall_ids = wall_ids(form.space.conditions);
    own.material_tolerance = form.space.goal.accuracy / 100;
    for (const face_modes::SplitSource<dim> &source : load->sources)
      if (source.is_on_soft_wall)
        own.silent_sources.push_back(source.given_position);
  }


  template <int dim>
  std::vector<std::shared_ptr<FaceModeField<dim>>>
  FaceModeField<dim>::of(const face_modes::Form<dim> &form,
                         const typename face_modes::Form<dim>::Loads &loads,
                         const VectorType *const solutions)
  {
    const MatrixData &data = form.matrix().data();
    fail_together(form.space.communicator, [&] {
      for (std::size_t j = 0; j < loads.size(); ++j)
        data.dofs->check_size(solutions[j].locally_owned_size());
    });
    std::vector<std::shared_ptr<FaceModeField>> fields;
    const Matrix vectors(data.dofs->n_owned(), loads.size());
    for (std::size_t j = 0; j < loads.size(); ++j)
      {
        data.dofs->read(owned_entries(solutions[j]),
                        vectors.column_range(j, 1));
        fields.push_back(
          std::make_shared<FaceModeField>(form, loads[j], solutions[j]));
      }

    // All at once, so that each cell's matrices are read only once.
    const Matrix panels = data.exchange.gather(vectors);
    parallel_for(form.space.cells.size(), [&](const std::size_t c) {
      std::vector<const std::vector<Complex> *> functionals(fields.size());
      for (std::size_t j = 0; j < fields.size(); ++j)
        if (const face_modes::CellLoad *const own = fields[j]->load_on(c))
          functionals[j] = &own->functionals;
      std::vector<face_modes::Response::State> own =
        form.response(c).states(data.exchange.run(panels, form.panels[c], 1),
                                functionals);
      for (std::size_t j = 0; j < fields.size(); ++j)
        fields[j]->states[c] = std::move(own[j]);
    });
    return fields;
  }


  template <int dim>
  Material
  FaceModeField<dim>::material(const Cell &cell, const Point<dim> &point) const
  {
    // A point on a face takes the material of this cell.
    return form.space.material(cell, point + 1e-7 * (cell->center() - point));
  }


  template <int dim>
  double
  FaceModeField<dim>::wave_number(const Cell &cell) const
  {
    return form.space.summary(cell).greatest_wave_number;
  }


  template <int dim>
  std::shared_ptr<const std::vector<Complex>>
  FaceModeField<dim>::nodes_of(const std::size_t cell) const
  {
    if (const std::lock_guard lock(mutex); last.second && last.first == cell)
      return last.second;
    const face_modes::CellLoad *const own = load_on(cell);
    auto nodes = std::make_shared<const std::vector<Complex>>(
      form.solve(cell,
                 own == nullptr ? std::vector<Complex>() : own->nodes,
                 states[cell].forces));
    const std::lock_guard lock(mutex);
    last = {cell, nodes};
    return nodes;
  }


  template <int dim>
  const face_modes::CellLoad *
  FaceModeField<dim>::load_on(const std::size_t cell) const
  {
    const auto own = load->cells.find(cell);
    return own == load->cells.end() ? nullptr : &own->second;
  }


  template <int dim>
  std::vector<Complex>
  FaceModeField<dim>::rows_at(const std::size_t c,
                              const Points &unit_points,
                              const unsigned int n_rows) const
  {
    const LocalCell<dim> &cell = form.space.cells[c];
    const face_modes::CellLoad *const own = load_on(c);
    std::vector<Complex> rows =
      form.at_points(c, unit_points, n_rows, own, states[c].forces);
    if (own == nullptr || own->sources.empty())
      return rows;

    const face_modes::SourceSum<dim> singular(form.space,
                                              cell,
                                              load->sources,
                                              own->sources);
    for (std::size_t q = 0; q < unit_points.size(); ++q)
      rows[n_rows * q] += singular(cell.shape.to_real(unit_points[q])).value;
    return rows;
  }


  template <int dim>
  std::vector<WaveSample<dim>>
  FaceModeField<dim>::samples(const std::size_t c,
                              const Points &unit_points,
                              const bool with_gradients) const
  {
    const SerialBlas serial_blas;
    const auto nodes = nodes_of(c);
    const LocalCell<dim> &cell = form.space.cells[c];
    const std::vector<Complex> values =
      evaluate(cell.tiling, *nodes, unit_points, dim);
    std::array<std::vector<Complex>, dim> slopes;
    for (unsigned int a = 0; a < dim && with_gradients; ++a)
      slopes[a] = evaluate(cell.tiling, *nodes, unit_points, a);

    std::optional<face_modes::SourceSum<dim>> singular;
    if (const auto *const own = load_on(c);
        own != nullptr && !own->sources.empty())
      singular.emplace(form.space, cell, load->sources, own->sources);
    std::vector<WaveSample<dim>> result(values.size());
    for (std::size_t q = 0; q < values.size(); ++q)
      {
        WaveSample<dim> &u = result[q];
        u.value = values[q];
        if (with_gradients)
          {
            const Metric<dim> metric = cell.shape.map(unit_points[q]).metric(0);
            for (unsigned int a = 0; a < dim; ++a)
              u.gradient += slopes[a][q] / metric.volume * metric.areas[a];
          }
        if (singular)
          {
            const auto part = (*singular)(cell.shape.to_real(unit_points[q]));
            u = {u.value + part.value, u.gradient + part.gradient};
          }
      }
    return result;
  }


  template <int dim>
  std::vector<Complex>
  FaceModeField<dim>::continued_values(const Cell &cell,
                                       const Points &points) const
  {
    const std::size_t c = form.space.index_of(cell);
    Points unit_points(points.size());
    for (std::size_t q = 0; q < points.size(); ++q)
      unit_points[q] = form.space.cells[c].shape.to_unit(points[q]);
    std::vector<Complex> result;
    result.reserve(points.size());
    for (const WaveSample<dim> &sample : samples(c, unit_points, false))
      result.push_back(sample.value);
    return result;
  }


  template <int dim>
  void
  FaceModeField<dim>::sample_cells(
    unsigned int /*other_degree*/,
    const typename Field<dim>::CellVisitor &visit) const
  {
    const auto sample_cell = [&](const std::size_t c) {
      const LocalCell<dim> &cell = form.space.cells[c];
      if (cell.is_in_layer)
        return;
      CellSamples<dim> own;
      Points unit_points;
      face_modes::for_each_patch<dim>(cell, {}, [&](const auto &patch) {
        const Points more = unit_points_of(patch);
        for (std::size_t q = 0; q < more.size(); ++q)
          {
            unit_points.push_back(more[q]);
            own.points.push_back(patch.grid.points[q]);
            own.weights.push_back(patch.weights[q] *
                                  patch.grid.metric(q).volume);
            // A Gauss point may fall on a point source, where no value counts.
            for (const auto &source : load->sources)
              if (source.poles[0].position.distance(own.points.back()) <
                  1e3 * source.least_size)
                own.weights.back() = 0;
          }
      });
      for (const WaveSample<dim> &u : samples(c, unit_points, false))
        own.values.push_back(u.value);
      visit(cell.iterator, own);
    };
    fail_together(form.space.communicator,
                  [&] { parallel_for(states.size(), sample_cell); });
  }


  template <int dim>
  void
  FaceModeField<dim>::sample_enclosure(
    const typename Field<dim>::SurfaceVisitor &visit) const
  {
    face_modes::PatchSettings<dim> settings;
    for (const auto &source : load->sources)
      {
        settings.terms.resize(1);
        settings.terms[0].foci.push_back(source.poles[0].position);
        settings.least_size = source.least_size;
      }
    const auto sample_patch = [&](const std::size_t c,
                                  const unsigned int f,
                                  const face_modes::Patch<dim> &patch) {
      const LocalCell<dim> &cell = form.space.cells[c];
      SurfaceSamples<dim> own;
      for (const WaveSample<dim> &u : samples(c, unit_points_of(patch), true))
        {
          const std::size_t q = own.size();
          const Point<dim> &x = patch.grid.points[q];
          const Tensor<1, dim> &area = patch.grid.metric(q).areas[f / 2];
          own.push_back(
            {x,
             (2. * (f % 2) - 1) / area.norm() * area,
             patch.weights[q] * area.norm(),
             form.space.material_beside(cell, f, cell.iterator, x, area),
             u});
        }
      visit(this->scattered(std::move(own)));
    };
    for (std::size_t c = 0; c < states.size(); ++c)
      for (const face_modes::Mortar &mortar : form.space.cells[c].mortars)
        if (this->in_enclosure(form.space.cells[c].iterator, mortar.face))
          {
            settings.region = face_modes::Region::of_mortar(mortar);
            face_modes::for_each_patch<dim>(
              form.space.cells[c], settings, [&](const auto &patch) {
                sample_patch(c, mortar.face, patch);
              });
          }
  }


  template <int dim>
  std::vector<Complex>
  FaceModeField<dim>::point_values(const Points &points) const
  {
    return probe(points).values;
  }


  template <int dim>
  const typename FaceModeField<dim>::Probes &
  FaceModeField<dim>::probe(const Points &points) const
  {
    if (points == probes.points)
      return probes;
    const auto holders = form.space.locate(points, "point");
    std::map<std::size_t, std::vector<std::size_t>> by_cell;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const auto holder = holders[i])
        by_cell[*holder].push_back(i);
    const std::vector<std::pair<std::size_t, std::vector<std::size_t>>> groups(
      by_cell.begin(), by_cell.end());

    probes = {points,
              std::vector<Complex>(points.size()),
              std::vector<double>(points.size())};
    parallel_for(groups.size(), [&](const std::size_t g) {
      const auto &[c, members] = groups[g];
      Points own;
      for (const std::size_t i : members)
        own.push_back(form.space.cells[c].shape.to_unit(points[i]));
      const std::vector<Complex> rows =
        rows_at(c, own, face_modes::n_point_rows);
      for (std::size_t q = 0; q < own.size(); ++q)
        {
          const Complex *const first = &rows[face_modes::n_point_rows * q];
          probes.values[members[q]] = *first;
          probes.errors[members[q]] =
            face_modes::point_error(form.space.cells[c].tiling,
                                    to_position<dim>(own[q]),
                                    first);
        }
    });
    sum_over_ranks(form.space.communicator, probes.values);
    reduce(form.space.communicator, MPI_SUM, probes.errors);
    return probes;
  }


  template <int dim>
  std::vector<double>
  FaceModeField<dim>::estimate_point_errors(const Points &points) const
  {
    return probe(points).errors;
  }


  template class FaceModeField<2>;
  template class FaceModeField<3>;
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  WaveField<dim>::WaveField(const FaceModeSystem<dim> &system,
                            const Excitation<dim> &excitation,
                            const VectorType &solution)
  {
    const auto &form = system.form();
    const auto loads =
      internal::face_modes::integrate_loads<dim>(form.space, {excitation});
    form.right_sides(loads);
    implementation =
      internal::FaceModeField<dim>::of(form, loads, &solution).front();
  }


  template WaveField<2>::WaveField(const FaceModeSystem<2> &,
                                   const Excitation<2> &,
                                   const VectorType &);
  template WaveField<3>::WaveField(const FaceModeSystem<3> &,
                                   const Excitation<3> &,
                                   const VectorType &);
} // namespace dealpw
