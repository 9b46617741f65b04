// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_element_wave_basis_h
#define dealpw_methods_plane_waves_element_wave_basis_h

#include <deal.II/base/tensor.h>

#include "algebra/real_or_complex.h"
#include "methods/plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  /** A cell's shape, rounded. Along the axis a, ξ is factors[a] · x[a]. */
  template <int dim>
  struct RoundedShape
  {
    /** The greatest distance of a vertex from the center. */
    double
    radius() const;

    /** The least distance of a Gauss point of the faces from the center. */
    double
    inner_radius() const;

    double
    largest_factor() const;

    bool
    is_real() const;

    /** Whether it is a box along the axes. */
    bool
    is_box() const;

    std::array<dealii::Tensor<1, dim>, (1 << dim)> vertices;
    std::array<Complex, dim> factors;

    /** Along each axis of a face. */
    unsigned int n_gauss_points = 0;
  };


  /** Quadrature points on a cell's boundary, in ξ. The weights sum to 1. */
  template <int dim>
  struct BoundarySamples
  {
    std::vector<dealii::Tensor<1, dim>> points;
    std::vector<dealii::Tensor<1, dim>> normals;
    std::vector<double> weights;
  };


  /**
   * The orthonormal basis ψ = f L⁻ᴴ for one shape of cell, where f are the
   * functions of `family` and LLᴴ is their Gram matrix.
   */
  template <int dim>
  class WaveBasis
  {
  public:
    enum class Kind
    {
      general,
      /** See make_standing_waves(). */
      standing,
      /** A family of the symmetric directions. */
      symmetric
    };

    /** With `fluid`, for the part of the cell that those samples enclose. Such
     * a basis has no classes and no rotation. */
    WaveBasis(const WaveFamily<dim> &family,
              Kind kind,
              std::size_t size,
              const RoundedShape<dim> &shape,
              const BoundarySamples<dim> *fluid = nullptr);

    /** Turn a table of f into one of ψ. `is_real_table` says that it has no
     * imaginary parts but rounding errors. */
    void
    orthonormalize(const View &table, bool is_real_table) const;

    /** x = op(L⁻¹) x. The adjoint turns coefficients of ψ into those of f. */
    void
    apply_inverse_factor(Op op, const View &x) const;

    /**
     * On a thin, cut or very large cell, some combinations of the waves
     * vanish to rounding. A small multiple of their Gram matrix's diagonal is
     * therefore added to it, and the ψ for these combinations are nearly zero.
     * Add `weight` times what the Gram matrix of ψ then lacks to be the
     * identity, so that a form stays definite.
     */
    template <typename Entry>
    void
    add_penalty(double weight, const MatrixView<Entry> &matrix) const;

    /** The matrix that projects the other basis of this shape on this one. */
    Matrix
    projection_of(const WaveBasis<dim> &other) const;

    /** 2^dim if each ψ belongs to a class of the symmetric directions, and
     * otherwise 1. */
    std::size_t
    n_classes() const
    {
      return inverse_factors.size();
    }

    const WaveFamily<dim> *family;
    std::size_t size;

    /** Whether the cell is so thin that rounding, which L⁻¹ magnifies, limits
     * the accuracy. In 3D, the directions limit it first. */
    bool is_thin = false;

    /**
     * If ψ consists of standing waves, which make most terms real, this is the
     * V for which ψV are the element's shape functions. Otherwise it is null,
     * and they are ψ. Blocks always hold coefficients of ψ.
     */
    std::shared_ptr<const PairRotation> rotation;

  private:
    template <typename Entry>
    void
    add_class(const MatrixView<Entry> &traces, double damping);

    RoundedShape<dim> shape;

    /** The diagonal blocks of L⁻¹ and of the penalty, for each class. */
    std::vector<AnyMatrix> inverse_factors;
    std::vector<std::pair<std::size_t, AnyMatrix>> penalties;
  };
} // namespace dealpw::internal

#endif
