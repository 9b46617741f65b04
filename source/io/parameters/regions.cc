// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/random_bits.h"
#include "io/parameters/regions.h"

namespace dealpw::internal
{
  namespace
  {
    /** Returns whether the quantity with this place in sampled_quantities is
     * stated at all. */
    bool
    check_quantity(const std::size_t quantity,
                   const Settings::Medium &medium,
                   const std::map<unsigned int, ListedMaterial> &materials,
                   const Names &names,
                   const std::set<unsigned int> &ids)
    {
      std::vector<unsigned int> lacking;
      for (const unsigned int id : ids)
        if (const auto found = materials.find(id);
            found == materials.end() ||
            (quantity == 1 && !found->second.density) ||
            (quantity == 2 && !found->second.absorption))
          lacking.push_back(id);
      const char *const name = sampled_quantities[quantity];
      if (lacking.empty() && medium.is_changed[quantity])
        refuse(
          medium.sources[quantity],
          " has no effect, as Medium/Materials gives every region its own ",
          name,
          "; remove it");

      // No absorption is a natural default. A speed or a density of 1 beside
      // others is not.
      const bool is_listed = lacking.size() < ids.size();
      const bool are_densities_one =
        std::all_of(materials.begin(), materials.end(), [](const auto &entry) {
          return entry.second.density.value_or(1) == 1.;
        });
      if (is_listed && !lacking.empty() && medium.sources[quantity].empty() &&
          (quantity == 0 || (quantity == 1 && !are_densities_one)))
        refuse("the region with the material id ",
               describe_id(lacking[0], names),
               " has no ",
               name,
               "; give it one in Medium/Materials, or set Medium/",
               quantity == 0 ? "Wave speed" : "Density");
      return is_listed || !medium.sources[quantity].empty();
    }
  } // namespace


  Substance
  substance_of(const std::complex<double> speed,
               const std::complex<double> density,
               const double absorption)
  {
    Substance substance{speed.real(), density.real(), absorption};
    if (speed.imag() != 0)
      {
        const auto slowness = std::complex<double>(1, -absorption) / speed;
        substance.speed = 1 / slowness.real();
        substance.absorption = -slowness.imag() / slowness.real();
      }
    if (density.imag() != 0 && density.real() > 0)
      {
        substance.density = std::abs(density);
        substance.density_loss_angle = -std::arg(density);
      }
    return substance;
  }


  Regions::Regions(const Settings &settings,
                   const std::string &mesh_name,
                   const Box &box,
                   const Names &names,
                   const std::set<unsigned int> &ids)
    : medium(settings.medium)
    , dimension(settings.dimension)
    , box(box)
    , has_one_region(ids.size() == 1)
  {
    in_context(mesh_name, [&] {
      for (const auto &[label, material] : medium.materials)
        if (const unsigned int id = require_id(label, names, ids, "material");
            !materials.emplace(id, material).second)
          refuse("material id ", id, " is given two materials");
      states_speed = check_quantity(0, medium, materials, names, ids);
      gives_power =
        check_quantity(1, medium, materials, names, ids) || !states_speed;
      check_quantity(2, medium, materials, names, ids);
    });
    for (std::size_t i = 0; i < files.size(); ++i)
      if (medium.files[i])
        files[i] = std::make_shared<const SampleGrid>(medium.files[i],
                                                      medium.placement,
                                                      box);

    for (std::size_t d = 0;
         d < settings.options.cells.size() && !medium.random_speeds.empty();
         ++d)
      if (random_cells.emplace_back(settings.options.cells[d] *
                                    std::exp2(settings.options.refinements)) >
          1e7)
        refuse("the problem is too large: the limit for Medium/Random speeds "
               "is 1e7 cells along an axis");
  }


  double
  Regions::random_speed(const Position &point) const
  {
    std::uint64_t hash = random_bits(medium.seed);
    for (unsigned int d = 0; d < dimension; ++d)
      {
        double fraction =
          std::clamp((point[d] - box.lower[d]) / (box.upper[d] - box.lower[d]),
                     0.,
                     1.);
        if (!random_cells.empty())
          fraction = (std::min(std::floor(fraction * random_cells[d]),
                               random_cells[d] - 1) +
                      0.5) /
                     random_cells[d];

        // The odd offset keeps cell centers away from the rounding's steps.
        hash = random_bits(
          hash ^ static_cast<std::uint64_t>(fraction * 0x1p24 + 0.381966));
      }
    const std::vector<double> &range = medium.random_speeds;
    return range[0] +
           (range[1] - range[0]) * 0x1p-53 * static_cast<double>(hash >> 11);
  }


  Substance
  Regions::at(const Position &point,
              const unsigned int material_id,
              const Position &cell_center) const
  {
    const auto found = materials.find(material_id);
    const ListedMaterial *const listed =
      found == materials.end() ? nullptr : &found->second;
    const std::array<bool, 3> is_listed{
      {listed != nullptr,
       listed != nullptr && listed->density,
       listed != nullptr && listed->absorption}};
    const auto value = [&](const Expression &formula) {
      return formula({point[0], point[1], point[2]});
    };
    Substance substance = substance_of(
      is_listed[0] ? listed->speed :
                     Complex(value(medium.speed[0]), value(medium.speed[1])),
      is_listed[1] ?
        *listed->density :
        Complex(value(medium.density[0]), value(medium.density[1])),
      is_listed[2] ? *listed->absorption : value(medium.absorption));

    if (!is_listed[0] && !medium.random_speeds.empty())
      substance.speed =
        random_speed(random_cells.empty() ? cell_center : point);
    const std::array<double *, 3> values{
      {&substance.speed, &substance.density, &substance.absorption}};
    for (std::size_t i = 0; i < values.size(); ++i)
      if (files[i] && !is_listed[i])
        *values[i] = files[i]->at(point);
    return substance;
  }


  template <int dim>
  Fluid<dim>
  Regions::fluid() const
  {
    Fluid<dim> fluid{[own = std::make_shared<const Regions>(*this)](
                       const FluidPoint<dim> &point) {
      return own->at(to_position<dim>(point.position),
                     point.material_id,
                     to_position<dim>(point.cell_center));
    }};
    bool varies = medium.has_varying_formula();
    for (const auto &file : files)
      for (unsigned int d = 0; d < dim && file; ++d)
        {
          fluid.breaks[d].insert(fluid.breaks[d].end(),
                                 file->breaks(d).begin(),
                                 file->breaks(d).end());
          varies |= file->is_interpolated;
        }
    for (std::size_t d = 0; d < random_cells.size(); ++d)
      for (unsigned int i = 1; i < random_cells[d]; ++i)
        fluid.breaks[d].push_back(box.lower[d] + (box.upper[d] - box.lower[d]) *
                                                   i / random_cells[d]);

    const bool is_uniform = !medium.has_files() &&
                            medium.random_speeds.empty() &&
                            (materials.empty() || has_one_region);
    fluid.variation = varies     ? Fluid<dim>::arbitrary :
                      is_uniform ? Fluid<dim>::uniform :
                                   Fluid<dim>::piecewise_constant;
    return fluid;
  }

  template Fluid<2>
  Regions::fluid() const;
  template Fluid<3>
  Regions::fluid() const;
} // namespace dealpw::internal
