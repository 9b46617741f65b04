// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_frequencies_h
#define dealpw_io_parameters_frequencies_h

#include "io/parameters/parameter_reader.h"

namespace dealpw::internal
{
  /** The frequencies of a sweep, and the constants at each. */
  class Frequencies
  {
  public:
    explicit Frequencies(const ParameterReader &reader);

    /** The reader with `f`, `omega`, the tables' values and all constants. */
    ParameterReader
    reader_at(std::size_t index) const;

    /** Whether any parameter may depend on the frequency. */
    bool
    are_used() const;

    std::vector<double> in_hertz;
    std::vector<double> angular;

  private:
    struct Table
    {
      ValueReader parameter;
      std::vector<std::string> names;
      std::filesystem::path file;
      const NumberTable *rows;
    };

    void
    read_tables();

    void
    read_list();

    /** Refuse a table that no parameter uses, and note other unused names. */
    void
    check_use_of_names() const;

    ParameterReader reader;
    std::vector<Table> tables;

    /** The names whose values depend on the frequency. */
    std::vector<std::string> varying_names;
  };
} // namespace dealpw::internal

#endif
