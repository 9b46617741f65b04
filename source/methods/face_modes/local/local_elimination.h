// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_local_elimination_h
#define dealpw_methods_face_modes_local_local_elimination_h

#include <map>

#include "algebra/front_sum.h"
#include "methods/face_modes/local/local_factor.h"

namespace dealpw::internal::face_modes
{
  /**
   * One pass over the fronts of a LocalProblem. A front's rows are its nodes,
   * its rows of C, and those CarriedSolves that have entries in its box. A load
   * has two rows, for its real and its imaginary part.
   */
  class LocalElimination
  {
  public:
    /** Keeps references to both. */
    LocalElimination(const LocalProblem &problem, CarriedSolves &carried);

    /** Set the `kept` panels. Returns the raised pivots that the problem
     * lacked. */
    std::vector<RaisedPivot>
    run(const LocalFactor::Fronts &kept, std::vector<AnyMatrix> &panels);

    /** Write the results of the carried solves, and return -C K⁻¹ Cᵀ. */
    AnyMatrix
    finish();

    /** The rows of C in a front, for each set of faces. */
    std::array<std::vector<unsigned int>, 64> functionals;

  private:
    using Front = Dissection::Front;

    /** Holds a front until that of the next larger box has taken it. */
    struct Slot
    {
      const Front *front = nullptr;

      /** The rows after the nodes. The carried rows count on from those of C.
       */
      std::vector<unsigned int> rows;

      RealMatrix storage;
      Summand complement;
    };

    void
    list_rows(Slot &slot, Slot *halves) const;

    /** Assemble and eliminate. A tile has no halves. */
    template <typename Entry>
    MatrixView<Entry>
    process(Slot &slot, Slot *halves);

    template <typename Entry>
    void
    fill_tile(const Slot &slot, const MatrixView<Entry> &matrix) const;

    template <typename Entry>
    void
    add_faces_and_raised_pivots(const Front &front,
                                const MatrixView<Entry> &matrix) const;

    /** Call `visit(load, row)` with the first row in the front of each load. */
    template <typename Visitor>
    void
    for_each_load(const Slot &slot, const Visitor &visit) const;

    const LocalProblem &problem;
    CarriedSolves &carried;
    TileMatrices tiles;
    std::vector<RaisedPivot> lacking;

    unsigned int n_functionals = 0;
    unsigned int n_watched = 0;

    /** Of the carried rows, only the smaller group has columns too. It comes
     * first. */
    unsigned int first_watched = 0;
    unsigned int first_load = 0;
    unsigned int n_columns = 0;

    /** By the tile's flat index: watched rows, and the number of the first. */
    std::multimap<std::size_t, std::pair<const RealMatrix *, unsigned int>>
      watched;

    /** Loads are made tiny, or pivots would seem small beside them. */
    std::vector<double> load_scales;
    std::vector<std::vector<Complex>> solved_loads;

    /** Two for each depth. */
    std::vector<Slot> slots;
  };
} // namespace dealpw::internal::face_modes

#endif
