// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_waves_background_wave_h
#define dealpw_problem_waves_background_wave_h

#include <dealpw/excitation.h>

#include <mpi.h>

#include "problem/wall_law.h"

namespace dealpw::internal
{
  /** A face at which an incident wave must fit. */
  template <int dim>
  struct Checkpoint
  {
    enum Kind
    {
      /** The wave enters here, and must solve the equation. */
      entrance,
      jump,
      wall
    };

    Kind kind = entrance;
    dealii::Point<dim> center;

    /** Out of the first material. */
    dealii::Tensor<1, dim> normal;

    /** The face's bounding box. */
    std::array<dealii::Point<dim>, 2> corners;

    std::array<Material, 2> materials;
    WallLaw law;
  };


  /**
   * The field that an incident wave has without any scatterer. It must hold
   * beyond the mesh, where walls and jumps in the medium run on. So a plane
   * wave gets its reflections from those, if they are flat and along the axes.
   */
  template <int dim>
  struct BackgroundWave
  {
    /** Empty if there is no incident wave. */
    Wave<dim> wave;

    /** The relative residual that it leaves there. */
    double misfit = 0;
  };


  /** Throws an Error if no background fits all of the `points`. */
  template <int dim>
  BackgroundWave<dim>
  fit_background(std::vector<Checkpoint<dim>> points,
                 const Wave<dim> &incident_wave,
                 bool has_layer);

  /** The same for the points of all ranks. Collective. */
  template <int dim>
  BackgroundWave<dim>
  fit_background(MPI_Comm communicator,
                 const std::vector<Checkpoint<dim>> &own_points,
                 const Wave<dim> &incident_wave,
                 bool has_layer);
} // namespace dealpw::internal

#endif
