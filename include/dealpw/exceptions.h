// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_exceptions_h
#define dealpw_exceptions_h

#include <deal.II/base/exceptions.h>

#include <dealpw/config.h>

#include <limits>
#include <string>
#include <vector>

/**
 * Plane-wave least-squares discretization of the Helmholtz equation, and its
 * adaptive BDDC solver.
 *
 * To have the cells and directions chosen for you, describe a Problem and
 * give it to a Simulation. To
 * take each step yourself, use FE_PlaneWave, HelmholtzSystem,
 * PreconditionAdaptiveBDDC and WaveField, in this order.
 *
 * A function that is called *collective* must be called by all MPI ranks of the
 * mesh's communicator together.
 */
namespace dealpw
{
  /**
   * The base class of all errors that a user can cause. They are thrown in
   * Release mode too. Collective functions throw on all ranks together, with
   * the same message, so it is safe to catch the error and go on.
   *
   * @code
   * try
   *   {
   *     read_mesh(file, triangulation);
   *   }
   * catch (const Error &error)
   *   {
   *     pcout << error.what() << std::endl;
   *   }
   * @endcode
   */
  class Error : public dealii::ExceptionBase
  {
  public:
    /** Store the message. */
    explicit Error(std::string message);

    /** The cause and the remedy, without deal.II's frame around them. */
    const char *
    what() const noexcept override;

    /** Print what(). */
    void
    print_info(std::ostream &out) const override;

  private:
    std::string message;
  };


  /** How the iteration for one right side went. */
  struct SolveReport
  {
    /** Whether the tolerance was reached. */
    bool converged = false;

    /** The number of CG steps. */
    unsigned int iterations = 0;

    /**
     * The norm of the interface system's residual, relative to its right side.
     * For PreconditionDiagonalBlocks, that of the whole system.
     */
    double interface_residual = 0;

    /**
     * CG's estimate of the least eigenvalue of the preconditioned operator (a
     * Ritz value). NaN if no step was needed.
     */
    double lambda_min = std::numeric_limits<double>::quiet_NaN();

    /** The same for the greatest eigenvalue. */
    double lambda_max = std::numeric_limits<double>::quiet_NaN();

    /**
     * PreconditionDiagonalBlocks' bound on the solution's relative distance
     * from that of the discrete system. NaN for other solvers.
     */
    double iteration_error = std::numeric_limits<double>::quiet_NaN();

    /** That of the whole system, if a Simulation has solved. Otherwise NaN. */
    double relative_residual = std::numeric_limits<double>::quiet_NaN();
  };


  /** A factorization failed, or an iteration did not converge. */
  class SolverFailure : public Error
  {
  public:
    /** Store the message and the reports. */
    explicit SolverFailure(std::string message,
                           std::vector<SolveReport> reports = {});

    /** One for each right side; empty if no iteration started. */
    std::vector<SolveReport> reports;
  };
} // namespace dealpw

#endif
