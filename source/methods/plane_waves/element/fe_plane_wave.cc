// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <dealpw/fe_plane_wave.h>

#include "methods/plane_waves/element/wave_space.h"

namespace dealpw
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    FiniteElementData<dim>
    element_data(const internal::WaveSpace<dim> &space)
    {
      std::vector<unsigned int> dofs_per_object(dim + 1, 0);
      dofs_per_object[dim] = 2 * space.directions.size();
      return {dofs_per_object, 2, space.degree, FiniteElementData<dim>::L2};
    }


    /**
     * Shape function 2j is φ_j and 2j+1 is iφ_j. deal.II's tables have a row
     * for each of their components, so the rows from 4j on are Re φ_j, Im φ_j,
     * -Im φ_j and Re φ_j.
     */
    template <typename Table, typename Entry>
    void
    write_real_rows(const internal::ConstView &shapes,
                    Table &table,
                    const Entry &entry)
    {
      for (unsigned int j = 0; j < shapes.columns; ++j)
        for (unsigned int q = 0; q < shapes.rows; ++q)
          {
            const Complex value = shapes(q, j);
            entry(table(4 * j, q)) = value.real();
            entry(table(4 * j + 1, q)) = value.imag();
            entry(table(4 * j + 2, q)) = -value.imag();
            entry(table(4 * j + 3, q)) = value.real();
          }
    }
  } // namespace


  template <int dim>
  FE_PlaneWave<dim>::FE_PlaneWave(const unsigned int n_directions,
                                  const Complex wave_number)
    : FE_PlaneWave(n_directions, Medium<dim>(Material{wave_number}))
  {
  }


  template <int dim>
  FE_PlaneWave<dim>::FE_PlaneWave(const unsigned int n_directions,
                                  const Medium<dim> &medium)
    : FE_PlaneWave(n_directions, medium, DirectionSet::spread)
  {
  }


  template <int dim>
  FE_PlaneWave<dim>::FE_PlaneWave(const unsigned int n_directions,
                                  const Medium<dim> &medium,
                                  const DirectionSet set)
    : FE_PlaneWave(std::make_shared<const internal::WaveSpace<dim>>(
        n_directions, medium, set == DirectionSet::symmetric))
  {
  }


  template <int dim>
  FE_PlaneWave<dim>::FE_PlaneWave(
    const std::shared_ptr<const internal::WaveSpace<dim>> &space)
    : FiniteElement<dim>(element_data(*space),
                         std::vector<bool>(2 * space->directions.size(), true),
                         std::vector<ComponentMask>(2 *
                                                      space->directions.size(),
                                                    ComponentMask(2, true)))
    , space(space)
  {
  }


  template <int dim>
  const std::vector<Tensor<1, dim>> &
  FE_PlaneWave<dim>::directions() const
  {
    return space->directions;
  }


  template <int dim>
  const Medium<dim> &
  FE_PlaneWave<dim>::medium() const
  {
    return space->medium;
  }


  template <int dim>
  const internal::WaveSpace<dim> &
  FE_PlaneWave<dim>::wave_space() const
  {
    return *space;
  }


  template <int dim>
  std::string
  FE_PlaneWave<dim>::get_name() const
  {
    return "FE_PlaneWave<" + std::to_string(dim) + ">(" +
           std::to_string(directions().size()) +
           (space->is_symmetric ? ", symmetric)" : ")");
  }


  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_PlaneWave<dim>::clone() const
  {
    return std::make_unique<FE_PlaneWave<dim>>(*this);
  }


  template <int dim>
  bool
  FE_PlaneWave<dim>::operator==(const FiniteElement<dim> &other) const
  {
    const auto *const same_type =
      dynamic_cast<const FE_PlaneWave<dim> *>(&other);
    return same_type != nullptr && same_type->space == space;
  }


  template <int dim>
  UpdateFlags
  FE_PlaneWave<dim>::requires_update_flags(const UpdateFlags flags) const
  {
    if ((flags & update_3rd_derivatives) != 0)
      throw Error("FE_PlaneWave has no third derivatives.");
    const bool needs_shapes =
      (flags & (update_values | update_gradients | update_hessians)) != 0;
    return needs_shapes ? flags | update_quadrature_points : flags;
  }


  template <int dim>
  bool
  FE_PlaneWave<dim>::hp_constraints_are_implemented() const
  {
    return true;
  }


  template <int dim>
  FiniteElementDomination::Domination
  FE_PlaneWave<dim>::compare_for_domination(
    const FiniteElement<dim> & /*other*/, const unsigned int /*codim*/) const
  {
    return FiniteElementDomination::no_requirements;
  }


  template <int dim>
  std::unique_ptr<typename FE_PlaneWave<dim>::InternalData>
  FE_PlaneWave<dim>::get_data(const UpdateFlags flags,
                              const Mapping<dim> & /*mapping*/,
                              const Quadrature<dim> & /*quadrature*/,
                              ShapeData & /*output*/) const
  {
    auto data = std::make_unique<InternalData>();
    data->update_each = requires_update_flags(flags);
    return data;
  }


  template <int dim>
  void
  FE_PlaneWave<dim>::fill_fe_values(
    const Cell &cell,
    const CellSimilarity::Similarity /*similarity*/,
    const Quadrature<dim> & /*quadrature*/,
    const Mapping<dim> & /*mapping*/,
    const MappingInternalData & /*mapping_internal*/,
    const MappingData &mapping_data,
    const InternalData &data,
    ShapeData &output) const
  {
    fill(cell, mapping_data, data, output);
  }


  template <int dim>
  void
  FE_PlaneWave<dim>::fill_fe_face_values(
    const Cell &cell,
    const unsigned int /*face_no*/,
    const hp::QCollection<dim - 1> & /*quadrature*/,
    const Mapping<dim> & /*mapping*/,
    const MappingInternalData & /*mapping_internal*/,
    const MappingData &mapping_data,
    const InternalData &data,
    ShapeData &output) const
  {
    fill(cell, mapping_data, data, output);
  }


  template <int dim>
  void
  FE_PlaneWave<dim>::fill_fe_subface_values(
    const Cell &cell,
    const unsigned int /*face_no*/,
    const unsigned int /*subface_no*/,
    const Quadrature<dim - 1> & /*quadrature*/,
    const Mapping<dim> & /*mapping*/,
    const MappingInternalData & /*mapping_internal*/,
    const MappingData &mapping_data,
    const InternalData &data,
    ShapeData &output) const
  {
    fill(cell, mapping_data, data, output);
  }


  template <int dim>
  void
  FE_PlaneWave<dim>::fill(const Cell &cell,
                          const MappingData &mapping_data,
                          const InternalData &data,
                          ShapeData &output) const
  {
    const bool values = (data.update_each & update_values) != 0;
    const bool gradients = (data.update_each & update_gradients) != 0;
    const bool hessians = (data.update_each & update_hessians) != 0;
    if (!values && !gradients && !hessians)
      return;

    const internal::CellWaves<dim> waves = space->on_cell(cell);
    const auto tables =
      waves.evaluate(mapping_data.quadrature_points,
                     hessians ? 2 : static_cast<unsigned int>(gradients));
    if (const auto &rotation = waves.basis->rotation)
      rotation->apply(internal::Side::right,
                      internal::Op::plain,
                      tables.storage);
    if (values)
      write_real_rows(tables.values,
                      output.shape_values,
                      [](double &value) -> double & { return value; });
    for (unsigned int a = 0; a < dim; ++a)
      {
        if (gradients)
          write_real_rows(tables.gradients[a],
                          output.shape_gradients,
                          [a](Tensor<1, dim> &gradient) -> double & {
                            return gradient[a];
                          });
        for (unsigned int b = 0; b < dim && hessians; ++b)
          write_real_rows(tables.hessians[std::max(a, b)][std::min(a, b)],
                          output.shape_hessians,
                          [a, b](Tensor<2, dim> &hessian) -> double & {
                            return hessian[a][b];
                          });
      }
  }


  template class FE_PlaneWave<2>;
  template class FE_PlaneWave<3>;
} // namespace dealpw
