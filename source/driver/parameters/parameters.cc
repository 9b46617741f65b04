// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/parameter_handler.h>

#include <algorithm>

#include "base/text.h"
#include "driver/parameters/parameters.h"

namespace dealpw::driver
{
  namespace
  {
    const Declaration &
    declaration_of(const std::string &path)
    {
      for (const Declaration &declaration : declarations())
        if (declaration.path == path)
          return declaration;
      throw std::logic_error("undeclared parameter " + path);
    }


    template <typename Action>
    void
    in_subsection(dealii::ParameterHandler &handler,
                  const std::string &path,
                  const Action &action)
    {
      const std::vector<std::string> names = split(path, '/');
      if (names.size() > 1)
        handler.enter_subsection(names.front());
      action(names.back());
      if (names.size() > 1)
        handler.leave_subsection();
    }
  } // namespace


  Parameters::Parameters(const std::filesystem::path &file,
                         const std::vector<std::string> &overrides)
    : main_file(file)
    , handler(std::make_shared<dealii::ParameterHandler>())
  {
    for (const Declaration &entry : declarations())
      in_subsection(*handler, entry.path, [&](const std::string &name) {
        std::string help = entry.help;
        if (!entry.choices.empty())
          help += " One of `" + entry.choices + "`.";
        handler->declare_entry(name,
                               entry.default_value,
                               dealii::Patterns::Anything(),
                               help);
      });

    if (!file.empty())
      for (const Assignment &assignment : read_parameter_file(file))
        assign(assignment);

    for (const std::string &argument : overrides)
      {
        const Assignment assignment = parse_override(argument);
        // Either frequency on the command line replaces the other one.
        if (assignment.path == "Frequency" && !assignment.value.empty())
          assign({"Angular frequency", "", "--set"});
        else if (assignment.path == "Angular frequency" &&
                 !assignment.value.empty())
          assign({"Frequency", "", "--set"});
        assign(assignment);
      }
  }


  void
  Parameters::assign(const Assignment &assignment)
  {
    given[assignment.path] = assignment;
    std::string value = assignment.value;
    if (const std::string &choices = declaration_of(assignment.path).choices;
        !choices.empty())
      {
        value = lower_case(value);
        std::replace(value.begin(), value.end(), '_', ' ');
        if (!dealii::Patterns::Selection(choices).match(value))
          refuse(describe(assignment.path), ": expected one of ", choices);
      }
    in_subsection(*handler, assignment.path, [&](const std::string &name) {
      handler->set(name, value);
    });
  }


  std::string
  Parameters::get(const std::string &path) const
  {
    std::vector<std::string> names = split(declaration_of(path).path, '/');
    const std::string name = names.back();
    names.pop_back();
    return names.empty() ? handler->get(name) : handler->get(names, name);
  }


  bool
  Parameters::is_changed(const std::string &path) const
  {
    const std::string value = lower_case(get(path));
    return !value.empty() && value != declaration_of(path).default_value;
  }


  std::filesystem::path
  Parameters::get_file(const std::string &path) const
  {
    return find_file(path, get(path));
  }


  std::filesystem::path
  Parameters::find_file(const std::string &path,
                        const std::filesystem::path &name) const
  {
    if (name.empty())
      return name;
    const std::filesystem::path &source = given.at(path).file;
    if (!source.empty())
      return source.parent_path() / name;

    // On the command line, the shell completes names in the working directory.
    std::filesystem::path beside = main_file.parent_path() / name;
    std::error_code ignored;
    return std::filesystem::exists(beside, ignored) ? beside : name;
  }


  std::string
  Parameters::describe(const std::string &path) const
  {
    const auto found = given.find(path);
    if (found == given.end())
      return path + " = " + in_quotes(get(path));
    return found->second.origin + ": " + path + " = " +
           in_quotes(found->second.value);
  }


  void
  Parameters::print(std::ostream &out) const
  {
    handler->print_parameters(out,
                              dealii::ParameterHandler::PRM |
                                dealii::ParameterHandler::KeepDeclarationOrder);
  }
} // namespace dealpw::driver
