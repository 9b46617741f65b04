// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

#include <boost/container/small_vector.hpp>

#include <map>
#include <typeinfo>

#include "algebra/tensor_polynomials.h"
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
    const unsigned int n =
      is_straight ? 2 : polynomial_degree(*form.mapping) + 1;
    for (const Point<1> &node : gauss_rule<1>(n).get_points())
      nodes.push_back(node[0]);
    const Quadrature<dim - 1> &rule = gauss_rule<dim - 1>(n);
    std::vector<Point<dim>> in_cell;
    for (const UnitPoint &unit : rule.get_points())
      in_cell.push_back(in_unit_cell<dim>(number, unit));

    offsets.resize(in_cell.size());
    if (is_straight)
      for (std::size_t q = 0; q < in_cell.size(); ++q)
        for (const unsigned int v : cell->vertex_indices())
          offsets[q] +=
            GeometryInfo<dim>::d_linear_shape_function(in_cell[q], v) *
            (cell->vertex(v) - origin);
    else
      {
        FEValues<dim> values(*form.mapping,
                             form.dof_handler.get_fe(),
                             Quadrature<dim>(in_cell, rule.get_weights()),
                             update_quadrature_points);
        values.reinit(cell);
        for (std::size_t q = 0; q < in_cell.size(); ++q)
          offsets[q] = values.quadrature_point(q) - origin;
      }
  }


  template <int dim>
  typename FaceMap<dim>::Sample
  FaceMap<dim>::at(const UnitPoint &unit) const
  {
    // In 2D, the second axis has the one polynomial 1.
    const std::size_t n = nodes.size();
    boost::container::small_vector<std::array<double, 2>, 24> shapes(2 * n,
                                                                     {{1, 0}});
    for (unsigned int a = 0; a < dim - 1; ++a)
      lagrange_at(nodes, unit[a], &shapes[a * n]);

    Sample sample;
    for (std::size_t q = 0; q < offsets.size(); ++q)
      {
        const std::array<double, 2> &x = shapes[q % n];
        const std::array<double, 2> &y = shapes[n + q / n];
        sample.position += x[0] * y[0] * offsets[q];
        sample.tangents[0] += x[1] * y[0] * offsets[q];
        if constexpr (dim == 3)
          sample.tangents[1] += x[0] * y[1] * offsets[q];
      }
    sample.position += origin;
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
        result.add(sample.position,
                   sample.normal,
                   rule.weight(q) * sample.area);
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
  template Quadrature<1>
  composite_rule<1>(const BoxSplitter<1> &, unsigned int, unsigned int);
  template Quadrature<2>
  composite_rule<2>(const BoxSplitter<2> &, unsigned int, unsigned int);
} // namespace dealpw::internal
