// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <memory>

#include "geometry/chart_manifold.h"
#include "geometry/import.h"
#include "geometry/triangulations.h"

namespace dealpw::internal
{
  namespace
  {
    /** Lower ids are left to the user, and to Mesh/Spheres. */
    constexpr dealii::types::manifold_id first_chart_id = 1000000;

    /** The first coordinates of a point, followed by zeros. */
    template <int to, int from>
    dealii::Point<to>
    resized(const dealii::Tensor<1, from> &point)
    {
      return to_point<to>(to_position<from>(point));
    }


    template <int dim>
    class FaceManifold : public dealii::ChartManifold<dim, dim, dim - 1>
    {
    public:
      explicit FaceManifold(std::shared_ptr<const FaceChart> chart)
        : chart(std::move(chart))
      {
      }

      std::unique_ptr<dealii::Manifold<dim>>
      clone() const override
      {
        return std::make_unique<FaceManifold>(chart);
      }

      dealii::Point<dim - 1>
      pull_back(const dealii::Point<dim> &point) const override
      {
        return resized<dim - 1>(chart->pull_back(resized<3>(point)));
      }

      dealii::Point<dim>
      push_forward(const dealii::Point<dim - 1> &unit) const override
      {
        return resized<dim>(chart->at(resized<2>(unit)));
      }

      dealii::DerivativeForm<1, dim - 1, dim>
      push_forward_gradient(const dealii::Point<dim - 1> &unit) const override
      {
        dealii::DerivativeForm<1, dim - 1, dim> gradient;
        for (unsigned int j = 0; j + 1 < dim; ++j)
          {
            const dealii::Tensor<1, 3> tangent =
              chart->tangent(resized<2>(unit), FaceChart::Unit::unit_vector(j));
            for (unsigned int i = 0; i < dim; ++i)
              gradient[i][j] = tangent[i];
          }
        return gradient;
      }

      const std::shared_ptr<const FaceChart> chart;
    };
  } // namespace


  template <int dim>
  void
  create_triangulation(const ImportedMesh &imported,
                       dealii::Triangulation<dim> &triangulation)
  {
    const std::vector<unsigned int> numbers =
      create_triangulation(imported.mesh,
                           dealii::Triangulation<dim>(),
                           triangulation);
    if (imported.charts.empty())
      return;
    for (unsigned int c = 0; c < imported.charts.size(); ++c)
      triangulation.set_manifold(first_chart_id + c,
                                 FaceManifold<dim>(std::make_shared<FaceChart>(
                                   imported.charts[c])));

    for (const auto &face : triangulation.active_face_iterators())
      {
        CoarseMesh::Corners corners;
        for (const unsigned int v : face->vertex_indices())
          corners.push_back(numbers[face->vertex_index(v)]);
        const auto chart = imported.chart_of_face.find(sorted(corners));
        if (chart == imported.chart_of_face.end())
          continue;
        const dealii::types::manifold_id id = first_chart_id + chart->second;
        face->set_manifold_id(id);

        // A line follows its first chart. The flat id is the greatest of all.
        if constexpr (dim == 3)
          for (const unsigned int l : face->line_indices())
            face->line(l)->set_manifold_id(
              std::min(id, face->line(l)->manifold_id()));
      }
  }


  template <int dim>
  const FaceChart *
  chart_of(const dealii::Manifold<dim> &manifold)
  {
    const auto *const own = dynamic_cast<const FaceManifold<dim> *>(&manifold);
    return own != nullptr ? own->chart.get() : nullptr;
  }


  template <int dim>
  dealii::types::manifold_id
  smooth_surface_of(
    const typename dealii::Triangulation<dim>::face_iterator &face)
  {
    const FaceChart *const chart = chart_of(face->get_manifold());
    return chart != nullptr ? first_chart_id + chart->surface :
                              face->manifold_id();
  }


  template void
  create_triangulation(const ImportedMesh &, dealii::Triangulation<2> &);
  template void
  create_triangulation(const ImportedMesh &, dealii::Triangulation<3> &);
  template const FaceChart *
  chart_of(const dealii::Manifold<2> &);
  template const FaceChart *
  chart_of(const dealii::Manifold<3> &);
  template dealii::types::manifold_id
  smooth_surface_of<2>(const dealii::Triangulation<2>::face_iterator &);
  template dealii::types::manifold_id
  smooth_surface_of<3>(const dealii::Triangulation<3>::face_iterator &);
} // namespace dealpw::internal
