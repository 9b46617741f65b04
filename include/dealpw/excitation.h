// SPDX-License-Identifier: LGPL-2.1-or-later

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
    /** The value @f$u@f$. */
    Complex value;

    /** The gradient @f$\nabla u@f$. */
    dealii::Tensor<1, dim, Complex> gradient;
  };


  /** A field in closed form. Several threads may call it at once. */
  template <int dim>
  using Wave = std::function<WaveSample<dim>(const dealii::Point<dim> &)>;


  /**
   * The plane wave @f$e^{-i\kappa\, d \cdot x}@f$, which travels along @f$d@f$.
   *
   * @param wave_number @f$\kappa@f$.
   * @param direction It is normalized to give @f$d@f$.
   */
  template <int dim>
  Wave<dim>
  plane_wave(Complex wave_number, const dealii::Tensor<1, dim> &direction);


  /**
   * The outgoing field of a unit source in free space. With
   * @f$r = |x - x_0|@f$, it is
   * @f[
   *   G(x) = -\frac{i}{4} H_0^{(2)}(\kappa r) \quad\text{in 2D}, \qquad
   *   G(x) = \frac{e^{-i\kappa r}}{4\pi r} \quad\text{in 3D}.
   * @f]
   *
   * @param wave_number @f$\kappa@f$.
   * @param position @f$x_0@f$.
   */
  template <int dim>
  Wave<dim>
  point_source_wave(Complex wave_number, const dealii::Point<dim> &position);


  /**
   * A source of amplitude @f$a@f$ at the point @f$x_0@f$:
   * @f[
   *   -\rho\, \nabla \cdot \frac{\nabla u}{\rho} - \kappa^2 u
   *   = a\, \delta(x - x_0).
   * @f]
   *
   * It may lie anywhere in the mesh outside the absorbing layer, also on a
   * wall, in a corner, or on a jump of the medium. Two cases need care:
   * - A source exactly on a jump in density belongs to the material above it:
   *   the one towards greater values of the last coordinate, and if that does
   *   not decide, of the coordinate before.
   * - A source on a sound-soft wall radiates nothing.
   */
  template <int dim>
  struct PointSource
  {
    /** @f$x_0@f$. */
    dealii::Point<dim> position;

    /** @f$a@f$, the factor on point_source_wave(). */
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

    /** The wave number @f$\kappa@f$ of the cell. */
    Complex wave_number;

    /** The boundary id of the face. */
    dealii::types::boundary_id boundary_id = 0;
  };


  /**
   * The sources and boundary data of one solution. The parts add up, and each
   * may be left empty. Faces of the absorbing layer get no boundary data.
   *
   * @code
   * Excitation<2> excitation;
   * excitation.incident_wave = plane_wave<2>(wave_number, Point<2>(1, 0));
   * excitation.point_sources = {{Point<2>(0.3, 0.4), Complex(0, 2)}};
   * const VectorType rhs = system.rhs(excitation);
   * @endcode
   *
   * Several threads may call the functions at once. A WaveField copies them, so
   * what they refer to must outlive that field.
   */
  template <int dim>
  struct Excitation
  {
    /** The data @f$g@f$ of each BoundaryCondition. */
    std::function<Complex(const BoundaryPoint<dim> &)> boundary_data;

    /**
     * A field @f$w@f$ that gives the data @f$g = Bw@f$ on every boundary. Use
     * it to test against an exact solution.
     */
    Wave<dim> boundary_wave;

    /**
     * A wave that enters through the open boundary or the absorbing layer, and
     * solves the equation there. The solution is then the total field.
     *
     * Walls and layers of the medium that reach the open boundary are taken to
     * run on beyond the mesh. If they are flat and along the axes, a plane wave
     * gets its reflections from them: see WaveField::background_wave(). If the
     * wave neither fits them nor can be completed in this way,
     * HelmholtzSystem::rhs() throws an Error.
     */
    Wave<dim> incident_wave;

    /**
     * Sources that act together. Near one, the solution vector holds only the
     * smooth part of the field. So evaluate it through WaveField, and give it
     * to DataOut through add_wave_field().
     */
    std::vector<PointSource<dim>> point_sources;

    /**
     * The @f$f@f$ in
     * @f$-\rho\, \nabla \cdot (\nabla u / \rho) - \kappa^2 u = f@f$, outside
     * the absorbing layer. Only a FaceModeSystem takes one.
     */
    std::function<Complex(const dealii::Point<dim> &)> volume_source;
  };
} // namespace dealpw

#endif
