// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

#include <typeinfo>

#include "methods/plane_waves/form/face_map.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** The face's axes follow its normal cyclically, so that the cross product
     * of the tangents points along that normal. */
    template <int dim>
    Point<dim>
    in_unit_cell(const unsigned int face_number, const Point<dim - 1> &on_face)
    {
      const unsigned int normal_axis = face_number / 2;
      Point<dim> point;
      point[normal_axis] = face_number % 2;
      for (unsigned int a = 0; a < dim - 1; ++a)
        point[(normal_axis + 1 + a) % dim] = on_face[a];
      return point;
    }


    /** Exact for MappingQ. Any other mapping is interpolated. */
    template <int dim>
    unsigned int
    polynomial_degree(const Mapping<dim> &mapping)
    {
      return typeid(mapping) == typeid(MappingQ<dim>) ?
               static_cast<const MappingQ<dim> &>(mapping).get_degree() :
               10;
    }
  } // namespace


  template <int dim>
  const Quadrature<dim> &
  gauss_rule(const unsigned int n)
  {
    thread_local std::map<unsigned int, QGauss<dim>> rules;
    return rules.try_emplace(n, n).first->second;
  }


  template <int dim>
  std::vector<double>
  legendre_products(const Point<dim> &point,
                    const unsigned int n,
                    const unsigned int derivative_axis)
  {
    std::vector<double> products(Utilities::fixed_power<dim>(n), 1.);
    std::size_t stride = 1;
    for (unsigned int a = 0; a < dim; ++a, stride *= n)
      {
        const double x = 2 * point[a] - 1;
        double previous = 0;
        double value = 1;
        double slope = 0;
        for (unsigned int k = 0; k < n; ++k)
          {
            const double factor = std::sqrt(2. * k + 1) *
                                  (a == derivative_axis ? 2 * slope : value);
            for (std::size_t first = k * stride; first < products.size();
                 first += n * stride)
              for (std::size_t i = first; i < first + stride; ++i)
                products[i] *= factor;
            slope = x * slope + (k + 1) * value;
            previous = std::exchange(value,
                                     ((2. * k + 1) * x * value - k * previous) /
                                       (k + 1));
          }
      }
    return products;
  }


  template <int dim>
  Quadrature<dim>
  composite_rule(const BoxSplitter<dim> &splitter,
                 const unsigned int n_whole,
                 const unsigned int n_least)
  {
    std::vector<Point<dim>> points;
    std::vector<double> weights;
    std::vector<BoundingBox<dim>> boxes{create_unit_bounding_box<dim>()};
    while (!boxes.empty())
      {
        const BoundingBox<dim> box = boxes.back();
        const std::size_t first = boxes.size() - 1;
        const std::array<bool, dim> halves = splitter(box);
        double longest = 0;
        for (unsigned int a = 0; a < dim; ++a)
          {
            longest = std::max(longest, box.side_length(a));
            for (std::size_t i = first, end = boxes.size();
                 halves[a] && i < end;
                 ++i)
              {
                BoundingBox<dim> upper_half = boxes[i];
                upper_half.get_boundary_points().first[a] = box.center()[a];
                boxes[i].get_boundary_points().second[a] = box.center()[a];
                boxes.push_back(upper_half);
              }
          }
        if (boxes.size() > first + 1)
          continue;
        boxes.pop_back();

        // The zeros of a polynomial crowd at the ends of a face, hence the
        // root.
        const Quadrature<dim> &rule =
          gauss_rule<dim>(std::max(n_least,
                                   static_cast<unsigned int>(
                                     std::ceil(n_whole * std::sqrt(longest)))));
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            points.push_back(box.unit_to_real(rule.point(q)));
            weights.push_back(box.volume() * rule.weight(q));
          }
      }
    return {points, weights};
  }


  template <int dim>
  FaceMap<dim>::FaceMap(const Form<dim> &form, const Face<dim> &face)
    : n_gauss_points(form.n_gauss_points(face))
    , origin(face.accessor()->vertex(0))
  {
    const auto &cell = face.cells[0];
    const unsigned int number = face.face_numbers[0];
    orientation = number % 2 == 1 ? 1 : -1;
    if (dim == 2 && number >= 2)
      orientation = -orientation;

    const bool is_straight = form.is_straight(face.accessor());
    if (!is_straight)
      n_terms = polynomial_degree(*form.mapping) + 1;
    const Quadrature<dim - 1> &rule = gauss_rule<dim - 1>(n_terms);
    std::vector<Point<dim>> nodes;
    for (const UnitPoint &unit : rule.get_points())
      nodes.push_back(in_unit_cell<dim>(number, unit));

    std::vector<Tensor<1, dim>> offsets(nodes.size());
    if (is_straight)
      for (std::size_t q = 0; q < nodes.size(); ++q)
        for (const unsigned int v : cell->vertex_indices())
          offsets[q] +=
            GeometryInfo<dim>::d_linear_shape_function(nodes[q], v) *
            (cell->vertex(v) - origin);
    else
      {
        FEValues<dim> values(*form.mapping,
                             form.dof_handler().get_fe(),
                             Quadrature<dim>(nodes, rule.get_weights()),
                             update_quadrature_points);
        values.reinit(cell);
        for (std::size_t q = 0; q < nodes.size(); ++q)
          offsets[q] = values.quadrature_point(q) - origin;
      }

    coefficients.resize(nodes.size());
    for (std::size_t q = 0; q < nodes.size(); ++q)
      {
        const auto basis = legendre_products(rule.point(q), n_terms);
        for (std::size_t k = 0; k < basis.size(); ++k)
          coefficients[k] += rule.weight(q) * basis[k] * offsets[q];
      }
  }


  template <int dim>
  typename FaceMap<dim>::Sample
  FaceMap<dim>::at(const UnitPoint &unit) const
  {
    const auto series = [&](const unsigned int derivative_axis) {
      const auto basis = legendre_products(unit, n_terms, derivative_axis);
      Tensor<1, dim> sum;
      for (std::size_t k = 0; k < basis.size(); ++k)
        sum += basis[k] * coefficients[k];
      return sum;
    };

    Sample sample;
    sample.position = origin + series(dim - 1);
    for (unsigned int a = 0; a < dim - 1; ++a)
      sample.tangents[a] = series(a);
    if constexpr (dim == 2)
      sample.normal = cross_product_2d(sample.tangents[0]);
    else
      sample.normal = cross_product_3d(sample.tangents[0], sample.tangents[1]);
    sample.area = sample.normal.norm();
    sample.normal *= orientation / std::max(sample.area, 1e-300);
    return sample;
  }


  template <int dim>
  typename FaceMap<dim>::Sample
  FaceMap<dim>::nearest(const Point<dim> &point) const
  {
    // Gauss-Newton steps along one axis at a time, which keep to the face.
    UnitPoint unit = create_unit_bounding_box<dim - 1>().center();
    Sample sample = at(unit);
    for (unsigned int sweep = 0; sweep < 100; ++sweep)
      {
        const UnitPoint before = unit;
        const double distance = sample.position.distance(point);
        double length = 0;
        for (unsigned int a = 0; a < dim - 1; ++a)
          {
            const Tensor<1, dim> tangent = sample.tangents[a];
            length = std::max(length, tangent.norm());
            unit[a] = std::clamp(unit[a] + (point - sample.position) * tangent /
                                             tangent.norm_square(),
                                 0.,
                                 1.);
            sample = at(unit);
          }
        if (unit.distance(before) < 1e-15 + 1e-9 * distance / length)
          break;
      }
    return sample;
  }


  template <int dim>
  FacePoints<dim>
  FaceMap<dim>::points_of(const Quadrature<dim - 1> &rule) const
  {
    FacePoints<dim> result;
    for (unsigned int q = 0; q < rule.size(); ++q)
      {
        const Sample sample = at(rule.point(q));
        result.points.push_back(sample.position);
        result.normals.push_back(sample.normal);
        result.root_weights.push_back(std::sqrt(rule.weight(q) * sample.area));
      }
    return result;
  }


  template <int dim>
  FacePoints<dim>
  FaceMap<dim>::gauss_points() const
  {
    return points_of(gauss_rule<dim - 1>(n_gauss_points));
  }


  template <int dim>
  FacePoints<dim>
  FaceMap<dim>::graded_points(const std::vector<Point<dim>> &foci) const
  {
    std::vector<double> heights;
    heights.reserve(foci.size());
    for (const Point<dim> &focus : foci)
      heights.push_back(nearest(focus).position.distance(focus));

    // A box is small enough if it is about as long as it is far from the foci.
    const BoxSplitter<dim - 1> splitter = [&](const BoundingBox<dim - 1> &box) {
      const Sample middle = at(box.center());
      Tensor<1, dim - 1> lengths;
      for (unsigned int a = 0; a < dim - 1; ++a)
        lengths[a] = box.side_length(a) * middle.tangents[a].norm();
      double distance = std::numeric_limits<double>::max();
      for (std::size_t i = 0; i < foci.size(); ++i)
        distance = std::min(distance,
                            std::max(heights[i],
                                     middle.position.distance(foci[i]) -
                                       lengths.norm() / 2));
      std::array<bool, dim - 1> halves{};
      for (unsigned int a = 0; a < dim - 1; ++a)
        halves[a] = lengths[a] > 1.2 * distance &&
                    lengths[a] > lengths.norm() / 3 &&
                    box.side_length(a) > 1e-11;
      return halves;
    };
    return points_of(
      composite_rule<dim - 1>(splitter, n_gauss_points, dim == 2 ? 8 : 4));
  }


  template class FaceMap<2>;
  template class FaceMap<3>;
  template const Quadrature<1> &
  gauss_rule(unsigned int);
  template const Quadrature<2> &
  gauss_rule(unsigned int);
  template std::vector<double>
  legendre_products(const Point<1> &, unsigned int, unsigned int);
  template std::vector<double>
  legendre_products(const Point<2> &, unsigned int, unsigned int);
  template Quadrature<1>
  composite_rule<1>(const BoxSplitter<1> &, unsigned int, unsigned int);
  template Quadrature<2>
  composite_rule<2>(const BoxSplitter<2> &, unsigned int, unsigned int);
} // namespace dealpw::internal
