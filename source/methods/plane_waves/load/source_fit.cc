// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <numeric>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "methods/plane_waves/form/corner_exponents.h"
#include "methods/plane_waves/form/face_rule.h"
#include "methods/plane_waves/load/source_fit.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/system/small_least_squares.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** The unknown of a wave is its coefficient times this, which is about its
     * flux through the cell. A pole's flux is its amplitude. */
    template <int dim>
    double
    flux_of_wave(const CellWaves<dim> &waves)
    {
      const double h = waves.longest_side;
      return std::pow(h, dim - 2) *
             (1 + std::abs(waves.material.wave_number) * h);
    }


    /**
     * The fit's rows on one face. They measure a residual by its effect far
     * away. Within a distance ρ of the source, that is its net flux, which gets
     * a row of its own, and otherwise at most (ρ/h)^½ times its flux in
     * modulus.
     */
    template <int dim>
    class FaceRows
    {
    public:
      FaceRows(const Form<dim> &form,
               const Face<dim> &face,
               const Point<dim> &source)
        : form(form)
        , face(face)
        , source(source)
        , rule(form, face, FaceMap<dim>(form, face).graded_points({source}))
      {
      }

      /** One column, with the opposite of the first guess's residual. */
      Matrix
      right_side(const MirrorImages<dim> &first_guess) const
      {
        const Matrix column = zeros(rule.n_rows(), 1);
        for (unsigned int side = 0; side < face.n_cells; ++side)
          add_poles(first_guess.on(face.cells[side]), side, column);
        scale(-1, column);
        return weighted(column);
      }

      /** The columns of each cell's waves and poles, and the right side. */
      Matrix
      system(const SourceFit<dim> &fit, const MirrorImages<dim> &guess) const
      {
        const std::size_t p = form.cells.size;
        std::size_t n_columns = 0;
        for (const Block &cell : form.blocks_of(face))
          n_columns += p + fit.corrections.at(cell).poles.size();
        const Matrix columns = zeros(rule.n_rows(), n_columns + 1);

        const Matrix waves = rule.matrix();
        std::size_t next = 0;
        for (unsigned int side = 0; side < face.n_cells; ++side)
          {
            add(1 / flux_of_wave(form.waves(face.cells[side])),
                waves.column_range(side * p, p),
                columns.column_range(next, p));
            next += p;
            for (const PointSource<dim> &pole :
                 fit.corrections.at(form.cells(face.cells[side])).poles)
              add_poles({pole}, side, columns.column_range(next++, 1));
          }
        Matrix result = weighted(columns);
        copy(right_side(guess), result.column_range(n_columns, 1));
        return result;
      }

    private:
      void
      add_poles(const Poles<dim> &poles,
                const unsigned int side,
                const View &column) const
      {
        rule.add_wave(1,
                      side,
                      PoleField<dim>(form.space.medium,
                                     *rule.sides[side],
                                     poles),
                      column);
      }

      /** From the rows of the form to those of the fit. */
      Matrix
      weighted(const ConstView &rows) const
      {
        const FaceResiduals &residuals = rule.residuals;
        const double h = form.waves(face.cells[0]).longest_side;
        const double k = residuals.root_alpha / residuals.root_beta;
        const std::size_t n = rule.points.size();
        std::vector<double> weights(rows.rows);
        std::vector<double> net_weights(rows.rows);
        for (std::size_t i = 0; i < rows.rows; ++i)
          {
            const double range = rule.points[i % n].distance(source);
            const double t = std::min(1., range / h);
            const bool is_flux = residuals.flux[i / n][0] != 0.;
            weights[i] = std::sqrt(std::pow(range, dim - 1) * t) *
                         (is_flux ? k : k + 1 / range) / residuals.root_alpha;
            if (is_flux)
              net_weights[i] = 3 * rule.root_weights[i % n] *
                               std::pow(1 - t * t, 2) / residuals.root_beta;
          }

        Matrix result(rows.rows + 1, rows.columns);
        for (std::size_t j = 0; j < rows.columns; ++j)
          {
            Complex net = 0;
            for (std::size_t i = 0; i < rows.rows; ++i)
              {
                result(i, j) = weights[i] * rows(i, j);
                net += net_weights[i] * rows(i, j);
              }
            result(rows.rows, j) = net;
          }
        return result;
      }

      const Form<dim> &form;
      const Face<dim> &face;
      const Point<dim> &source;
      FaceRule<dim> rule;
    };


    /** The waves whose traces are closest to those of the poles. */
    template <int dim>
    Matrix
    project_on_waves(const Form<dim> &form,
                     const CellOutline<dim> &outline,
                     const Poles<dim> &poles,
                     const Point<dim> &source)
    {
      const CellWaves<dim> &waves = form.waves(outline.cell);
      const double k = std::abs(waves.material.wave_number);
      const std::size_t p = form.cells.size;
      const Matrix gram = zeros(p, p);
      Matrix result = zeros(p, 1);
      const PoleField<dim> field(form.space.medium, waves, poles);
      for (const auto &side : outline.sides)
        {
          const FacePoints<dim> rule = side.map.gauss_points();
          const ShapeTables<dim> shapes = waves.evaluate(rule.points, 1);
          const std::size_t n = rule.points.size();
          const Matrix traces(shapes.storage.rows, 1);
          for (std::size_t q = 0; q < n; ++q)
            {
              const WaveSample<dim> wave = field(rule.points[q]);
              const double weight =
                rule.root_weights[q] *
                std::pow(rule.points[q].distance(source) / outline.size, dim);
              for (unsigned int table = 0; table <= dim; ++table)
                {
                  const std::size_t row = table * n + q;
                  const double factor = table == 0 ? weight : weight / k;
                  scale(factor, shapes.storage.row_range(row, 1));
                  traces(row, 0) =
                    factor * (table == 0 ? wave.value :
                                           waves.stretch[table - 1] *
                                             wave.gradient[table - 1]);
                }
            }
          rank_update(1, shapes.storage, Op::adjoint, 1, gram);
          multiply(1, shapes.storage, Op::adjoint, traces, 1, result);
        }
      waves.basis->add_penalty(largest_diagonal_entry(gram), gram);
      const double shift = 1e-14 * largest_diagonal_entry(gram);
      for (std::size_t j = 0; j < p; ++j)
        gram(j, j) += shift;
      cholesky(gram, "the waves beside a point source");
      triangular_solve(Side::left, gram, Op::plain, result);
      triangular_solve(Side::left, gram, Op::adjoint, result);
      return result;
    }


    /**
     * The residual that a unit of amplitude must remove to be worth its cost.
     * Beyond the patch, waves must follow the poles, and leave about 2.5⁻ᵐ.
     *
     * At the distance δ from a singular corner, the poles leave a residual of
     * the order (δ/h)^½ there. A large multiple of r^λ would lower it, but the
     * waves of the solution cannot take that away again.
     */
    template <int dim>
    double
    cost_of_amplitude(const Form<dim> &form, const SourcePatch<dim> &patch)
    {
      double cost =
        std::max(1e-6, 0.03 * std::pow(2.5, -1. * form.space.degree));
      for (const CellOutline<dim> &outline : patch.cells)
        for (const auto &[position, exponent] :
             corners_of(form, outline.cell, patch.site.position))
          if (const double gap =
                position.distance(patch.site.position) / outline.size;
              gap < 0.3)
            cost =
              std::max(cost, (1 - exponent) * std::min(4e-3, std::sqrt(gap)));
      return reduced(form.cells.communicator, MPI_MAX, cost);
    }


    /** Give all ranks the corrections of the cells that this one owns. */
    template <int dim>
    void
    share(const MPI_Comm communicator,
          std::map<Block, CellCorrection<dim>> &corrections)
    {
      Message own;
      for (const auto &[cell, correction] : corrections)
        if (cell.rank == this_rank(communicator))
          {
            own.write(cell);
            own.write_list(correction.poles);
            own.write_list(correction.projection);
            own.write_list(correction.completion);
          }
      Message all;
      all.bytes = concatenate(communicator, own.bytes);
      while (all.has_more())
        {
          CellCorrection<dim> &correction = corrections[all.read<Block>()];
          correction.poles = all.read_list<Poles<dim>>();
          correction.projection = all.read_list<std::vector<Complex>>();
          correction.completion = all.read_list<std::vector<Complex>>();
        }
    }
  } // namespace


  template <int dim>
  SourceFit<dim>::SourceFit(const Form<dim> &form,
                            const SourcePatch<dim> &patch,
                            const MirrorImages<dim> &first_guess,
                            const bool boundary_reflects)
    : boundary_reflects(boundary_reflects)
  {
    const MPI_Comm communicator = form.cells.communicator;
    const std::size_t p = form.cells.size;
    for (const CellOutline<dim> &outline : patch.cells)
      corrections[form.cells(outline.cell)] = {{},
                                               std::vector<Complex>(p),
                                               std::vector<Complex>(p)};
    share(communicator, corrections);

    std::vector<const Face<dim> *> faces;
    for (const Face<dim> &face : form.faces)
      if (covers(form, face))
        faces.push_back(&face);
    std::vector<std::optional<FaceRows<dim>>> rows(faces.size());
    std::vector<double> squares(faces.size());
    fail_together(communicator, [&] {
      parallel_for(faces.size(), [&](const std::size_t i) {
        const Matrix residual = rows[i]
                                  .emplace(form, *faces[i], patch.site.position)
                                  .right_side(first_guess);
        squares[i] = real_dot(residual, residual);
      });
    });
    defect =
      std::sqrt(reduced(communicator,
                        MPI_SUM,
                        std::accumulate(squares.begin(), squares.end(), 0.)));
    if (defect < 10 * patch.site.relative_step)
      return;

    fail_together(communicator, [&] {
      parallel_for(patch.cells.size(), [&](const std::size_t i) {
        const CellOutline<dim> &outline = patch.cells[i];
        corrections.at(form.cells(outline.cell)).poles =
          pole_candidates(patch, outline, first_guess.on(outline.cell));
      });
    });
    share(communicator, corrections);

    std::map<Block, std::size_t> sizes;
    for (const auto &[cell, correction] : corrections)
      sizes[cell] = p + correction.poles.size();
    SmallLeastSquares problem(communicator, patch.site.home.rank, sizes);
    fail_together(communicator, [&] {
      parallel_for(faces.size(), [&](const std::size_t i) {
        problem.add_rows(i,
                         form.blocks_of(*faces[i]),
                         rows[i]->system(*this, first_guess));
      });
    });

    const SmallLeastSquares::Solution solution =
      problem.solve(cost_of_amplitude(form, patch));
    defect = solution.residual;

    fail_together(communicator, [&] {
      parallel_for(patch.cells.size(), [&](const std::size_t i) {
        const CellOutline<dim> &outline = patch.cells[i];
        const Block cell = form.cells(outline.cell);
        const std::vector<Complex> &x = solution.blocks.at(cell);
        CellCorrection<dim> &correction = corrections.at(cell);
        for (std::size_t j = p; j < x.size(); ++j)
          correction.poles[j - p].amplitude = x[j];
        const Matrix projection = project_on_waves(form,
                                                   outline,
                                                   correction.poles,
                                                   patch.site.position);
        for (std::size_t j = 0; j < p; ++j)
          {
            correction.projection[j] = projection(j, 0);
            correction.completion[j] =
              projection(j, 0) + x[j] / flux_of_wave(form.waves(outline.cell));
          }
      });
    });
    share(communicator, corrections);
  }


  template <int dim>
  bool
  SourceFit<dim>::covers(const Form<dim> &form, const Face<dim> &face) const
  {
    return (face.n_cells == 2 || boundary_reflects) &&
           corrections.count(form.cells(face.cells[0])) > 0 &&
           corrections.count(form.cells(face.cells[face.n_cells - 1])) > 0;
  }


  template struct SourceFit<2>;
  template struct SourceFit<3>;
} // namespace dealpw::internal
