#ifndef dealpw_driver_problem_h
#define dealpw_driver_problem_h

#include "cell_medium.h"
#include "sizing.h"

namespace dealpw::driver
{
  /** What drives one solution, and what is known about it. */
  template <int dim>
  struct Source
  {
    Excitation<dim> excitation;

    /** The exact solution, if there is one. */
    Wave<dim> exact;

    std::optional<Position> point;
    std::optional<Position> direction;
  };


  /** All that the settings say about one frequency, short of solving. */
  template <int dim>
  class Problem
  {
  public:
    /**
     * Build the mesh, unless one is given, and sample the medium. Refuses a
     * problem that is too large, or has points outside the mesh. Collective.
     */
    Problem(const Settings &settings,
            const Machine &machine,
            const MediumModel &model,
            double angular_frequency,
            std::shared_ptr<Mesh<dim>> given_mesh = {});

    /** Halve the cells that have their refine flag set. Collective. */
    void
    refine_flagged_cells();

    /** Halve all cells. Collective. */
    void
    refine_all_cells();

    /** The inverse of the wavelength on a cell. */
    double
    wavelengths_per_length(const typename Mesh<dim>::Cell &cell) const;

    /** The greatest product of a cell's wave number and radius. Collective. */
    double
    greatest_phase() const;

    /** The size with these directions, and this many times the cells. */
    Size
    size(unsigned int directions, double growth = 1) const;

    const Settings &settings;
    const Machine &machine;
    const MediumModel &model;
    const double angular_frequency;
    const std::shared_ptr<Mesh<dim>> mesh;
    CellMedium<dim> medium;
    std::vector<Source<dim>> sources;

  private:
    bool has_equal_cells;
  };


  /** Refuse a box that is too large at this frequency, without building it. */
  void
  require_feasible_box(const Settings &settings,
                       const Machine &machine,
                       const MediumModel &model,
                       double angular_frequency);
} // namespace dealpw::driver

#endif
