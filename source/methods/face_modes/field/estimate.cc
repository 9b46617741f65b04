// SPDX-License-Identifier: LGPL-2.1-or-later

#include <numeric>

#include "field/reflection.h"
#include "methods/face_modes/field/field.h"
#include "methods/face_modes/tuning.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

// docs/methods/face-modes.md derives this estimate.
namespace dealpw::internal
{
  using namespace dealii;
  using face_modes::LocalCell;
  using face_modes::Mortar;
  using face_modes::random_moments::n_per_degree;
  using face_modes::random_moments::n_whole;
  namespace tuning = face_modes::sizing_tuning;

  namespace
  {
    double
    sum_of_squares(const Complex *const first, const std::size_t count)
    {
      double sum = 0;
      for (std::size_t i = 0; i < count; ++i)
        sum += std::norm(first[i]);
      return sum;
    }


    /** The error that a cell makes, before it spreads. */
    struct LocalError
    {
      /** ∫|e|². */
      double square = 0;

      /** The part of ∫|∇e|²/κ that shifts the phase of passing waves. */
      double energy = 0;
    };


    /** The next degree is predicted from the last two. */
    template <int dim>
    LocalError
    error_of_tiles(const LocalCell<dim> &cell,
                   const std::vector<Complex> &functionals,
                   const double wave_number)
    {
      const Complex *const top = &functionals[n_whole];
      const double highest = sum_of_squares(top, n_per_degree);
      const double below = sum_of_squares(top + n_per_degree, n_per_degree);
      const double decay =
        highest < below ? std::max(tuning::least_decay, highest / below) : 1;
      const double square = cell.iterator->measure() * highest / n_per_degree *
                            tuning::next_degree * decay /
                            (1 - tuning::later_degrees * decay);

      // The blended mass matrix cancels the energy as far as u is smooth.
      double width = 0;
      for (unsigned int a = 0; a < dim; ++a)
        width += cell.shape.lengths[a] / cell.tiling.axes[a].n_tiles() / dim;
      const double degree = cell.tiling.degree;
      return {square,
              square *
                (4 * wave_number / (2 * degree - 1) +
                 std::pow(decay * 2 * (degree + 1) / width, 2) / wave_number)};
    }


    /** A jump in the next modes decays within 1/κ_n on each side. */
    LocalError
    error_of_modes(const Mortar &mortar, const double jump_square)
    {
      double rate = 0;
      for (unsigned int c = 0; c < mortar.n_coordinates; ++c)
        rate +=
          2. * (mortar.modes[c] + 1) / mortar.lengths[c] / mortar.n_coordinates;
      const double square = jump_square * mortar.lengths[0] * mortar.lengths[1];
      return {square / (2 * rate), square * rate / (2 * mortar.wave_number)};
    }


    /** The jumps of the checks across each cell's mortars. Collective. */
    template <int dim>
    Matrix
    jumps_of_checks(const FaceModeField<dim> &field)
    {
      const face_modes::Form<dim> &form = field.form;
      const Matrix panels = form.checks.make_panels(1);
      for (std::size_t c = 0; c < field.states.size(); ++c)
        {
          Complex *entry = form.checks.run(panels, c, 1).data;
          const std::vector<Mortar> &mortars = form.space.cells[c].mortars;
          for (std::size_t p = 0; p < mortars.size(); ++p)
            for (unsigned int i = 0;
                 i < mortars[p].n_checks() && !mortars[p].is_open;
                 ++i)
              *entry++ =
                (mortars[p].is_owner ? 1. : -1.) *
                field.states[c]
                  .functionals[form.space.cells[c].first_functional(p) +
                               mortars[p].block.size / 2 + i];
        }
      return form.checks.gather(form.checks.sum(panels));
    }


    /** The sum of the curvatures of a face, from its normals. */
    template <int dim>
    double
    curvature_of(const LocalCell<dim> &cell, const unsigned int f)
    {
      if (cell.shape.is_box)
        return 0;
      UnitGrid corners{{{0, 1}, {0, 1}, {0, 1}}};
      corners[f / 2] = {1. * (f % 2)};
      const auto grid = cell.shape.map(corners);
      const Tensor<1, dim> &first = grid.metrics.front().areas[f / 2];
      const Tensor<1, dim> &last = grid.metrics.back().areas[f / 2];
      return (dim - 1) * (first / first.norm() - last / last.norm()).norm() /
             grid.points.front().distance(grid.points.back());
    }


    template <int dim>
    void
    add_reflections(const FaceModeField<dim> &field,
                    const std::size_t c,
                    Reflections &reflections)
    {
      const face_modes::Space<dim> &space = field.form.space;
      const LocalCell<dim> &cell = space.cells[c];
      const auto load = field.load->cells.find(c);
      const bool has_load = load != field.load->cells.end();
      reflections.has_open_data |= has_load && load->second.has_open_data;
      for (std::size_t p = 0; p < cell.mortars.size(); ++p)
        {
          const Mortar &mortar = cell.mortars[p];
          const double area = mortar.lengths[0] * mortar.lengths[1];
          const std::size_t first = cell.first_functional(p);
          const Complex *const rows = &field.states[c].functionals[first];
          const unsigned int half = mortar.n_checks() / 2;
          if (mortar.is_open &&
              (cell.is_in_layer || !field.load->excitation.boundary_wave))
            {
              FaceNorms norms;
              norms.value = area * sum_of_squares(rows, half) / half;
              norms.tangential = area * sum_of_squares(rows + half, half) /
                                 half / std::pow(mortar.wave_number, 2);
              norms.curvature =
                curvature_of(cell, mortar.face) / mortar.wave_number;
              reflections.add_open_face(norms, cell.is_in_layer);
            }
          if (cell.is_in_layer && !space.in_layer(cell.neighbors[p]))
            for (unsigned int i = 0; i < mortar.block.size / 2; ++i)
              reflections.entering_layer +=
                area *
                std::norm(rows[i] + (has_load ?
                                       load->second.to_scattered[first + i] :
                                       0.));
        }
    }
  } // namespace


  template <int dim>
  const std::vector<double> &
  FaceModeField<dim>::squared_norms() const
  {
    if (norms.size() == states.size())
      return norms;

    // The random moments miss the singular parts, so such cells are sampled.
    const Points &points = face_modes::Form<dim>::sample_points();
    norms.resize(states.size());
    parallel_for(states.size(), [&](const std::size_t c) {
      const LocalCell<dim> &cell = form.space.cells[c];
      if (cell.is_in_layer)
        return;
      double mean = 0;
      if (const face_modes::CellLoad *const own = load_on(c);
          own == nullptr || own->sources.empty())
        mean = sum_of_squares(states[c].functionals.data(), n_whole) / n_whole;
      else
        mean = sum_of_squares(rows_at(c, points, 1).data(), points.size()) /
               static_cast<double>(points.size());
      norms[c] = mean * cell.iterator->measure();
    });
    return norms;
  }


  template <int dim>
  ErrorEstimate
  FaceModeField<dim>::estimate_error() const
  {
    const face_modes::Space<dim> &space = form.space;
    const Matrix jumps = jumps_of_checks(*this);
    std::vector<LocalError> errors(states.size());
    Reflections reflections;
    std::vector<double> sums(2);
    for (std::size_t c = 0; c < states.size(); ++c)
      {
        const LocalCell<dim> &cell = space.cells[c];
        LocalError &error = errors[c];
        error = error_of_tiles(cell,
                               states[c].functionals,
                               space.summary(cell.iterator).wave_number);
        const Complex *jump = form.checks.run(jumps, c, 1).data;
        for (const Mortar &mortar : cell.mortars)
          if (!mortar.is_open)
            {
              const LocalError own =
                error_of_modes(mortar, sum_of_squares(jump, mortar.n_checks()));
              error = {error.square + own.square, error.energy + own.energy};
              jump += mortar.n_checks();
            }
        if (cell.is_in_layer)
          error.square = 0;
        sums = {sums[0] + error.energy, sums[1] + squared_norms()[c]};
        add_reflections(*this, c, reflections);
      }
    reduce(space.communicator, MPI_SUM, sums);

    // Waves gather the shift in phase on their way through the mesh, and cross
    // it many times near a resonance. Below a wavelength, the error that
    // spreads is the relative energy itself.
    const double width = std::pow(space.volume, 1. / dim);
    const double cells_across =
      std::pow(space.triangulation.n_global_active_cells(), 1. / dim);
    const double once_across =
      tuning::one_crossing * load->right_side_norm * std::sqrt(cells_across);
    const double path =
      width * space.total_phase / (space.total_phase + 2) *
      (once_across > 0 ? std::max(1., solution_norm / once_across) : 1);
    const double shift = sums[1] > 0 ? path / 2 * sums[0] / sums[1] : 0;
    ErrorEstimate estimate;
    estimate.indicators.reinit(space.triangulation.n_active_cells());
    double square = 0;
    for (std::size_t c = 0; c < errors.size() && sums[1] > 0; ++c)
      {
        const double share =
          (errors[c].square + shift * path / 2 * errors[c].energy) / sums[1];
        estimate.indicators[space.cells[c].iterator->active_cell_index()] =
          static_cast<float>(std::sqrt(share));
        square += share;
      }
    estimate.relative_error =
      std::min(1., std::sqrt(reduced(space.communicator, MPI_SUM, square)));
    estimate.boundary_error = reflections.relative_error(
      space.communicator, load->background.misfit, sums[1], width);
    return estimate;
  }


  template <int dim>
  double
  FaceModeField<dim>::root_mean_square() const
  {
    const double sum =
      std::accumulate(squared_norms().begin(), squared_norms().end(), 0.);
    return std::sqrt(reduced(form.space.communicator, MPI_SUM, sum) /
                     form.space.volume);
  }


  template <int dim>
  std::vector<Complex>
  FaceModeField<dim>::random_moments() const
  {
    std::vector<Complex> all;
    for (const face_modes::Response::State &state : states)
      all.insert(all.end(),
                 state.functionals.begin(),
                 state.functionals.begin() + n_whole);
    return all;
  }


  template <int dim>
  double
  FaceModeField<dim>::distance_to(
    const std::vector<Complex> &other_moments) const
  {
    std::vector<double> sums(2);
    for (std::size_t c = 0; c < states.size(); ++c)
      if (const LocalCell<dim> &cell = form.space.cells[c]; !cell.is_in_layer)
        {
          double square = 0;
          for (std::size_t i = 0; i < n_whole; ++i)
            square += std::norm(states[c].functionals[i] -
                                other_moments[c * n_whole + i]);
          sums = {sums[0] + square * cell.iterator->measure() / n_whole,
                  sums[1] + squared_norms()[c]};
        }
    reduce(form.space.communicator, MPI_SUM, sums);
    return sums[0] == 0 ? 0 : std::sqrt(sums[0] / sums[1]);
  }


  template const std::vector<double> &
  FaceModeField<2>::squared_norms() const;
  template ErrorEstimate
  FaceModeField<2>::estimate_error() const;
  template double
  FaceModeField<2>::root_mean_square() const;
  template std::vector<Complex>
  FaceModeField<2>::random_moments() const;
  template double
  FaceModeField<2>::distance_to(const std::vector<Complex> &) const;
  template const std::vector<double> &
  FaceModeField<3>::squared_norms() const;
  template ErrorEstimate
  FaceModeField<3>::estimate_error() const;
  template double
  FaceModeField<3>::root_mean_square() const;
  template std::vector<Complex>
  FaceModeField<3>::random_moments() const;
  template double
  FaceModeField<3>::distance_to(const std::vector<Complex> &) const;
} // namespace dealpw::internal
