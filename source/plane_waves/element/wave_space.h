#ifndef dealpw_plane_waves_element_wave_space_h
#define dealpw_plane_waves_element_wave_space_h

#include <dealpw/medium.h>

#include <cstdint>
#include <map>
#include <shared_mutex>
#include <vector>

#include "algebra/real_or_complex.h"
#include "plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  /** The orthonormal basis ψ for one shape of cell: its family times L⁻ᴴ. */
  template <int dim>
  struct WaveBasis
  {
    const WaveFamily<dim> *family = nullptr;
    AnyMatrix inverse_factor;

    /**
     * Set if ψ consists of standing waves, which make most terms real. The
     * element's shape functions are then ψ times this, and otherwise ψ itself.
     * All blocks inside the library have coefficients of ψ.
     */
    std::shared_ptr<const PairRotation> rotation;
  };


  /** The functions ψ by columns, at points by rows. */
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

    /** The most that a wave's phase changes along a unit of length. */
    double
    phase_rate() const;

    Material material;
    std::array<Complex, dim> stretch;
    dealii::Point<dim> center;
    double longest_side = 0;
    const WaveBasis<dim> *basis = nullptr;
  };


  /**
   * What all copies of an FE_PlaneWave share. A basis is orthonormalized on the
   * cell's shape in ξ rounded to a fraction of a percent. So many cells share
   * one, and it is a function of the cell alone, the same on every rank.
   */
  template <int dim>
  class WaveSpace
  {
  public:
    WaveSpace(unsigned int n_directions, const Medium<dim> &medium);

    /** Safe to call from several threads. */
    CellWaves<dim>
    on_cell(const typename Medium<dim>::Cell &cell) const;

    /** Whether any basis can have a rotation. */
    bool
    has_standing_waves() const;

    /** Gauss points for products of shape functions over a side with this κh.
     */
    unsigned int
    n_gauss_points(double phase_change) const;

    const Medium<dim> medium;
    std::vector<dealii::Tensor<1, dim>> directions;

    /** The degree of the harmonic polynomials that the space tends to for κh →
     * 0. */
    const unsigned int degree;

  private:
    /** An exponent, the vertices in units of its power of two, and the phase
     * factors. */
    using ShapeKey = std::array<std::int64_t, 1 + dim *(1 << dim) + 2 * dim>;

    WaveBasis<dim>
    make_basis(const ShapeKey &key) const;

    std::unique_ptr<WaveFamily<dim>> series;
    std::unique_ptr<WaveFamily<dim>> plain_waves;
    std::unique_ptr<WaveFamily<dim>> standing_waves;
    mutable std::shared_mutex mutex;
    mutable std::map<ShapeKey, WaveBasis<dim>> bases;
  };
} // namespace dealpw::internal

#endif
