// SPDX-License-Identifier: LGPL-2.1-or-later

#include "geometry/cell_graph.h"
#include "geometry/numbered_cells.h"
#include "methods/face_modes/form/form.h"
#include "solvers/partition/decomposition.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    Decomposition
    into_parts(const BlockGraph &graph, const double count)
    {
      return decompose_by_parts(
        graph,
        partition_blocks(graph,
                         static_cast<unsigned int>(
                           std::min(count, graph.n_global_blocks))));
    }


    /**
     * Much of an interface carries waves, and would become constraints anyway.
     * So while a cut through the mesh has few unknowns, it is fastest to take
     * one subdomain for each rank, or two, and all of their interface as
     * primal.
     */
    Decomposition
    split_cells(const BlockGraph &graph,
                const Counts &counts,
                const double unknowns)
    {
      if (counts.size() == 1)
        return into_parts(graph, counts[0]);
      if (!counts.empty())
        {
          LatticeCounts boxes{{1, 1, 1}};
          std::copy(counts.begin(), counts.end(), boxes.begin());
          return decompose_into_boxes(graph, boxes, false);
        }

      const double dimension = graph.dimension;
      const double cut =
        unknowns / dimension / std::pow(graph.n_global_blocks, 1 / dimension);
      const unsigned int n_parts = std::max(2U, n_ranks(graph.communicator));
      if (cut > 4000 || n_parts > 4)
        return decompose_by_size(graph, graph.dimension == 2 ? 3 : 2);
      Decomposition result = into_parts(graph, n_parts);
      result.map.has_primal_interface = true;
      return result;
    }
  } // namespace


  template <int dim>
  Subdomains
  subdomains_of(const Space<dim> &space, const Counts &counts)
  {
    const NumberedCells<dealii::Triangulation<dim>> numbered(
      space.triangulation, 1);
    double unknowns = 0;
    for (const Block &block : space.owned_blocks)
      unknowns += block.size;
    Decomposition result =
      split_cells(cell_graph(space.triangulation, 1),
                  counts,
                  reduced(space.communicator, MPI_SUM, unknowns));

    // A cell's last owner is its own part. A face belongs to those of its
    // cells.
    const auto part_of = [&](const auto &cell) {
      return result.common_owners({numbered(cell)}).back();
    };
    std::map<Block, Decomposition::Owners> owners;
    for (const LocalCell<dim> &cell : space.cells)
      for (std::size_t p = 0; p < cell.mortars.size(); ++p)
        if (!cell.mortars[p].is_open)
          {
            Decomposition::Owners &parts = owners[cell.mortars[p].block];
            parts = {part_of(cell.iterator), part_of(cell.neighbors[p])};
            sort_unique(parts);
          }
    result.owners.assign(owners.begin(), owners.end());
    result.n_owned_blocks = space.owned_blocks.size();
    return Subdomains(std::make_shared<Decomposition>(std::move(result)));
  }


  template Subdomains
  subdomains_of(const Space<2> &, const Counts &);
  template Subdomains
  subdomains_of(const Space<3> &, const Counts &);
} // namespace dealpw::internal::face_modes
