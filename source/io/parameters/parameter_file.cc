// SPDX-License-Identifier: LGPL-2.1-or-later

#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/erase.hpp>
#include <boost/range/algorithm_ext/erase.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "base/text.h"
#include "io/parameters/parameter_file.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::size_t max_parameter_bytes = std::size_t{1} << 24;
    constexpr unsigned int max_includes = 64;

    // The key without case and word separators. ParameterHandler writes a
    // space in a JSON key as "_20".
    std::string
    comparable(const std::string &key)
    {
      std::string result = boost::erase_all_copy(lower_case(key), "_20");
      return boost::remove_erase_if(result, boost::is_any_of(" _-"));
    }


    // Levenshtein's distance, which neither deal.II nor Boost provides.
    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char c : a)
        {
          std::size_t diagonal = row[0]++;
          for (std::size_t j = 1; j < row.size(); ++j)
            diagonal =
              std::exchange(row[j],
                            std::min({row[j] + 1,
                                      row[j - 1] + 1,
                                      diagonal + (c == b[j - 1] ? 0 : 1)}));
        }
      return row.back();
    }


    // The declared path that `name` spells, or only its subsection. A key in
    // the wrong subsection is nearest to the same key in the right one.
    std::string
    declared_name(const std::string &name, const bool of_subsection = false)
    {
      const auto key_of = [](const std::string &path) {
        return path.substr(path.rfind('/') + 1);
      };
      const std::string given = comparable(name.substr(0, 200));
      std::pair<std::size_t, std::string> nearest{std::string::npos, ""};
      for (const Declaration &declaration : declarations())
        {
          const std::string valid =
            of_subsection ? declaration.subsection() : declaration.path;
          if (valid.empty())
            continue;
          const std::string candidate = comparable(valid);
          if (candidate == given)
            return valid;
          const std::size_t distance =
            std::min(2 * edit_distance(given, candidate),
                     2 * edit_distance(key_of(given), key_of(candidate)) + 1);
          nearest = std::min(nearest, {distance, valid});
        }
      refuse(of_subsection ? "there is no subsection " :
                             "there is no parameter ",
             in_quotes(name),
             "; did you mean '" + nearest.second + "'?");
    }


    /** Whether its value holds the names of files or of groups. */
    bool
    holds_names(const std::string &path)
    {
      static const std::set<std::string> paths{"Frequency tables",
                                               "Mesh/File",
                                               "Mesh/Surfaces",
                                               "Medium/Materials",
                                               "Medium/File",
                                               "Medium/Density file",
                                               "Medium/Absorption file",
                                               "Boundary/Open",
                                               "Boundary/Sound soft",
                                               "Boundary/Sound hard",
                                               "Boundary/Impedance",
                                               "Sources/Point file",
                                               "Sources/Array",
                                               "Output/Directory",
                                               "Output/Probe file",
                                               "Output/Boundaries"};
      return paths.count(path) > 0;
    }


    /** A line up to its comment. In a name, as in `run#2` or `"run #2"`, a #
     * starts none. */
    std::string_view
    without_comment(const std::string_view line, const bool has_names = false)
    {
      std::size_t mark = line.find('#');
      for (; has_names && mark != std::string_view::npos;
           mark = line.find('#', mark + 1))
        {
          const std::string_view before = line.substr(0, mark);
          const std::string_view word =
            before.substr(before.find_last_of(" ,;:=") + 1);
          const bool is_quoted =
            std::count(before.begin(), before.end(), '"') % 2 == 1;
          if (!is_quoted &&
              (word.empty() || word.back() == '"' || to_number(word) ||
               line.substr(mark + 1, 1) <= " "))
            break;
        }
      return trim(line.substr(0, mark));
    }


    std::string
    read_parameter_text(const std::filesystem::path &file)
    {
      return in_context(file.string(), [&] {
        const std::string bytes = read_bytes(file);
        if (bytes.size() > max_parameter_bytes)
          refuse("is larger than the limit of 16 MiB for a parameter file");
        std::string text = decode_text(bytes);
        if (looks_binary(text))
          refuse("is not a text file, as it holds control characters");
        if (trim(text).empty())
          refuse("is empty");
        return text;
      });
    }


    // ParameterHandler::parse_input() needs keys in their exact spelling, opens
    // included files undecoded and relative to the working directory, and tells
    // its caller neither the line of a value nor the key that it does not know.
    // It also runs no action for a value with a '{'. Rewriting its input and
    // explaining its errors takes nearly twice the lines of this class.
    class PrmReader
    {
    public:
      std::vector<Assignment> assignments;
      std::vector<std::filesystem::path> included_files;

      void
      read(std::string_view text, const std::filesystem::path &file)
      {
        const std::string outer_section = section;
        for (std::size_t line = 1; !text.empty(); ++line)
          {
            const std::string origin = join(file.string(), ':', line);
            in_context(origin, [&] {
              const std::string_view first = take_line(text);
              const bool has_names = starts_with_names(without_comment(first));
              std::string statement(without_comment(first, has_names));
              for (; !statement.empty() && statement.back() == '\\'; ++line)
                {
                  statement.pop_back();
                  statement += without_comment(take_line(text), has_names);
                }
              if (!statement.empty())
                execute(statement, origin, file);
            });
          }
        if (section != outer_section)
          refuse(file.string(),
                 ": a subsection has no 'end'; is the file truncated?");
      }

    private:
      bool
      starts_with_names(const std::string_view statement) const
      {
        const std::string word =
          lower_case(statement.substr(0, statement.find(' ')));
        const std::size_t equals = statement.find('=');
        return word == "include" ||
               (word == "set" && equals != std::string_view::npos &&
                holds_names(declared_name(
                  section + unquoted(statement.substr(3, equals - 3)))));
      }

      void
      execute(const std::string &statement,
              const std::string &origin,
              const std::filesystem::path &file)
      {
        const std::string word =
          lower_case(statement.substr(0, statement.find(' ')));
        const std::string rest(trim(statement.substr(word.size())));
        const std::size_t equals = rest.find('=');
        if (word == "set" && equals != std::string::npos)
          assignments.push_back(
            {declared_name(section + unquoted(rest.substr(0, equals))),
             unquoted(rest.substr(equals + 1)),
             origin,
             file});
        else if (word == "subsection" && section.empty())
          section = declared_name(rest, true) + '/';
        else if (word == "subsection")
          refuse("the subsection before this one has no 'end'");
        else if (word == "end" && rest.empty() && !section.empty())
          section.clear();
        else if (word == "include" && included_files.size() < max_includes)
          {
            const auto included =
              included_files.emplace_back(file.parent_path() / unquoted(rest));
            read(read_parameter_text(included), included);
          }
        else if (word == "include")
          refuse("more than ", max_includes, " includes; is there a cycle?");
        else
          refuse("expected 'set Name = value', 'subsection Name' or its "
                 "'end', but found ",
                 in_quotes(statement));
      }

      std::string section;
    };


    using Json = nlohmann::ordered_json;

    // Arrays are lists: [1, 2] is "1, 2", and [[1, 2], [3, 4]] is "1, 2; 3, 4".
    // ParameterHandler writes an object with the key "value".
    std::string
    json_value(const Json &node)
    {
      if (node.is_null())
        refuse("null is no value; leave the key out for its default");
      if (node.is_object() && !node.empty() && !node.contains("value"))
        refuse("unexpected key ", in_quotes(node.begin().key()));
      if (node.is_object())
        return node.empty() ? "" : json_value(node["value"]);
      if (!node.is_array())
        return node.is_string() ? node.get<std::string>() : node.dump();
      std::string list;
      for (const Json &item : node)
        list += (list.empty()    ? "" :
                 item.is_array() ? "; " :
                                   ", ") +
                json_value(item);
      return list;
    }


    // ParameterHandler::parse_input_from_json() takes no arrays, and reports no
    // lines for keys.
    std::vector<Assignment>
    parse_json(const std::string &text, const std::filesystem::path &file)
    {
      // The parser would keep only the last of two equal keys.
      std::vector<std::set<std::string>> keys;
      const auto check = [&](const int depth,
                             const Json::parse_event_t event,
                             const Json &parsed) {
        if (depth > 32)
          refuse("the JSON is nested too deeply");
        if (event == Json::parse_event_t::object_start)
          keys.emplace_back();
        else if (event == Json::parse_event_t::object_end)
          keys.pop_back();
        else if (event == Json::parse_event_t::key &&
                 (!keys.back().insert(parsed.get<std::string>()).second))
          refuse("the key ",
                 in_quotes(parsed.get<std::string>()),
                 " comes twice in one object");
        if (!keys.empty() && keys.back().size() > declarations().size())
          refuse("an object has more keys than there are parameters");
        return true;
      };
      const Json root =
        in_context(file.string(), [&] { return Json::parse(text, check); });

      // The tree has no lines, but it keeps the order of the text.
      std::size_t position = 0;
      const auto locate = [&](const std::string &key) {
        if (const auto found = text.find('"' + key + '"', position);
            found != std::string::npos)
          position = found + 1;
        const std::string_view before(text.data(), position);
        return join(file.string(),
                    ':',
                    1 + std::count(before.begin(), before.end(), '\n'));
      };
      std::vector<Assignment> assignments;
      const auto add = [&](const std::string &section,
                           const std::string &key,
                           const Json &value) {
        const std::string origin = locate(key);
        in_context(origin, [&] {
          assignments.push_back({declared_name(section + key),
                                 unquoted(json_value(value)),
                                 origin,
                                 file});
        });
      };
      for (const auto &entry : root.items())
        if (const Json &node = entry.value();
            node.is_object() && !node.contains("value"))
          {
            const std::string section = in_context(locate(entry.key()), [&] {
              return declared_name(entry.key(), true);
            });
            for (const auto &child : node.items())
              add(section + '/', child.key(), child.value());
          }
        else
          add("", entry.key(), node);
      return assignments;
    }
  } // namespace


  std::vector<Assignment>
  parse_parameters(const std::string &text,
                   const std::filesystem::path &file,
                   std::vector<std::filesystem::path> *const files_read)
  {
    if (trim(text).substr(0, 1) == "{")
      return parse_json(text, file);
    PrmReader reader;
    reader.read(text, file);
    if (files_read != nullptr)
      files_read->insert(files_read->end(),
                         reader.included_files.begin(),
                         reader.included_files.end());
    return reader.assignments;
  }


  std::vector<Assignment>
  read_parameter_file(const std::filesystem::path &file,
                      std::vector<std::filesystem::path> &files_read)
  {
    files_read.push_back(file);
    return parse_parameters(read_parameter_text(file), file, &files_read);
  }


  Assignment
  parse_override(const std::string &argument)
  {
    return in_context("--set", [&]() -> Assignment {
      const std::size_t equals = argument.find('=');
      if (equals == std::string::npos)
        refuse("expected 'Subsection/Name=value', but found ",
               in_quotes(argument));
      return {declared_name(unquoted(argument.substr(0, equals))),
              unquoted(argument.substr(equals + 1)),
              "--set"};
    });
  }
} // namespace dealpw::internal
