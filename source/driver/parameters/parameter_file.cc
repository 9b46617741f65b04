// SPDX-License-Identifier: LGPL-2.1-or-later

#define BOOST_BIND_GLOBAL_PLACEHOLDERS // silences Boost 1.74
#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/erase.hpp>
#include <boost/property_tree/json_parser.hpp>
#include <boost/range/algorithm_ext/erase.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/text.h"
#include "driver/parameters/parameter_file.h"

namespace dealpw::driver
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


    std::string
    unquoted(std::string_view value)
    {
      value = trim(value);
      if (value.size() >= 2 && (value[0] == '"' || value[0] == '\'') &&
          value.find(value[0], 1) == value.size() - 1)
        value = trim(value.substr(1, value.size() - 2));
      return std::string(value);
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

      void
      read(std::string_view text, const std::filesystem::path &file)
      {
        const std::string outer_section = section;
        for (std::size_t line = 1; !text.empty(); ++line)
          {
            const std::string origin = join(file.string(), ':', line);
            std::string statement = without_comment(take_line(text));
            while (!statement.empty() && statement.back() == '\\')
              {
                statement.pop_back();
                statement += without_comment(take_line(text));
                ++line;
              }
            if (!statement.empty())
              in_context(origin, [&] { execute(statement, origin, file); });
          }
        if (section != outer_section)
          refuse(file.string(),
                 ": a subsection has no 'end'; is the file truncated?");
      }

    private:
      static std::string
      without_comment(const std::string_view line)
      {
        return std::string(trim(line.substr(0, line.find('#'))));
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
        else if (word == "include" && ++n_includes <= max_includes)
          {
            const auto included = file.parent_path() / unquoted(rest);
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
      unsigned int n_includes = 0;
    };


    using Tree = boost::property_tree::ptree;

    // Arrays are lists: [1, 2] is "1, 2", and [[1, 2], [3, 4]] is "1, 2; 3, 4".
    std::string
    json_value(const Tree &node)
    {
      if (const auto value = node.get_child_optional("value"))
        return value->data();
      if (node.data() == "null")
        refuse("null is no value; leave the key out for its default");
      std::string list = node.data();
      for (const auto &[key, item] : node)
        {
          if (!key.empty())
            refuse("unexpected key ", in_quotes(key));
          if (!list.empty())
            list += item.empty() ? ", " : "; ";
          list += json_value(item);
        }
      return list;
    }


    // In Boost's tree, {} and "" look alike, so only the key tells them apart.
    bool
    is_subsection(const std::string &key, const Tree &node)
    {
      if (!node.empty() || !node.data().empty())
        return !node.empty() && node.count("value") + node.count("") == 0;
      return std::any_of(declarations().begin(),
                         declarations().end(),
                         [&](const Declaration &entry) {
                           return !entry.subsection().empty() &&
                                  comparable(entry.subsection()) ==
                                    comparable(key);
                         });
    }


    // ParameterHandler::parse_input_from_json() uses the same parser of Boost,
    // but takes no arrays and reports no lines for keys.
    std::vector<Assignment>
    parse_json(const std::string &text, const std::filesystem::path &file)
    {
      // Boost's parser recurses, and a deep file would overflow the stack.
      long depth = 0;
      for (const char c : text)
        if (c == ']' || c == '}')
          depth = std::max(depth - 1, 0L);
        else if ((c == '[' || c == '{') && ++depth > 32)
          refuse(file.string(), ": the JSON is nested too deeply");

      Tree root;
      try
        {
          std::istringstream in(text);
          boost::property_tree::read_json(in, root);
        }
      catch (const boost::property_tree::json_parser_error &error)
        {
          refuse(
            file.string(), ':', error.line(), ": bad JSON: ", error.message());
        }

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
                           const Tree::value_type &entry) {
        const std::string origin = locate(entry.first);
        in_context(origin, [&] {
          assignments.push_back({declared_name(section + entry.first),
                                 unquoted(json_value(entry.second)),
                                 origin,
                                 file});
        });
      };
      for (const Tree::value_type &entry : root)
        if (is_subsection(entry.first, entry.second))
          {
            const std::string section = in_context(locate(entry.first), [&] {
              return declared_name(entry.first, true);
            });
            for (const Tree::value_type &child : entry.second)
              add(section + '/', child);
          }
        else
          add("", entry);
      return assignments;
    }
  } // namespace


  std::vector<Assignment>
  read_parameter_file(const std::filesystem::path &file)
  {
    return parse_parameters(read_parameter_text(file), file);
  }


  std::vector<Assignment>
  parse_parameters(const std::string &text, const std::filesystem::path &file)
  {
    if (trim(text).substr(0, 1) == "{")
      return parse_json(text, file);
    PrmReader reader;
    reader.read(text, file);
    return reader.assignments;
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
} // namespace dealpw::driver
