// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/qprojector.h>

#include <dealpw/collective.h>
#include <dealpw/subdomains.h>

#include "algebra/blas.h"
#include "geometry/cell_graph.h"
#include "methods/plane_waves/form/face_rule.h"
#include "solvers/partition/decomposition.h"

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  namespace
  {
    template <int dim>
    BlockGraph
    make_block_graph(const DoFHandler<dim> &dof_handler)
    {
      return cell_graph(dof_handler.get_triangulation(),
                        plane_wave_element(dof_handler).directions().size());
    }


    template <std::size_t dim>
    LatticeCounts
    checked_counts(const std::array<unsigned int, dim> &counts)
    {
      LatticeCounts result{{1, 1, 1}};
      std::copy(counts.begin(), counts.end(), result.begin());
      const double product = 1. * result[0] * result[1] * result[2];
      if (product < 1 || product > std::numeric_limits<int>::max())
        throw Error("There must be at least one subdomain along each axis, and "
                    "fewer than 2³¹ in all.");
      return result;
    }


    /**
     * In the geometric interface, the boundary between subdomains cuts through
     * faces. Decomposition::share_out() splits the term of such a face equally.
     * Add transfers so that each subdomain gets the integral over its own piece
     * of the face instead.
     */
    template <int dim>
    void
    cut_face(const Form<dim> &form,
             const Face<dim> &face,
             const std::vector<Block> &blocks,
             const BlockGraph &graph,
             const LatticeCounts &counts,
             Decomposition &decomposition)
    {
      const Decomposition::Owners owners = decomposition.common_owners(blocks);
      if (owners.size() == 1)
        return;

      // The pieces are the halves of the face in 2D and its quarters in 3D.
      // `home` is the subdomain that contains a piece.
      const FaceMap<dim> map(form, face);
      for (const unsigned int corner : GeometryInfo<dim - 1>::vertex_indices())
        {
          const auto rule = QProjector<dim - 1>::project_to_child(
            ReferenceCells::get_hypercube<dim - 1>(),
            gauss_rule<dim - 1>(map.n_gauss_points),
            corner);
          const FaceRule<dim> piece(form, face, map.points_of(rule));
          unsigned int home = 0;
          for (unsigned int a = dim; a-- > 0;)
            {
              const double cell_index = (piece.points[0][a] - graph.lower[a]) /
                                        (graph.upper[a] - graph.lower[a]) *
                                        graph.lattice[a];
              home = home * counts[a] +
                     static_cast<unsigned int>((cell_index + 0.5) * counts[a] /
                                               (graph.lattice[a] + 1));
            }
          const Term term{piece.normal_matrix(), blocks};
          for (const unsigned int owner : owners)
            decomposition.transfers.push_back(
              {owner,
               (owner == home ? 1 : 0) -
                 1. / static_cast<double>(owners.size()),
               term});
        }
    }


    Subdomains
    to_subdomains(Decomposition decomposition)
    {
      return Subdomains(
        std::make_shared<Decomposition>(std::move(decomposition)));
    }
  } // namespace


  template <int dim>
  Subdomains
  make_subdomains(const DoFHandler<dim> &dof_handler)
  {
    return to_subdomains(
      decompose_automatically(make_block_graph(dof_handler)));
  }


  template <int dim>
  Subdomains
  make_subdomains(const DoFHandler<dim> &dof_handler,
                  const unsigned int n_subdomains)
  {
    if (n_subdomains == 0)
      throw Error("There must be at least one subdomain.");
    const BlockGraph graph = make_block_graph(dof_handler);
    const auto n_parts = static_cast<unsigned int>(
      std::min<double>(n_subdomains, graph.n_global_blocks));
    return to_subdomains(
      decompose_by_parts(graph, partition_blocks(graph, n_parts)));
  }


  template <int dim>
  Subdomains
  make_subdomains(const DoFHandler<dim> &dof_handler,
                  const std::vector<unsigned int> &parts)
  {
    const BlockGraph graph = make_block_graph(dof_handler);
    std::vector<unsigned int> owned_parts;
    fail_together(graph.communicator, [&] {
      if (parts.size() != graph.n_user_indices)
        throw Error("There are " + std::to_string(parts.size()) +
                    " parts for " + std::to_string(graph.n_user_indices) +
                    " active cells. Give the vector the size "
                    "Triangulation::n_active_cells().");
      for (const unsigned int index : graph.user_indices)
        owned_parts.push_back(parts[index]);
    });
    return to_subdomains(decompose_by_parts(graph, owned_parts));
  }


  template <int dim>
  Subdomains
  make_box_subdomains(const DoFHandler<dim> &dof_handler,
                      const std::array<unsigned int, std::size_t{dim}> &counts)
  {
    const LatticeCounts boxes = checked_counts(counts);
    const BlockGraph graph = make_block_graph(dof_handler);
    return to_subdomains(
      decompose_into_boxes(graph, boxes, fits_papers_layout(graph, boxes)));
  }


  template <int dim>
  Subdomains
  make_geometric_subdomains(
    const HelmholtzSystem<dim> &system,
    const std::array<unsigned int, std::size_t{dim}> &counts)
  {
    const Form<dim> &form = system.form();
    const LatticeCounts boxes = checked_counts(counts);
    const BlockGraph graph = make_block_graph(form.dof_handler);
    if (!fits_papers_layout(graph, boxes))
      throw Error("The geometric interface needs a box of equal cells that "
                  "has, along an axis with N "
                  "subdomains, N(n + 1) - 1 cells for some n ≥ 1: 35 for N = "
                  "4, say. Change the "
                  "cells or the subdomains, or use the shared interface.");

    Decomposition decomposition = decompose_into_boxes(graph, boxes, true);
    const SerialBlas serial_blas;
    for (const Face<dim> &face : form.faces)
      cut_face(form, face, form.blocks_of(face), graph, boxes, decomposition);
    return to_subdomains(std::move(decomposition));
  }


  template Subdomains
  make_subdomains(const DoFHandler<2> &);
  template Subdomains
  make_subdomains(const DoFHandler<3> &);
  template Subdomains
  make_subdomains(const DoFHandler<2> &, unsigned int);
  template Subdomains
  make_subdomains(const DoFHandler<3> &, unsigned int);
  template Subdomains
  make_subdomains(const DoFHandler<2> &, const std::vector<unsigned int> &);
  template Subdomains
  make_subdomains(const DoFHandler<3> &, const std::vector<unsigned int> &);
  template Subdomains
  make_box_subdomains<2>(const DoFHandler<2> &,
                         const std::array<unsigned int, 2> &);
  template Subdomains
  make_box_subdomains<3>(const DoFHandler<3> &,
                         const std::array<unsigned int, 3> &);
  template Subdomains
  make_geometric_subdomains<2>(const HelmholtzSystem<2> &,
                               const std::array<unsigned int, 2> &);
  template Subdomains
  make_geometric_subdomains<3>(const HelmholtzSystem<3> &,
                               const std::array<unsigned int, 3> &);
} // namespace dealpw
