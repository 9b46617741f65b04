// SPDX-License-Identifier: LGPL-2.1-or-later

// Random models must come back from every kind of file. After random damage, a
// reader must return a sound result or throw a dealpw::Error.

#include <dealpw/exceptions.h>

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <numeric>
#include <random>

#include "base/text.h"
#include "io/models/samples.h"
#include "io/tables/number_table.h"

using namespace dealpw::internal;

namespace
{
  /** Whole numbers from 64 to 127, which every type holds. */
  struct Model
  {
    Model(std::mt19937 &random, Counts sizes)
      : counts(std::move(sizes))
      , values(static_cast<std::size_t>(n_samples(counts)))
    {
      for (std::uint64_t &value : values)
        value = 64 + random() % 64;
    }

    /** The tile at a place in either order. */
    std::array<std::size_t, 3>
    tile(std::size_t index, const bool is_first_fastest = false) const
    {
      std::array<std::size_t, 3> result{};
      for (std::size_t i = 0; i < counts.size(); ++i)
        {
          const std::size_t d = is_first_fastest ? i : counts.size() - 1 - i;
          result[d] = index % counts[d];
          index /= counts[d];
        }
      return result;
    }

    std::uint64_t
    at(const std::array<std::size_t, 3> &tile) const
    {
      std::size_t index = 0;
      for (std::size_t d = 0; d < counts.size(); ++d)
        index = index * counts[d] + tile[d];
      return values[index];
    }

    Counts counts;
    std::vector<std::uint64_t> values;
  };


  std::string
  word(const std::uint64_t value, const std::size_t size, const bool big)
  {
    std::string bytes(size, 0);
    for (std::size_t b = 0; b < size; ++b)
      bytes[big ? size - 1 - b : b] = static_cast<char>(value >> 8 * b & 255);
    return bytes;
  }


  /** From the definitions of the formats. `kind` is f, i, u, or b for IBM. */
  std::string
  number(const std::uint64_t value,
         const char kind,
         const std::size_t size,
         const bool big)
  {
    if (kind == 'b')
      return word(0x42000000 | value << 16, 4, big);
    if (kind != 'f')
      return word(value, size, big);
    const int fraction_bits = size == 2 ? 10 : size == 4 ? 23 : 52;
    const std::uint64_t bias = size == 2 ? 15 : size == 4 ? 127 : 1023;
    const int exponent = std::ilogb(value);
    return word(((bias + exponent - 1) << fraction_bits) +
                  (value << (fraction_bits - exponent)),
                size,
                big);
  }


  /** Its bytes, and whether they tell the sizes. */
  using File = std::pair<std::string, bool>;

  File
  npy_file(const Model &model, std::mt19937 &random)
  {
    const char kind = "fiu"[random() % 3];
    const std::size_t size = std::max(kind == 'f' ? 2 : 1, 1 << random() % 4);
    const bool big = random() % 2 == 0;
    const bool fortran = random() % 2 == 0;
    const std::size_t version = 1 + random() % 3;
    std::string header = join("{'descr': '", big ? '>' : '<', kind, size) +
                         "', 'fortran_order': " + (fortran ? "True" : "False") +
                         ", 'shape': (";
    for (const unsigned int n : model.counts)
      header += join(n, ", ");
    header += "), }\n";
    std::string bytes = "\x93NUMPY" + word(version, 2, false) +
                        word(header.size(), version == 1 ? 2 : 4, false) +
                        header;
    for (std::size_t i = 0; i < model.values.size(); ++i)
      bytes += number(model.at(model.tile(i, fortran)), kind, size, big);
    return {bytes, true};
  }


  File
  segy_file(const Model &model, std::mt19937 &random)
  {
    const std::vector<std::tuple<int, char, std::size_t>> types{{1, 'b', 4},
                                                                {2, 'i', 4},
                                                                {3, 'i', 2},
                                                                {5, 'f', 4},
                                                                {6, 'f', 8},
                                                                {8, 'i', 1}};
    const auto [code, kind, size] = types[random() % types.size()];
    const bool big = random() % 2 == 0;
    const std::size_t n_texts = random() % 2;
    const std::size_t depth = model.counts.back();
    std::string bytes = std::string(3200, '@') + std::string(400, 0) +
                        std::string(3200 * n_texts, '@');
    bytes.replace(3220, 2, word(depth, 2, big));
    bytes.replace(3224, 2, word(code, 2, big));
    bytes.replace(3500, 6, word(256, 4, false) + word(n_texts, 2, big));
    for (std::size_t i = 0; i < model.values.size(); ++i)
      {
        if (const auto tile = model.tile(i); i % depth == 0)
          bytes += std::string(188, 0) + word(tile[0], 4, big) +
                   word(tile[1], 4, big) + std::string(44, 0);
        bytes += number(model.values[i], kind, size, big);
      }
    return {bytes, true};
  }


  /** With markers of no bytes, it is a raw file. */
  template <std::size_t marker>
  File
  record_file(const Model &model, std::mt19937 &random)
  {
    const std::size_t size = 4 << random() % 2;
    const bool big = random() % 2 == 0;
    const bool by_column = random() % 2 == 0;
    const std::size_t length =
      by_column ? model.counts.back() : model.values.size();
    const std::string mark = word(length * size, marker, big);
    std::string bytes;
    for (std::size_t i = 0; i < model.values.size(); ++i)
      bytes += (i % length == 0 ? mark : "") +
               number(model.values[i], 'f', size, big) +
               ((i + 1) % length == 0 ? mark : "");
    return {bytes, marker > 0 && by_column && model.counts.size() == 2};
  }


  File
  table_file(const Model &model, std::mt19937 &random)
  {
    const std::string separator =
      std::vector{" ", ",", "; ", "\t", ", "}[random() % 5];
    std::vector<std::string> rows;
    for (std::size_t i = 0; i < model.values.size(); ++i)
      {
        std::string &row = rows.emplace_back();
        for (std::size_t d = 0; d < model.counts.size(); ++d)
          row += join(3 + (d + 1 == model.counts.size() ? -0.1 : 12.5) *
                            model.tile(i)[d],
                      separator);
        row += join(model.values[i], '\n');
      }
    std::shuffle(rows.begin(), rows.end(), random);
    std::string text = "# a model\n";
    for (const std::string &row : rows)
      text += row;
    return {text, true};
  }


  /** A line for each column of the model. */
  File
  text_file(const Model &model, std::mt19937 &random)
  {
    const char separator = " ,;\t"[random() % 4];
    std::string text = "speed in m/s\n";
    for (std::size_t i = 1; i <= model.values.size(); ++i)
      text += join(model.values[i - 1],
                   i % model.counts.back() == 0 ? '\n' : separator);
    return {text, false};
  }


  /** A line for each row of a picture, or of each layer in 3D. */
  File
  rows_file(const Model &model, std::mt19937 &random)
  {
    const char separator = " ,;\t"[random() % 4];
    std::string text;
    for (std::size_t i = 1; i <= model.values.size(); ++i)
      text += join(model.at(model.tile(i - 1, true)),
                   i % model.counts[0] == 0 ? '\n' : separator);
    return {text, model.counts.size() == 2};
  }


  /** Half of the changes strike where the headers are. */
  std::string
  spoiled(std::string bytes, std::mt19937 &random)
  {
    for (auto n = 1 + random() % 3; n > 0 && !bytes.empty(); --n)
      {
        const std::size_t header = random() % 2 == 0 ? random() % 80 :
                                   random() % 2 == 0 ? 3220 + random() % 6 :
                                                       3500 + random() % 6;
        const std::size_t at =
          (random() % 2 == 0 ? header : random()) % bytes.size();
        const auto kind = random() % 6;
        if (kind == 0)
          bytes.resize(at);
        else if (kind == 1)
          bytes.erase(at, random() % 9);
        else if (kind == 2)
          bytes.insert(at,
                       std::vector{"1e308",
                                   "-",
                                   "4294967296",
                                   "\n",
                                   ",",
                                   "nan",
                                   "\""}[random() % 7]);
        else
          bytes[at] = static_cast<char>(kind == 3 ? 0 : random());
      }
    return bytes;
  }


  bool
  holds(const Samples &samples, const Model &model)
  {
    bool is_equal = samples.counts() == model.counts;
    for (std::size_t i = 0; is_equal && i < model.values.size(); ++i)
      is_equal = samples[model.tile(i)] == model.values[i];
    return is_equal;
  }


  bool
  is_sound(const Samples &samples, std::mt19937 &random)
  {
    const Model tiles(random, samples.counts());
    bool is_in_range = samples.least > 0 && std::isfinite(samples.greatest);
    for (std::size_t i = 0; i < tiles.values.size(); ++i)
      is_in_range = is_in_range && samples[tiles.tile(i)] >= samples.least &&
                    samples[tiles.tile(i)] <= samples.greatest;
    return is_in_range;
  }


  /** The first rounds have files that are over a megabyte. */
  bool
  survives(File (*const write)(const Model &, std::mt19937 &),
           const long n_rounds,
           const long n_large,
           const SampleFormat format = SampleFormat::automatic)
  {
    const auto path = std::filesystem::current_path() / join("model", getpid());
    std::mt19937 random(1);
    bool any_refused = false;
    for (long round = 0; round < n_rounds; ++round)
      {
        const unsigned int dim = 2 + random() % 2;
        Counts counts(dim);
        for (unsigned int &n : counts)
          n = 2 + random() % 4 + (round >= n_large ? 0 : dim == 2 ? 520 : 64);
        const Model model(random, counts);
        const auto [bytes, has_sizes] = write(model, random);
        const SampleRequest request{
          dim, has_sizes && round % 2 == 0 ? Counts() : counts, format};
        const auto read = [&](const std::string &content) {
          std::ofstream(path, std::ios::binary) << content;
          return Samples(path, request);
        };
        if (!holds(read(bytes), model))
          return false;
        try
          {
            if (!is_sound(read(spoiled(bytes, random)), random))
              return false;
          }
        catch (const dealpw::Error &)
          {
            any_refused = true;
          }
      }
    std::filesystem::remove(path);
    return any_refused;
  }


  /** A mistake in a cell is refused, and never costs a row in silence. */
  bool
  keeps_all_rows(const long n_rounds)
  {
    std::mt19937 random(1);
    const std::string valid = "5,1.25\n-3e1,4\n0.5,6.5\n";
    for (long round = 0; round < n_rounds; ++round)
      try
        {
          std::string text = valid;
          const std::size_t at = random() % text.size();
          if (round % 2 == 0)
            text.insert(at, 1, "xO-.e'7 "[random() % 8]);
          else if (text[at] != '\n' && text[at] != ',')
            text.replace(at, 1, round % 4 == 1 ? "" : "#N/A");
          if (NumberTable("x,y\n" + text, point_columns(2)).n_rows() != 3)
            return false;
        }
      catch (const dealpw::Error &)
        {
          continue;
        }
    return NumberTable(valid, point_columns(2))(1, 0) == -30;
  }


  /** A table with its columns in any order, and one that is not asked for. */
  bool
  survives_with_header(const std::vector<std::string> &columns,
                       const long n_rounds)
  {
    std::mt19937 random(1);
    std::vector<std::size_t> order(columns.size());
    std::iota(order.begin(), order.end(), 0);
    bool is_right = true;
    for (long round = 0; round < n_rounds; ++round)
      {
        std::shuffle(order.begin(), order.end(), random);
        const char separator = " ,;\t|"[random() % 5];
        std::string text;
        for (std::size_t row = 0; row < 4; ++row)
          {
            for (const std::size_t i : order)
              text += (row == 0 ? columns[i] : join(row, '.', i)) + separator;
            text += row == 0 ? "phase\n" : "90\n";
          }
        const NumberTable table(text, columns);
        for (const std::size_t i : order)
          is_right &= table.n_rows() == 3 && std::lround(10 * table(2, i)) ==
                                               30L + static_cast<long>(i);
        try
          {
            const NumberTable other(spoiled(text, random), columns);
            is_right &=
              other.n_rows() > 0 && other.n_columns() == columns.size();
            for (std::size_t row = 0; row < other.n_rows(); ++row)
              for (const std::size_t i : order)
                is_right &= std::isfinite(other(row, i));
          }
        catch (const dealpw::Error &)
          {
            continue;
          }
      }
    return is_right;
  }
} // namespace


int
main()
{
  // FUZZ_ROUNDS makes a longer run.
  const char *const rounds = std::getenv("FUZZ_ROUNDS");
  const long n = rounds != nullptr ? std::stol(rounds) : 2000;
  std::ofstream out("output");
  const auto report = [&](const char *const name, const bool passes) {
    out << name << (passes ? ": OK\n" : ": FAILED\n") << std::flush;
  };
  report("NumPy", survives(npy_file, n, n / 500));
  report("SEG-Y", survives(segy_file, n, n / 500));
  report("raw", survives(record_file<0>, n, n / 200));
  report("Fortran", survives(record_file<4>, n, n / 500));
  report("Fortran with long markers", survives(record_file<8>, n, 0));
  report("table of coordinates", survives(table_file, n, 0));
  report("table of points", keeps_all_rows(n));
  report("text", survives(text_file, n, 0, SampleFormat::text));
  report("text rows", survives(rows_file, n, 0, SampleFormat::text_rows));
  report("array", survives_with_header(point_columns(3, {"re", "im"}), n));
  report("frequency table",
         survives_with_header({"frequency", "c_re", "c_im"}, n));
}
