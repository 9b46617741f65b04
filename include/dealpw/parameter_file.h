// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_parameter_file_h
#define dealpw_parameter_file_h

#include <dealpw/options.h>
#include <dealpw/problem.h>

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

namespace dealpw
{
  namespace internal
  {
    struct Settings;
    struct OutputRequest;
  } // namespace internal


  /** What a ParameterFile says at one of its frequencies. */
  template <int dim>
  struct Input
  {
    /** What to solve. */
    Problem<dim> problem;

    /** How to solve it. */
    Options options;

    /** Doubts about the input. */
    std::vector<std::string> warnings;

    /** Remarks on how it was understood. */
    std::vector<std::string> notes;

    /// @cond INTERNAL
    std::shared_ptr<const internal::OutputRequest> output;
    /// @endcond
  };


  /**
   * A parameter file of the program `dealpw`, as docs/reference/parameters.md
   * describes it. No function communicates, and each throws an Error that names
   * the place and the cause of a mistake. The class is in the library only if
   * that was built with the program.
   *
   * @code
   * const ParameterFile file("room.prm", {"Accuracy=1e-2"});
   * const Input<3> input = file.read<3>();
   * Simulation<3> simulation(input.problem, input.options);
   * const auto solutions = simulation.solve(file.angular_frequencies()[0]);
   * @endcode
   */
  class ParameterFile
  {
  public:
    /**
     * Read and check the parameters, and the data files that they name.
     *
     * @param file A `.prm` or `.json` file, or an empty path for the defaults.
     * @param overrides Each has the form `Subsection/Name=value`.
     */
    explicit ParameterFile(const std::filesystem::path &file,
                           const std::vector<std::string> &overrides = {});

    /** Write all parameters with their values and their help, unchecked. */
    static void
    print(const std::filesystem::path &file,
          const std::vector<std::string> &overrides,
          std::ostream &out);

    /** 2 or 3. */
    unsigned int
    dimension() const;

    /** In the order in which they are given. */
    const std::vector<double> &
    angular_frequencies() const;

    /** Whether read() gives each frequency another input. */
    bool
    depends_on_frequency() const;

    /** The input at the frequency with this index. `dim` must be dimension().
     */
    template <int dim>
    Input<dim>
    read(std::size_t frequency = 0) const;

    /// @cond INTERNAL
    std::shared_ptr<const internal::Settings> settings;
    /// @endcond
  };
} // namespace dealpw

#endif
