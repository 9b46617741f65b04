// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_result_writer_h
#define dealpw_result_writer_h

#include <dealpw/parameter_file.h>
#include <dealpw/simulation.h>

#include <memory>
#include <string>

namespace dealpw
{
  /**
   * Writes what the subsection `Output` of a ParameterFile asks for, as
   * docs/reference/results.md describes it. The functions are collective unless
   * they say otherwise. The class is in the library only if that was built
   * with the program.
   */
  template <int dim>
  class ResultWriter
  {
  public:
    /**
     * Lock the output directory. Throws an Error if it takes no files, or
     * another program has it.
     *
     * @param file The parameters.
     * @param observer It hears of the files, and must outlive the writer.
     * @param communicator The ranks that solve.
     */
    ResultWriter(const ParameterFile &file,
                 Observer &observer,
                 MPI_Comm communicator = MPI_COMM_WORLD);

    /**
     * Put the results of an earlier run aside. Call it from Observer::start(),
     * so that bad input leaves them alone.
     */
    void
    begin(const Input<dim> &input);

    /** Write a solution's own files, and add it to the tables and the summary.
     */
    void
    add(const Input<dim> &input,
        double angular_frequency,
        const Solution<dim> &solution);

    /** List a warning in the summary. Returns whether it is new. Not
     * collective. */
    bool
    add_warning(const std::string &message);

    /** The same for the message of a SolverFailure. */
    bool
    add_failure(const std::string &message);

    /** Write the plots over the frequency, and mark the summary as complete. */
    void
    finish();

    /**
     * In place of finish(): keep the solutions so far, and unlock the
     * directory. Nothing is written afterwards. It is not collective, and any
     * thread may call it.
     */
    void
    abandon(const std::string &reason) noexcept;

  private:
    class Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace dealpw

#endif
