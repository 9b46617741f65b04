// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include <algorithm>
#include <utility>

#include "field/reflection.h"
#include "field/shaped_cells.h"
#include "geometry/locate_points.h"
#include "methods/polynomials/field.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    class PolynomialField final : public Field<dim>
    {
    public:
      using Cell = typename Field<dim>::Cell;
      using Points = typename Field<dim>::Points;

      PolynomialField(typename Domain<dim>::Pointer given_domain,
                      polynomials::Solution<dim> given_rich,
                      polynomials::Solution<dim> poor,
                      const double remainder,
                      ErrorEstimate estimate)
        : domain(std::move(given_domain))
        , rich(std::move(given_rich))
        , poor(std::move(poor))
        , scene(*rich.space->scene)
        , remainder(remainder)
        , estimate(std::move(estimate))
      {
        auto &own = this->setting;
        own.triangulation = &domain->triangulation;
        own.mapping = &*domain->mapping;
        own.excitation = &rich.load->excitation;
        own.background_wave = &rich.load->background.wave;
        own.degree = *std::max_element(rich.space->degrees.begin(),
                                       rich.space->degrees.end());
        for (const polynomials::Simplex<dim> &face : scene.mesh->faces)
          own.wall_ids.insert(face.boundary_id);
        for (const unsigned int f : scene.open_faces)
          own.wall_ids.erase(scene.mesh->faces[f].boundary_id);
        // No cell is in the layer.
        if (!scene.directions.empty())
          own.layer = {dealii::BoundingBox<dim>(
                         {to_point<dim>(domain->box.lower),
                          to_point<dim>(domain->box.upper)}),
                       polynomials::LayerDepth::strength()};
      }

      Material
      material(const Cell &cell,
               const dealii::Point<dim> & /*point*/) const override
      {
        return scene.materials[element_of(cell)];
      }

      double
      wave_number(const Cell &cell) const override
      {
        return scene.materials[element_of(cell)].wave_number.real();
      }

      std::vector<Complex>
      continued_values(const Cell &cell, const Points &points) const override
      {
        return rich.values(element_of(cell), points);
      }

      void
      sample_cells(const unsigned int other_degree,
                   const typename Field<dim>::CellVisitor &visit) const override
      {
        const dealii::QGauss<1> line(
          std::max(this->setting.degree, other_degree) / 2 + 2);
        const dealii::Quadrature<dim> rule(line);
        UnitGrid grid;
        for (unsigned int a = 0; a < dim; ++a)
          for (const dealii::Point<1> &point : line.get_points())
            grid[a].push_back(point[0]);

        const std::vector<ShapedCell<dim>> cells = shaped_cells(*this);
        fail_together(domain->communicator, [&] {
          parallel_for(cells.size(), [&](const std::size_t c) {
            const MappedGrid<dim> mapped = cells[c].shape.map(grid);
            CellSamples<dim> samples{mapped.points,
                                     rule.get_weights(),
                                     continued_values(cells[c].cell,
                                                      mapped.points)};
            for (std::size_t q = 0; q < rule.size(); ++q)
              samples.weights[q] *= mapped.metric(q).volume;
            visit(cells[c].cell, samples);
          });
        });
      }

      void
      sample_enclosure(
        const typename Field<dim>::SurfaceVisitor &visit) const override
      {
        if (this_rank(domain->communicator) == 0)
          rich.visit_open_faces([&](const auto &face, const auto &samples) {
            visit(on_surface(face, samples));
          });
      }

      ErrorEstimate
      estimate_error() const override
      {
        // All ranks must take the same steps.
        if (!std::exchange(has_boundary_error, true))
          estimate.boundary_error =
            reduced(domain->communicator, MPI_MAX, boundary_error());
        return estimate;
      }

      std::vector<double>
      estimate_point_errors(const Points &points) const override
      {
        const auto cells = locate_points(this->mapping(),
                                         this->triangulation(),
                                         points,
                                         "point");
        std::vector<double> errors(points.size());
        for (std::size_t i = 0; i < points.size(); ++i)
          if (const auto &cell = cells[i])
            {
              // Only what stands out from the error of the whole field counts.
              const Complex change =
                continued_values(*cell, {points[i]})[0] -
                poor.values(element_of(*cell), {points[i]})[0];
              errors[i] =
                std::max(0.,
                         remainder * std::abs(change) -
                           3 * estimate.relative_error * root_mean_square());
            }
        reduce(domain->communicator, MPI_MAX, errors);
        return errors;
      }

      double
      root_mean_square() const override
      {
        return std::sqrt(rich.square / rich.volume);
      }

    private:
      template <typename Samples>
      SurfaceSamples<dim>
      on_surface(const polynomials::Simplex<dim> &face,
                 const Samples &given) const
      {
        SurfaceSamples<dim> samples;
        samples.reserve(given.size());
        for (const auto &[point, area, scattered] : given)
          samples.push_back({point,
                             area / area.norm(),
                             area.norm(),
                             scene.materials[face.element],
                             scattered});
        return samples;
      }

      double
      boundary_error() const
      {
        Reflections reflections;
        if (this->layer() || !rich.load->drives_open_boundary(scene))
          rich.visit_open_faces([&](const auto &face, const auto &samples) {
            const FaceNorms norms = norms_of(on_surface(face, samples));
            if (!this->layer())
              return reflections.add_open_face(norms, false);
            // The far end of the layer is hard, which doubles the field there.
            reflections.add_wall_behind_layer(rich.square_beyond(face) / 4);
            reflections.entering_layer += norms.value;
          });
        return reflections.relative_error(MPI_COMM_SELF,
                                          rich.load->background.misfit,
                                          rich.square,
                                          std::pow(rich.volume, 1. / dim));
      }

      static unsigned int
      element_of(const Cell &cell)
      {
        return cell->index() / (dim + 1);
      }

      const typename Domain<dim>::Pointer domain;
      const polynomials::Solution<dim> rich;
      const polynomials::Solution<dim> poor;
      const polynomials::Scene<dim> &scene;
      const double remainder;
      mutable ErrorEstimate estimate;
      mutable bool has_boundary_error = false;
    };
  } // namespace


  template <int dim>
  WaveField<dim>
  make_polynomial_field(typename Domain<dim>::Pointer domain,
                        polynomials::Solution<dim> rich,
                        polynomials::Solution<dim> poor,
                        const double remainder,
                        ErrorEstimate estimate)
  {
    return WaveField<dim>(
      std::make_shared<PolynomialField<dim>>(std::move(domain),
                                             std::move(rich),
                                             std::move(poor),
                                             remainder,
                                             std::move(estimate)));
  }


  template WaveField<2>
  make_polynomial_field(Domain<2>::Pointer,
                        polynomials::Solution<2>,
                        polynomials::Solution<2>,
                        double,
                        ErrorEstimate);
  template WaveField<3>
  make_polynomial_field(Domain<3>::Pointer,
                        polynomials::Solution<3>,
                        polynomials::Solution<3>,
                        double,
                        ErrorEstimate);
} // namespace dealpw::internal
