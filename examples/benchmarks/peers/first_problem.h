// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_first_problem_h
#define dealpw_benchmarks_first_problem_h

#include <dealpw/parameter_file.h>

#include "io/parameters/settings.h"
#include "methods/excitations.h"

namespace dealpw::peers
{
  /** The first frequency of a parameter file. Each rank has all of it. */
  template <int dim>
  struct FirstProblem
  {
    /** On the file's cells, or on one cell of a box, without a layer. */
    explicit FirstProblem(const ParameterFile &file,
                          const bool has_one_cell = false)
      : settings(*file.settings)
      , prepared(prepare(file.read<dim>()))
      , medium({prepared, file.angular_frequencies()[0], nullptr},
               has_one_cell ? prepared->domain({internal::Counts(dim, 1)}, {}) :
                              own_domain(),
               has_one_cell ? internal::CellMedium<dim>::pointwise :
                              internal::CellMedium<dim>::centers)
      , excitations(internal::excitations_on(medium))
      , exact(internal::exact_wave(prepared->sources[0], medium))
    {
    }

    const internal::Settings &settings;
    const std::shared_ptr<const internal::PreparedProblem<dim>> prepared;
    const internal::CellMedium<dim> medium;
    const std::vector<Excitation<dim>> excitations;

    /** That of the first excitation, or empty. */
    const Wave<dim> exact;

  private:
    static auto
    prepare(Input<dim> input)
    {
      input.options.communicator = MPI_COMM_SELF;
      return std::make_shared<internal::PreparedProblem<dim>>(input.problem,
                                                              input.options);
    }

    typename internal::Domain<dim>::Pointer
    own_domain() const
    {
      if (prepared->chooses_layer() ||
          (prepared->box && prepared->options.cells.empty()))
        throw Error("This peer needs given Cells and Absorbing layer cells.");
      return prepared->box ? prepared->domain({prepared->given_cells()},
                                              prepared->given_layer()) :
                             prepared->domain(0, prepared->given_layer());
    }
  };
} // namespace dealpw::peers

#endif
