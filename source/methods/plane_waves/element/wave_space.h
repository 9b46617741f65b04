// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_element_wave_space_h
#define dealpw_methods_plane_waves_element_wave_space_h

#include <dealpw/medium.h>

#include <cstdint>
#include <map>
#include <shared_mutex>
#include <vector>

#include "methods/plane_waves/element/wave_basis.h"


// The space of FE_PlaneWave. On each cell it is the span of p plane waves
// exp(iκ d·x), which are nearly linearly dependent. So a WaveFamily gives p
// functions f with that span which can be evaluated without cancellation, a
// WaveBasis orthonormalizes them into ψ, and CellWaves puts ψ on a cell.
namespace dealpw::internal
{
  template <int dim>
  struct CutCell;

  /**
   * Values and derivatives of ψ: a row for each point, a column for each ψ_j.
   */
  template <int dim>
  struct ShapeTables
  {
    /** All tables, one below the other. */
    Matrix storage;

    View values;
    std::array<View, dim> gradients;

    /** [a][b] for b ≤ a. */
    std::array<std::array<View, dim>, dim> hessians;
  };


  /** The p functions ψ of one cell. */
  template <int dim>
  struct CellWaves
  {
    ShapeTables<dim>
    evaluate(const std::vector<dealii::Point<dim>> &points,
             unsigned int n_derivatives) const;

    /**
     * The sum of ψ times a column of coefficients, far faster than from
     * evaluate(). It has a row for each point, a column for the value, and
     * optionally columns for the gradient in the stretched coordinates.
     */
    Matrix
    sum(const std::vector<dealii::Point<dim>> &points,
        const ConstView &coefficients,
        bool with_gradient) const;

    /** The adjoint of sum(). Destroys `weights`. */
    void
    moments(const std::vector<dealii::Point<dim>> &points,
            const View &weights,
            const View &result) const;

    /** ξ over x along each axis. */
    std::array<Complex, dim>
    rates() const;

    std::vector<Phase<dim>>
    phases_at(const std::vector<dealii::Point<dim>> &points) const;

    /**
     * |κ| times the largest stretch: a bound on the phase change per length.
     */
    double
    phase_rate() const;

    Material material;
    std::array<Complex, dim> stretch;
    dealii::Point<dim> center;
    double longest_side = 0;
    const WaveBasis<dim> *basis = nullptr;

    /** Whether the vertices are those of a box along the axes. */
    bool is_box = true;

    /** Whether the cell is inside a body, and else null unless a wall cuts it.
     */
    bool is_solid = false;
    const CutCell<dim> *cut = nullptr;
  };


  /**
   * The data that all copies of an FE_PlaneWave share. Each basis is
   * orthonormalized on the shape of a cell in ξ, rounded to a fraction of a
   * percent. Many cells therefore share one basis. It depends only on the cell,
   * so every rank computes the same.
   */
  template <int dim>
  class WaveSpace
  {
  public:
    WaveSpace(unsigned int n_directions,
              const Medium<dim> &medium,
              bool is_symmetric = false);

    /** Safe to call from several threads. */
    CellWaves<dim>
    on_cell(const typename Medium<dim>::Cell &cell) const;

    /** Whether any basis can have a rotation. */
    bool
    has_standing_waves() const;

    /**
     * The Gauss points per direction that integrate products of shape functions
     * over a side with κh = `phase_change`.
     */
    unsigned int
    n_gauss_points(double phase_change) const;

    const Medium<dim> medium;

    /** Whether the directions are the symmetric ones of wave_family.h. */
    const bool is_symmetric;
    std::vector<dealii::Tensor<1, dim>> directions;

    /** As κh → 0, the space tends to harmonic polynomials of this degree. */
    const unsigned int degree;

  private:
    /**
     * A rounded shape: an exponent e, the vertices in ξ in units of about 2ᵉ,
     * and for each axis the real and imaginary part of stretch · κ/|κ|.
     */
    using ShapeKey = std::array<std::int64_t, 1 + dim *(1 << dim) + 2 * dim>;

    WaveBasis<dim>
    make_basis(const ShapeKey &key) const;

    /** The functions from which the basis of a shape is made. */
    std::pair<const WaveFamily<dim> *, typename WaveBasis<dim>::Kind>
    family_for(const RoundedShape<dim> &shape) const;

    /** Set what the medium's bodies make of a cell. */
    void
    add_bodies(const typename Medium<dim>::Cell &cell,
               CellWaves<dim> &waves) const;

    /** A cell that a wall cuts, with its own basis. */
    struct CutWaves;

    void
    make_symmetric_families(unsigned int n_directions);

    std::unique_ptr<WaveFamily<dim>> series;
    std::unique_ptr<WaveFamily<dim>> raw_waves;
    std::unique_ptr<WaveFamily<dim>> standing_waves;
    mutable std::shared_mutex mutex;
    mutable std::map<ShapeKey, WaveBasis<dim>> bases;

    /** By the center, the longest side and the wave number. */
    mutable std::map<std::array<double, dim + 3>,
                     std::shared_ptr<const CutWaves>>
      cut_cells;
  };
} // namespace dealpw::internal

#endif
