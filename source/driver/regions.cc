// SPDX-License-Identifier: LGPL-2.1-or-later

#include "driver/regions.h"

namespace dealpw::driver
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
      if (is_listed && !lacking.empty() && medium.sources[quantity].empty() &&
          quantity < 2)
        refuse("the region with the material id ",
               describe_id(lacking[0], names),
               " has no ",
               name,
               "; give it one in Medium/Materials, or set Medium/",
               quantity == 0 ? "Wave speed" : "Density");
      return is_listed || !medium.sources[quantity].empty();
    }
  } // namespace


  Regions::Regions(const Settings &settings,
                   const std::string &mesh_name,
                   const Box &box,
                   const Names &names,
                   const std::set<unsigned int> &ids)
  {
    const Settings::Medium &medium = settings.medium;
    std::map<unsigned int, ListedMaterial> listed;
    in_context(mesh_name, [&] {
      for (const auto &[label, material] : medium.materials)
        if (const unsigned int id = require_id(label, names, ids, "material");
            !listed.emplace(id, material).second)
          refuse("material id ", id, " is given two materials");
      states_speed = check_quantity(0, medium, listed, names, ids);
      gives_power =
        check_quantity(1, medium, listed, names, ids) || !states_speed;
      check_quantity(2, medium, listed, names, ids);
    });

    const MediumDescription description = medium.description(box);
    files = description.files;
    others.emplace(settings.dimension, description);
    for (const auto &[id, material] : listed)
      if (ids.size() == 1)
        others.emplace(settings.dimension,
                       medium.of_material(description, material));
      else
        materials.try_emplace(id,
                              settings.dimension,
                              medium.of_material(description, material));
  }


  const MediumModel &
  Regions::operator[](const unsigned int material_id) const
  {
    const auto found = materials.find(material_id);
    return found == materials.end() ? common() : found->second;
  }


  const MediumModel &
  Regions::common() const
  {
    return *others;
  }


  bool
  Regions::is_uniform() const
  {
    return materials.empty() && common().is_uniform();
  }
} // namespace dealpw::driver
