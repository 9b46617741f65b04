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
 */
namespace dealpw
{
  /**
   * What every error that a user can cause derives from. Collective functions
   * throw it on all ranks together, with the same message.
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

    /** The residual of the interface system over its right side. */
    double interface_residual = 0;

    /** The least Ritz value of the preconditioned operator, or NaN. */
    double lambda_min = std::numeric_limits<double>::quiet_NaN();

    /** The greatest Ritz value; NaN if no step was needed. */
    double lambda_max = std::numeric_limits<double>::quiet_NaN();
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
