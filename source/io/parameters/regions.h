// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_regions_h
#define dealpw_io_parameters_regions_h

#include <dealpw/problem.h>

#include "geometry/coarse_mesh.h"
#include "io/parameters/settings.h"

namespace dealpw::internal
{
  /**
   * With the real speed and the loss factor of the wave number (1 - ia) ω/c. A
   * density whose real part is not positive stays so.
   */
  Substance
  substance_of(Complex speed, Complex density, double absorption);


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

    /** It has a copy of this object. */
    template <int dim>
    Fluid<dim>
    fluid() const;

    /** The files as they lie on the mesh. */
    std::array<std::shared_ptr<const SampleGrid>, 3> files;

    /** Whether powers have a meaning: if there is a density, or all is scaled
     * to 1. */
    bool gives_power = true;
    bool states_speed = false;

  private:
    Substance
    at(const Position &point,
       unsigned int material_id,
       const Position &cell_center) const;

    /** That of the cell with this center, or in a box, of the cell that holds
     * this point. */
    double
    random_speed(const Position &point) const;

    Settings::Medium medium;
    std::map<unsigned int, ListedMaterial> materials;
    unsigned int dimension;
    Box box;
    bool has_one_region;

    /** The cells of a box, if they draw random speeds. */
    std::vector<double> random_cells;
  };
} // namespace dealpw::internal

#endif
