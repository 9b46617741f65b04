// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_face_mode_search_h
#define dealpw_resolution_face_mode_search_h

#include "resolution/search.h"

namespace dealpw::internal
{
  /** solve_sources() with face modes, for Goal::surplus and with a relative
   * `loss` added. Refuses a space that is too large. Collective. */
  template <int dim>
  std::string
  solve_with_face_modes(const Job<dim> &job,
                        const CellMedium<dim> &medium,
                        const Receiver<dim> &receive,
                        int surplus = 0,
                        double loss = 0);

  /** As diagnose_resonance(), with face modes. Collective. */
  template <int dim>
  std::optional<std::string>
  diagnose_face_mode_resonance(const Job<dim> &job,
                               const CellMedium<dim> &medium);

  /**
   * As search(), with face modes. It confirms the predicted space with a poorer
   * one, and then raises the degree and the modes, or halves cells. Collective.
   */
  template <int dim>
  SearchResult<dim>
  search_face_modes(const Job<dim> &job,
                    const CellMedium<dim> &medium,
                    bool may_deepen_layer);
} // namespace dealpw::internal

#endif
