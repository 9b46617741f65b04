// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_patches_h
#define dealpw_methods_face_modes_form_patches_h

#include "methods/face_modes/form/space.h"

// Quadrature on a cell and on its faces, for functions that may have poles.
namespace dealpw::internal::face_modes
{
  /** A box in a cell's unit coordinates. That of a face is flat. */
  struct Region
  {
    static Region
    of_face(unsigned int face);

    static Region
    of_mortar(const Mortar &mortar);

    std::array<double, 3> lower{};
    std::array<double, 3> upper{{1, 1, 1}};
  };


  /** A grid of Gauss points inside one tile. */
  template <int dim>
  struct Patch
  {
    /**
     * Add ∫ f φ to the entry of each node, in the measure of the unit cell or
     * its face. With a `slope_axis`, φ is differentiated along that. An empty
     * f is zero.
     */
    void
    add_to_nodes(const Tiling &tiling,
                 std::vector<Complex> f,
                 std::vector<Complex> &nodes,
                 std::optional<unsigned int> slope_axis = {}) const;

    /** Add the mean of f times each of the mortar's Legendre polynomials. */
    void
    add_to_moments(const Mortar &mortar,
                   std::vector<Complex> f,
                   std::vector<Complex> &moments) const;

    Triple tile{};
    UnitGrid coordinates;
    MappedGrid<dim> grid;
    std::vector<double> weights;

    /** The terms of the integrand that this patch is for. */
    std::vector<std::size_t> terms;

    /** For each axis, where add_to_nodes() keeps the shape functions and their
     * slopes for the patches with the same coordinates. */
    std::array<std::array<RealMatrix, 2> *, dim> tables{};
  };


  template <int dim>
  struct PatchSettings
  {
    Region region;

    /** The Gauss points along a side of a tile, beyond its degree. */
    unsigned int extra_points = 2;

    /** The degree of further polynomials that span the whole region. */
    unsigned int region_degree = 0;

    /** A term of the integrand, with the points towards which its patches
     * shrink, down to `least_size`. Terms share the patches that are far from
     * them. */
    struct Term
    {
      std::size_t number;
      std::vector<dealii::Point<dim>> foci;
    };
    std::vector<Term> terms;
    double least_size = 0;

    /** If given, it sees each whole tile, and can spare it the shrinking. */
    std::function<bool(const Patch<dim> &)> needs_shrinking;

    /** If given, the values of data that may jump. Patches shrink until its
     * integral over each tile has the relative `tolerance`. */
    std::function<std::vector<Complex>(const Patch<dim> &)> data;
    double tolerance = 0;
  };


  /** Cover the region. Patches follow the tiles and the medium's breaks.
   */
  template <int dim>
  void
  for_each_patch(const LocalCell<dim> &cell,
                 const PatchSettings<dim> &settings,
                 const std::function<void(const Patch<dim> &)> &work);
} // namespace dealpw::internal::face_modes

#endif
