// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_models_sample_grid_h
#define dealpw_io_models_sample_grid_h

#include <memory>

#include "io/models/samples.h"

namespace dealpw::internal
{
  /** What the user says of where the samples of a model lie, and of what lies
   * between them. */
  struct Placement
  {
    enum Extent
    {
      automatic,
      of_file,
      of_mesh,
      given
    };

    Extent extent = automatic;

    /** The box that the tiles fill, if it is `given`. */
    Box box;

    /** If empty, only a profile is linear between its samples. */
    std::optional<bool> is_interpolated;
  };


  /** The box that a file's coordinates describe, if it has them along all axes.
   */
  std::optional<Box>
  box_of(const Samples &samples);


  /** Samples in the coordinates of a mesh. Each has a tile, which reaches
   * halfway to its neighbors. The outer tiles extend to infinity. */
  class SampleGrid
  {
  public:
    /** Refuses samples that do not fit a mesh with the bounding box `mesh`. */
    SampleGrid(std::shared_ptr<const Samples> samples,
               const Placement &placement,
               const Box &mesh);

    double
    at(const Position &point) const;

    /** The planes across an axis on which the values jump or have a kink. */
    const std::vector<double> &
    breaks(const unsigned int axis) const
    {
      return planes[axis];
    }

    /** How the file was read, in words. */
    std::string
    describe() const;

    std::shared_ptr<const Samples> samples;

    /** Whether the values are linear between the centers of the tiles. */
    bool is_interpolated;

  private:
    void
    place_axis(unsigned int axis, const Placement &placement, const Box &mesh);

    /** Refuse a file whose tiles would be square if its axes had another order.
     */
    void
    refuse_transposed() const;

    /** Empty along an axis with one sample. */
    GridLines planes;

    /** The box that the tiles fill. */
    Box extent;

    /** Whether the file's last coordinate is the negative of the mesh's. */
    bool is_flipped = false;
  };
} // namespace dealpw::internal

#endif
