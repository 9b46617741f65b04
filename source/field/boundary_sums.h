// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_boundary_sums_h
#define dealpw_field_boundary_sums_h

#include <dealpw/boundary_condition.h>

#include "field/boundary_parts.h"
#include "field/field.h"

namespace dealpw::internal
{
  /** Integrals over a piece of a face. Sizes are those of the integrands'
   * moduli. */
  struct FaceSums
  {
    /** Add a point with this share of the area. */
    void
    add(const double weight,
        const Complex u,
        const Complex slope,
        const Material &material,
        const double angular_frequency)
    {
      const Complex k = material.wave_number;
      const Complex inertia = angular_frequency * material.complex_density();
      const Complex velocity = Complex(0, 1) * slope / inertia;
      area += weight;
      pressure += weight * u;
      pressure_size += weight * std::abs(u);
      power += weight * (u * std::conj(velocity)).real() / 2;
      power_size += weight * std::abs(u * velocity) / 2;
      entering += weight * (u + slope / (Complex(0, 1) * k)) / 2.;
      unit_intensity += weight * (k / inertia).real() / 2;
    }


    double area = 0;
    Complex pressure;
    double pressure_size = 0;
    double power = 0;
    double power_size = 0;

    /** The amplitude of the entering wave, and its intensity if that is 1. */
    Complex entering;
    double unit_intensity = 0;
  };


  /** On a face, the field's own derivative is less accurate than this. */
  template <int dim>
  Complex
  slope_from_condition(const Field<dim> &field,
                       const BoundaryCondition &condition,
                       const BoundaryPoint<dim> &point,
                       const Complex u)
  {
    const Complex robin =
      Complex(0, 1) * point.wave_number *
      (condition.kind == BoundaryCondition::open      ? 1. :
       condition.kind == BoundaryCondition::impedance ? condition.admittance :
                                                        0.);
    const auto data_of = [&](const Wave<dim> &wave) {
      const WaveSample<dim> w = wave ? wave(point.position) : WaveSample<dim>{};
      return w.gradient * point.normal + robin * w.value;
    };
    const Excitation<dim> &excitation = field.excitation();
    return (excitation.boundary_data ? excitation.boundary_data(point) : 0.) +
           data_of(excitation.boundary_wave) +
           (condition.kind == BoundaryCondition::open ?
              data_of(field.background_wave()) :
              0.) -
           robin * u;
  }


  /** The id of a piece of the boundary, and its sums. */
  using SumsById = std::vector<std::pair<unsigned int, FaceSums>>;

  /**
   * The sums over the walls of bodies that have one of the `ids`, and over the
   * faces that bodies cut. Those faces are taken out of `faces`. Does not
   * communicate.
   */
  template <int dim>
  SumsById
  integrate_on_cut_cells(const DiscreteField<dim> &data,
                         const Field<dim> &field,
                         const std::vector<unsigned int> &ids,
                         double angular_frequency,
                         std::vector<PartFace<dim>> &faces);
} // namespace dealpw::internal

#endif
