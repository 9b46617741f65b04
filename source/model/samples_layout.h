// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_model_samples_layout_h
#define dealpw_model_samples_layout_h

#include <functional>
#include <optional>
#include <string>

#include "base/geometry.h"

// Where the samples of a model are in each kind of file. The functions refuse a
// file that is damaged, or whose sizes are not those that were asked for.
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

    bool
    may_vanish() const
    {
      return quantity == "absorption";
    }
  };


  /** How a binary file stores a number. */
  struct NumberType
  {
    enum Kind
    {
      ieee,
      ibm,
      signed_integer,
      unsigned_integer
    };

    double
    decode(const char *bytes) const;

    std::string
    name() const;

    Kind kind = ieee;
    std::size_t size = 4;
    bool is_big_endian = false;
  };


  /** A file's bytes. */
  struct FileBytes
  {
    std::string_view all;

    /** Gives the pages that were read back to the system, if it maps them. */
    std::function<void()> release = [] {};
  };


  struct SampleLayout
  {
    /** The number at a place in the file's order. */
    double
    number(std::string_view bytes, std::size_t index) const;

    /** Call `work` with all numbers, a part at a time. */
    void
    for_each_part(
      const FileBytes &bytes,
      const std::function<void(const std::vector<double> &)> &work) const;

    /** The last axis runs downwards. */
    Counts counts;
    bool is_first_axis_fastest = false;

    /** The kind of file in words, and what may have been misread. */
    std::string kind;
    std::vector<std::string> doubts;

    /** The numbers of a text file. */
    std::vector<double> values;

    /** The box that the tiles fill, if the file has coordinates. */
    std::optional<Box> extent;

    /** A binary file has records of equally many numbers. The first number is
     * at the byte `start`, and records are `record_bytes` apart. */
    NumberType type;
    std::size_t start = 0;
    std::size_t record_length = 1;
    std::size_t record_bytes = 0;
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

  /** Whether the bytes are better taken as raw numbers than as text. */
  bool
  is_binary_model(const FileBytes &bytes, const SampleRequest &request);

  /** A list of numbers, or a table of coordinates and values. */
  SampleLayout
  text_layout(std::string_view bytes, const SampleRequest &request);

  /** Raw IEEE numbers, or Fortran records of them. */
  SampleLayout
  raw_layout(const FileBytes &bytes, const SampleRequest &request);

  SampleLayout
  npy_layout(std::string_view bytes, const SampleRequest &request);

  /** Empty if the bytes have no header of SEG-Y. Other data may seem to have
   * one, so unless the file `is_named_segy`, it must also end with a whole
   * trace. */
  std::optional<SampleLayout>
  segy_layout(const FileBytes &bytes,
              const SampleRequest &request,
              bool is_named_segy);
} // namespace dealpw::internal

#endif
