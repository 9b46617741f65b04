// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_space_h
#define dealpw_methods_face_modes_form_space_h

#include <dealpw/boundary_condition.h>
#include <dealpw/varying_medium.h>

#include "geometry/cell_shape.h"
#include "methods/face_modes/local/mortar.h"
#include "methods/face_modes/local/sizing.h"
#include "problem/wall_law.h"

namespace dealpw::internal::face_modes
{
  /** What the ranks of a cell's neighbors know of it. */
  struct CellSummary
  {
    /** Typical values. */
    double wave_number = 0;
    double density = 1;

    double greatest_wave_number = 0;

    std::array<double, 3> lengths{};

    /** The absorbing layer's factor on each of those. */
    std::array<Complex, 3> stretches{};

    Triple modes{};
    Triple most_modes{};
    double reach = 0;

    /** The index of the block of each face that the cell owns. */
    std::array<unsigned int, 6> block_indices{};
  };


  /** A locally owned cell. */
  template <int dim>
  struct LocalCell
  {
    /** The factor by which the layer stretches volumes. */
    Complex
    volume_stretch() const;

    /** A row of Metric::areas in the stretched coordinates. */
    dealii::Tensor<1, dim, Complex>
    stretched(const dealii::Tensor<1, dim> &area) const;

    /** The size of that row, with the stretch along the face. */
    Complex
    stretched_size(const dealii::Tensor<1, dim> &area) const;

    /** Where a mortar's rows start among the cell's functionals. */
    std::size_t
    first_functional(std::size_t mortar) const;

    /** The tile of a unit point. */
    Triple
    tile_at(const dealii::Point<dim> &unit) const;

    typename Medium<dim>::Cell iterator;
    CellShape<dim> shape;
    std::array<Complex, dim> stretch;
    bool is_in_layer = false;
    Tiling tiling;

    /** In the order of their faces. */
    std::vector<Mortar> mortars;

    /** The cell beyond each mortar; on an open face, this one. */
    std::vector<typename Medium<dim>::Cell> neighbors;

    /** The size of the entries of its matrix. */
    double unit = 1;

    /** See CellSize. */
    double tile_reach = 0;
  };


  /** The cells, with their tiles and modes. Nothing is integrated yet. */
  template <int dim>
  class Space
  {
  public:
    using Cell = typename Medium<dim>::Cell;

    /** Collective. */
    Space(const dealii::Mapping<dim> &mapping,
          const dealii::Triangulation<dim> &triangulation,
          VaryingMedium<dim> medium,
          BoundaryConditions conditions,
          const Goal &goal);

    /** Throws an Error if it is not physical. */
    Material
    material(const Cell &cell, dealii::Point<dim> point) const;

    /**
     * The material at a point of a face, on the side of `side`. That is the
     * cell itself or a neighbor. `area` is the face's row of Metric::areas.
     */
    Material
    material_beside(const LocalCell<dim> &cell,
                    unsigned int face,
                    const Cell &side,
                    const dealii::Point<dim> &point,
                    const dealii::Tensor<1, dim> &area) const;

    /** The factor on the modes of a mortar, which lets the flux jump with the
     * density. The arguments are as above. */
    double
    mode_weight(const LocalCell<dim> &cell,
                std::size_t mortar,
                const dealii::Point<dim> &point,
                const dealii::Tensor<1, dim> &area) const;

    bool
    in_layer(const Cell &cell) const;

    /** On a face at the boundary. */
    WallLaw
    law(const Cell &cell, unsigned int face) const;

    /** Of a locally owned or ghost cell. */
    const CellSummary &
    summary(const Cell &cell) const;

    /** The place of a locally owned cell in `cells`. */
    std::size_t
    index_of(const Cell &cell) const;

    /** The place in `cells` of each point's cell, on the rank that has it.
     * Throws if a point, called a `what`, is outside the mesh. Collective. */
    std::vector<std::optional<std::size_t>>
    locate(const std::vector<dealii::Point<dim>> &points,
           const std::string &what) const;

    const dealii::Triangulation<dim> &triangulation;
    const std::shared_ptr<const dealii::Mapping<dim>> mapping;
    const MPI_Comm communicator;
    const VaryingMedium<dim> medium;
    const BoundaryConditions conditions;
    const Goal goal;

    std::vector<LocalCell<dim>> cells;

    /** The blocks whose home is this rank. */
    std::vector<Block> owned_blocks;
    std::vector<double> sort_keys;

    /** Of the mesh outside the absorbing layer. */
    double volume = 0;

    /** The phase of a wave across that. */
    double total_phase = 0;

    /** Whether the mesh fills a box, with one real density everywhere. */
    bool is_plain_box = false;

  private:
    void
    check_input() const;

    void
    choose_sizes();

    void
    make_mortars();

    void
    add_mortars(LocalCell<dim> &cell) const;

    void
    share_summaries();

    /** By active cell index. */
    std::vector<CellSummary> summaries;
    std::vector<std::size_t> indices;

    /** The last call of locate(): all sources of a run have the same probes. */
    mutable std::vector<dealii::Point<dim>> last_points;
    mutable std::vector<std::optional<std::size_t>> last_cells;
  };


  /** Sample the medium on a cell, to predict what the cell must resolve. */
  template <int dim>
  Survey
  survey_cell(const Space<dim> &space,
              const LocalCell<dim> &cell,
              CellSummary &summary,
              std::array<double, 2> &density_range);
} // namespace dealpw::internal::face_modes

#endif
