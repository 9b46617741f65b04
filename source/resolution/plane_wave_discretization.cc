// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "methods/plane_waves/field/projection.h"
#include "resolution/plane_wave_discretization.h"
#include "resolution/system_shape.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    const dealii::DoFHandler<dim> &
    distributed(dealii::DoFHandler<dim> &dof_handler,
                const FE_PlaneWave<dim> &element)
    {
      dof_handler.distribute_dofs(element);
      return dof_handler;
    }
  } // namespace


  template <int dim>
  PlaneWaveDiscretization<dim>::PlaneWaveDiscretization(
    const CellMedium<dim> &medium,
    const unsigned int directions,
    const BoundaryConditions &conditions,
    std::vector<Excitation<dim>> excitations,
    const DirectionSet set)
    : Discretization<dim>(medium, std::move(excitations))
    , element(directions, medium.medium(), set)
    , dof_handler(medium.domain->triangulation)
    , system(*medium.domain->mapping,
             distributed(dof_handler, element),
             conditions)
    , conditions(conditions)
  {
  }


  template <int dim>
  void
  PlaneWaveDiscretization<dim>::start_from(
    const std::vector<Solution<dim>> &earlier)
  {
    this->proven_method = earlier.front().discretization->proven_method;
    this->lambda_min = earlier.front().discretization->lambda_min;
    this->guess = [&earlier, projection = Projection<dim>(system)](
                    const std::size_t index, VectorType &vector) mutable {
      if (earlier[index].field)
        projection.apply(earlier[index].field->data(), vector);
    };
  }


  template <int dim>
  SystemShape
  PlaneWaveDiscretization<dim>::shape() const
  {
    const WaveSpace<dim> &space = element.wave_space();
    SystemShape result = shape_of(this->medium, conditions, matrix().data());
    result.size = static_cast<double>(space.directions.size());
    result.is_real_if_lossless =
      space.is_symmetric || space.has_standing_waves();
    result.fill = space.is_symmetric && this->medium.domain->is_box &&
                      !this->medium.bodies ?
                    std::exp2(1 - dim) :
                    1;
    result.n_excitations = static_cast<double>(this->excitations.size());
    return result;
  }


  template <int dim>
  const FaceBlockMatrix &
  PlaneWaveDiscretization<dim>::matrix() const
  {
    return system.matrix();
  }


  template <int dim>
  std::vector<typename Discretization<dim>::Load>
  PlaneWaveDiscretization<dim>::load(const std::size_t first,
                                     const std::size_t count)
  {
    std::vector<typename Discretization<dim>::Load> loads(count);
    for (std::size_t i = 0; i < loads.size(); ++i)
      {
        const Excitation<dim> &excitation = this->excitations[first + i];
        system.rhs(excitation).swap(loads[i].rhs);
        loads[i].field_of = [this, &excitation](const VectorType &solution) {
          return WaveField<dim>(system, excitation, solution);
        };
      }
    return loads;
  }


  template <int dim>
  WaveField<dim>
  PlaneWaveDiscretization<dim>::field_of(const VectorType &vector) const
  {
    return {system, {}, vector};
  }


  template <int dim>
  Subdomains
  PlaneWaveDiscretization<dim>::make_subdomains(
    const SolverChoice &choice) const
  {
    if (choice.subdomains.empty())
      return dealpw::make_subdomains(dof_handler);
    if (choice.subdomains.size() == 1)
      return dealpw::make_subdomains(dof_handler, choice.subdomains[0]);
    std::array<unsigned int, dim> counts{};
    std::copy_n(choice.subdomains.begin(), dim, counts.begin());
    return choice.geometric_interface ?
             make_geometric_subdomains<dim>(system, counts) :
             make_box_subdomains<dim>(dof_handler, counts);
  }


  template <int dim>
  std::string
  PlaneWaveDiscretization<dim>::describe(SolveRecord &record) const
  {
    record.directions = element.directions().size();
    record.has_symmetric_directions = element.wave_space().is_symmetric;
    return join(record.directions, " directions");
  }


  template class PlaneWaveDiscretization<2>;
  template class PlaneWaveDiscretization<3>;
} // namespace dealpw::internal
