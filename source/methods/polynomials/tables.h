// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_tables_h
#define dealpw_methods_polynomials_tables_h

#include <map>
#include <mutex>

#include "methods/polynomials/shapes.h"

namespace dealpw::internal::polynomials
{
  /** A rule with the shapes of the field and of the geometry at its points. */
  struct Tables : Rule
  {
    Tables(const unsigned int dimension,
           const unsigned int n,
           const unsigned int degree,
           const unsigned int mesh_degree)
      : Rule(dimension, n)
      , shapes(tabulate(dimension, degree, points))
      , geometry(tabulate(dimension, mesh_degree, points))
    {
    }

    /** The values for block 0, and then the slopes. */
    MatrixView<const double>
    block(const unsigned int number) const
    {
      return shapes.row_range(number * points.size(), points.size());
    }

    RealMatrix shapes;
    RealMatrix geometry;
  };


  /** Makes an object for each degree when a thread first asks for it. */
  template <typename Object>
  class ByDegree
  {
  public:
    explicit ByDegree(std::function<Object(unsigned int)> make)
      : make(std::move(make))
    {
    }

    const Object &
    operator()(const unsigned int degree) const
    {
      const std::lock_guard lock(mutex);
      const auto known = objects.find(degree);
      return known != objects.end() ?
               known->second :
               objects.emplace(degree, make(degree)).first->second;
    }

  private:
    std::function<Object(unsigned int)> make;
    mutable std::mutex mutex;
    mutable std::map<unsigned int, Object> objects;
  };


  /** Tables with `surplus` more points along each axis than the degree. */
  inline ByDegree<Tables>
  tables_by_degree(const unsigned int dimension,
                   const unsigned int surplus,
                   const unsigned int mesh_degree)
  {
    return ByDegree<Tables>([=](const unsigned int degree) {
      return Tables(dimension, degree + surplus, degree, mesh_degree);
    });
  }
} // namespace dealpw::internal::polynomials

#endif
