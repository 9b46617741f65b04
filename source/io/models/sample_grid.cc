// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "base/text.h"
#include "io/models/sample_grid.h"

namespace dealpw::internal
{
  namespace
  {
    /** The rising coordinates of the samples along one axis. */
    struct SampleLine
    {
      /** A file may round coordinates that have equal steps. */
      explicit SampleLine(std::vector<double> given)
        : centers(std::move(given))
      {
        const std::size_t n = centers.size();
        const double mean =
          n > 1 ? (centers.back() - centers.front()) / (n - 1.) : 0;
        std::vector<double> equal(n);
        bool is_equal = true;
        step = mean;
        for (std::size_t i = 0; i < n; ++i)
          {
            equal[i] = centers[0] + mean * i;
            is_equal =
              is_equal && std::abs(centers[i] - equal[i]) <= 0.02 * mean;
            if (i > 0 && centers[i] > centers[i - 1])
              step = std::min(step, centers[i] - centers[i - 1]);
          }
        if (is_equal)
          std::tie(centers, step) = std::pair(equal, mean);
      }

      /** The ends of the tiles. */
      double
      lower() const
      {
        return centers.front() - step / 2;
      }

      double
      upper() const
      {
        return centers.back() + step / 2;
      }

      /** A table may give each tile by a corner, and so end half a tile early.
       */
      bool
      covers(const double first, const double last) const
      {
        return first >= lower() - 0.51 * step && last <= upper() + 0.51 * step;
      }

      /** The length of an interval that lies beyond the first or the last
       * sample. */
      double
      shortfall(const double first, const double last) const
      {
        return last - first -
               std::max(0.,
                        std::min(last, centers.back()) -
                          std::max(first, centers.front()));
      }

      SampleLine
      mirrored() const
      {
        SampleLine result = *this;
        std::transform(centers.rbegin(),
                       centers.rend(),
                       result.centers.begin(),
                       [](const double x) { return 0 - x; });
        return result;
      }

      /** Make the tiles fill an interval. */
      void
      stretch(const double first, const double last)
      {
        const double start = lower();
        const double factor = (last - first) / (upper() - start);
        for (double &center : centers)
          center = first + factor * (center - start);
        step *= factor;
      }

      std::vector<double> centers;

      /** The least step that is not zero. */
      double step = 0;
    };
  } // namespace


  std::optional<Box>
  box_of(const Samples &samples)
  {
    Box box;
    const std::size_t dim = samples.counts().size();
    for (unsigned int d = 0; d < dim; ++d)
      {
        if (samples.layout.centers[d].size() < 2)
          return {};
        SampleLine line(samples.layout.centers[d]);
        if (d + 1 == dim && samples.layout.has_depths)
          line = line.mirrored();

        // Samples that start at zero are the corners of a grid, and not the
        // centers of its tiles.
        const bool has_corners =
          std::min(std::abs(line.centers.front()),
                   std::abs(line.centers.back())) < 1e-6 * line.step;
        box.lower[d] = has_corners ? line.centers.front() : line.lower();
        box.upper[d] = has_corners ? line.centers.back() : line.upper();
      }
    return box;
  }


  SampleGrid::SampleGrid(std::shared_ptr<const Samples> given,
                         const Placement &placement,
                         const Box &mesh)
    : samples(std::move(given))
    , extent(placement.extent == Placement::given ? placement.box : mesh)
  {
    const Counts &counts = samples->counts();
    const SampleLayout &layout = samples->layout;
    is_interpolated = placement.is_interpolated.value_or(
      layout.is_table && n_samples(counts) == counts.back());
    in_context(samples->name, [&] {
      const bool has_coordinates = layout.has_coordinates();
      if (placement.extent == Placement::of_file && !has_coordinates)
        refuse("has no coordinates; set Medium/Extent to mesh, or to the two "
               "corners of the model");
      for (unsigned int d = 0; d < counts.size(); ++d)
        if (counts[d] > 1)
          place_axis(d, placement, mesh);
      if (!has_coordinates && samples->request.axes.empty())
        refuse_transposed();
    });
  }


  void
  SampleGrid::place_axis(const unsigned int axis,
                         const Placement &placement,
                         const Box &mesh)
  {
    const SampleLayout &layout = samples->layout;
    const double first = mesh.lower[axis];
    const double last = mesh.upper[axis];
    std::vector<double> coordinates = layout.centers[axis];
    bool is_stretched = coordinates.empty() ||
                        placement.extent == Placement::of_mesh ||
                        placement.extent == Placement::given;
    for (unsigned int i = coordinates.size(); i < layout.counts[axis]; ++i)
      coordinates.push_back(i);
    SampleLine line(coordinates);

    // A profile's steps may be as large as the mesh, so a margin of one step is
    // too lenient for it.
    const bool is_profile = layout.is_table && is_interpolated &&
                            !is_stretched &&
                            n_samples(layout.counts) == layout.counts.back();
    const auto covers = [&](const SampleLine &own) {
      return own.covers(first, last) &&
             (!is_profile || own.shortfall(first, last) < 0.3 * (last - first));
    };

    // A table's last coordinate is a height or a depth, whichever covers the
    // mesh. If both or neither do, its heading decides.
    if (layout.is_table && axis + 1 == layout.counts.size())
      {
        const bool fits = covers(line);
        const bool fits_mirrored = covers(line.mirrored());
        is_flipped = is_stretched || fits == fits_mirrored ? layout.has_depths :
                                                             fits_mirrored;
        line = is_flipped ? line.mirrored() : line;
      }

    // SEG-Y may have map coordinates, so a survey of the mesh's size is moved
    // onto the mesh.
    bool fits = true;
    if (!is_stretched && !layout.is_table &&
        placement.extent == Placement::automatic)
      {
        const double excess =
          std::abs(line.upper() - line.lower() - (last - first)) / line.step;
        fits = excess <= 1.01;
        is_stretched = excess < 0.01 || (fits && !covers(line));
      }
    if (is_stretched)
      line.stretch(extent.lower[axis], extent.upper[axis]);
    if (!fits || !covers(line))
      refuse("along ",
             "xyz"[axis],
             is_profile ? ", its rows reach from " : ", its tiles reach from ",
             is_profile ? line.centers.front() : line.lower(),
             " to ",
             is_profile ? line.centers.back() : line.upper(),
             ", and ",
             covers(line) ? "beyond" : "do not cover",
             " the mesh from ",
             first,
             " to ",
             last,
             ". Change the mesh, or set Medium/Extent: ",
             covers(line) ? "'file' cuts the mesh out of the model, " : "",
             "'mesh' stretches the model over the mesh, and two corners say "
             "where the model lies");

    extent.lower[axis] = line.lower();
    extent.upper[axis] = line.upper();
    if (is_interpolated)
      planes[axis] = line.centers;
    else
      for (std::size_t i = 1; i < line.centers.size(); ++i)
        planes[axis].push_back((line.centers[i - 1] + line.centers[i]) / 2);
  }


  void
  SampleGrid::refuse_transposed() const
  {
    // The logarithm of the longest side of a tile over the shortest. The
    // samples may also be meant as the corners of a grid.
    const auto elongation = [&](const Counts &counts) {
      double least = std::numeric_limits<double>::max();
      for (const double fewer : {0, 1})
        {
          std::vector<double> sides;
          for (unsigned int d = 0; d < counts.size(); ++d)
            sides.push_back((extent.upper[d] - extent.lower[d]) /
                            (counts[d] - (counts[d] > 8 ? fewer : 0)));
          const auto [shortest, longest] =
            std::minmax_element(sides.begin(), sides.end());
          least = std::min(least, std::log(*longest / *shortest));
        }
      return least;
    };
    const Counts &own = samples->counts();
    const bool has_traces = samples->layout.kind.rfind("SEG-Y", 0) == 0;
    Counts other = own;
    while (std::next_permutation(other.begin(), other.end()), other != own)
      if (elongation(other) < 0.05 && elongation(own) > 0.2 &&
          (!has_traces || other.back() == own.back()))
        refuse("has ",
               describe_counts(own),
               " samples from x to the depth, but as ",
               describe_counts(other),
               " its tiles would be square; is it transposed? Say the order of "
               "its axes with Medium/Axes, such as ",
               own.size() == 2 ? "'z, x' or 'x, z'" : "'z, y, x' or 'x, y, z'");
  }


  double
  SampleGrid::at(const Position &point) const
  {
    const Counts &counts = samples->counts();
    const std::size_t dim = counts.size();
    const auto value_at = [&](std::array<std::size_t, 3> index) {
      if (!is_flipped)
        index[dim - 1] = counts.back() - 1 - index[dim - 1];
      return (*samples)[index];
    };

    std::array<std::size_t, 3> first{};
    Position shares{};
    for (unsigned int d = 0; d < dim; ++d)
      if (const std::vector<double> &lines = breaks(d); !lines.empty())
        {
          // A point on the line between two tiles always takes the later one in
          // the file.
          const double nudge =
            is_interpolated ?
              0 :
              1e-9 * (extent.upper[d] - extent.lower[d]) / counts[d];
          const double x =
            point[d] + (d + 1 == dim && !is_flipped ? -nudge : nudge);
          const std::size_t above =
            std::upper_bound(lines.begin(), lines.end(), x) - lines.begin();
          first[d] = is_interpolated && above > 0 ? above - 1 : above;
          if (is_interpolated && above > 0 && above < lines.size())
            shares[d] =
              (x - lines[above - 1]) / (lines[above] - lines[above - 1]);
        }
    if (!is_interpolated)
      return value_at(first);

    // This form interpolates a constant exactly, so that equal cells can share
    // their matrices.
    std::array<double, 8> corners{};
    for (unsigned int corner = 0; corner < 1U << dim; ++corner)
      {
        std::array<std::size_t, 3> index{};
        for (std::size_t d = 0; d < dim; ++d)
          index[d] =
            std::min<std::size_t>(first[d] + (corner >> d & 1), counts[d] - 1);
        corners[corner] = value_at(index);
      }
    for (std::size_t d = dim; d-- > 0;)
      for (unsigned int corner = 0; corner < 1U << d; ++corner)
        corners[corner] +=
          shares[d] * (corners[corner + (1U << d)] - corners[corner]);
    return corners[0];
  }


  std::string
  SampleGrid::describe() const
  {
    const unsigned int dim = samples->counts().size();
    return join(samples->name,
                ": ",
                describe_counts(samples->counts()),
                " samples from ",
                samples->least,
                " to ",
                samples->greatest,
                " (",
                samples->layout.kind,
                "), ",
                is_interpolated ? "linear" : "on tiles",
                " between ",
                internal::describe(extent.lower, dim),
                " and ",
                internal::describe(extent.upper, dim),
                "; ",
                !samples->layout.is_table ?
                  "the first count is along x, and the last from the top down" :
                  join("its last coordinate is ",
                       is_flipped ? "the depth, -" : "the height, ",
                       "xyz"[dim - 1]));
  }
} // namespace dealpw::internal
