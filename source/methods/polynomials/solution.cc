// SPDX-License-Identifier: LGPL-2.1-or-later

#include <numeric>

#include "methods/polynomials/solution.h"
#include "methods/polynomials/tables.h"
#include "parallel/threads.h"

namespace dealpw::internal::polynomials
{
  using namespace dealii;

  namespace
  {
    /** Add `factor` times the polynomial to one value for each row. */
    void
    add_values(const double factor,
               const MatrixView<const double> &table,
               const LocalUnknowns &local,
               const std::vector<Complex> &coefficients,
               std::vector<Complex> &values)
    {
      values.resize(table.rows);
      for (std::size_t i = 0; i < local.shapes.size(); ++i)
        {
          const Complex own = factor * coefficients[local.unknowns[i]];
          const double *const column = table.column(local.shapes[i]);
          for (std::size_t q = 0; q < table.rows; ++q)
            values[q] += own * column[q];
        }
    }


    /** The volume of the straight element over that of the unit simplex. */
    template <int dim>
    double
    straight_volume(const Simplex<dim> &element)
    {
      return std::abs(determinant(element.chord().tangents));
    }


    double
    integral_of_square(const Rule &rule, const std::vector<Complex> &values)
    {
      double sum = 0;
      for (std::size_t q = 0; q < values.size(); ++q)
        sum += rule.weights[q] * std::norm(values[q]);
      return sum;
    }
  } // namespace


  template <int dim>
  Solution<dim>::Solution(std::shared_ptr<const Space<dim>> given_space,
                          std::shared_ptr<const Load<dim>> given_load,
                          const ConstView &column)
    : space(std::move(given_space))
    , load(std::move(given_load))
    , coefficients(
        std::make_shared<std::vector<Complex>>(column.data,
                                               column.data + column.rows))
  {
    // The norm is only a scale, so a few points do.
    const SimplexMesh<dim> &mesh = *space->scene->mesh;
    const ByDegree<Tables> by_degree([&](const unsigned int degree) {
      return Tables(dim, 2 + degree / 4, degree, mesh.degree);
    });
    std::vector<double> squares(mesh.elements.size());
    parallel_for(squares.size(), [&](const std::size_t e) {
      const Simplex<dim> &element = mesh.elements[e];
      const LocalUnknowns local = space->on(element);
      const Tables &tables = by_degree(local.degree);
      std::vector<Complex> u;
      add_values(1, tables.block(0), local, *coefficients, u);
      const auto &sources = load->excitation.point_sources;
      for (std::size_t q = 0; q < u.size() && !sources.empty(); ++q)
        {
          const Point<dim> x = element.locate(tables.geometry, q).position;
          u[q] += load->known_part(x).value;
          for (const PointSource<dim> &source : sources)
            if (x.distance(source.position) < 0.1 * element.diameter)
              u[q] = 0;
        }
      squares[e] = straight_volume(element) * integral_of_square(tables, u);
    });
    square = std::accumulate(squares.begin(), squares.end(), 0.);
    for (const Simplex<dim> &element : mesh.elements)
      volume += straight_volume(element) / (dim == 2 ? 2 : 6);
  }


  template <int dim>
  std::vector<Complex>
  Solution<dim>::values(const unsigned int element,
                        const std::vector<Point<dim>> &points) const
  {
    const SimplexMesh<dim> &mesh = *space->scene->mesh;
    const LocalUnknowns local = space->on(mesh.elements[element]);
    std::vector<Complex> result;
    result.reserve(points.size());
    std::vector<Complex> one;
    for (const Point<dim> &point : points)
      {
        one = {load->known_part(point).value};
        add_values(
          1,
          tabulate(dim, local.degree, {mesh.to_unit(element, point)}, false),
          local,
          *coefficients,
          one);
        result.push_back(one[0]);
      }
    return result;
  }


  template <int dim>
  void
  Solution<dim>::visit_open_faces(
    const std::function<void(
      const Simplex<dim> &, const std::vector<ExitSample<dim>> &)> &visit) const
  {
    const Scene<dim> &scene = *space->scene;
    const SimplexMesh<dim> &mesh = *scene.mesh;
    const ByDegree<Tables> on_faces = tables_by_degree(dim - 1, 2, mesh.degree);

    // The element's shapes and geometry at those points, by degree and face.
    std::map<std::pair<unsigned int, unsigned int>, std::array<RealMatrix, 2>>
      traces;
    for (const unsigned int f : scene.open_faces)
      {
        const Simplex<dim> &face = mesh.faces[f];
        const Simplex<dim> &element = mesh.elements[face.element];
        const LocalUnknowns local = space->on(element);
        const Tables &tables = on_faces(local.degree);
        auto &[shapes, geometry] = traces[{local.degree, face.part_of_element}];
        if (shapes.rows == 0)
          {
            std::vector<Barycentric> points = tables.points;
            for (Barycentric &point : points)
              point = embedded(point, face.part_of_element);
            shapes = tabulate(dim, local.degree, points);
            geometry = tabulate(dim, mesh.degree, points);
          }

        std::vector<Complex> u;
        add_values(1, shapes, local, *coefficients, u);
        std::vector<ExitSample<dim>> samples(tables.points.size());
        for (std::size_t q = 0; q < samples.size(); ++q)
          {
            const Location<dim> location = element.locate(geometry, q);
            Tensor<1, dim, Complex> slopes;
            for (unsigned int a = 0; a < dim; ++a)
              slopes[a] = u[(a + 1) * samples.size() + q];
            const WaveSample<dim> known = load->known_part(location.position);
            const WaveSample<dim> background =
              load->background.wave ? load->background.wave(location.position) :
                                      WaveSample<dim>{};
            samples[q] = {location.position,
                          tables.weights[q] *
                            face.area_at(face.locate(tables.geometry, q)),
                          {u[q] + known.value - background.value,
                           invert(location.tangents) * slopes + known.gradient -
                             background.gradient}};
          }
        visit(face, samples);
      }
  }


  template <int dim>
  double
  Solution<dim>::square_beyond(const Simplex<dim> &face) const
  {
    // Only the second shape in t is not zero there. The face's own shapes are
    // close to orthogonal.
    const LocalUnknowns local = space->on_prism(face);
    const std::size_t n = local.shapes.size() / (space->layer.degree + 1);
    double sum = 0;
    for (std::size_t i = 0; i < n; ++i)
      sum +=
        std::norm((*coefficients)[local.unknowns[n + i]]) / (i < dim ? dim : 1);
    return sum * std::pow(face.diameter, dim - 1) / (dim - 1);
  }


  template <int dim>
  std::vector<typename Solution<dim>::Change>
  Solution<dim>::changes_from(const Solution &poor) const
  {
    const Scene<dim> &scene = *space->scene;
    const ByDegree<Tables> by_degree = tables_by_degree(dim, 1, 1);
    const ByDegree<std::vector<double>> energies([&](const unsigned int p) {
      const Tables &tables = by_degree(p);
      const std::size_t n = tables.points.size();
      std::vector<double> sums(tables.shapes.columns);
      for (std::size_t s = 0; s < sums.size(); ++s)
        for (std::size_t row = n; row < tables.shapes.rows; ++row)
          sums[s] +=
            tables.weights[row % n] * std::pow(tables.shapes(row, s), 2);
      return sums;
    });

    std::vector<Change> changes(scene.mesh->elements.size());
    parallel_for(changes.size(), [&](const std::size_t e) {
      const Simplex<dim> &element = scene.mesh->elements[e];
      const LocalUnknowns own = space->on(element);
      const LocalUnknowns other = poor.space->on(element);
      const Tables &tables = by_degree(own.degree);
      std::vector<Complex> difference;
      add_values(1, tables.block(0), own, *coefficients, difference);
      add_values(-1, tables.block(0), other, *poor.coefficients, difference);
      const double size = straight_volume(element);
      changes[e].square = size * integral_of_square(tables, difference);

      const std::vector<double> &unit_energies = energies(own.degree);
      for (std::size_t i = 0; i < own.shapes.size(); ++i)
        if (!std::binary_search(other.shapes.begin(),
                                other.shapes.end(),
                                own.shapes[i]))
          changes[e].energy += std::norm((*coefficients)[own.unknowns[i]]) *
                               unit_energies[own.shapes[i]];
      changes[e].energy *=
        std::pow(size, 1 - 2. / dim) / scene.materials[e].density;
    });
    return changes;
  }


  template struct Solution<2>;
  template struct Solution<3>;
} // namespace dealpw::internal::polynomials
