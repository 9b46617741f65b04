// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_solution_h
#define dealpw_methods_polynomials_solution_h

#include "methods/polynomials/load.h"

namespace dealpw::internal::polynomials
{
  /** A point of an open face. */
  template <int dim>
  struct ExitSample
  {
    dealii::Point<dim> point;

    /** The outer normal times the point's weight. */
    dealii::Tensor<1, dim> area;

    /** The field less the background. */
    WaveSample<dim> scattered;
  };


  /** The field of one load. Copies share their data. */
  template <int dim>
  struct Solution
  {
    Solution(std::shared_ptr<const Space<dim>> space,
             std::shared_ptr<const Load<dim>> load,
             const ConstView &column);

    std::vector<Complex>
    values(unsigned int element,
           const std::vector<dealii::Point<dim>> &points) const;

    void
    visit_open_faces(
      const std::function<void(const Simplex<dim> &,
                               const std::vector<ExitSample<dim>> &)> &visit)
      const;

    /** ∫|u|² over an open face, for the field at the far end of its prism. */
    double
    square_beyond(const Simplex<dim> &face) const;

    /** How an element's field differs from that in a subspace. */
    struct Change
    {
      /** ∫|u - v|². */
      double square = 0;

      /** About ∫|∇w|²/ρ, for the part w of u that the subspace lacks. */
      double energy = 0;
    };

    std::vector<Change>
    changes_from(const Solution &poor) const;

    std::shared_ptr<const Space<dim>> space;
    std::shared_ptr<const Load<dim>> load;
    std::shared_ptr<const std::vector<Complex>> coefficients;

    /** ∫|u|² and ∫1 over the mesh, as on straight elements. */
    double square = 0;
    double volume = 0;
  };
} // namespace dealpw::internal::polynomials

#endif
