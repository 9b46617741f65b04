// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_plane_wave_discretization_h
#define dealpw_resolution_plane_wave_discretization_h

#include <dealpw/fe_plane_wave.h>

#include "resolution/solve_sources.h"

namespace dealpw::internal
{
  template <int dim>
  class PlaneWaveDiscretization final : public Discretization<dim>
  {
  public:
    /** Assemble. Collective. */
    PlaneWaveDiscretization(const CellMedium<dim> &medium,
                            unsigned int directions,
                            const BoundaryConditions &conditions,
                            std::vector<Excitation<dim>> excitations = {},
                            DirectionSet set = DirectionSet::spread);

    /** Take what solves on the same cells have found. They must outlive the
     * solve. */
    void
    start_from(const std::vector<Solution<dim>> &earlier);

    SystemShape
    shape() const override;

    const FaceBlockMatrix &
    matrix() const override;

    std::vector<typename Discretization<dim>::Load>
    load(std::size_t first, std::size_t count) override;

    WaveField<dim>
    field_of(const VectorType &vector) const override;

    Subdomains
    make_subdomains(const SolverChoice &choice) const override;

    std::string
    describe(SolveRecord &record) const override;

    FE_PlaneWave<dim> element;
    dealii::DoFHandler<dim> dof_handler;
    HelmholtzSystem<dim> system;

  private:
    BoundaryConditions conditions;
  };
} // namespace dealpw::internal

#endif
