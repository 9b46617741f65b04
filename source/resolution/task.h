// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_task_h
#define dealpw_resolution_task_h

#include <dealpw/excitation.h>

#include "base/machine.h"
#include "resolution/cell_medium.h"
#include "resolution/request.h"

namespace dealpw::internal
{
  namespace polynomials
  {
    template <int dim>
    struct SimplexMesh;
  }


  /** A problem at one frequency. All its functions are collective. */
  template <int dim>
  struct Task
  {
    /** The mesh, halved this many more times, with a layer of such cells. */
    std::function<typename Domain<dim>::Pointer(unsigned int,
                                                const LayerShape &)>
      make_domain;

    PointMedium<dim> medium;
    BoundaryConditions conditions;

    /** An incident wave takes its wave number from the medium on the cells. */
    std::function<std::vector<Excitation<dim>>(const CellMedium<dim> &)>
      make_excitations;

    std::size_t n_excitations = 1;

    /** Whether most cells are equal, so that their matrices are shared. */
    bool has_equal_cells = false;

    /** Where the user will ask for values. */
    std::vector<dealii::Point<dim>> probes;

    /** Whether face modes are faster, if that is known without a mesh. */
    std::optional<bool> suits_face_modes = {};

    /** If the mesh is a box whose cells are open: the box, the greatest wave
     * number in it, and its Domain::of_grid(). */
    Box box = {};
    double wave_number = 0;
    std::function<typename Domain<dim>::Pointer(const GridLines &,
                                                const LayerShape &)>
      make_grid = {};

    /** If not empty, all waves come straight from these points. The absorbing
     * layer then need not take waves that graze it. */
    std::vector<Position> only_sources = {};

    /** Null, or what the cells of make_domain(0, {}) were split from. */
    std::shared_ptr<const polynomials::SimplexMesh<dim>> simplices = {};
  };


  /** Who hears how the work goes. All ranks make the same calls. */
  class Observer
  {
  public:
    virtual ~Observer() = default;

    /** The input has passed all checks, and a solver is about to be set up. */
    virtual void
    start()
    {
    }

    virtual void
    progress(const std::string & /*phase*/, const std::string & /*text*/)
    {
    }

    /** A doubt about a result. */
    virtual void
    warn(const std::string &message) = 0;

    /** The result is not what was asked for, or there is none. */
    virtual void
    fail(const std::string &message) = 0;
  };


  /** What every step of solving a task needs. */
  template <int dim>
  struct Job
  {
    const Task<dim> &task;
    const Request &request;
    const Machine &machine;
    Observer &observer;
  };
} // namespace dealpw::internal

#endif
