#ifndef dealpw_driver_cell_medium_h
#define dealpw_driver_cell_medium_h

#include "medium_model.h"
#include "mesh.h"

namespace dealpw::driver
{
  /** The medium on each owned and ghost cell of a mesh, until it is refined. */
  template <int dim>
  class CellMedium
  {
  public:
    using Cell = typename Mesh<dim>::Cell;

    enum class Sampling
    {
      center,
      /** Twice as coarse, and aware of all that lies between the centers. */
      mean_over_parent
    };

    /** Collective. The layer continues the medium of the cells beside it. */
    CellMedium(const Settings &settings,
               const MediumModel &model,
               const Mesh<dim> &mesh,
               Sampling sampling = Sampling::center);

    const Substance &
    at(const Cell &cell) const;

    /** The library's form of it, which shares the values. */
    Medium<dim>
    medium(double angular_frequency) const;

    /** The substance of the chosen owned cells, if it is one. Collective. */
    std::optional<Substance>
    common_substance(const std::function<bool(const Cell &)> &chosen) const;

    /** The greatest value of a function on the owned cells. Collective. */
    double
    greatest(const std::function<double(const Cell &)> &value) const;

    /** Whether the model is constant on each cell. Collective. */
    bool
    resolves(const MediumModel &model) const;

  private:
    const Mesh<dim> *mesh;

    /** By active cell index, or a single one for all. */
    std::shared_ptr<std::vector<Substance>> substances;
  };
} // namespace dealpw::driver

#endif
