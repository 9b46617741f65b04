// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_face_mode_discretization_h
#define dealpw_resolution_face_mode_discretization_h

#include "methods/face_modes/field/field.h"
#include "resolution/discretization.h"

namespace dealpw::internal
{
  template <int dim>
  class FaceModeDiscretization final : public Discretization<dim>
  {
  public:
    /**
     * The space of a job on a domain, for Goal::surplus, with the wave numbers
     * times 1 - i `loss`. Collective.
     */
    static face_modes::Space<dim>
    make_space(const Job<dim> &job,
               const typename Domain<dim>::Pointer &domain,
               int surplus,
               double loss = 0);

    /** The unknowns of a space, and the bytes of its solve. Collective. */
    static std::pair<double, double>
    size_of(const Job<dim> &job, const face_modes::Space<dim> &space);

    /** Why that space is too large; empty if it is not. Collective. */
    static std::string
    obstacle(const Job<dim> &job, const face_modes::Space<dim> &space);

    /** Assemble. If `is_final`, the probes will be asked for. Collective. */
    FaceModeDiscretization(const Job<dim> &job,
                           const CellMedium<dim> &medium,
                           face_modes::Space<dim> space,
                           bool is_final);

    SystemShape
    shape() const override;

    const FaceBlockMatrix &
    matrix() const override;

    std::vector<typename Discretization<dim>::Load>
    load(std::size_t first, std::size_t count) override;

    void
    prepare_fields(const std::vector<VectorType> &solutions) override;

    WaveField<dim>
    field_of(const VectorType &vector) const override;

    Subdomains
    make_subdomains(const SolverChoice &choice) const override;

    std::string
    describe(SolveRecord &record) const override;

  private:
    /** They are integrated before the assembly, which solves for them. */
    typename face_modes::Form<dim>::Loads first_loads;

    face_modes::Form<dim> form;
    BoundaryConditions conditions;

    /** Those of the last load(), and then their fields. */
    typename face_modes::Form<dim>::Loads pending_loads;
    std::vector<std::shared_ptr<FaceModeField<dim>>> pending_fields;
  };
} // namespace dealpw::internal

#endif
