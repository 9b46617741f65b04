// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_model_samples_h
#define dealpw_model_samples_h

#include <filesystem>
#include <memory>

#include "model/samples_layout.h"

namespace dealpw::internal
{
  /**
   * One quantity of a medium on equal tiles, from a file of any known kind. A
   * large binary file is mapped into memory, so that a rank holds only the
   * pages that it reads.
   */
  class Samples
  {
  public:
    /** Refuses sizes that do not fit, a value that the quantity cannot have,
     * and an ambiguous layout. */
    Samples(const std::filesystem::path &file, const SampleRequest &request);

    /** The same for the bytes of a file. */
    static Samples
    parse(std::string bytes, const SampleRequest &request);

    const Counts &
    counts() const
    {
      return layout.counts;
    }

    /** Whether the file places its tiles. Otherwise they fill the mesh's box.
     */
    bool
    has_coordinates() const
    {
      return layout.extent.has_value();
    }

    /** The box that the tiles fill, for a mesh with the bounding box `mesh`. */
    Box
    extent(const Box &mesh) const;

    /** By the tile's index along each axis. The last axis runs downwards. */
    double
    operator[](const std::array<std::size_t, 3> &tile) const;

    /** The value of the tile at a point, or the one that is linear between the
     * centers of the tiles. */
    double
    at(const Position &point, const Box &mesh, bool is_interpolated) const;

    /** How the file was read, in words. */
    std::string
    describe(const Box &mesh) const;

    /** What may have been misread. */
    std::vector<std::string>
    doubts(const Box &mesh) const;

    double least = 0;
    double greatest = 0;

  private:
    Samples() = default;

    void
    read(const FileBytes &file, const SampleRequest &request);

    /** Whether the file's last coordinate is the negative of the mesh's.
     * Refuses a mesh that it covers in neither way. */
    bool
    has_depths(const Box &mesh) const;

    std::string name;
    SampleLayout layout;
    std::string_view bytes;
    std::shared_ptr<const void> owner_of_bytes;
  };


  /** The speeds in the bytes of a file: the last axis runs fastest. */
  std::vector<double>
  parse_speeds(const std::string &bytes,
               const Counts &counts,
               SampleFormat format);
} // namespace dealpw::internal

#endif
