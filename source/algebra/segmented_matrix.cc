// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cstring>
#include <map>

#include "algebra/lanes.h"
#include "algebra/segmented_matrix.h"

namespace dealpw::internal
{
  namespace
  {
    /** The width of the SIMD registers that this processor has. */
    std::size_t
    register_bytes()
    {
      return sizeof(double) * std::max<std::size_t>(2, lanes_for(8));
    }


    /** With six columns, these registers of rows leave room for the operands.
     */
    constexpr std::size_t
    most_registers(const std::size_t bytes)
    {
      return bytes == 64 ? 4 : 2;
    }


    template <typename Real>
    struct PanelProduct
    {
      const typename SegmentedMatrix<Real>::Panel &panel;
      const Real *values;
      std::size_t length;
      std::size_t half;
      const Real *const *x;
      Real *const *y;
      std::size_t count;
    };


    /** The product for `n_vectors` from `first` on. */
    template <typename Lanes,
              std::size_t height,
              std::size_t n_vectors,
              typename Real>
    [[gnu::always_inline]] inline void
    add_tile(const PanelProduct<Real> &p, const std::size_t first)
    {
      constexpr std::size_t width = sizeof(Lanes) / sizeof(Real);
      std::array<std::array<Lanes, height>, 2 * n_vectors> sums{};
      std::array<Lanes, height> column{};
      std::array<const Real *, 2 * n_vectors> x{};
      const Real *values = p.values;
      for (const std::size_t start : p.panel.columns)
        {
#pragma GCC unroll 6
          for (std::size_t j = 0; j < 2 * n_vectors; ++j)
            {
              x[j] = p.x[first + j / 2] + j % 2 * p.half + start;

              // The segments are too short for the processor to fetch ahead.
              const Real *const next =
                p.x[std::min(first + n_vectors + j / 2, p.count - 1)] +
                j % 2 * p.half + start;
              for (std::size_t k = 0; k < p.length; k += 64 / sizeof(Real))
                __builtin_prefetch(next + k);
            }
          for (std::size_t k = 0; k < p.length; ++k, values += height * width)
            {
#pragma GCC unroll 4
              for (std::size_t i = 0; i < height; ++i)
                std::memcpy(&column[i], values + i * width, sizeof(Lanes));
#pragma GCC unroll 6
              for (std::size_t j = 0; j < 2 * n_vectors; ++j)
#pragma GCC unroll 4
                for (std::size_t i = 0; i < height; ++i)
                  sums[j][i] += column[i] * x[j][k];
            }
        }

      // Times i, the real part goes to the imaginary one, and that to minus the
      // real one.
      const std::size_t turn = p.panel.is_imaginary ? 1 : 0;
#pragma GCC unroll 6
      for (std::size_t j = 0; j < 2 * n_vectors; ++j)
        {
          Real *const y = p.y[first + j / 2] + (j + turn) % 2 * p.half;
          const Real sign = j % 2 + turn == 2 ? -1 : 1;
#pragma GCC unroll 4
          for (std::size_t i = 0; i < height; ++i)
            {
              Lanes old;
              std::memcpy(&old, y + p.panel.rows[i], sizeof(Lanes));
              old += sign * sums[j][i];
              std::memcpy(y + p.panel.rows[i], &old, sizeof(Lanes));
            }
        }
    }


    template <typename Lanes,
              std::size_t height = most_registers(sizeof(Lanes)),
              typename Real>
    [[gnu::always_inline]] inline void
    add_panel(const PanelProduct<Real> &p)
    {
      if constexpr (height > 1)
        if (p.panel.rows.size() < height)
          return add_panel<Lanes, height - 1>(p);

      std::size_t first = 0;
      for (; first + 3 <= p.count; first += 3)
        add_tile<Lanes, height, 3>(p, first);
      for (; first < p.count; ++first)
        add_tile<Lanes, height, 1>(p, first);
    }


    template <typename Real, std::size_t bytes>
    struct Register
    {
      using Lanes [[gnu::vector_size(bytes)]] = Real;
    };


    template <typename Real>
    struct PanelKernel : PanelProduct<Real>
    {
      template <typename Doubles>
      [[gnu::always_inline]] void
      run() const
      {
        add_panel<typename Register<Real, sizeof(Doubles)>::Lanes>(*this);
      }
    };


    /** The segments of columns in which a segment of rows has larger real or
     * imaginary parts than `negligible`. */
    std::vector<std::size_t>
    significant_segments(const ConstView &rows,
                         const std::size_t part,
                         const double negligible)
    {
      const auto parts = parts_of(rows);
      std::vector<std::size_t> found;
      for (std::size_t segment = 0; segment < rows.columns / rows.rows;
           ++segment)
        {
          double largest = 0;
          for (std::size_t j = 0; j < rows.rows && largest <= negligible; ++j)
            for (std::size_t i = 0; i < rows.rows; ++i)
              largest = std::max(largest,
                                 std::abs(parts(2 * i + part,
                                                segment * rows.rows + j)));
          if (largest > negligible)
            found.push_back(segment);
        }
      return found;
    }
  } // namespace


  template <typename Real>
  Segments<Real>::Segments(const std::size_t size,
                           const std::size_t wanted_count)
    : count(size >= 8 * wanted_count ? wanted_count : 1)
    , length(size / count)
  {
    const std::size_t width = register_bytes() / sizeof(Real);
    padded_length = (length + width - 1) / width * width;
  }


  template <typename Real>
  void
  Segments<Real>::pack(const double factor,
                       const Complex *source,
                       Real *target) const
  {
    std::fill_n(target, stride(), Real(0));
    for (std::size_t s = 0; s < count;
         ++s, source += length, target += padded_length)
      for (std::size_t i = 0; i < length; ++i)
        {
          target[i] = static_cast<Real>(factor * source[i].real());
          target[i + stride() / 2] =
            static_cast<Real>(factor * source[i].imag());
        }
  }


  template <typename Real>
  void
  Segments<Real>::add_unpacked(const double factor,
                               const Real *source,
                               Complex *target) const
  {
    for (std::size_t s = 0; s < count;
         ++s, source += padded_length, target += length)
      for (std::size_t i = 0; i < length; ++i)
        target[i] += factor * Complex(source[i], source[i + stride() / 2]);
  }


  template <typename Real>
  SegmentedMatrix<Real>::SegmentedMatrix(const double factor,
                                         const ConstView &matrix,
                                         const Segments<Real> &segments,
                                         const double negligible)
    : length(segments.length)
    , half(segments.stride() / 2)
  {
    const std::size_t width = register_bytes() / sizeof(Real);
    const std::size_t padded = segments.padded_length;
    std::size_t n_values = 0;
    for (const std::size_t part : {0, 1})
      {
        std::map<std::vector<std::size_t>, std::vector<std::size_t>>
          rows_by_columns;
        for (std::size_t s = 0; s < segments.count; ++s)
          if (const auto columns = significant_segments(
                matrix.row_range(s * length, length), part, negligible);
              !columns.empty())
            for (std::size_t row = 0; row < padded; row += width)
              rows_by_columns[columns].push_back(s * padded + row);

        for (const auto &[columns, rows] : rows_by_columns)
          {
            const std::size_t most = most_registers(register_bytes());
            const std::size_t n = (rows.size() + most - 1) / most;
            for (std::size_t i = 0; i < n; ++i)
              {
                Panel &panel = panels.emplace_back(
                  Panel{{rows.data() + rows.size() * i / n,
                         rows.data() + rows.size() * (i + 1) / n},
                        columns,
                        n_values,
                        part == 1});
                for (std::size_t &column : panel.columns)
                  column *= padded;
                n_values += panel.rows.size() * width * columns.size() * length;
              }
          }
      }

    values = zeros<Real>(n_values, 1);
    Real *next = values.data;
    for (const Panel &panel : panels)
      for (const std::size_t column : panel.columns)
        for (std::size_t k = 0; k < length; ++k)
          for (const std::size_t row : panel.rows)
            {
              const Complex *const source =
                &matrix(row / padded * length + row % padded,
                        column / padded * length + k);
              for (std::size_t i = 0;
                   i < std::min(width, length - row % padded);
                   ++i)
                next[i] = static_cast<Real>(factor * (panel.is_imaginary ?
                                                        source[i].imag() :
                                                        source[i].real()));
              next += width;
            }
  }


  template <typename Real>
  void
  SegmentedMatrix<Real>::add_products(const Real *const *const x,
                                      Real *const *const y,
                                      const std::size_t count) const
  {
    const std::size_t lanes = lanes_for(8);
    for (const Panel &panel : panels)
      {
        const PanelKernel<Real> kernel{
          {panel, values.data + panel.first_value, length, half, x, y, count}};
        if (lanes > 0)
          run_by_lanes(lanes, kernel);
        else
          add_panel<typename Register<Real, 16>::Lanes>(kernel);
      }
  }


  template struct Segments<float>;
  template struct Segments<double>;
  template class SegmentedMatrix<float>;
  template class SegmentedMatrix<double>;
} // namespace dealpw::internal
