// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_models_samples_layout_h
#define dealpw_io_models_samples_layout_h

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "base/geometry.h"
#include "io/models/number_array.h"

// A reader for each kind of model file. They refuse a file that is damaged, or
// whose sizes are not those that were asked for.
namespace dealpw::internal
{
  enum class SampleFormat
  {
    automatic,
    text,
    text_rows,
    little_endian,
    big_endian,
    float64_little_endian,
    float64_big_endian
  };


  /** What the user says of a file. */
  struct SampleRequest
  {
    unsigned int dimension = 2;

    /** Empty if the file must tell. */
    Counts counts;

    SampleFormat format = SampleFormat::automatic;

    /** Its name, for messages. Only an absorption may be zero. */
    std::string quantity = "speed";

    /** Empty, or the axes in the order of the file's shape or columns. */
    std::vector<unsigned int> axes = {};

    /** These, or else all axes in their own order. */
    std::vector<unsigned int>
    axes_or_all() const;

    bool
    may_vanish() const
    {
      return quantity == "absorption";
    }
  };


  /** The samples of a file, and how they are arranged. */
  struct SampleLayout
  {
    /** In the order of the file. */
    NumberArray values;

    /** Along each axis of space. The last one runs downwards. */
    Counts counts;

    /** The axes from the slowest in the file to the fastest. One that is left
     * out has a single sample. */
    std::vector<unsigned int> order;

    /** The kind of file in words. */
    std::string kind;

    /** Whether a header says how the numbers are stored. */
    bool tells_format = false;

    /** The rising coordinates of the samples, along the axes for which the file
     * has them. */
    GridLines centers;

    bool
    has_coordinates() const
    {
      return !(centers[0].empty() && centers[1].empty() && centers[2].empty());
    }

    /** Whether it is a table. Its coordinates are meant as the mesh's, and
     * those of SEG-Y may be of a map. */
    bool is_table = false;

    /** Whether a table calls its last coordinate a depth. */
    bool has_depths = false;

    /** As in NumberTable. */
    std::vector<std::string> unused_columns;
    std::string doubt;
  };


  /** The number of samples, which may be too large for an integer. */
  double
  n_samples(const Counts &counts);

  /** "3 x 2". */
  std::string
  describe_counts(const Counts &counts);

  /** The end of a message about sizes that do not fit the request. */
  std::string
  expected_samples(const SampleRequest &request);

  /** The counts along the axes of space for a file's own `shape`. Those of the
   * request must agree, and stand in if the shape is only a total. */
  Counts
  agreed_counts(const Counts &shape, const SampleRequest &request);

  /** Whether the bytes are better taken as raw numbers than as text. */
  bool
  is_binary_model(std::string_view bytes, const SampleRequest &request);

  /** A list of numbers, or a table of coordinates and values. */
  SampleLayout
  text_layout(std::string_view bytes, const SampleRequest &request);

  /** Raw IEEE numbers, or Fortran records of them. On success, the result has
   * taken over the bytes. */
  SampleLayout
  raw_layout(std::string &bytes, const SampleRequest &request);

  SampleLayout
  npy_layout(std::string bytes, const SampleRequest &request);

  /** Empty if the file has no header of SEG-Y. Other data may seem to have
   * one, so unless the file `is_named_segy`, it must also end with a whole
   * trace. */
  std::optional<SampleLayout>
  segy_layout(const std::filesystem::path &file,
              const SampleRequest &request,
              bool is_named_segy);
} // namespace dealpw::internal

#endif
