// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_load_h
#define dealpw_methods_face_modes_form_load_h

#include <map>

#include "methods/face_modes/form/patches.h"
#include "methods/face_modes/form/split_source.h"
#include "problem/waves/background_wave.h"

namespace dealpw::internal::face_modes
{
  /** What an excitation does to one cell that gets no flux from its mortars. */
  struct CellLoad
  {
    /** The places in Load::sources of those that are split off here. */
    std::vector<std::size_t> sources;

    /** The load on the nodes; empty if it is zero. */
    std::vector<Complex> nodes;

    /** Whether LocalFactor::forward() has worked on it and on the functionals.
     */
    bool is_solved = false;

    /**
     * Those of the field that the mortars couple: the whole field, less the
     * singular parts that are split off on both sides. On an open face it is
     * the scattered field.
     */
    std::vector<Complex> functionals;

    /** Its part of the cell's watched rows, if the factorization carried it. */
    std::vector<Complex> watched;

    /** On the mortars from the layer to the other cells: what to add to the
     * functionals to get those of the scattered field. */
    std::vector<Complex> to_scattered;

    bool has_open_data = false;
  };


  /**
   * An excitation on the cells. In the absorbing layer, they solve for the
   * field less the background wave.
   */
  template <int dim>
  struct Load
  {
    Excitation<dim> excitation;
    BackgroundWave<dim> background;
    std::vector<SplitSource<dim>> sources;

    /** By the place in Space::cells. Most cells have none. */
    std::map<std::size_t, CellLoad> cells;

    double right_side_norm = 0;
  };


  /** Throws an Error if no background is known for the wave. Collective. */
  template <int dim>
  BackgroundWave<dim>
  find_background(const Space<dim> &space, const Excitation<dim> &excitation);

  /** The loads up to their solves, which Form::right_sides() adds. Collective.
   */
  template <int dim>
  std::vector<std::shared_ptr<Load<dim>>>
  integrate_loads(const Space<dim> &space,
                  const std::vector<Excitation<dim>> &excitations);

  /** Add the volume terms of a cell's singular parts w, where the medium
   * differs from their sources'. `settings` has those sources as its terms. */
  template <int dim>
  void
  add_contrast(const Space<dim> &space,
               const LocalCell<dim> &cell,
               const Load<dim> &load,
               PatchSettings<dim> settings,
               CellLoad &result);
} // namespace dealpw::internal::face_modes

#endif
