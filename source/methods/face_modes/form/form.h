// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_form_h
#define dealpw_methods_face_modes_form_form_h

#include <dealpw/face_block_matrix.h>
#include <dealpw/subdomains.h>

#include <deque>
#include <map>
#include <mutex>

#include "base/geometry.h"
#include "methods/face_modes/form/load.h"
#include "methods/face_modes/local/response.h"

namespace dealpw::internal::face_modes
{
  /** The implementation of FaceModeSystem: the Response of each cell. */
  template <int dim>
  class Form
  {
  public:
    using Loads = std::vector<std::shared_ptr<Load<dim>>>;

    /**
     * What is known of the later use saves factorizing cells twice: the loads
     * and the probes are solved on the way. Where that would cost more, the
     * fronts that the probes need are kept. Collective.
     */
    explicit Form(Space<dim> space,
                  const Loads &loads = {},
                  const std::vector<dealii::Point<dim>> &probes = {});

    /** Solve for the loads on their cells, and return their right sides.
     * Collective. */
    std::vector<VectorType>
    right_sides(const Loads &loads) const;

    /** Cells count as in Space::cells. */
    const Response &
    response(std::size_t cell) const;

    /**
     * The nodes of a cell's field, for its load after forward() and the forces
     * of its Response. If `tiles` are given, only their nodes are right. Safe
     * in threads.
     */
    std::vector<Complex>
    solve(std::size_t cell,
          std::vector<Complex> load,
          const std::vector<Complex> &forces,
          const std::vector<Triple> &tiles = {}) const;

    /** So many point_rows() of each point, for a load or null and the forces of
     * the cell's Response. Safe in threads. */
    std::vector<Complex>
    at_points(std::size_t cell,
              const std::vector<dealii::Point<dim>> &unit_points,
              unsigned int n_rows,
              const CellLoad *load,
              const std::vector<Complex> &forces) const;

    /** Where the estimate samples the field in a cell near a source. */
    static const std::vector<dealii::Point<dim>> &
    sample_points();

    const FaceBlockMatrix &
    matrix() const
    {
      return system_matrix;
    }

    const Space<dim> space;

    /** The panel of each cell in the matrix's exchange. */
    std::vector<std::size_t> panels;

    /** A panel for each cell, with the checks of its mortars to other cells. */
    BlockExchange checks;

  private:
    /** What equal cells share. */
    struct Group
    {
      std::mutex mutex;
      std::shared_ptr<const Response> response;
      std::shared_ptr<const Dissection> dissection;
      std::vector<RaisedPivot> raised_pivots;
      std::shared_ptr<const LocalFactor> factor;
    };

    /** Points whose rows a cell's factorization has carried. */
    struct CarriedPoints
    {
      std::vector<dealii::Point<dim>> unit_points;
      unsigned int n_rows = 0;

      /** Its place in CarriedSolves::watched_of_loads, and its rows of
       * CarriedSolves::responses. */
      std::size_t first_row = 0;
      AnyMatrix responses = {};
    };

    /** Of some equal cells. The probes are given for all cells. */
    void
    assemble(const std::vector<std::size_t> &members,
             const Loads &loads,
             const std::vector<std::vector<dealii::Point<dim>>> &unit_probes);

    /**
     * All factors together would take as much memory as a direct solver. So
     * only the latest are kept, and the others are computed again.
     */
    std::shared_ptr<const LocalFactor>
    factor(std::size_t cell, const LocalFactor::Fronts &wanted) const;

    LocalProblem
    problem_of(const LocalCell<dim> &cell) const;

    void
    keep(Group &group, const std::shared_ptr<const LocalFactor> &factor) const;

    /** In form_matrix.cc. */
    void
    make_matrix();

    std::vector<std::shared_ptr<Group>> group_of;
    std::vector<std::vector<CarriedPoints>> carried_points;
    FaceBlockMatrix system_matrix{nullptr};

    /** It guards all that follows, and Group::factor. */
    mutable std::mutex mutex;
    mutable std::map<std::array<unsigned int, 5>,
                     std::shared_ptr<const Dissection>>
      dissections;
    mutable std::deque<Group *> kept;
    mutable std::size_t kept_bytes = 0;
  };


  /** Subdomains of whole cells. `counts` is empty for the fastest, or has their
   * number, or the boxes along each axis. Collective. */
  template <int dim>
  Subdomains
  subdomains_of(const Space<dim> &space, const Counts &counts = {});
} // namespace dealpw::internal::face_modes

#endif
