// SPDX-License-Identifier: LGPL-2.1-or-later

#include <mpi.h>
#include <sys/resource.h>

#include <cmath>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "report.h"

namespace dealpw::peers
{
  void
  Report::set(const std::string &name, const double value)
  {
    require(std::isfinite(value), name + " is not a finite number.");
    numbers[name] = value;
  }


  void
  Report::set(const std::string &name, const std::vector<Complex> &values)
  {
    lists[name] = values;
  }


  void
  Report::time(const std::string &name, const std::function<void()> &work)
  {
    const double start = MPI_Wtime();
    work();
    numbers[name] += MPI_Wtime() - start;
  }


  void
  Report::set_peak_memory()
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    double bytes = 1024. * static_cast<double>(usage.ru_maxrss);
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    set("peak_memory_bytes", bytes);
  }


  void
  Report::print() const
  {
    std::ostringstream line;
    line.precision(15);
    const char *separator = "";
    for (const auto &[name, value] : numbers)
      {
        line << separator << '"' << name << "\": " << value;
        separator = ", ";
      }
    for (const auto &[name, values] : lists)
      {
        line << separator << '"' << name << "\": [";
        for (std::size_t i = 0; i < values.size(); ++i)
          line << (i == 0 ? "[" : ", [") << values[i].real() << ", "
               << values[i].imag() << ']';
        line << ']';
        separator = ", ";
      }
    if (is_host())
      std::cout << '{' << line.str() << '}' << std::endl;
  }


  bool
  is_host()
  {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank == 0;
  }


  void
  require(const bool condition, const std::string &message)
  {
    if (!condition)
      throw std::runtime_error(message);
  }


  int
  run_and_print(const std::function<Report()> &work)
  {
    try
      {
        work().print();
        return 0;
      }
    catch (const std::exception &error)
      {
        std::cerr << "Error: " << error.what() << std::endl;
        return MPI_Abort(MPI_COMM_WORLD, 1);
      }
  }
} // namespace dealpw::peers
