// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/parameter_handler.h>

#include <algorithm>

#include "base/text.h"
#include "io/parameters/parameters.h"

namespace dealpw::internal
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
  } // namespace


  Parameters::Parameters(const std::filesystem::path &file,
                         const std::vector<std::string> &overrides)
    : main_file(file)
  {
    if (!file.empty())
      for (const Assignment &assignment : read_parameter_file(file, *inputs))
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
  Parameters::assign(Assignment assignment)
  {
    const std::string path = assignment.path;
    const std::string &choices = declaration_of(path).choices;
    if (!choices.empty())
      {
        assignment.value = lower_case(assignment.value);
        std::replace(assignment.value.begin(),
                     assignment.value.end(),
                     '_',
                     ' ');
      }
    if (is_changed(path) && !assignment.file.empty() &&
        given->at(path).file == assignment.file &&
        get(path) != assignment.value)
      warnings.push_back(describe(path) + " has no effect, as " +
                         assignment.origin + " sets it again");
    (*given)[path] = std::move(assignment);
    if (!choices.empty() &&
        !dealii::Patterns::Selection(choices).match(get(path)))
      refuse(describe(path), ": expected one of ", choices);
  }


  std::string
  Parameters::get(const std::string &path) const
  {
    const auto found = given->find(path);
    return found == given->end() ? declaration_of(path).default_value :
                                   found->second.value;
  }


  bool
  Parameters::is_changed(const std::string &path) const
  {
    const std::string value = lower_case(get(path));
    const Declaration &declaration = declaration_of(path);
    return !value.empty() && value != declaration.default_value &&
           value != declaration.former_default;
  }


  bool
  Parameters::is_given(const std::string &path) const
  {
    return given->count(path) > 0 && !get(path).empty();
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
    // On the command line, the shell completes names in the working directory.
    const std::filesystem::path &source = given->at(path).file;
    std::filesystem::path file =
      (source.empty() ? main_file : source).parent_path() / name;
    const auto is_known = [&] {
      return std::count(inputs->begin(), inputs->end(), file) > 0;
    };
    if (std::error_code ignored; source.empty() && !is_known() &&
                                 !std::filesystem::exists(file, ignored))
      file = name;
    if (!is_known())
      inputs->push_back(file);
    return file;
  }


  std::string
  Parameters::describe(const std::string &path) const
  {
    const auto found = given->find(path);
    return (found == given->end() ? "" : found->second.origin + ": ") + path +
           " = " + in_quotes(get(path));
  }


  void
  Parameters::print(std::ostream &out) const
  {
    dealii::ParameterHandler handler;
    for (const Declaration &entry : declarations())
      {
        const std::string name = split(entry.path, '/').back();
        const std::string value = get(entry.path);
        if (!entry.subsection().empty())
          handler.enter_subsection(entry.subsection());
        handler.declare_entry(name,
                              entry.default_value,
                              dealii::Patterns::Anything(),
                              entry.help +
                                (entry.choices.empty() ?
                                   "" :
                                   " One of `" + entry.choices + "`."));

        // Quotes keep a # from starting a comment.
        const bool needs_quotes = value.find('#') != std::string::npos &&
                                  value.find('"') == std::string::npos;
        handler.set(name, needs_quotes ? '"' + value + '"' : value);
        if (!entry.subsection().empty())
          handler.leave_subsection();
      }
    handler.print_parameters(out,
                             dealii::ParameterHandler::PRM |
                               dealii::ParameterHandler::KeepDeclarationOrder);
  }
} // namespace dealpw::internal
