// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "methods/layer_choice.h"
#include "methods/limits.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr unsigned int most_cells = 1000;

    /** That of the outermost cells of a graded layer. */
    constexpr double most_aspect_ratio = 1e6;


    /** The echo comes from the source's image in the layer's outer side, which
     * the stretch puts at a complex distance. */
    double
    echo_of(const double wave_number,
            const double along,
            const double clearance,
            const double depth,
            const double strength)
    {
      const Complex across = clearance + 2 * depth * Complex(1, -strength);
      return std::exp(wave_number *
                      std::sqrt(along * along + across * across).imag());
    }


    double
    echo_of_source(const unsigned int dimension,
                   const Box &box,
                   const Position &source,
                   const double wave_number,
                   const double depth,
                   const double strength)
    {
      double worst = 0;
      for (unsigned int normal = 0; normal < dimension; ++normal)
        {
          double along = 0;
          for (unsigned int d = 0; d < dimension; ++d)
            if (d != normal)
              along = std::hypot(along,
                                 std::max(source[d] - box.lower[d],
                                          box.upper[d] - source[d]));
          const double clearance = std::min(source[normal] - box.lower[normal],
                                            box.upper[normal] - source[normal]);
          worst =
            std::max(worst,
                     echo_of(wave_number, along, clearance, depth, strength));
        }
      return worst;
    }


    /** The points that all waves come straight from, or else a corner, whose
     * waves graze most. */
    template <int dim>
    std::vector<Position>
    origins_of_waves(const PreparedProblem<dim> &problem, const Box &box)
    {
      bool is_free_space =
        problem.box && problem.fluid.variation == Fluid<dim>::uniform &&
        !problem.bodies && wall_ids(problem.conditions).empty();
      std::vector<Position> origins;
      for (const Source<dim> &source : problem.sources)
        {
          is_free_space = is_free_space && source.point_sources.size() == 1 &&
                          !source.incident_wave && !source.incident_direction &&
                          !source.volume_source;
          if (is_free_space)
            origins.push_back(
              to_position<dim>(source.point_sources[0].position));
        }
      return is_free_space ? origins : std::vector<Position>{box.lower};
    }
  } // namespace


  double
  layer_echo(const unsigned int dimension,
             const Box &box,
             const double wave_number,
             const double depth,
             const double strength)
  {
    return echo_of_source(
      dimension, box, box.lower, wave_number, depth, strength);
  }


  template <int dim>
  double
  wave_number_in_layer(const CellMedium<dim> &medium)
  {
    return -medium.domain->greatest([&](const auto &cell) {
      return medium.domain->in_layer(cell) ?
               -medium.at(cell).wave_number.real() :
               std::numeric_limits<double>::lowest();
    });
  }


  template <int dim>
  LayerShape
  choose_layer(const CellMedium<dim> &medium)
  {
    if (const std::optional<LayerShape> graded = graded_layer(medium))
      return *graded;
    const std::optional<double> &fixed_strength =
      medium.problem().options.layer_strength;
    const Domain<dim> &domain = *medium.domain;
    const double k = wave_number_in_layer(medium);
    const double width = domain.layer_depth;

    const std::vector<Position> origins =
      origins_of_waves(medium.problem(), domain.box);
    const auto echo = [&](const LayerShape &shape) {
      double worst = 0;
      for (const Position &source : origins)
        worst = std::max(
          worst,
          echo_of_source(
            dim, domain.box, source, k, width * shape.cells, shape.strength));
      return worst;
    };

    // A stronger stretch shortens the waves in the layer, which small cells can
    // afford. It is raised further only to keep the layer from growing large.
    // On large cells, the directions would have to follow a steep decay.
    const double most_decay = dim == 2 ? 16 : 7;
    LayerShape shape{1,
                     fixed_strength.value_or(
                       std::min(most_decay / (k * width),
                                std::clamp(4 / (k * width), 1., 4.)))};
    const unsigned int many_cells = dim == 2 ? 16 : 3;
    while (echo(shape) > medium.context.allowed_echo() &&
           shape.cells <= most_cells)
      if (!fixed_strength &&
          shape.strength < std::min(1., 1.5 * most_decay / (k * width)) &&
          dim == 3)
        shape.strength *= 1.05;
      else if (shape.cells >= many_cells && !fixed_strength &&
               shape.strength < std::min(40., 8 / (k * width)))
        shape.strength *= 1.25;
      else
        ++shape.cells;
    shape.cells =
      checked_layer_cells(medium, shape.cells * medium.context.layer_growth);
    return shape;
  }


  template <int dim>
  std::optional<LayerShape>
  graded_layer(const CellMedium<dim> &medium)
  {
    const Box &box = medium.domain->box;
    const double k = wave_number_in_layer(medium);
    const double first = medium.domain->layer_depth;
    if (medium.greatest_wave_number() * first > (dim == 2 ? 0.1 : 0.05) ||
        wavelengths_along(box, k) > 1)
      return {};
    LayerShape shape{1,
                     medium.problem().options.layer_strength.value_or(2),
                     0,
                     dim == 2 ? 2.5 : 4};
    double depth = first;
    while (layer_echo(dim, box, k, depth, shape.strength) >
           medium.context.allowed_echo())
      depth *= 1.05;
    depth *= medium.context.layer_growth;
    if (depth > most_aspect_ratio * first)
      refuse("no absorbing layer reaches far enough, as the mesh is only ",
             rounded(wavelengths_along(box, k), 2),
             " wavelengths long. Check the units of the frequency. A mesh of "
             "triangles or tetrahedra takes lower ones");

    // The fewest cells that reach that far, and the least grading with which
    // they do.
    const auto reaches = [&](const double grading) {
      return first * (std::pow(grading, shape.cells) - 1) / (grading - 1) >=
             depth;
    };
    while (!reaches(shape.grading))
      ++shape.cells;
    while (shape.grading > 1.1 && reaches(shape.grading / 1.02))
      shape.grading /= 1.02;
    return shape;
  }


  template <int dim>
  unsigned int
  checked_layer_cells(const CellMedium<dim> &medium, const double n_cells)
  {
    const PreparedProblem<dim> &problem = medium.problem();
    if (n_cells > most_cells)
      refuse("the absorbing layer would be over ",
             most_cells,
             " cells deep. Take larger cells, or a stronger layer");

    // Where two open sides meet, the layer has a block of cells.
    const auto is_open = [&](const unsigned int side) {
      return law_of_boundary(problem.conditions, side).is_open ? 1. : 0.;
    };
    double in_corners = problem.box ? 1 : 0;
    for (unsigned int a = 0; a < dim; ++a)
      in_corners *= 1 + n_cells * (is_open(2 * a) + is_open(2 * a + 1));
    require_feasible(problem.options,
                     problem.machine,
                     least_size_of(dim, in_corners));
    return static_cast<unsigned int>(std::max(1., std::round(n_cells)));
  }


  template <int dim>
  bool
  has_duct_in_layer(const CellMedium<dim> &medium)
  {
    const Domain<dim> &domain = *medium.domain;
    if (!domain.layer)
      return false;

    // For each side: whether a wall in the layer faces it. Then the range of
    // log ρc.
    std::vector<double> greatest(2 * dim + 2,
                                 std::numeric_limits<double>::lowest());
    for (const auto &cell : domain.triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && domain.in_layer(cell))
        {
          const double impedance = std::log(
            medium.at(cell).density / std::abs(medium.at(cell).wave_number));
          greatest[2 * dim] = std::max(greatest[2 * dim], impedance);
          greatest[2 * dim + 1] = std::max(greatest[2 * dim + 1], -impedance);
          for (const auto &face : cell->face_iterators())
            if (face->at_boundary() && !medium.law_at(face).is_open)
              for (unsigned int a = 0; a < dim; ++a)
                if (const dealii::Tensor<1, dim> outwards =
                      face->center() - cell->center();
                    std::abs(outwards[a]) > 0.3 * outwards.norm())
                  greatest[2 * a + (outwards[a] > 0 ? 1 : 0)] = 1;
        }
    reduce(domain.communicator, MPI_MAX, greatest);
    bool has_duct = greatest[2 * dim] + greatest[2 * dim + 1] > std::log(5);
    for (unsigned int a = 0; a < dim; ++a)
      has_duct |= greatest[2 * a] > 0 && greatest[2 * a + 1] > 0;
    return has_duct;
  }


  template double
  wave_number_in_layer(const CellMedium<2> &);
  template double
  wave_number_in_layer(const CellMedium<3> &);
  template LayerShape
  choose_layer(const CellMedium<2> &);
  template std::optional<LayerShape>
  graded_layer(const CellMedium<2> &);
  template unsigned int
  checked_layer_cells(const CellMedium<2> &, double);
  template bool
  has_duct_in_layer(const CellMedium<2> &);
  template LayerShape
  choose_layer(const CellMedium<3> &);
  template std::optional<LayerShape>
  graded_layer(const CellMedium<3> &);
  template unsigned int
  checked_layer_cells(const CellMedium<3> &, double);
  template bool
  has_duct_in_layer(const CellMedium<3> &);
} // namespace dealpw::internal
