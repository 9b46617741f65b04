// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_options_h
#define dealpw_options_h

#include <deal.II/base/mpi.h>

#include <dealpw/bddc_settings.h>

#include <optional>
#include <string>
#include <vector>

namespace dealpw
{
  /** How the linear systems of a Simulation are solved. */
  struct SolverOptions
  {
    /** The solvers. */
    enum Method
    {
      /** The fastest that fits into the memory. */
      automatic,

      /** CG with PreconditionAdaptiveBDDC. */
      adaptive_bddc,

      /** CG with PreconditionDiagonalBlocks. */
      blocks,

      /** DirectSolver. */
      direct
    };

    /** The solver. */
    Method method = automatic;

    /**
     * BDDC's subdomains: nothing for the fastest, their number for METIS, or
     * the boxes along each axis.
     */
    std::vector<unsigned int> subdomains;

    /** Whether those boxes come from make_geometric_subdomains(). */
    bool geometric_interface = false;

    /** BDDC's other options. */
    BDDCSettings bddc;

    /** The argument of the preconditioner's solve(). */
    std::optional<double> tolerance;

    /** Likewise. */
    std::optional<unsigned int> max_iterations;
  };


  /**
   * How a Simulation solves. What is left empty is chosen for the shortest time
   * to the `accuracy`. docs/reference/parameters.md says more of each member.
   */
  struct Options
  {
    /** The relative @f$L^2@f$ error to reach, between 0 and 1. */
    double accuracy = 1e-3;

    /** One of discretizations(), or empty for the cheapest Offer. */
    std::string discretization = {};

    /** A limit on the complex unknowns, besides that of the memory. */
    std::optional<double> max_unknowns = {};

    /** The cells along each axis of Problem::box. They are then not halved. */
    std::vector<unsigned int> cells = {};

    /** How often all cells are halved at the start. */
    unsigned int refinements = 0;

    /** The cycles of solving and halving the worst cells that follow. */
    unsigned int adaptive_refinements = 0;

    /** The share of the cells that each cycle halves. */
    double refined_fraction = 0.2;

    /** The degree of the mapping on curved cells of Problem::mesh. */
    std::optional<unsigned int> mapping_degree = {};

    /** Whether flat faces are the true shape, so that they draw no warning. */
    bool has_true_facets = false;

    /** The depth of the absorbing layer, in cells. */
    std::optional<unsigned int> layer_cells = {};

    /** Its AbsorbingLayer::strength. */
    std::optional<double> layer_strength = {};

    /**
     * The directions of FE_PlaneWave. They choose plane waves. On given cells
     * there is then one solve, which no second one confirms.
     */
    std::optional<unsigned int> directions = {};

    /** Whether those are DirectionSet::symmetric. */
    bool has_symmetric_directions = false;

    /** As in FaceModeSettings. This and the next two choose face modes. */
    std::optional<unsigned int> tiles = {};

    /** With this or `modes`, there is one solve. */
    std::optional<unsigned int> degree = {};

    /** As in FaceModeSettings. */
    std::optional<unsigned int> modes = {};

    /** The linear solver. */
    SolverOptions solver = {};

    /** The ranks that share the work. */
    MPI_Comm communicator = MPI_COMM_WORLD;
  };


  /** The names of the methods, for Options::discretization. */
  std::vector<std::string>
  discretizations();
} // namespace dealpw

#endif
