// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_report_h
#define dealpw_benchmarks_report_h

#include <complex>
#include <functional>
#include <map>
#include <string>
#include <vector>

/** The solvers that dealpw is measured against. */
namespace dealpw::peers
{
  using Complex = std::complex<double>;

  /** Indices from 0, each at most once, with their values. */
  using SparseVector = std::vector<std::pair<std::size_t, Complex>>;

  /** Named figures, each a number or a list. */
  class Report
  {
  public:
    void
    set(const std::string &name, double value);

    void
    set(const std::string &name, const std::vector<Complex> &values);

    /** Run `work` and add its wall time to the figure `name`. */
    void
    time(const std::string &name, const std::function<void()> &work);

    /** Note the peak resident memory so far, over all ranks. Collective. */
    void
    set_peak_memory();

    /** Rank 0 writes one line of JSON to the standard output. */
    void
    print() const;

  private:
    std::map<std::string, double> numbers;
    std::map<std::string, std::vector<Complex>> lists;
  };


  /** Whether this is rank 0. */
  bool
  is_host();


  /** Throw a std::runtime_error unless `condition` holds. */
  void
  require(bool condition, const std::string &message);


  /** Print the report of `work`, or its exception and then stop all ranks. */
  int
  run_and_print(const std::function<Report()> &work);
} // namespace dealpw::peers

#endif
