// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_marking_h
#define dealpw_resolution_marking_h

#include "resolution/solve_sources.h"

namespace dealpw::internal
{
  /** Raise each cell's entry to its indicator in a solution. */
  void
  merge_indicators(const dealii::Vector<float> &indicators,
                   dealii::Vector<float> &greatest);


  /** The cells with the largest shares of the error. All is collective. */
  template <int dim>
  class Marking
  {
  public:
    Marking(typename Domain<dim>::Pointer domain,
            const std::vector<Solution<dim>> &solutions);

    /** The domain with these cells halved. */
    typename Domain<dim>::Pointer
    refined() const;

    /** Their share of the volume outside the layer. */
    double share_of_volume = 0;

    /** If most cells are marked, all are halved, and so stay equal. */
    bool is_everywhere = false;

    /** About how many times more cells refined() has. */
    double growth = 1;

  private:
    bool
    is_marked(const typename Domain<dim>::Cell &cell) const;

    typename Domain<dim>::Pointer domain;
    dealii::Vector<float> indicators;
    double threshold = 0;
  };
} // namespace dealpw::internal

#endif
