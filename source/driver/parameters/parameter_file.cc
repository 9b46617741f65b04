#define BOOST_BIND_GLOBAL_PLACEHOLDERS // silences Boost 1.74
#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <numeric>

#include "base/text.h"
#include "driver/parameters/parameter_file.h"

namespace dealpw::driver
{
  namespace
  {
    constexpr std::size_t max_parameter_bytes = std::size_t{1} << 24;
    constexpr unsigned int max_includes = 64;

    // "_20" is how ParameterHandler writes a space in a JSON key.
    std::string
    comparable(const std::string_view key)
    {
      std::string result;
      for (std::size_t i = 0; i < key.size(); ++i)
        if (key.substr(i, 3) == "_20")
          i += 2;
        else if (key[i] != ' ' && key[i] != '_' && key[i] != '-')
          result += key[i];
      return lower_case(result);
    }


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


    // The valid name that `name` spells. A key in the wrong subsection is
    // nearest to itself in the right one.
    std::string
    match(const std::string &name,
          const std::vector<std::string> &valid_names,
          const std::string &kind)
    {
      const auto key_of = [](const std::string &path) {
        return path.substr(path.rfind('/') + 1);
      };
      const std::string given = comparable(name.substr(0, 200));
      std::pair<std::size_t, std::string> nearest{std::string::npos, ""};
      for (const std::string &valid : valid_names)
        {
          const std::string candidate = comparable(valid);
          if (candidate == given)
            return valid;
          const std::size_t distance =
            std::min(2 * edit_distance(given, candidate),
                     2 * edit_distance(key_of(given), key_of(candidate)) + 1);
          nearest = std::min(nearest, {distance, valid});
        }
      refuse("there is no ",
             kind,
             ' ',
             in_quotes(name),
             "; did you mean '",
             nearest.second,
             "'?");
    }


    std::string
    match_parameter(const std::string &path)
    {
      std::vector<std::string> paths;
      for (const Declaration &declaration : declarations())
        paths.push_back(declaration.path);
      return match(path, paths, "parameter");
    }


    std::vector<std::string>
    subsections()
    {
      std::vector<std::string> names;
      for (const Declaration &declaration : declarations())
        if (const auto slash = declaration.path.find('/');
            slash != std::string::npos)
          names.push_back(declaration.path.substr(0, slash));
      return names;
    }


    std::string
    match_subsection(const std::string &name)
    {
      return match(name, subsections(), "subsection");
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
            {match_parameter(section + unquoted(rest.substr(0, equals))),
             unquoted(rest.substr(equals + 1)),
             origin,
             file});
        else if (word == "subsection" && section.empty())
          section = match_subsection(rest) + '/';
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
          assignments.push_back({match_parameter(section + entry.first),
                                 unquoted(json_value(entry.second)),
                                 origin,
                                 file});
        });
      };
      const std::vector<std::string> sections = subsections();
      for (const Tree::value_type &entry : root)
        if (const Tree &node = entry.second;
            node.count("value") + node.count("") > 0 || !node.data().empty() ||
            (node.empty() &&
             std::count(sections.begin(), sections.end(), entry.first) == 0))
          add("", entry);
        else
          {
            const std::string section = in_context(locate(entry.first), [&] {
              return match_subsection(entry.first);
            });
            for (const Tree::value_type &child : node)
              add(section + '/', child);
          }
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
      return {match_parameter(unquoted(argument.substr(0, equals))),
              unquoted(argument.substr(equals + 1)),
              "--set"};
    });
  }
} // namespace dealpw::driver
