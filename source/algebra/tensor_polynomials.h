// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_tensor_polynomials_h
#define dealpw_algebra_tensor_polynomials_h

#include <array>
#include <utility>
#include <vector>

#include "algebra/blas.h"

// Polynomials on [0, 1], and products of them along several axes.
namespace dealpw::internal
{
  using RealView = MatrixView<double>;
  using ConstRealView = MatrixView<const double>;

  /**
   * The first n orthonormal Legendre polynomials, one in each row, at the
   * points. They are stretched so that [0, 1] goes to [`from`, `to`].
   */
  RealMatrix
  legendre_values(unsigned int n,
                  const std::vector<double> &points,
                  double from = 0,
                  double to = 1);

  /** Column j has the Legendre coefficients of the derivative of the j-th. */
  RealMatrix
  legendre_derivative(unsigned int n);

  /**
   * The relative size of the n-th Legendre coefficient of a wave whose phase
   * changes by `phase` across the interval.
   */
  double
  legendre_tail(unsigned int n, double phase);

  /** The Lagrange polynomials of the nodes, one in each row, at the points. */
  RealMatrix
  lagrange_values(const std::vector<double> &nodes,
                  const std::vector<double> &points);

  /** The value and the derivative of each of those at one point. */
  void
  lagrange_at(const std::vector<double> &nodes,
              double x,
              std::array<double, 2> *result);

  /** op(a) b. */
  RealMatrix
  product(const ConstRealView &a, Op op, const ConstRealView &b);

  /**
   * Multiply a tensor by one table along each of its last axes. The first index
   * runs fastest, and the leading axis of `n_components` becomes the last:
   *
   *   out(p₀, p₁, c) = Σ table₀(p₀, s₀) table₁(p₁, s₁) in(c, s₀, s₁).
   *
   * The result has one column for each component.
   */
  RealMatrix
  contract(const std::vector<ConstRealView> &tables,
           const double *tensor,
           std::size_t n_components);


  /** An index or a count for each axis. Counts are 1 for unused axes. */
  using Triple = std::array<unsigned int, 3>;

  /** Call `work(index)` for all indices below `counts`, the first fastest. */
  template <typename Work>
  void
  for_each_index(const Triple &counts, const Work &work)
  {
    Triple i{};
    for (i[2] = 0; i[2] < counts[2]; ++i[2])
      for (i[1] = 0; i[1] < counts[1]; ++i[1])
        for (i[0] = 0; i[0] < counts[0]; ++i[0])
          work(std::as_const(i));
  }


  inline std::size_t
  flat_index(const Triple &index, const Triple &counts)
  {
    return index[0] +
           counts[0] * (index[1] + std::size_t{counts[1]} * index[2]);
  }


  inline std::size_t
  product_of(const Triple &counts)
  {
    return std::size_t{counts[0]} * counts[1] * counts[2];
  }
} // namespace dealpw::internal

#endif
