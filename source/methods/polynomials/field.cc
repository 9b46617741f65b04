// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include "field/far_field.h"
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
        // No cell is in the layer.
        if (!scene.directions.empty())
          outside = {dealii::BoundingBox<dim>(
                       {to_point<dim>(domain->box.lower),
                        to_point<dim>(domain->box.upper)}),
                     polynomials::LayerDepth::strength()};
      }

      const dealii::Triangulation<dim> &
      triangulation() const override
      {
        return domain->triangulation;
      }

      const dealii::Mapping<dim> &
      mapping() const override
      {
        return *domain->mapping;
      }

      const std::optional<AbsorbingLayer<dim>> &
      layer() const override
      {
        return outside;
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
      values(const Cell &cell, const Points &points) const override
      {
        return rich.values(element_of(cell), points);
      }

      const Wave<dim> &
      background_wave() const override
      {
        return rich.load->background.wave;
      }

      const Excitation<dim> &
      excitation() const override
      {
        return rich.load->excitation;
      }

      /** The sources keep away from the walls. */
      Points
      silent_sources() const override
      {
        return {};
      }

      unsigned int
      degree() const override
      {
        return *std::max_element(rich.space->degrees.begin(),
                                 rich.space->degrees.end());
      }

      double
      relative_l2_distance(const CellFunction<dim> &reference,
                           const unsigned int reference_degree) const override
      {
        const dealii::QGauss<1> line(std::max(degree(), reference_degree) / 2 +
                                     2);
        const dealii::Quadrature<dim> rule(line);
        face_modes::Grid grid;
        for (unsigned int a = 0; a < dim; ++a)
          for (const dealii::Point<1> &point : line.get_points())
            grid[a].push_back(point[0]);

        const std::vector<ShapedCell<dim>> cells = shaped_cells(*this);
        std::vector<std::array<double, 2>> by_cell(cells.size());
        fail_together(domain->communicator, [&] {
          parallel_for(cells.size(), [&](const std::size_t c) {
            const auto mapped = cells[c].shape.map(grid);
            const auto own = values(cells[c].cell, mapped.points);
            const auto expected = reference(cells[c].cell, mapped.points);
            for (std::size_t q = 0; q < own.size(); ++q)
              {
                const double weight = rule.weight(q) * mapped.metric(q).volume;
                by_cell[c][0] += weight * std::norm(own[q] - expected[q]);
                by_cell[c][1] += weight * std::norm(expected[q]);
              }
          });
        });
        std::vector<double> sums(2);
        for (const auto &[error, norm] : by_cell)
          sums = {sums[0] + error, sums[1] + norm};
        reduce(domain->communicator, MPI_SUM, sums);
        return sums[0] == 0 ? 0 : std::sqrt(sums[0] / sums[1]);
      }

      ErrorEstimate
      estimate_error() const override
      {
        return estimate;
      }

      std::vector<double>
      estimate_point_errors(const Points &points) const override
      {
        const auto cells =
          locate_points(mapping(), triangulation(), points, "point");
        std::vector<double> errors(points.size());
        for (std::size_t i = 0; i < points.size(); ++i)
          if (const auto &cell = cells[i])
            {
              // Only what stands out from the error of the whole field counts.
              const Complex change =
                values(*cell, {points[i]})[0] -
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

      std::vector<Complex>
      far_field(
        const std::vector<dealii::Tensor<1, dim>> &directions) const override
      {
        FarField<dim> integral(directions);
        std::set<unsigned int> open_ids;
        for (const unsigned int f : scene.open_faces)
          open_ids.insert(scene.mesh->faces[f].boundary_id);
        for (const Cell &cell : this->physical_cells())
          for (const auto &face : cell->face_iterators())
            if (face->at_boundary())
              integral.add_face(face, open_ids.count(face->boundary_id()) == 0);

        if (this_rank(domain->communicator) == 0)
          rich.visit_open_faces(
            [&](const polynomials::Simplex<dim> &face, const auto &samples) {
              for (const auto &[point, area, scattered] : samples)
                integral.add_point(point,
                                   area,
                                   scene.materials[face.element],
                                   scattered);
            });
        return integral.pattern(domain->communicator, 1e-9);
      }

    private:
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
      const ErrorEstimate estimate;
      std::optional<AbsorbingLayer<dim>> outside;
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
