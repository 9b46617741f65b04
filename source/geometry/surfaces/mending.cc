// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "geometry/surfaces/mending.h"
#include "geometry/surfaces/mending_steps.h"

namespace dealpw::internal::mending
{
  namespace
  {
    template <int dim>
    void
    check_arrays(Surface<dim> &surface)
    {
      if (surface.facets.empty())
        refuse("the surface has no facets");
      if (surface.boundary_ids.empty())
        surface.boundary_ids.resize(surface.facets.size());
      if (surface.boundary_ids.size() != surface.facets.size())
        refuse("the surface has ",
               surface.facets.size(),
               " facets, but ",
               surface.boundary_ids.size(),
               " boundary ids");
      for (std::size_t f = 0; f < surface.facets.size(); ++f)
        for (const unsigned int v : surface.facets[f])
          {
            if (v >= surface.vertices.size())
              refuse("facet ",
                     f,
                     " of the surface uses vertex ",
                     v,
                     ", but there are only ",
                     surface.vertices.size());

            // Products of several coordinates must not overflow.
            if (!(surface.vertices[v].norm() < 1e30))
              refuse("the surface has a vertex at ",
                     describe(to_position<dim>(surface.vertices[v]), dim));
          }
    }


    /** Those that are left keep their order. */
    template <int dim>
    void
    drop_unused_vertices(Surface<dim> &surface)
    {
      Indices numbers(surface.vertices.size());
      for (const Facet<dim> &facet : surface.facets)
        for (const unsigned int v : facet)
          numbers[v] = 1;
      unsigned int n = 0;
      for (std::size_t v = 0; v < numbers.size(); ++v)
        if (numbers[v] == 1)
          {
            surface.vertices[n] = surface.vertices[v];
            numbers[v] = n++;
          }
      surface.vertices.resize(n);
      for (Facet<dim> &facet : surface.facets)
        for (unsigned int &v : facet)
          v = numbers[v];
    }


    /** The error of coordinates in single precision. Its growth with the
     * distance from the origin is capped, as a distant body needs more digits
     * anyway. */
    template <int dim>
    double
    tolerance_of(const Surface<dim> &surface)
    {
      const dealii::BoundingBox<dim> box(surface.vertices);
      const double size = diagonal_of(box);
      if (size < 1e-30)
        refuse("all facets of the surface are degenerate");
      return 1e-6 * std::clamp(box.get_boundary_points().first.norm(),
                               size,
                               10 * size);
    }


    template <int dim>
    double
    measure_of(const Surface<dim> &surface, const Indices &facets)
    {
      double sum = 0;
      for (const unsigned int f : facets)
        sum += normal_of(points_of(surface, f)).norm();
      return sum;
    }


    /** The axis of the side of the shell's box in which the rim lies, or `dim`
     * if there is none. */
    template <int dim>
    unsigned int
    axis_of_side(const dealii::BoundingBox<dim> &rim,
                 const dealii::BoundingBox<dim> &shell,
                 const double tolerance)
    {
      unsigned int a = 0;
      while (a < dim &&
             (rim.upper_bound(a) - shell.lower_bound(a) <= tolerance) ==
               (shell.upper_bound(a) - rim.lower_bound(a) <= tolerance))
        ++a;
      return a;
    }


    /** Counts the patches of one kind, and describes the largest. */
    struct Tally
    {
      void
      add(const double width, const std::string &place)
      {
        ++count;
        if (width > greatest_width)
          {
            greatest_width = width;
            largest = join(rounded(width), " wide, at ", place);
          }
      }

      void
      report(const std::string &noun,
             const std::string &action,
             std::vector<std::string> &notes) const
      {
        if (count == 1)
          notes.push_back(join("1 ",
                               noun,
                               " of the surface was ",
                               action,
                               ". It is ",
                               largest,
                               "."));
        else if (count > 1)
          notes.push_back(join(count,
                               " ",
                               noun,
                               "s of the surface were ",
                               action,
                               ". The largest is ",
                               largest,
                               "."));
      }

      unsigned int count = 0;
      double greatest_width = 0;
      std::string largest;
    };


    /** Report the patches that fill small holes or close flat openings, and
     * refuse the others, whose shape would be a guess. */
    template <int dim>
    void
    check_patches(const Surface<dim> &surface,
                  const Shells &shells,
                  const std::vector<Patch> &patches,
                  const double tolerance,
                  const bool fills_holes,
                  Repairs &repairs)
    {
      std::vector<dealii::BoundingBox<dim>> boxes;
      std::vector<double> measures;
      for (const Indices &members : shells.facets)
        {
          boxes.push_back(bounds_of_facets(surface, members));
          measures.push_back(measure_of(surface, members));
        }

      // In 2D a patch is one segment, so the segments beside it tell how many
      // are missing.
      std::vector<double> longest_at(surface.vertices.size());
      if (dim == 2)
        for (unsigned int f = 0; f < surface.facets.size() - patches.size();
             ++f)
          for (const unsigned int v : surface.facets[f])
            longest_at[v] =
              std::max(longest_at[v], normal_of(points_of(surface, f)).norm());

      Tally holes;
      Tally cuts;
      for (const Patch &patch : patches)
        {
          const unsigned int shell = shells.shell_of[patch.facets[0]];
          const auto rim = bounds_of(surface.vertices, patch.rim);
          const auto &[lower, upper] = rim.get_boundary_points();
          const double width = diagonal_of(rim);
          const std::string place = place_among(surface, patch.rim);
          const bool lacks_few = dim == 2 ?
                                   width < 1.1 * (longest_at[patch.rim[0]] +
                                                  longest_at[patch.rim[1]]) :
                                   patch.facets.size() <= 2;
          const double measure = measure_of(surface, patch.facets);
          const bool is_small = width < 0.05 * diagonal_of(boxes[shell]) ||
                                (lacks_few && measure < 0.3 * measures[shell]);
          const unsigned int axis = axis_of_side(rim, boxes[shell], tolerance);

          // Any true opening makes a resonator of the body, so only a crack of
          // rounding cannot matter.
          if (measure <= 10 * tolerance * (dim == 2 ? 1 : 2 * width) ||
              (fills_holes && is_small))
            holes.add(width, place);
          else if (axis < dim)
            {
              cuts.add(
                width,
                join(place, " in the plane ", "xyz"[axis], " = ", lower[axis]));
              if (!fills_holes)
                repairs.lids.push_back(
                  {{to_position<dim>(lower), to_position<dim>(upper)},
                   join(rounded(width), " wide, at ", place)});
            }
          else
            refuse("the surface is not closed: it has an opening ",
                   rounded(width),
                   " wide, whose rim passes through ",
                   place_among(surface, Indices{patch.rim[0]}),
                   is_small ? advice_on_holes : "");
        }
      holes.report("hole", "filled", repairs.notes);
      cuts.report("flat opening", "closed", repairs.notes);
    }
  } // namespace
} // namespace dealpw::internal::mending


namespace dealpw::internal
{
  template <int dim>
  Repairs
  mend_surface(Surface<dim> &surface, const bool fills_holes)
  {
    using namespace mending;
    check_arrays(surface);
    drop_unused_vertices(surface);
    const double tolerance = tolerance_of(surface);
    Repairs repairs;
    weld(surface, tolerance, repairs.notes);
    if (surface.facets.empty())
      refuse("all facets of the surface are degenerate");

    Ridges ridges(surface);
    ridges.for_each([&](const Ridge &ridge, const Indices &facets) {
      if (facets.size() > 1 && facets.size() % 2 == 1)
        refuse(facets.size(),
               " facets of the surface meet at ",
               place_of_ridge(surface, ridge),
               ", and cannot be paired");
    });
    Shells shells = find_shells(surface, ridges);
    if (!ridges.open().empty())
      {
        const auto patches = close_openings(surface, ridges, tolerance);
        ridges = Ridges(surface);
        shells = find_shells(surface, ridges);
        check_patches(
          surface, shells, patches, tolerance, fills_holes, repairs);
      }

    const BoxTree<dim> tree(surface.facets.size(), [&](const unsigned int f) {
      return points_of(surface, f);
    });
    refuse_crossings(surface, tree, tolerance);
    turn_outwards(surface, shells, tree, tolerance);
    separate_bodies(surface, ridges);
    drop_unused_vertices(surface);
    return repairs;
  }


  template Repairs
  mend_surface(Surface<2> &, bool);
  template Repairs
  mend_surface(Surface<3> &, bool);
} // namespace dealpw::internal
