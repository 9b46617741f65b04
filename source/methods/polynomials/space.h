// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_space_h
#define dealpw_methods_polynomials_space_h

#include "methods/polynomials/scene.h"

namespace dealpw::internal::polynomials
{
  /**
   * The absorbing layer is one prism on each open face. Its points are complex:
   * x + z(t) d for 0 < t < 1, where d is Scene::directions. The depth z grows
   * exponentially, so that one polynomial in t follows both the near field and
   * the waves.
   */
  struct LayerDepth
  {
    /** How far z turns from the real axis. */
    static constexpr double angle = -dealii::numbers::PI / 3;

    /** Re z at the far end. */
    double
    depth() const
    {
      return scale * std::expm1(rate) * std::cos(angle);
    }

    /** As in AbsorbingLayer. */
    static double
    strength()
    {
      return -std::tan(angle);
    }

    /** |z(t)| = scale · (exp(rate · t) - 1). */
    double scale = 0;
    double rate = 0;

    /** Of the polynomials in t. Zero without a layer. */
    unsigned int degree = 0;
  };


  /** The unknowns of an element, a face or a prism. */
  struct LocalUnknowns
  {
    /** The greatest of its parts. */
    unsigned int degree = 1;

    /** The shapes up to that degree that are in use, and their unknowns. */
    std::vector<unsigned int> shapes;
    std::vector<unsigned int> unknowns;
  };


  /**
   * Continuous polynomials. The *interior* unknowns of an element or a prism
   * belong to it alone, and the others form the *skeleton*. The skeleton is
   * numbered first, in the order of its elimination.
   */
  template <int dim>
  class Space
  {
  public:
    /** Each part gets the greatest of its elements' `degrees`. */
    Space(std::shared_ptr<const Scene<dim>> scene,
          std::vector<unsigned int> degrees,
          const LayerDepth &layer);

    /** Of an element or a face. */
    LocalUnknowns
    on(const Simplex<dim> &simplex) const;

    /** Shape s of the face times shape r in t counts as s + r · n_shapes(). */
    LocalUnknowns
    on_prism(const Simplex<dim> &face) const;

    std::size_t
    size() const
    {
      return n_unknowns;
    }

    const std::shared_ptr<const Scene<dim>> scene;
    const std::vector<unsigned int> degrees;
    const LayerDepth layer;

    unsigned int n_skeleton = 0;

    /** So many unknowns of the skeleton come before all that have losses. */
    unsigned int n_real = 0;

    /** The unknowns of the skeleton's parts, by the parts' first vertex. */
    std::vector<unsigned int> skeleton_by_vertex;

  private:
    unsigned int
    n_on_part(unsigned int part) const;

    /** Whether each part is eliminated in complex arithmetic. */
    std::vector<bool>
    complex_parts() const;

    unsigned int n_unknowns = 0;

    /** By part: its degree, its first unknown, and its first in the layer. */
    std::vector<unsigned int> part_degrees;
    std::vector<unsigned int> firsts;
    std::vector<unsigned int> firsts_in_layer;
  };
} // namespace dealpw::internal::polynomials

#endif
