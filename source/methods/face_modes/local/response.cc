// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/small_products.h"
#include "algebra/symmetric_elimination.h"
#include "methods/face_modes/local/response.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    constexpr Complex imaginary_unit(0, 1);

    /** The whole of N, from the lower triangle of I + iN. */
    AnyMatrix
    flux_matrix_from(const ConstView &lower, const bool is_lossless)
    {
      const auto fill = [&](auto whole, const auto &cast) -> AnyMatrix {
        for (std::size_t j = 0; j < lower.columns; ++j)
          for (std::size_t i = j; i < lower.rows; ++i)
            whole(i, j) = whole(j, i) =
              cast(-imaginary_unit * (lower(i, j) - (i == j ? 1. : 0.)));
        return whole;
      };
      if (is_lossless)
        return fill(RealMatrix(lower.rows, lower.rows),
                    [](const Complex z) { return z.real(); });
      return fill(Matrix(lower.rows, lower.rows),
                  [](const Complex z) { return z; });
    }
  } // namespace


  Response::Response(const std::vector<Mortar> &mortars,
                     const LocalProblem &problem,
                     const double unit,
                     const double tolerance,
                     const bool keeps_flux_response,
                     const AnyMatrix &schur_complement)
    : unit(unit)
    , is_lossless(is_real(schur_complement))
  {
    unsigned int row = 0;
    while (row < random_moments::count)
      observed.push_back(row++);
    for (const Mortar &mortar : mortars)
      {
        const std::vector<Complex> scales = mortar.scales();
        const unsigned int n = scales.size();
        const unsigned int first = 2 * modes.size();
        for (unsigned int i = 0; i < n; ++i)
          modes.push_back({row++,
                           first + i,
                           first + n + i,
                           mortar.is_owner ? 1. : -1.,
                           scales[i]});
        for (unsigned int i = 0; i < mortar.n_checks(); ++i)
          observed.push_back(row++);
      }

    n_shared = modes.size();
    for (const RaisedPivot &raised : problem.raised_pivots)
      modes.push_back({row++, 0, 0, 0, std::sqrt(unit * raised.amount)});

    // The force q at a raised pivot must cancel what was added, so q = a.
    const std::size_t n = modes.size();
    const Matrix matrix = identity(n);
    for (std::size_t i = n_shared; i < n; ++i)
      matrix(i, i) = -imaginary_unit;
    observations = Matrix(observed.size(), n);
    std::visit(
      [&](const auto &lower) {
        for (std::size_t j = 0; j < n; ++j)
          {
            const unsigned int column = modes[j].functional;
            const Complex factor = -modes[j].scale / unit;
            for (std::size_t i = j; i < n; ++i)
              matrix(i, j) +=
                imaginary_unit *
                (factor * modes[i].scale * lower(modes[i].functional, column));
            for (std::size_t i = 0; i < observed.size(); ++i)
              observations(i, j) =
                factor * lower(std::max(observed[i], column),
                               std::min(observed[i], column));
          }
      },
      schur_complement);

    std::size_t first = 0;
    for (const Mortar &mortar : mortars)
      {
        if (mortar.is_owner && !mortar.is_open)
          {
            const RealMatrix missing =
              unresolved_response(mortar, problem.tiling);
            for (std::size_t j = 0; j < missing.rows; ++j)
              for (std::size_t i = j; i < missing.rows; ++i)
                matrix(first + i, first + j) += Complex(0, missing(i, j));
          }
        first += mortar.n_modes();
      }

    if (keeps_flux_response && problem.raised_pivots.empty())
      kept_response = flux_matrix_from(matrix, is_lossless);

    // The cell multiplies the rounding errors of W by its N.
    double greatest = 0;
    for (std::size_t i = 0; i < n; ++i)
      greatest = std::max(greatest, std::norm(matrix(i, i)));
    w = PackedSymmetric(symmetric_inverse(matrix),
                        1e-7 * std::sqrt(1 + greatest / 1e3) < tolerance);
  }


  void
  Response::apply(const View &x, const View &y) const
  {
    const Matrix incoming = zeros(modes.size(), x.columns);
    const Matrix r(modes.size(), x.columns);
    for (std::size_t j = 0; j < x.columns; ++j)
      for (std::size_t i = 0; i < n_shared; ++i)
        incoming(i, j) = modes[i].sign * x(modes[i].flux, j) +
                         imaginary_unit * x(modes[i].moment, j);
    w.apply(Op::plain, incoming, r);
    for (std::size_t j = 0; j < x.columns; ++j)
      for (std::size_t i = 0; i < n_shared; ++i)
        r(i, j) = modes[i].sign * x(modes[i].flux, j) - r(i, j);
    apply_adjoint(r, y);
  }


  void
  Response::apply_adjoint(const View &r, const View &y) const
  {
    const Matrix t(r.rows, r.columns);
    set_zero(r.row_range(n_shared, r.rows - n_shared));
    w.apply(Op::adjoint, r, t);
    for (std::size_t j = 0; j < r.columns; ++j)
      for (std::size_t i = 0; i < n_shared; ++i)
        {
          y(modes[i].moment, j) = imaginary_unit * t(i, j);
          y(modes[i].flux, j) = modes[i].sign * (r(i, j) - t(i, j));
        }
  }


  AnyMatrix
  Response::entries_of(const ConstView &inverse,
                       const std::size_t first,
                       const std::size_t count) const
  {
    const ConstView own = inverse.square(first, count);
    const auto fill = [&](auto matrix, const auto &gram, const auto &cast) {
      for (std::size_t j = 0; j < count; ++j)
        for (std::size_t i = 0; i < count; ++i)
          {
            const Mode &row = modes[first + i];
            const Mode &column = modes[first + j];
            const auto entry = [&](const unsigned int r,
                                   const unsigned int c) -> auto &
            {
              return matrix(r - 2 * first, c - 2 * first);
            };
            const Complex product = gram(i, j);
            entry(row.moment, column.moment) = cast(product);
            entry(row.flux, column.flux) =
              cast(row.sign * column.sign *
                   (product + (i == j ? 1. : 0.) - 2 * own(i, j).real()));
            entry(row.flux, column.moment) =
              cast(row.sign * imaginary_unit * (product - own(i, j)));
            entry(column.moment, row.flux) =
              conjugate(entry(row.flux, column.moment));
          }
      return matrix;
    };

    // For a real N, WᴴW = (I + N²)⁻¹ is the real part of W.
    if (is_lossless)
      return fill(RealMatrix(2 * count, 2 * count),
                  real_part_of(own),
                  [](const Complex z) { return z.real(); });
    const Matrix gram(count, count);
    rank_update<Complex>(
      1, inverse.block(0, first, n_shared, count), Op::adjoint, 0, gram);
    mirror_lower(gram);
    return fill(Matrix(2 * count, 2 * count), gram, [](const Complex z) {
      return z;
    });
  }


  SharedHermitian
  Response::expanded() const
  {
    return std::visit(
      [](const auto &entries) {
        return std::make_shared<HermitianMatrix>(entries);
      },
      entries_of(w.unpacked(), 0, n_shared));
  }


  std::vector<AnyMatrix>
  Response::diagonal_blocks() const
  {
    const Matrix inverse = w.unpacked();
    std::vector<AnyMatrix> blocks;
    for (std::size_t first = 0, count = 0; first < n_shared; first += count)
      {
        count = modes[first].flux - modes[first].moment;
        blocks.push_back(entries_of(inverse, first, count));
      }
    return blocks;
  }


  FluxResponse
  Response::flux_response() const
  {
    FluxResponse result{std::exchange(kept_response, {}), {}};
    if (std::visit([](const auto &a) { return a.rows == 0; }, result.matrix))
      result.matrix =
        flux_matrix_from(symmetric_inverse(w.unpacked().square(0, n_shared)),
                         is_lossless);
    for (std::size_t first = 0; first < n_shared;
         first += modes[first].flux - modes[first].moment)
      result.signs.push_back(modes[first].sign);
    return result;
  }


  Matrix
  Response::load_column(const std::vector<Complex> &functionals) const
  {
    Matrix column = zeros(modes.size(), 1);
    for (std::size_t i = 0;
         i < modes.size() && modes[i].functional < functionals.size();
         ++i)
      column(i, 0) =
        -imaginary_unit * modes[i].scale * functionals[modes[i].functional];
    return column;
  }


  void
  Response::right_side(const std::vector<Complex> &functionals,
                       const View &panel) const
  {
    const Matrix r(modes.size(), 1);
    w.apply(Op::plain, load_column(functionals), r);
    apply_adjoint(r, panel);
  }


  std::vector<Response::State>
  Response::states(
    const ConstView &panel,
    const std::vector<const std::vector<Complex> *> &functionals) const
  {
    // Near a resonance, the cell would magnify the solver's error in q. So q is
    // taken from q + ia.
    std::vector<State> result(panel.columns);
    const Matrix incoming = zeros(modes.size(), panel.columns);
    for (std::size_t j = 0; j < panel.columns; ++j)
      {
        if (functionals[j] != nullptr)
          {
            result[j].functionals = *functionals[j];
            copy(load_column(*functionals[j]), incoming.column_range(j, 1));
          }
        for (std::size_t i = 0; i < n_shared; ++i)
          incoming(i, j) += modes[i].sign * panel(modes[i].flux, j) +
                            imaginary_unit * panel(modes[i].moment, j);
      }
    const Matrix flux(modes.size(), panel.columns);
    w.apply(Op::plain, incoming, flux);
    const Matrix values(observed.size(), panel.columns);
    multiply_small<Complex>(1, observations, flux, Op::plain, 0, values);

    for (std::size_t j = 0; j < panel.columns; ++j)
      {
        State &state = result[j];
        state.forces.resize(modes.size() + observed.size());
        state.functionals.resize(state.forces.size());
        for (std::size_t i = 0; i < modes.size(); ++i)
          {
            const Mode &mode = modes[i];
            state.forces[mode.functional] = mode.scale / unit * flux(i, j);
            state.functionals[mode.functional] +=
              imaginary_unit * (flux(i, j) - incoming(i, j)) / mode.scale;
          }
        for (std::size_t i = 0; i < observed.size(); ++i)
          state.functionals[observed[i]] += values(i, j);
      }
    return result;
  }
} // namespace dealpw::internal::face_modes
