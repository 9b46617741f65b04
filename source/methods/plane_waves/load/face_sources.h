// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_face_sources_h
#define dealpw_methods_plane_waves_load_face_sources_h

#include "methods/plane_waves/load/load.h"

namespace dealpw::internal
{
  /**
   * d -= the residuals of the sources' singular parts on a face. The parts are
   * summed before they are sampled, and those that leave no residual are left
   * out.
   */
  template <int dim>
  void
  add_sources(const Form<dim> &form,
              const std::vector<typename Load<dim>::Source> &sources,
              const Face<dim> &face,
              const LoadedFace<dim> &loaded);
} // namespace dealpw::internal

#endif
