// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/parameters/parameter_reader.h"

namespace dealpw::internal
{
  void
  read_solver(const ParameterReader &reader, Settings &settings)
  {
    SolverOptions &solver = settings.options.solver;
    const std::map<std::string, SolverOptions::Method> methods{
      {"auto", SolverOptions::automatic},
      {"bddc", SolverOptions::adaptive_bddc},
      {"blocks", SolverOptions::blocks},
      {"direct", SolverOptions::direct}};
    solver.method = methods.at(reader.value("Solver/Method").text());
    for (const char *const name : {"Subdomains",
                                   "Interface",
                                   "Scaling",
                                   "Threshold",
                                   "Minimum constraints",
                                   "Maximum constraints",
                                   "Levels",
                                   "Inner tolerance"})
      if (const std::string path = join("Solver/", name);
          reader.parameters.is_changed(path))
        {
          reader.value(path).require(solver.method ==
                                         SolverOptions::automatic ||
                                       solver.method ==
                                         SolverOptions::adaptive_bddc,
                                     "is a setting of BDDC, and cannot be "
                                     "combined with Solver/Method = " +
                                       reader.value("Solver/Method").text());
          if (solver.method == SolverOptions::automatic)
            solver.method = SolverOptions::adaptive_bddc;
        }
    for (const char *const path :
         {"Solver/Tolerance", "Solver/Maximum iterations"})
      reader.acts_if(solver.method != SolverOptions::direct,
                     path,
                     "is a setting of CG, and cannot be combined with "
                     "Solver/Method = direct");
    if (const auto parts = reader.value("Solver/Subdomains"); !parts.is("auto"))
      solver.subdomains = parts.counts(settings.dimension);
    const ValueReader interface = reader.value("Solver/Interface");
    solver.geometric_interface = interface.is("geometric");
    interface.require(!solver.geometric_interface ||
                        solver.subdomains.size() > 1,
                      "needs boxes, such as Subdomains = 4, 4");

    BDDCSettings &bddc = solver.bddc;
    bddc.scaling = reader.value("Solver/Scaling").is("deluxe") ?
                     Scaling::deluxe :
                     Scaling::multiplicity;
    if (const auto theta = reader.value("Solver/Threshold"); !theta.is("auto"))
      {
        bddc.threshold = theta.number();
        theta.require(theta.number() >= 1, "must be at least 1");
      }
    bddc.min_constraints =
      reader.value("Solver/Minimum constraints").integer(0);
    bddc.max_constraints = reader.value("Solver/Maximum constraints")
                             .integer_or("none", bddc.min_constraints)
                             .value_or(bddc.max_constraints);
    bddc.levels = reader.value("Solver/Levels").integer_or("auto", 2);
    if (const auto inner = reader.value("Solver/Inner tolerance");
        !inner.is("none"))
      bddc.inner_tolerance = inner.fraction();
    reader.acts_if(bddc.levels != 2U,
                   "Solver/Inner tolerance",
                   "acts on the middle levels, but Solver/Levels = 2 has none");

    if (const auto tolerance = reader.value("Solver/Tolerance");
        !tolerance.is("auto"))
      solver.tolerance = tolerance.fraction();
    solver.max_iterations =
      reader.value("Solver/Maximum iterations").integer_or("auto", 1);
  }
} // namespace dealpw::internal
