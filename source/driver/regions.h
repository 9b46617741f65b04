// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_regions_h
#define dealpw_driver_regions_h

#include "geometry/coarse_mesh.h"
#include "io/parameters/settings.h"

namespace dealpw::driver
{
  /** The medium in each region of a mesh, which is the cells of one material
   * id. */
  class Regions
  {
  public:
    /** Refuses a region that lacks a quantity, and a quantity that no region
     * takes. */
    Regions(const Settings &settings,
            const std::string &mesh_name,
            const Box &box,
            const Names &names,
            const std::set<unsigned int> &ids);

    const MediumModel &
    operator[](unsigned int material_id) const;

    /** That of a lone region, or else of those without a material. No region
     * varies where this does not. */
    const MediumModel &
    common() const;

    bool
    is_uniform() const;

    /** The files as they lie on the mesh. */
    std::array<std::shared_ptr<const SampleGrid>, 3> files;

    /** Whether powers have a meaning: if there is a density, or all is scaled
     * to 1. */
    bool gives_power = true;

    bool states_speed = false;

  private:
    std::optional<MediumModel> others;
    std::map<unsigned int, MediumModel> materials;
  };
} // namespace dealpw::driver

#endif
