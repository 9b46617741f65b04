// SPDX-License-Identifier: LGPL-2.1-or-later

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.h"
#include "model/number_table.h"
#include "model/samples.h"

namespace dealpw::internal
{
  namespace
  {
    /** Null if the system cannot map the file. */
    std::shared_ptr<void>
    map_file(const std::filesystem::path &file, const std::size_t size)
    {
      const int descriptor = open(file.c_str(), O_RDONLY);
      if (descriptor < 0)
        return {};
      void *const start =
        mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
      close(descriptor);
      if (start == MAP_FAILED)
        return {};
      return {start, [size](void *const mapped) { munmap(mapped, size); }};
    }


    SampleLayout
    find_layout(const FileBytes &bytes,
                const SampleRequest &request,
                const std::string &extension)
    {
      const SampleFormat format = request.format;
      const bool is_text =
        format == SampleFormat::text || format == SampleFormat::text_rows;
      if (bytes.all.empty())
        refuse("is empty");
      if (bytes.all.substr(0, 6) == "\x93NUMPY")
        return npy_layout(bytes.all, request);

      // SEG-Y has no signature, so a raw file may have what looks like one.
      const bool is_named_segy = extension == ".sgy" || extension == ".segy";
      const double width = bytes.all.size() / n_samples(request.counts);
      const bool may_be_raw = width == 4 || width == 8;
      try
        {
          if (!is_named_segy || may_be_raw)
            return is_text || (format == SampleFormat::automatic &&
                               !is_binary_model(bytes, request)) ?
                     text_layout(bytes.all, request) :
                     raw_layout(bytes, request);
        }
      catch (const std::exception &)
        {
          refuse_foreign_file(bytes.all);
          if (extension == ".su" || extension == ".rsf")
            refuse("is named like a file of ",
                   extension == ".su" ? "Seismic Unix" : "Madagascar",
                   ", which cannot be read here; give SEG-Y or the raw data");
          if (auto layout = segy_layout(bytes, request, is_named_segy))
            return *std::move(layout);
          throw;
        }
      refuse_foreign_file(bytes.all);
      if (auto layout = segy_layout(bytes, request, is_named_segy))
        return *std::move(layout);
      refuse("has no SEG-Y header with a known format code of its numbers");
    }


    [[noreturn]] void
    refuse_sample(const double value,
                  const std::size_t index,
                  const SampleLayout &layout,
                  const SampleRequest &request)
    {
      const std::size_t depth = layout.counts.back();
      const auto n_columns =
        static_cast<std::size_t>(n_samples(layout.counts)) / depth;
      const bool by_rows = layout.is_first_axis_fastest;
      refuse("sample ",
             index + 1,
             " (column ",
             (by_rows ? index % n_columns : index / depth) + 1,
             ", row ",
             (by_rows ? index / n_columns : index % depth) + 1,
             " from the top) is ",
             value,
             ", but the ",
             request.quantity,
             " must be finite and ",
             request.may_vanish() ? "not negative" : "positive");
    }


    Box
    upside_down(Box box, const std::size_t axis)
    {
      std::swap(box.lower[axis], box.upper[axis]);
      box.lower[axis] = -box.lower[axis];
      box.upper[axis] = -box.upper[axis];
      return box;
    }


    /** A table may give each tile by a corner, and so end half a tile early. */
    bool
    covers(const Box &extent, const Counts &counts, const Box &mesh)
    {
      for (std::size_t d = 0; d < counts.size(); ++d)
        if (const double slack =
              0.51 * (extent.upper[d] - extent.lower[d]) / counts[d];
            mesh.lower[d] < extent.lower[d] - slack ||
            mesh.upper[d] > extent.upper[d] + slack)
          return false;
      return true;
    }
  } // namespace


  double
  n_samples(const Counts &counts)
  {
    double result = counts.empty() ? 0 : 1;
    for (const unsigned int n : counts)
      result *= n;
    return result;
  }


  std::string
  describe_counts(const Counts &counts)
  {
    std::string text;
    for (const unsigned int n : counts)
      text += join(text.empty() ? "" : " x ", n);
    return text;
  }


  std::string
  expected_samples(const SampleRequest &request)
  {
    return request.counts.empty() ?
             "Medium/Samples must say how many there are along each axis" :
             join("Medium/Samples asks for ",
                  describe_counts(request.counts),
                  " = ",
                  rounded(n_samples(request.counts), 15));
  }


  Samples::Samples(const std::filesystem::path &file,
                   const SampleRequest &request)
    : name(file.string())
  {
    in_context(name, [&] {
      FileBytes content;
      std::error_code has_no_size;
      const std::size_t size = std::filesystem::file_size(file, has_no_size);
      if (const auto mapped =
            !has_no_size && size >= 1 << 20 ? map_file(file, size) : nullptr)
        {
          content = {{static_cast<const char *>(mapped.get()), size},
                     [=] { madvise(mapped.get(), size, MADV_DONTNEED); }};
          owner_of_bytes = mapped;
        }
      else
        {
          const auto copy = std::make_shared<std::string>(read_bytes(file));
          content.all = *copy;
          owner_of_bytes = copy;
        }
      read(content, request);
    });
  }


  Samples
  Samples::parse(std::string bytes, const SampleRequest &request)
  {
    const auto copy = std::make_shared<std::string>(std::move(bytes));
    Samples samples;
    samples.owner_of_bytes = copy;
    samples.read({*copy}, request);
    return samples;
  }


  void
  Samples::read(const FileBytes &file, const SampleRequest &request)
  {
    layout =
      find_layout(file,
                  request,
                  lower_case(std::filesystem::path(name).extension().string()));
    least = std::numeric_limits<double>::max();
    const bool may_vanish = request.may_vanish();
    std::size_t index = 0;
    layout.for_each_part(file, [&](const std::vector<double> &part) {
      for (const double value : part)
        {
          if (!std::isfinite(value) || value < 0 || (value == 0 && !may_vanish))
            refuse_sample(value, index, layout, request);
          least = std::min(least, value);
          greatest = std::max(greatest, value);
          ++index;
        }
    });
    if (may_vanish && greatest > 10)
      layout.doubts.push_back(join("reaches ",
                                   greatest,
                                   ", like a quality factor Q, but was read "
                                   "as the loss factor 1/(2Q)"));
    if (layout.values.empty())
      bytes = file.all;
    else
      owner_of_bytes.reset();
  }


  bool
  Samples::has_depths(const Box &mesh) const
  {
    if (!layout.extent || covers(*layout.extent, counts(), mesh))
      return false;
    const unsigned int dim = counts().size();
    if (!covers(upside_down(*layout.extent, dim - 1), counts(), mesh))
      refuse(name,
             ": its tiles reach from ",
             internal::describe(layout.extent->lower, dim),
             " to ",
             internal::describe(layout.extent->upper, dim),
             ", and do not cover the mesh from ",
             internal::describe(mesh.lower, dim),
             " to ",
             internal::describe(mesh.upper, dim));
    return true;
  }


  Box
  Samples::extent(const Box &mesh) const
  {
    return has_depths(mesh) ? upside_down(*layout.extent, counts().size() - 1) :
                              layout.extent.value_or(mesh);
  }


  double
  Samples::operator[](const std::array<std::size_t, 3> &tile) const
  {
    const std::size_t dim = counts().size();
    std::size_t index = 0;
    for (std::size_t i = 0; i < dim; ++i)
      {
        const std::size_t d = layout.is_first_axis_fastest ? dim - 1 - i : i;
        index = index * counts()[d] + tile[d];
      }
    return layout.number(bytes, index);
  }


  double
  Samples::at(const Position &point,
              const Box &mesh,
              const bool is_interpolated) const
  {
    const std::size_t dim = counts().size();
    const Box box = extent(mesh);
    const bool is_flipped = has_depths(mesh);
    std::array<std::size_t, 3> first{};
    Position shares{};
    for (std::size_t d = 0; d < dim; ++d)
      {
        const double n = counts()[d];
        const double fraction =
          (point[d] - box.lower[d]) / (box.upper[d] - box.lower[d]);
        const double tiles =
          n * (d + 1 == dim && !is_flipped ? 1 - fraction : fraction);

        // A point on the line between two tiles always takes the later one.
        const double t =
          std::clamp(tiles + (is_interpolated ? -0.5 : 1e-9), 0., n - 1);
        first[d] = static_cast<std::size_t>(t);
        shares[d] = t - static_cast<double>(first[d]);
      }
    if (!is_interpolated)
      return (*this)[first];

    // Differences keep a constant exact, so that equal cells are found.
    std::array<double, 8> corners{};
    for (unsigned int corner = 0; corner < 1U << dim; ++corner)
      {
        std::array<std::size_t, 3> tile{};
        for (std::size_t d = 0; d < dim; ++d)
          tile[d] = std::min<std::size_t>(first[d] + (corner >> d & 1),
                                          counts()[d] - 1);
        corners[corner] = (*this)[tile];
      }
    for (std::size_t d = dim; d-- > 0;)
      for (unsigned int corner = 0; corner < 1U << d; ++corner)
        corners[corner] +=
          shares[d] * (corners[corner + (1U << d)] - corners[corner]);
    return corners[0];
  }


  std::string
  Samples::describe(const Box &mesh) const
  {
    const char vertical = counts().size() == 2 ? 'y' : 'z';
    return join(name,
                ": ",
                describe_counts(counts()),
                " samples from ",
                least,
                " to ",
                greatest,
                " (",
                layout.kind,
                "); ",
                !has_coordinates() ?
                  "the first count is along x, and the last from the top down" :
                  join("its last coordinate is ",
                       has_depths(mesh) ? "the depth, -" : "the height, ",
                       vertical));
  }


  std::vector<std::string>
  Samples::doubts(const Box &mesh) const
  {
    std::vector<std::string> all = layout.doubts;
    const std::size_t last = counts().size() - 1;
    const double aspect =
      (mesh.upper[0] - mesh.lower[0]) / (mesh.upper[last] - mesh.lower[last]);
    const double ratio = 1. * counts()[0] / counts()[last];
    if (!has_coordinates() && std::abs(std::log(aspect * ratio)) < 0.05 &&
        std::abs(std::log(ratio)) > 0.2)
      all.push_back(join("has ",
                         counts()[0],
                         " samples along x and ",
                         counts()[last],
                         " in depth, but the other way round its tiles would "
                         "be square; is it transposed?"));
    for (std::string &doubt : all)
      doubt = name + ' ' + doubt;
    return all;
  }


  std::vector<double>
  parse_speeds(const std::string &bytes,
               const Counts &counts,
               const SampleFormat format)
  {
    const Samples samples = Samples::parse(
      bytes, {static_cast<unsigned int>(counts.size()), counts, format});
    std::vector<double> speeds;
    for (std::size_t i = 0; i < counts[0]; ++i)
      for (std::size_t j = 0; j < counts[1]; ++j)
        for (std::size_t k = 0; k < (counts.size() == 3 ? counts[2] : 1); ++k)
          speeds.push_back(samples[{{i, j, k}}]);
    return speeds;
  }
} // namespace dealpw::internal
