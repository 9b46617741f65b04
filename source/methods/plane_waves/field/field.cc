// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <dealpw/collective.h>

#include <algorithm>
#include <map>

#include "algebra/blas.h"
#include "geometry/surfaces/cut_cell.h"
#include "methods/plane_waves/field/field.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Face<dim>
    face_in(const Form<dim> &form,
            const typename Medium<dim>::Cell &cell,
            const unsigned int number)
    {
      return face_of<dim>({&cell->get_triangulation(),
                           cell->level(),
                           cell->index(),
                           &form.dof_handler},
                          number);
    }


    /** The form's own points on a cut cell are too few for an integral. */
    template <int dim>
    CutCell<dim>
    finely_cut(const PlaneWaveField<dim> &field,
               const typename Medium<dim>::Cell &cell)
    {
      const unsigned int n =
        field.form.n_gauss_points(face_in(field.form, cell, 0));
      return {*field.bodies(), cell, (dim == 2 ? 24 : 5) * n};
    }
  } // namespace


  template <int dim>
  PlaneWaveField<dim>::PlaneWaveField(const HelmholtzSystem<dim> &system,
                                      const Excitation<dim> &excitation,
                                      const VectorType &solution)
    : form(system.form())
    , matrix(system.matrix().data())
    , load(form, excitation)
    , coefficients(matrix.dofs->n_owned(), 1)
  {
    fail_together(form.cells.communicator, [&] {
      matrix.dofs->check_size(solution.locally_owned_size());
    });
    matrix.dofs->read(owned_entries(solution), coefficients);

    auto &own = this->setting;
    own.triangulation = &form.dof_handler.get_triangulation();
    own.mapping = form.mapping.get();
    own.excitation = &load.excitation;
    own.background_wave = &load.background.wave;
    own.layer = form.space.medium.layer();
    own.wall_ids = wall_ids(form.conditions);
    own.bodies = geometry_of(form.space.medium.bodies());
    own.degree = form.space.degree;
    for (const auto &source : load.sources)
      if (source.part->site.is_on_soft_wall)
        own.silent_sources.push_back(source.part->given_position);
  }


  template <int dim>
  Material
  PlaneWaveField<dim>::material(const Cell &cell,
                                const Point<dim> & /*point*/) const
  {
    return form.waves(cell).material;
  }


  template <int dim>
  double
  PlaneWaveField<dim>::wave_number(const Cell &cell) const
  {
    return form.waves(cell).material.wave_number.real();
  }


  template <int dim>
  ConstView
  PlaneWaveField<dim>::coefficients_of(const Cell &cell) const
  {
    const Block block = form.cells(cell);
    return coefficients.row_range(std::size_t{block.index} * block.size,
                                  block.size);
  }


  template <int dim>
  std::vector<Complex>
  PlaneWaveField<dim>::continued_values(const Cell &cell,
                                        const Points &points) const
  {
    const SerialBlas serial_blas;
    const Matrix waves = copy_of(coefficients_of(cell));
    const Poles<dim> poles = load.restore_singular_parts(cell, waves);
    const Matrix sum = form.waves(cell).sum(points, waves, false);
    std::vector<Complex> result(sum.data, sum.data + sum.rows);
    const PoleField<dim> singular(form.space.medium, form.waves(cell), poles);
    for (std::size_t q = 0; q < points.size() && !poles.empty(); ++q)
      result[q] += singular(points[q]).value;
    return result;
  }


  template <int dim>
  SurfaceSamples<dim>
  PlaneWaveField<dim>::samples(const Cell &cell,
                               const FacePoints<dim> &rule) const
  {
    const CellWaves<dim> &own = form.waves(cell);
    const Matrix waves = copy_of(coefficients_of(cell));
    const Poles<dim> poles = load.restore_singular_parts(cell, waves);
    const Matrix sum = own.sum(rule.points, waves, true);
    const PoleField<dim> singular(form.space.medium, own, poles);

    SurfaceSamples<dim> result;
    for (std::size_t q = 0; q < sum.rows; ++q)
      {
        WaveSample<dim> u = singular(rule.points[q]);
        u.value += sum(q, 0);
        for (unsigned int a = 0; a < dim; ++a)
          u.gradient[a] += sum(q, 1 + a);
        result.push_back({rule.points[q],
                          rule.normals[q],
                          std::pow(rule.root_weights[q], 2),
                          own.material,
                          u});
      }
    return result;
  }


  template <int dim>
  void
  PlaneWaveField<dim>::sample_cells(
    const unsigned int other_degree,
    const typename Field<dim>::CellVisitor &visit) const
  {
    // Translates follow each other, so that they can share a quadrature.
    std::vector<Cell> cells = this->physical_cells();
    std::stable_sort(cells.begin(),
                     cells.end(),
                     [&](const Cell &a, const Cell &b) {
                       return form.translation_class(a) <
                              form.translation_class(b);
                     });

    const auto sample_range = [&](const std::size_t begin,
                                  const std::size_t end) {
      std::map<unsigned int, FEValues<dim>> rules;
      const FEValues<dim> *rule = nullptr;
      // The cell of `rule`, unless that is curved.
      std::optional<Cell> model;
      for (std::size_t c = begin; c < end; ++c)
        {
          const Cell &cell = cells[c];
          const CellWaves<dim> &waves = form.waves(cell);
          if (waves.is_solid)
            continue;
          bool is_straight = true;
          for (const unsigned int f : cell->face_indices())
            is_straight = is_straight && form.is_straight(cell->face(f));
          if (!is_straight || !model ||
              form.translation_class(*model) != form.translation_class(cell))
            {
              const unsigned int n =
                std::max(other_degree + 2,
                         form.space.n_gauss_points(waves.phase_rate() *
                                                   waves.longest_side));
              if (rules.count(n) == 0)
                rules.try_emplace(n,
                                  *form.mapping,
                                  form.dof_handler.get_fe(),
                                  QGauss<dim>(n),
                                  update_quadrature_points | update_JxW_values);
              rules.at(n).reinit(cell);
              rule = &rules.at(n);
              model = is_straight ? std::optional(cell) : std::nullopt;
            }

          CellSamples<dim> own{rule->get_quadrature_points(),
                               rule->get_JxW_values(),
                               {}};
          const Tensor<1, dim> shift =
            waves.center - form.waves(model.value_or(cell)).center;
          for (Point<dim> &point : own.points)
            point += shift;
          own.values = continued_values(cell, own.points);
          const std::vector<bool> is_solid = are_solid(cell, own.points);
          for (std::size_t q = 0; q < is_solid.size(); ++q)
            own.weights[q] *= is_solid[q] ? 0 : 1;
          visit(cell, own);
        }
    };
    fail_together(form.cells.communicator,
                  [&] { parallel_ranges(cells.size(), sample_range); });
  }


  template <int dim>
  void
  PlaneWaveField<dim>::sample_enclosure(
    const typename Field<dim>::SurfaceVisitor &visit) const
  {
    if (form.hides_open_boundary)
      throw Error("The far field needs fluid on all of the open boundary, but "
                  "a body reaches it.");
    for (const auto &cell : form.cells.owned)
      for (const unsigned int f : cell->face_indices())
        if (this->in_enclosure(cell, f))
          {
            Points foci;
            for (const auto &source : load.sources)
              if (source.part->reaches(form.waves(cell)))
                foci.push_back(source.part->site.position);
            const FaceMap<dim> map(form, face_of<dim>(cell, f));
            visit(this->scattered(samples(cell, map.graded_points(foci))));
          }
  }


  template <int dim>
  std::vector<bool>
  PlaneWaveField<dim>::are_solid(const Cell &cell, const Points &points) const
  {
    const CellWaves<dim> &waves = form.waves(cell);
    std::vector<bool> result(points.size(), waves.is_solid);
    for (std::size_t q = 0; q < points.size() && waves.cut != nullptr; ++q)
      result[q] = form.space.medium.bodies()->contains(points[q]);
    return result;
  }


  template <int dim>
  std::optional<SurfaceSamples<dim>>
  PlaneWaveField<dim>::sample_cut_face(const Cell &cell,
                                       const unsigned int face) const
  {
    const FacePoints<dim> *const fluid =
      form.fluid_points(face_in(form, cell, face));
    if (fluid == nullptr)
      return {};
    return fluid->points.empty() ?
             SurfaceSamples<dim>() :
             samples(cell, finely_cut(*this, cell).faces[face]);
  }


  template <int dim>
  SurfaceSamples<dim>
  PlaneWaveField<dim>::sample_body(const Cell &cell,
                                   const unsigned int id) const
  {
    const CutCell<dim> *const cut = form.waves(cell).cut;
    if (cut == nullptr || cut->walls.count(id) == 0)
      return {};
    return samples(cell, finely_cut(*this, cell).walls[id]);
  }


  template class PlaneWaveField<2>;
  template class PlaneWaveField<3>;
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  WaveField<dim>::WaveField(const HelmholtzSystem<dim> &system,
                            const Excitation<dim> &excitation,
                            const VectorType &solution)
    : implementation(std::make_shared<internal::PlaneWaveField<dim>>(system,
                                                                     excitation,
                                                                     solution))
  {
  }


  template WaveField<2>::WaveField(const HelmholtzSystem<2> &,
                                   const Excitation<2> &,
                                   const VectorType &);
  template WaveField<3>::WaveField(const HelmholtzSystem<3> &,
                                   const Excitation<3> &,
                                   const VectorType &);
} // namespace dealpw
