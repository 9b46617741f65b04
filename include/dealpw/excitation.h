#ifndef dealpw_excitation_h
#define dealpw_excitation_h

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <dealpw/medium.h>

#include <functional>
#include <vector>

namespace dealpw
{
  /** A field and its gradient at one point. */
  template <int dim>
  struct WaveSample
  {
    /** u. */
    Complex value;

    /** ∇u. */
    dealii::Tensor<1, dim, Complex> gradient;
  };


  /** A field in closed form. Several threads may call it at once. */
  template <int dim>
  using Wave = std::function<WaveSample<dim>(const dealii::Point<dim> &)>;


  /** exp(-iκ d·x), which travels along d, the normalized `direction`. */
  template <int dim>
  Wave<dim>
  plane_wave(Complex wave_number, const dealii::Tensor<1, dim> &direction);


  /**
   * The outgoing field of a unit source: -(i/4) H₀⁽²⁾(κr) in 2D, and
   * exp(-iκr)/(4πr) in 3D.
   */
  template <int dim>
  Wave<dim>
  point_source_wave(Complex wave_number, const dealii::Point<dim> &position);


  /** The right side `amplitude` δ(x - `position`) of -Δu - κ²u. */
  template <int dim>
  struct PointSource
  {
    /** Anywhere in the mesh, outside the absorbing layer. */
    dealii::Point<dim> position;

    /** The factor on point_source_wave(). */
    Complex amplitude = 1;
  };


  /** Where boundary data is asked for. */
  template <int dim>
  struct BoundaryPoint
  {
    /** The point. */
    dealii::Point<dim> position;

    /** The unit normal out of the mesh. */
    dealii::Tensor<1, dim> normal;

    /** κ of the cell. */
    Complex wave_number;

    /** The boundary id of the face. */
    dealii::types::boundary_id boundary_id = 0;
  };


  /**
   * All that drives one solution. The parts add up, and each may be left empty.
   * Faces of the absorbing layer get no boundary data. Several threads may call
   * the functions at once.
   */
  template <int dim>
  struct Excitation
  {
    /** The g of each BoundaryCondition. */
    std::function<Complex(const BoundaryPoint<dim> &)> boundary_data;

    /** A field whose traces give g on every boundary: an exact solution. */
    Wave<dim> boundary_wave;

    /**
     * A wave that enters through the open boundary or the absorbing layer, and
     * solves the equation there. The solution is then the total field.
     */
    Wave<dim> incident_wave;

    /**
     * Sources that act together. Near one, the solution vector holds only the
     * smooth part of the field: evaluate it through WaveField.
     */
    std::vector<PointSource<dim>> point_sources;
  };
} // namespace dealpw

#endif
