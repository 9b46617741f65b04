// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <numeric>
#include <set>

#include "algebra/blas.h"
#include "geometry/surfaces/cut_cell.h"
#include "methods/plane_waves/field/field.h"
#include "methods/plane_waves/form/corner_exponents.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * Each cell's share of |Bx - d|² and |d|² on its faces. They travel as the
     * real and imaginary part of the cell's first unknown.
     */
    template <int dim>
    Matrix
    energies_by_cell(const PlaneWaveField<dim> &field)
    {
      const Form<dim> &form = field.form;
      const MatrixData &matrix = field.matrix;
      const Matrix panels = matrix.exchange.gather(field.coefficients);
      const Matrix products = matrix.apply_terms(panels);
      const auto measure = [&](const std::size_t i) {
        const Face<dim> &face = form.face_of_term(matrix.term_of_panel[i]);
        const View x = matrix.exchange.run(panels, i, 1);
        const View result = matrix.exchange.run(products, i, 1);
        Complex energies = std::abs(real_dot(x, result));
        if (field.load.has_data(face))
          {
            const LoadedFace<dim> loaded = field.load.on(face);
            const Matrix &residual = loaded.data;
            energies.imag(real_dot(residual, residual));
            for (unsigned int side = 0; side < face.n_cells; ++side)
              loaded.rule.add_product(-1,
                                      side,
                                      x.row_range(side * form.cells.size,
                                                  form.cells.size),
                                      residual);
            energies.real(real_dot(residual, residual));
          }
        set_zero(result);
        for (std::size_t c = 0; c < face.n_cells; ++c)
          result(c * form.cells.size, 0) =
            energies / static_cast<double>(face.n_cells);
      };
      fail_together(form.cells.communicator, [&] {
        parallel_ranges(form.n_terms(),
                        [&](const std::size_t begin, const std::size_t end) {
                          for (std::size_t i = begin; i < end; ++i)
                            measure(i);
                        });
      });
      return matrix.exchange.sum(products);
    }


    /** The mean of |u|² + |∂u/∂n|²/|κ|² over a cell's faces. */
    template <int dim>
    double
    field_square(const PlaneWaveField<dim> &field,
                 const typename CellBlocks<dim>::Cell &cell)
    {
      // The basis is orthonormal in that mean.
      const CellWaves<dim> &waves = field.form.waves(cell);
      if (waves.is_solid)
        return 0;
      const auto &sources = field.load.sources;
      if (std::none_of(sources.begin(), sources.end(), [&](const auto &source) {
            return source.part->reaches(waves);
          }))
        return real_dot(field.coefficients_of(cell),
                        field.coefficients_of(cell));

      // A singular part and the waves may cancel, so their sum is sampled. The
      // largest sample may be at the source, and is left out.
      std::vector<dealii::Point<dim>> points;
      const std::vector<dealii::Point<dim>> outline =
        waves.cut == nullptr ? points : waves.cut->outline().points;
      for (const unsigned int v : cell->vertex_indices())
        points.push_back(outline.empty() ?
                           waves.center +
                             0.58 * (cell->vertex(v) - waves.center) :
                           outline[v * outline.size() / cell->n_vertices()]);
      std::vector<double> squares;
      for (const Complex &value : field.continued_values(cell, points))
        squares.push_back(std::norm(value));
      std::sort(squares.begin(), squares.end());
      return (1 + 1. / dim) *
             std::accumulate(squares.begin(), squares.end() - 1, 0.) /
             static_cast<double>(squares.size() - 1);
    }


    /** The share of a wave's energy that gets from a cell out of the absorbing
     * layer. */
    template <int dim>
    double
    transmission(const Medium<dim> &medium, const CellWaves<dim> &waves)
    {
      if (!medium.layer())
        return 1;
      const auto &[lower, upper] =
        medium.layer()->interior.get_boundary_points();
      double depth = 0;
      for (unsigned int a = 0; a < dim; ++a)
        depth = std::max(
          {depth, lower[a] - waves.center[a], waves.center[a] - upper[a]});
      return std::exp(-2 * medium.layer()->strength *
                      waves.material.wave_number.real() * depth);
    }


    /** A bound on the relative residual of a plane wave on a cell: the size of
     * the first harmonic that the cell's waves lack. */
    template <int dim>
    double
    residual_of_smooth_waves(const CellWaves<dim> &waves,
                             const unsigned int degree)
    {
      const double phase =
        waves.phase_rate() * waves.longest_side * std::sqrt(dim) / 4;
      double size = 1;
      for (unsigned int m = 1; m <= degree + dim - 2; ++m)
        size *= phase / m;
      return size;
    }


    /** The volume of a cell. That of a cut one goes by the area around its
     * fluid, over which its figures are means. */
    template <int dim>
    double
    fluid_volume(const Form<dim> &form,
                 const typename CellBlocks<dim>::Cell &cell)
    {
      const CellWaves<dim> &waves = form.waves(cell);
      return waves.is_solid ?
               0 :
               cell->measure() * (waves.cut == nullptr ? 1 : waves.cut->share);
    }


    /** The power that a cell loses, times its density, if the mean of
     * |u|² + |∂u/∂n|²/|κ|² is 1. */
    template <int dim>
    double
    unit_loss(const Form<dim> &form, const typename CellBlocks<dim>::Cell &cell)
    {
      const Medium<dim> &medium = form.space.medium;
      const Complex k = form.waves(cell).material.wave_number;
      double loss = k.imag() < 0 ? -k.imag() * fluid_volume(form, cell) : 0;
      const auto add_loss = [&](const Face<dim> &face,
                                const Complex admittance) {
        const FacePoints<dim> *const fluid = form.fluid_points(face);
        if (admittance.real() > 0)
          loss += admittance.real() / (1 + std::norm(admittance)) *
                  (fluid != nullptr ?
                     fluid->area() :
                     std::pow(face.accessor()->diameter() / std::sqrt(dim - 1),
                              dim - 1));
      };
      for (const unsigned int f : cell->face_indices())
        if (const Face<dim> face = face_of<dim>(cell, f); cell->at_boundary(f))
          add_loss(face, form.law(face).admittance);
        else if (medium.layer() && medium.in_layer(cell->neighbor(f)))
          add_loss(face, 1);
      for (const Face<dim> &wall : form.walls_in(cell))
        add_loss(wall, form.law(wall).admittance);
      return k.real() * loss;
    }
  } // namespace


  template <int dim>
  const std::vector<CellFigures> &
  PlaneWaveField<dim>::cell_figures() const
  {
    if (known_figures)
      return *known_figures;
    const std::vector<Face<dim>> driven_faces = load.driven_faces();
    has_open_data =
      std::any_of(driven_faces.begin(),
                  driven_faces.end(),
                  [&](const Face<dim> &face) { return form.is_open(face); });
    const Matrix energies = energies_by_cell(*this);
    const auto &exponents = corner_exponents(form);
    std::set<unsigned int> driven;
    for (const Face<dim> &face : driven_faces)
      if (face.wall_id)
        for (const unsigned int v : face.cells[0]->vertex_indices())
          driven.insert(face.cells[0]->vertex_index(v));
      else
        for (const unsigned int v : face.accessor()->vertex_indices())
          driven.insert(face.accessor()->vertex_index(v));

    std::vector<CellFigures> all(form.cells.owned.size());
    for (std::size_t i = 0; i < all.size(); ++i)
      {
        const auto &cell = form.cells.owned[i];
        const CellWaves<dim> &waves = form.waves(cell);
        CellFigures &figures = all[i];
        const double h = figures.size = waves.longest_side;
        figures.volume = fluid_volume(form, cell);
        figures.wave_number = std::abs(waves.material.wave_number);
        figures.in_layer = form.space.medium.in_layer(cell);
        figures.density = waves.material.density;
        if (waves.is_solid)
          continue;
        figures.unit_energy =
          form.alpha(h, figures.wave_number) * 2 * dim * figures.volume / h;

        figures.field_square = field_square(*this, cell);
        if (!figures.in_layer)
          figures.loss =
            unit_loss(form, cell) * figures.field_square / figures.density;
        const Complex energy = energies(i * form.cells.size, 0);
        figures.data_energy = energy.imag();
        figures.damping_square = figures.residual_square =
          energy.real() * transmission(form.space.medium, waves) /
          figures.unit_energy;

        for (const Corner<dim> &corner : creases_of(form, cell, waves.center))
          figures.exponent = std::min(figures.exponent, corner.exponent);
        for (const unsigned int v : cell->vertex_indices())
          {
            const unsigned int vertex = cell->vertex_index(v);
            if (const auto corner = exponents.find(vertex);
                corner != exponents.end())
              figures.exponent = std::min(figures.exponent, corner->second);

            // A weaker field would not lower the residual of rough data.
            if (driven.count(vertex) > 0)
              figures.damping_square =
                std::min(figures.damping_square,
                         figures.field_square *
                           std::pow(residual_of_smooth_waves(waves,
                                                             form.space.degree),
                                    2));
          }
      }
    return known_figures.emplace(std::move(all));
  }


  template <int dim>
  double
  PlaneWaveField<dim>::root_mean_square() const
  {
    std::vector<double> sums(2);
    for (const auto &cell : form.cells.owned)
      if (!form.space.medium.in_layer(cell))
        {
          sums[0] += fluid_volume(form, cell) * field_square(*this, cell);
          sums[1] += fluid_volume(form, cell) * (1 + 1. / dim);
        }
    reduce(form.cells.communicator, MPI_SUM, sums);
    return std::sqrt(sums[0] / sums[1]);
  }


  template double
  PlaneWaveField<2>::root_mean_square() const;
  template double
  PlaneWaveField<3>::root_mean_square() const;
  template const std::vector<CellFigures> &
  PlaneWaveField<2>::cell_figures() const;
  template const std::vector<CellFigures> &
  PlaneWaveField<3>::cell_figures() const;
} // namespace dealpw::internal
