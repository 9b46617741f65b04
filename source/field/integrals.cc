// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "field/discrete_field.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

// Integrals of a field: over the cells for its error, and over a closed surface
// for its far field.
namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** A quadrature on a cell, with the functions ψ. It serves all cells of
     * that kind. */
    template <int dim>
    struct CellRule
    {
      std::vector<Tensor<1, dim>> offsets;
      std::vector<double> weights;
      Matrix shapes;
    };


    template <int dim>
    class CellRules
    {
    public:
      CellRules(const Form<dim> &form, const unsigned int least_degree)
        : form(form)
        , least_degree(least_degree)
      {
      }

      const CellRule<dim> &
      on(const typename Medium<dim>::Cell &cell)
      {
        bool is_straight = true;
        for (const unsigned int f : cell->face_indices())
          is_straight = is_straight && form.is_straight(cell->face(f));
        if (is_straight && kind == form.kind(cell))
          return rule;
        kind = is_straight ? std::optional(form.kind(cell)) : std::nullopt;

        const CellWaves<dim> &waves = form.waves(cell);
        const unsigned int n =
          std::max(least_degree + 2,
                   form.space.n_gauss_points(waves.phase_rate() *
                                             waves.longest_side));
        auto entry = cache.find(n);
        if (entry == cache.end())
          entry = cache
                    .try_emplace(n,
                                 *form.mapping,
                                 form.dof_handler().get_fe(),
                                 QGauss<dim>(n),
                                 update_quadrature_points | update_JxW_values)
                    .first;
        FEValues<dim> &values = entry->second;
        values.reinit(cell);

        rule = {{},
                values.get_JxW_values(),
                waves.evaluate(values.get_quadrature_points(), 0).storage};
        for (const Point<dim> &point : values.get_quadrature_points())
          rule.offsets.push_back(point - waves.center);
        return rule;
      }

    private:
      const Form<dim> &form;
      unsigned int least_degree;
      std::map<unsigned int, FEValues<dim>> cache;
      std::optional<unsigned int> kind;
      CellRule<dim> rule;
    };


    /** The faces through which waves leave the physical region, each from its
     * inner cell. */
    template <int dim>
    std::vector<Face<dim>>
    enclosing_faces(const Form<dim> &form)
    {
      const Medium<dim> &medium = form.space.medium;
      std::vector<Face<dim>> faces;
      for (const auto &cell : form.cells.owned)
        if (!medium.in_layer(cell))
          for (const unsigned int f : cell->face_indices())
            {
              const Face<dim> face = face_of<dim>(cell, f);
              if (cell->at_boundary(f) ?
                    form.condition(face).kind == BoundaryCondition::open :
                    medium.in_layer(cell->neighbor(f)))
                faces.push_back(face);
            }
      return faces;
    }


    /** Throws unless the surface is closed and in one material. Returns its
     * wave number. */
    template <int dim>
    Complex
    outer_wave_number(const Form<dim> &form,
                      const std::vector<Face<dim>> &faces)
    {
      constexpr double lowest = std::numeric_limits<double>::lowest();
      std::vector<double> extremes(6 + 4 * dim, lowest);
      const auto include = [&](const std::size_t slot, const double value) {
        extremes[2 * slot] = std::max(extremes[2 * slot], value);
        extremes[2 * slot + 1] = std::max(extremes[2 * slot + 1], -value);
      };
      const auto include_face = [&](const std::size_t first_slot,
                                    const Face<dim> &face) {
        for (const unsigned int v : face.accessor()->vertex_indices())
          for (unsigned int a = 0; a < dim; ++a)
            include(first_slot + a, face.accessor()->vertex(v)[a]);
      };
      for (const Face<dim> &face : faces)
        {
          const Material &material = form.waves(face.cells[0]).material;
          include(0, material.wave_number.real());
          include(1, material.wave_number.imag());
          include(2, material.density);
          include_face(3, face);
        }
      for (const Face<dim> &face : form.faces)
        if (face.n_cells == 1 &&
            form.condition(face).kind != BoundaryCondition::open)
          include_face(3 + dim, face);
      reduce(form.cells.communicator, MPI_MAX, extremes);

      for (std::size_t i = 6; i < 6 + 2 * dim; ++i)
        if (extremes[i + 2 * dim] >= extremes[i])
          throw Error("The far field needs an open boundary or an absorbing "
                      "layer all around the "
                      "mesh, but a wall reaches the outside.");
      for (std::size_t i = 0; i < 6; i += 2)
        if (extremes[i] + extremes[i + 1] > 1e-9 * extremes[i < 4 ? 0 : 4])
          throw Error(
            "The far field needs one material along the open boundary or the "
            "absorbing "
            "layer, but the wave number or the density changes there.");
      return {extremes[0], extremes[2]};
    }
  } // namespace


  template <int dim>
  double
  relative_l2_distance(const DiscreteField<dim> &field,
                       const CellFunction<dim> &reference,
                       const unsigned int reference_degree)
  {
    const Form<dim> &form = field.form;
    auto cells = form.cells.owned;
    cells.erase(std::remove_if(cells.begin(),
                               cells.end(),
                               [&](const auto &cell) {
                                 return form.space.medium.in_layer(cell);
                               }),
                cells.end());
    std::stable_sort(cells.begin(),
                     cells.end(),
                     [&](const auto &a, const auto &b) {
                       return form.kind(a) < form.kind(b);
                     });

    std::vector<double> errors(cells.size());
    std::vector<double> norms(cells.size());
    fail_together(form.cells.communicator, [&] {
      parallel_ranges(
        cells.size(), [&](const std::size_t begin, const std::size_t end) {
          CellRules<dim> rules(form, reference_degree);
          std::vector<Point<dim>> points;
          for (std::size_t i = begin; i < end; ++i)
            {
              const CellRule<dim> &rule = rules.on(cells[i]);
              points.assign(rule.offsets.size(), form.waves(cells[i]).center);
              for (std::size_t q = 0; q < points.size(); ++q)
                points[q] += rule.offsets[q];
              const std::vector<Complex> values =
                field.values(cells[i], points, rule.shapes);
              const std::vector<Complex> expected = reference(cells[i], points);
              for (std::size_t q = 0; q < points.size(); ++q)
                {
                  errors[i] +=
                    rule.weights[q] * std::norm(values[q] - expected[q]);
                  norms[i] += rule.weights[q] * std::norm(expected[q]);
                }
            }
        });
    });

    std::vector<double> sums{std::accumulate(errors.begin(), errors.end(), 0.),
                             std::accumulate(norms.begin(), norms.end(), 0.)};
    reduce(form.cells.communicator, MPI_SUM, sums);
    return sums[0] == 0 ? 0 : std::sqrt(sums[0] / sums[1]);
  }


  template <int dim>
  std::vector<Complex>
  far_field(const DiscreteField<dim> &field,
            const std::vector<Tensor<1, dim>> &directions)
  {
    const Form<dim> &form = field.form;
    const std::vector<Face<dim>> faces = enclosing_faces(form);
    const Complex k = outer_wave_number(form, faces);
    const Complex ik = Complex(0, 1) * k;
    const Complex factor =
      dim == 2 ? 1. / std::sqrt(8 * numbers::PI * ik) : 1 / (4 * numbers::PI);

    // u = ∮ u ∂G/∂n - G ∂u/∂n, and G(x, y) tends to factor · exp(iκ d·y)
    // exp(-iκr)/r^((dim-1)/2).
    std::vector<Complex> pattern(directions.size());
    fail_together(form.cells.communicator, [&] {
      for (const Tensor<1, dim> &direction : directions)
        if (!(direction.norm() > 0))
          throw Error("A direction of the far field is zero.");

      const SerialBlas serial_blas;
      for (const Face<dim> &face : faces)
        {
          std::vector<Point<dim>> foci;
          for (const auto &source : field.load.sources)
            if (source.part->reaches(form.waves(face.cells[0])))
              foci.push_back(source.part->position);
          const FacePoints<dim> samples =
            FaceMap<dim>(form, face).graded_points(foci);
          const auto total = field.samples(face.cells[0], samples.points);
          for (std::size_t q = 0; q < samples.points.size(); ++q)
            {
              const Point<dim> &point = samples.points[q];
              WaveSample<dim> u = total[q];
              if (const Wave<dim> &incident = field.load.background.wave)
                {
                  const WaveSample<dim> known = incident(point);
                  u = {u.value - known.value, u.gradient - known.gradient};
                }

              const Complex weight =
                factor * samples.root_weights[q] * samples.root_weights[q];
              const Complex flux = u.gradient * samples.normals[q];
              for (std::size_t i = 0; i < directions.size(); ++i)
                {
                  const Tensor<1, dim> d = directions[i] / directions[i].norm();
                  pattern[i] +=
                    weight * std::exp(ik * (d * point)) *
                    (ik * (d * samples.normals[q]) * u.value - flux);
                }
            }
        }
    });
    sum_over_ranks(form.cells.communicator, pattern);
    return pattern;
  }


  template double
  relative_l2_distance<2>(const DiscreteField<2> &,
                          const CellFunction<2> &,
                          unsigned int);
  template double
  relative_l2_distance<3>(const DiscreteField<3> &,
                          const CellFunction<3> &,
                          unsigned int);
  template std::vector<Complex>
  far_field(const DiscreteField<2> &, const std::vector<Tensor<1, 2>> &);
  template std::vector<Complex>
  far_field(const DiscreteField<3> &, const std::vector<Tensor<1, 3>> &);
} // namespace dealpw::internal
