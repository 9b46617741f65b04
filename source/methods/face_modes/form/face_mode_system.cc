// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/face_mode_system.h>

#include "methods/face_modes/form/form.h"

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  template <int dim>
  FaceModeSystem<dim>::FaceModeSystem(const Triangulation<dim> &triangulation,
                                      const VaryingMedium<dim> &medium,
                                      const BoundaryConditions &conditions,
                                      const FaceModeSettings &settings)
    : FaceModeSystem(ReferenceCells::get_hypercube<dim>()
                       .template get_default_linear_mapping<dim>(),
                     triangulation,
                     medium,
                     conditions,
                     settings)
  {
  }


  template <int dim>
  FaceModeSystem<dim>::FaceModeSystem(const Mapping<dim> &mapping,
                                      const Triangulation<dim> &triangulation,
                                      const VaryingMedium<dim> &medium,
                                      const BoundaryConditions &conditions,
                                      const FaceModeSettings &settings)
    : shared_form(std::make_shared<face_modes::Form<dim>>(
        face_modes::Space<dim>(mapping,
                               triangulation,
                               medium,
                               conditions,
                               {settings.accuracy,
                                settings.tiles,
                                settings.degree,
                                settings.modes})))
  {
  }


  template <int dim>
  const FaceBlockMatrix &
  FaceModeSystem<dim>::matrix() const
  {
    return form().matrix();
  }


  template <int dim>
  VectorType
  FaceModeSystem<dim>::rhs(const Excitation<dim> &excitation) const
  {
    return form()
      .right_sides(face_modes::integrate_loads<dim>(form().space, {excitation}))
      .front();
  }


  template <int dim>
  const face_modes::Form<dim> &
  FaceModeSystem<dim>::form() const
  {
    return *shared_form;
  }


  template <int dim>
  Subdomains
  make_subdomains(const FaceModeSystem<dim> &system)
  {
    return face_modes::subdomains_of(system.form().space);
  }


  template class FaceModeSystem<2>;
  template class FaceModeSystem<3>;
  template Subdomains
  make_subdomains(const FaceModeSystem<2> &);
  template Subdomains
  make_subdomains(const FaceModeSystem<3> &);
} // namespace dealpw
