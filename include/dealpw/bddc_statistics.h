// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_bddc_statistics_h
#define dealpw_bddc_statistics_h

#include <cstddef>
#include <iosfwd>
#include <string>
#include <vector>

namespace dealpw
{
  /**
   * What the set-up of PreconditionAdaptiveBDDC built. Sizes count complex
   * unknowns over all ranks, and every rank has the same figures.
   *
   * @code
   * for (const auto &level : preconditioner.statistics().levels)
   *   std::cout << level.subdomains << ' ' << level.coarse_size << '\n';
   * @endcode
   */
  struct BDDCStatistics
  {
    /** One level that is split into subdomains. */
    struct Level
    {
      /** The subdomains. */
      std::size_t subdomains = 0;

      /** Those that were factorized; the others are copies. */
      std::size_t distinct_subdomains = 0;

      /** The unknowns that several subdomains share. */
      std::size_t interface_size = 0;

      /** The edges (in 3D also faces and corners) with an eigenproblem. */
      std::size_t edges = 0;

      /** The constraints from these eigenproblems. */
      std::size_t edge_primal = 0;

      /**
       * The size of the next level: these constraints, and in 2D the unknowns
       * of the cells that more than two subdomains share.
       */
      std::size_t coarse_size = 0;

      /** The most ranks that one rank exchanges interface values with. */
      std::size_t max_neighbor_ranks = 0;

      /** The most interface values that one rank fetches from others. */
      std::size_t max_fetched_values = 0;
    };

    /** One kind of work, summed over levels, threads and ranks. */
    struct Phase
    {
      /** What is done. */
      std::string name;

      /** Core seconds. */
      double seconds = 0;

      /** Real floating-point operations in BLAS and LAPACK. */
      double flops = 0;
    };

    /** From fine to coarse, without the coarsest: one for two-level BDDC. */
    std::vector<Level> levels;

    /** The threshold @f$\Theta@f$ that was used. */
    double threshold = 0;

    /**
     * Whether the coarsest problem is factorized by MUMPS on all ranks.
     * Otherwise one rank factorizes it.
     */
    bool coarsest_is_distributed = false;

    /** Where the set-up's time went. */
    std::vector<Phase> phases;

    /** Write a readable report. */
    void
    print(std::ostream &out) const;
  };
} // namespace dealpw

#endif
