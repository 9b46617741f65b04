// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <dealpw/collective.h>

#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "field/far_field.h"
#include "methods/plane_waves/field/discrete_field.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

// Integrals of a field: over the cells for its error, and over a closed surface
// for its far field.
namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** A quadrature on a cell. It serves all cells of that kind. */
    template <int dim>
    struct CellRule
    {
      std::vector<Tensor<1, dim>> offsets;
      std::vector<double> weights;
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

        rule = {{}, values.get_JxW_values()};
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
                                 return form.space.medium.in_layer(cell) ||
                                        form.waves(cell).is_solid;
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
                field.values(cells[i], points);
              const std::vector<Complex> expected = reference(cells[i], points);
              const std::vector<bool> is_solid =
                field.are_solid(cells[i], points);
              for (std::size_t q = 0; q < points.size(); ++q)
                if (!is_solid[q])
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
    if (form.hides_open_boundary)
      throw Error("The far field needs fluid on all of the open boundary, but "
                  "a body reaches it.");
    FarField<dim> integral(directions);
    for (const Face<dim> &face : form.faces)
      if (face.n_cells == 1 &&
          form.condition(face).kind != BoundaryCondition::open)
        integral.add_face(face.accessor(), true);
    fail_together(form.cells.communicator, [&] {
      const SerialBlas serial_blas;
      for (const Face<dim> &face : enclosing_faces(form))
        {
          integral.add_face(face.accessor(), false);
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
              integral.add_point(point,
                                 std::pow(samples.root_weights[q], 2) *
                                   samples.normals[q],
                                 form.waves(face.cells[0]).material,
                                 u);
            }
        }
    });
    return integral.pattern(form.cells.communicator, 1e-9);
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
