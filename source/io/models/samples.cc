// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/machine.h"
#include "base/text.h"
#include "io/models/samples.h"
#include "io/tables/number_table.h"

namespace dealpw::internal
{
  namespace
  {
    [[noreturn]] void
    refuse_sample(const double value,
                  const std::size_t index,
                  const SampleLayout &layout,
                  const SampleRequest &request)
    {
      const std::size_t depth = layout.counts.back();
      const std::size_t n_columns = layout.values.size() / depth;
      const bool by_rows = layout.order.back() + 1 < layout.counts.size();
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


    SampleLayout
    read_layout(const std::filesystem::path &file, const SampleRequest &request)
    {
      // SEG-Y has no signature, so other files may have what looks like its
      // header. It is tried first only if the name and the size speak for it.
      const std::string extension = lower_case(file.extension().string());
      const bool is_named_segy = extension == ".sgy" || extension == ".segy";
      std::error_code error;
      const double bytes_per_sample =
        static_cast<double>(std::filesystem::file_size(file, error)) /
        n_samples(request.counts);
      const bool expects_segy = is_named_segy && !error &&
                                bytes_per_sample != 4 && bytes_per_sample != 8;
      if (expects_segy)
        if (auto traces = segy_layout(file, request, true))
          return *std::move(traces);

      std::string bytes = read_bytes(file, memory_of_process() / 2);
      if (bytes.empty())
        refuse("is empty");
      if (bytes.compare(0, 6, "\x93NUMPY") == 0)
        return npy_layout(std::move(bytes), request);
      try
        {
          if (expects_segy)
            refuse(
              "has no SEG-Y header with a known format code of its numbers");
          const bool is_text = request.format == SampleFormat::text ||
                               request.format == SampleFormat::text_rows ||
                               (request.format == SampleFormat::automatic &&
                                !is_binary_model(bytes, request));
          return is_text ? text_layout(bytes, request) :
                           raw_layout(bytes, request);
        }
      catch (const std::exception &)
        {
          refuse_foreign_file(bytes);
          if (extension == ".su" || extension == ".rsf")
            refuse("is named like a file of ",
                   extension == ".su" ? "Seismic Unix" : "Madagascar",
                   ", which cannot be read here; give SEG-Y or the raw data");
          std::string().swap(bytes);
          if (auto traces = segy_layout(file, request, is_named_segy))
            return *std::move(traces);
          throw;
        }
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


  std::vector<unsigned int>
  SampleRequest::axes_or_all() const
  {
    std::vector<unsigned int> all(dimension);
    std::iota(all.begin(), all.end(), 0);
    return axes.empty() ? all : axes;
  }


  Counts
  agreed_counts(const Counts &shape, const SampleRequest &request)
  {
    const Counts &wanted = request.counts;
    const std::vector<unsigned int> axes = request.axes_or_all();
    Counts own(request.dimension, 1);
    for (std::size_t i = 0; i < std::min(shape.size(), axes.size()); ++i)
      own[axes[i]] = shape[i];
    if (shape.size() == axes.size() && (wanted.empty() || wanted == own))
      return own;
    if (shape.size() == 1 && !wanted.empty() && shape[0] == n_samples(wanted))
      return wanted;
    refuse("has ",
           describe_counts(shape),
           " samples, but ",
           shape.size() == 1 || !wanted.empty() ?
             expected_samples(request) :
           request.axes.empty() ?
             join("Dimension is ", request.dimension) :
             join("Medium/Axes names ", axes.size(), " axes"),
           request.axes.empty() && shape.size() > 1 ?
             "; Medium/Axes says which axes a file has, and in what order" :
             "");
  }


  Samples::Samples(const std::filesystem::path &file,
                   const SampleRequest &request)
    : name(file.string())
    , request(request)
  {
    in_context(name, [&] {
      layout = read_layout(file, request);
      for (unsigned int d = 0; d < request.dimension; ++d)
        if (counts()[d] > 1 &&
            std::count(layout.order.begin(), layout.order.end(), d) == 0)
          refuse("has ",
                 counts()[d],
                 " samples along ",
                 "xyz"[d],
                 ", which Medium/Axes does not name");

      least = std::numeric_limits<double>::max();
      const bool may_vanish = request.may_vanish();
      for (std::size_t i = 0, n = layout.values.size(); i < n; ++i)
        {
          const double value = layout.values[i];
          if (!std::isfinite(value) || value < 0 || (value == 0 && !may_vanish))
            refuse_sample(value, i, layout, request);
          least = std::min(least, value);
          greatest = std::max(greatest, value);
        }
      if (may_vanish && greatest > 10)
        refuse(
          "reaches ",
          greatest,
          ", like a quality factor Q, but must hold the loss factor 1/(2Q)");
    });
  }


  double
  Samples::operator[](const std::array<std::size_t, 3> &index) const
  {
    std::size_t place = 0;
    for (const unsigned int d : layout.order)
      place = place * counts()[d] + index[d];
    return layout.values[place];
  }
} // namespace dealpw::internal
