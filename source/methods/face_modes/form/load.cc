// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <algorithm>

#include "base/text.h"
#include "methods/face_modes/form/cell_form.h"
#include "methods/face_modes/form/load.h"
#include "methods/face_modes/form/source_sum.h"
#include "parallel/threads.h"
#include "problem/materials.h"

// A cell solves for its field less a known function w: the singular parts that
// are split off, and in the layer the background wave. The load is what the
// sources and w leave of the weak form. docs/methods/face-modes.md writes it
// out.
namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    bool
    has_data(const Space<dim> &space,
             const Load<dim> &load,
             const LocalCell<dim> &cell)
    {
      const Excitation<dim> &excitation = load.excitation;
      if (cell.is_in_layer)
        return load.background.wave &&
               std::any_of(cell.neighbors.begin(),
                           cell.neighbors.end(),
                           [&](const auto &neighbor) {
                             return !space.in_layer(neighbor);
                           });
      return excitation.volume_source ||
             (cell.iterator->at_boundary() &&
              (excitation.boundary_data || excitation.boundary_wave ||
               load.background.wave));
    }


    template <int dim>
    class LoadIntegrator
    {
    public:
      LoadIntegrator(const Space<dim> &space,
                     const Load<dim> &load,
                     const std::size_t index,
                     CellLoad &result)
        : space(space)
        , load(load)
        , cell(space.cells[index])
        , result(result)
      {
      }

      void
      run()
      {
        result.nodes.resize(product_of(cell.tiling.n_nodes()));
        result.functionals.resize(cell.first_functional(cell.mortars.size()));
        result.to_scattered.resize(result.functionals.size());
        if (load.excitation.volume_source && !cell.is_in_layer)
          add_volume_source();
        if (!result.sources.empty())
          {
            add_contrast(space, cell, load, around(result.sources, {}), result);
            for (const unsigned int f : cell.iterator->face_indices())
              if (cell.iterator->at_boundary(f))
                add_on_wall(f);
            for (std::size_t p = 0; p < cell.mortars.size(); ++p)
              add_on_mortar(p);
          }
        for (const unsigned int f : cell.iterator->face_indices())
          if (cell.iterator->at_boundary(f) && !cell.is_in_layer)
            add_boundary_data(f);
        for (std::size_t p = 0; p < cell.mortars.size() && load.background.wave;
             ++p)
          if (cell.is_in_layer ? !space.in_layer(cell.neighbors[p]) :
                                 cell.mortars[p].is_open)
            add_background(p);

        result.is_solved =
          std::all_of(result.nodes.begin(),
                      result.nodes.end(),
                      [](const Complex &value) { return value == 0.; });
        if (result.is_solved)
          result.nodes = {};
        for (Complex &entry : result.nodes)
          if (!std::isfinite(std::norm(entry /= cell.unit)))
            refuse(
              "the boundary data or the volume source is not finite near (",
              cell.iterator->center(),
              ')');
      }

    private:
      /** A point of a patch on a face. */
      struct FacePoint
      {
        Point<dim> position;

        /** The face's row of Metric::areas, and the same pointing outwards. */
        Tensor<1, dim> row;
        Tensor<1, dim> area;

        Material material;
      };

      FacePoint
      face_point(const Patch<dim> &patch,
                 const unsigned int f,
                 const std::size_t q) const
      {
        const Point<dim> &x = patch.grid.points[q];
        const Tensor<1, dim> &row = patch.grid.metric(q).areas[f / 2];
        return {x,
                row,
                (2. * (f % 2) - 1) * row,
                space.material_beside(cell, f, cell.iterator, x, row)};
      }

      /** Add ∮ g v to the load. g also gets the singular parts of the patch. */
      template <typename Function>
      void
      add_flux(const PatchSettings<dim> &settings,
               const unsigned int f,
               const Function &g)
      {
        for_each_patch<dim>(cell, settings, [&](const Patch<dim> &patch) {
          std::vector<Complex> values(patch.weights.size());
          const SourceSum<dim> singular = sum_of(patch.terms);
          for (std::size_t q = 0; q < values.size(); ++q)
            values[q] = g(face_point(patch, f, q), singular);
          patch.add_to_nodes(cell.tiling, std::move(values), result.nodes);
        });
      }

      /** Add a mortar's functionals of the function w, times `factor`. w gets
       * the same. */
      template <typename Function>
      void
      add_functionals(PatchSettings<dim> settings,
                      const std::size_t p,
                      const Function &w,
                      const double factor,
                      std::vector<Complex> &target) const
      {
        const Mortar &mortar = cell.mortars[p];
        settings.region_degree =
          std::max(mortar.n_moments()[0], mortar.n_moments()[1]);
        settings.least_size = 1e-3 * cell.tile_reach;
        std::vector<Complex> moments;
        for_each_patch<dim>(cell, settings, [&](const Patch<dim> &patch) {
          std::vector<Complex> values(patch.weights.size());
          const SourceSum<dim> singular = sum_of(patch.terms);
          for (std::size_t q = 0; q < values.size(); ++q)
            values[q] =
              w(patch.grid.points[q], singular) *
              space.mode_weight(cell,
                                p,
                                patch.grid.points[q],
                                patch.grid.metric(q).areas[mortar.face / 2]);
          patch.add_to_moments(mortar, std::move(values), moments);
        });
        const RealMatrix rows = mortar.rows_from_moments();
        Complex *const first = &target[cell.first_functional(p)];
        for (std::size_t j = 0; j < rows.columns; ++j)
          for (std::size_t i = 0; i < rows.rows; ++i)
            first[i] += factor * rows(i, j) * moments[j];
      }

      SourceSum<dim>
      sum_of(const std::vector<std::size_t> &sources) const
      {
        return {space, cell, load.sources, sources};
      }

      PatchSettings<dim>
      around(const std::vector<std::size_t> &sources,
             const Region &region) const
      {
        PatchSettings<dim> settings;
        settings.region = region;
        settings.extra_points = 4;
        settings.least_size = std::numeric_limits<double>::max();
        for (const std::size_t s : sources)
          {
            const SplitSource<dim> &source = load.sources[s];
            settings.least_size =
              std::min(settings.least_size, source.least_size);
            settings.terms.push_back({s, {}});
            for (const PointSource<dim> &pole : source.poles)
              settings.terms.back().foci.push_back(pole.position);
          }
        return settings;
      }

      /** For data on a region with so many axes. Along a curved jump, the
       * patches multiply as it falls. */
      double
      tolerance_in(const unsigned int n_axes) const
      {
        return std::max(space.goal.accuracy / 100,
                        n_axes == 1 ? 1e-12 :
                        n_axes == 2 ? 1e-7 :
                                      1e-4);
      }

      void
      add_volume_source()
      {
        PatchSettings<dim> settings;
        settings.extra_points = dim == 2 ? 5 : 3;
        settings.tolerance = tolerance_in(dim);
        settings.data = [&](const Patch<dim> &patch) {
          std::vector<Complex> values(patch.weights.size());
          std::transform(patch.grid.points.begin(),
                         patch.grid.points.end(),
                         values.begin(),
                         std::cref(load.excitation.volume_source));
          return values;
        };
        for_each_patch<dim>(cell, settings, [&](const Patch<dim> &patch) {
          std::vector<Complex> values = settings.data(patch);
          for (std::size_t q = 0; q < values.size(); ++q)
            if (values[q] != 0.)
              values[q] *=
                patch.grid.metric(q).volume *
                inverse_density(
                  space.material(cell.iterator, patch.grid.points[q]));
          patch.add_to_nodes(cell.tiling, std::move(values), result.nodes);
        });
      }

      void
      add_on_wall(const unsigned int f)
      {
        const WallLaw law = space.law(cell.iterator, f);
        add_flux(around(result.sources, Region::of_face(f)),
                 f,
                 [&](const FacePoint &point, const SourceSum<dim> &singular) {
                   const auto w = singular(point.position);
                   return -(cell.stretched(point.area) * w.flux) -
                          wall_coefficient(law,
                                           point.material.wave_number,
                                           cell.shape.lengths[f / 2]) *
                            w.value * cell.stretched_size(point.area) *
                            inverse_density(point.material);
                 });
      }

      void
      add_on_mortar(const std::size_t p)
      {
        const Mortar &mortar = cell.mortars[p];
        const auto &neighbor = cell.neighbors[p];
        std::vector<std::size_t> beyond;
        if (!mortar.is_open)
          beyond = sources_on(space, neighbor, load.sources);
        std::vector<std::size_t> own;
        std::vector<std::size_t> shared;
        for (const std::size_t s : result.sources)
          (std::binary_search(beyond.begin(), beyond.end(), s) ? shared : own)
            .push_back(s);

        const Region region = Region::of_mortar(mortar);
        const auto value = [](const Point<dim> &point,
                              const SourceSum<dim> &singular) {
          return singular(point).value;
        };
        if (!own.empty())
          add_functionals(around(own, region), p, value, 1, result.functionals);
        if (!own.empty() && !mortar.is_open)
          add_flux(around(own, region),
                   mortar.face,
                   [&](const FacePoint &point, const SourceSum<dim> &singular) {
                     return -(cell.stretched(point.area) *
                              singular(point.position).flux);
                   });
        if (!shared.empty() && cell.is_in_layer && !space.in_layer(neighbor))
          add_functionals(
            around(shared, region), p, value, 1, result.to_scattered);
        if (!shared.empty() && !space.is_plain_box)
          add_shared_flux(shared, p);
      }

      /** If both cells split w off, the modes need not carry its flux. That is
       * taken with the density on the side away from each source. */
      void
      add_shared_flux(const std::vector<std::size_t> &sources,
                      const std::size_t p)
      {
        const Mortar &mortar = cell.mortars[p];
        const PatchSettings<dim> settings =
          around(sources, Region::of_mortar(mortar));
        for_each_patch<dim>(cell, settings, [&](const Patch<dim> &patch) {
          std::vector<Complex> values(patch.weights.size());
          std::vector<Complex> factors(patch.terms.size());
          std::vector<Complex> last_factors = factors;
          std::optional<SourceSum<dim>> singular;
          for (std::size_t q = 0; q < values.size(); ++q)
            {
              const FacePoint point = face_point(patch, mortar.face, q);
              const Tensor<1, dim> normal = point.area / point.area.norm();
              const Complex inside = inverse_density(point.material);
              const Complex outside =
                inverse_density(space.material_beside(cell,
                                                      mortar.face,
                                                      cell.neighbors[p],
                                                      point.position,
                                                      point.row));
              for (std::size_t i = 0; i < factors.size(); ++i)
                {
                  const SplitSource<dim> &source = load.sources[patch.terms[i]];
                  const double height =
                    (point.position - source.poles[0].position) * normal;
                  const double share =
                    0.5 + std::clamp(height / source.least_size, -0.5, 0.5);
                  factors[i] = (1 - share) * (inside - source.inverse_density) +
                               share * (outside - source.inverse_density);
                }

              // They seldom change from one point to the next.
              if (factors != last_factors)
                singular.emplace(space,
                                 cell,
                                 load.sources,
                                 patch.terms,
                                 last_factors = factors);
              if (singular)
                values[q] = cell.stretched(point.area) *
                            (*singular)(point.position).gradient;
            }
          patch.add_to_nodes(cell.tiling, std::move(values), result.nodes);
        });
      }

      void
      add_boundary_data(const unsigned int f)
      {
        const Excitation<dim> &excitation = load.excitation;
        const WallLaw law = space.law(cell.iterator, f);

        const Wave<dim> incident =
          law.is_open ? load.background.wave : Wave<dim>();
        if (!excitation.boundary_data && !excitation.boundary_wave && !incident)
          return;

        // Data may jump inside a tile, and an exact solution may have a pole.
        PatchSettings<dim> settings;
        if (excitation.boundary_wave && !result.sources.empty())
          settings = around({result.sources[0]}, {});
        settings.region = Region::of_face(f);
        settings.extra_points = 4;
        const auto data_at = [&](const FacePoint &point) {
          return excitation.boundary_data(
            {point.position,
             point.area / point.area.norm(),
             point.material.wave_number,
             cell.iterator->face(f)->boundary_id()});
        };
        settings.tolerance = tolerance_in(dim - 1);
        if (excitation.boundary_data)
          settings.data = [&](const Patch<dim> &patch) {
            std::vector<Complex> values(patch.weights.size());
            for (std::size_t q = 0; q < values.size(); ++q)
              values[q] = data_at(face_point(patch, f, q));
            return values;
          };
        add_flux(
          settings, f, [&](const FacePoint &point, const auto & /*singular*/) {
            const Tensor<1, dim> normal = point.area / point.area.norm();
            const Complex k = point.material.wave_number;
            const Complex gamma =
              wall_coefficient(law, k, cell.shape.lengths[f / 2]);
            Complex g = excitation.boundary_data ? data_at(point) : 0.;
            result.has_open_data |= law.is_open && g != 0.;
            if (law.is_dirichlet)
              g *= gamma;
            for (const Wave<dim> *const wave :
                 {&excitation.boundary_wave, &incident})
              if (*wave)
                {
                  const WaveSample<dim> w = (*wave)(point.position);
                  g += w.gradient * normal + gamma * w.value;
                }
            return g * point.area.norm() * inverse_density(point.material);
          });
      }

      void
      add_background(const std::size_t p)
      {
        const Mortar &mortar = cell.mortars[p];
        PatchSettings<dim> settings;
        settings.region = Region::of_mortar(mortar);
        settings.extra_points = 4;
        const auto value = [&](const Point<dim> &point,
                               const auto & /*singular*/) {
          return load.background.wave(point).value;
        };
        add_functionals(
          settings, p, value, mortar.is_open ? -1 : 1, result.functionals);
        if (mortar.is_open)
          return;
        add_functionals(settings, p, value, -1, result.to_scattered);
        add_flux(settings,
                 mortar.face,
                 [&](const FacePoint &point, const auto & /*singular*/) {
                   return -(load.background.wave(point.position).gradient *
                            point.area) *
                          inverse_density(point.material);
                 });
      }

      const Space<dim> &space;
      const Load<dim> &load;
      const LocalCell<dim> &cell;
      CellLoad &result;
    };
  } // namespace


  template <int dim>
  std::vector<std::shared_ptr<Load<dim>>>
  integrate_loads(const Space<dim> &space,
                  const std::vector<Excitation<dim>> &excitations)
  {
    std::vector<PointSource<dim>> all_points;
    for (const Excitation<dim> &excitation : excitations)
      all_points.insert(all_points.end(),
                        excitation.point_sources.begin(),
                        excitation.point_sources.end());
    const std::vector<SplitSource<dim>> all_sources =
      split_sources(space, all_points);

    std::vector<std::shared_ptr<Load<dim>>> loads;
    std::vector<std::tuple<std::size_t, const Load<dim> *, CellLoad *>> tasks;
    auto next = all_sources.begin();
    for (const Excitation<dim> &excitation : excitations)
      {
        const auto first =
          std::exchange(next, next + excitation.point_sources.size());
        const auto load = std::make_shared<Load<dim>>(Load<dim>{
          excitation, find_background(space, excitation), {first, next}, {}});
        for (std::size_t c = 0; c < space.cells.size(); ++c)
          {
            CellLoad own;
            own.sources =
              sources_on(space, space.cells[c].iterator, load->sources);
            if (!own.sources.empty() || has_data(space, *load, space.cells[c]))
              tasks.emplace_back(c,
                                 load.get(),
                                 &(load->cells[c] = std::move(own)));
          }
        loads.push_back(load);
      }

    fail_together(space.communicator, [&] {
      parallel_for(tasks.size(), [&](const std::size_t i) {
        const auto [c, load, result] = tasks[i];
        LoadIntegrator<dim>(space, *load, c, *result).run();
      });
    });
    return loads;
  }


  template std::vector<std::shared_ptr<Load<2>>>
  integrate_loads(const Space<2> &, const std::vector<Excitation<2>> &);
  template std::vector<std::shared_ptr<Load<3>>>
  integrate_loads(const Space<3> &, const std::vector<Excitation<3>> &);
} // namespace dealpw::internal::face_modes
