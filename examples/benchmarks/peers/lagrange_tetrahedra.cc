// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>

#include "base/points.h"
#include "element_system.h"
#include "fitted_peers.h"
#include "io/meshes/formats.h"
#include "io/parameters/regions.h"

// GridIn drops the nodes on the edges, so the file's nodes are the unknowns,
// and its elements map themselves.
namespace dealpw::peers
{
  namespace
  {
    using namespace dealii;
    using internal::Element;

    /** The shapes of FE_SimplexP(2) at a point, in Gmsh's order. */
    template <int dim>
    struct UnitShapes
    {
      static constexpr unsigned int count = dim == 2 ? 6 : 10;

      UnitShapes(const FE_SimplexP<dim> &fe, const Point<dim> &point)
      {
        for (unsigned int i = 0; i < count; ++i)
          {
            values[i] = fe.shape_value(i < 8 ? i : 17 - i, point);
            slopes[i] = fe.shape_grad(i < 8 ? i : 17 - i, point);
          }
      }

      /** The image of the point, and the derivative along each unit axis. */
      std::pair<Point<3>, Tensor<2, 3>>
      map(const internal::ElementMesh &mesh, const Element &element) const
      {
        std::pair<Point<3>, Tensor<2, 3>> image;
        for (unsigned int i = 0; i < count; ++i)
          {
            const Point<3> node =
              internal::to_point<3>(mesh.nodes[element.nodes[i]]);
            image.first += values[i] * node;
            for (unsigned int a = 0; a < dim; ++a)
              image.second[a] += slopes[i][a] * node;
          }
        return image;
      }

      std::array<double, count> values{};
      std::array<Tensor<1, dim>, count> slopes;
    };


    /** The matrix is stiffness + iκ damping - κ² mass. */
    class TetrahedralForm
    {
    public:
      explicit TetrahedralForm(const internal::Settings &settings)
        : settings(settings)
        , mesh(internal::parse_gmsh(*settings.mesh.bytes_of_file))
      {
        for (const Point<3> &point : volume_rule.get_points())
          in_volume.emplace_back(fe, point);
        for (const Point<2> &point : face_rule.get_points())
          on_face.emplace_back(FE_SimplexP<2>(2), point);
        for (const Element &element : mesh.elements)
          if (element.type.shape == internal::Shape::tetrahedron)
            add_cell(element);
          else if (element.type.shape == internal::Shape::triangle)
            add_face(element);
      }

      std::vector<Complex>
      entries(const Complex k) const
      {
        std::vector<Complex> all(mass.size());
        for (std::size_t i = 0; i < all.size(); ++i)
          all[i] =
            stiffness[i] + Complex(0, 1) * k * damping[i] - k * k * mass[i];
        return all;
      }

      std::vector<Complex>
      load(const Complex k) const
      {
        std::vector<Complex> sum(mesh.nodes.size());
        const internal::ComplexExpression &g = settings.boundary.impedance_data;
        for (const Element *const face : lossy_faces)
          for (unsigned int q = 0; q < face_rule.size(); ++q)
            {
              const auto [x, edges] = on_face[q].map(mesh, *face);
              const Tensor<1, 3> area = cross_product_3d(edges[0], edges[1]);
              const double id = mesh.groups[face->groups[0]].id.value_or(0);

              // The file does not tell which way the normal points.
              const double n = std::numeric_limits<double>::quiet_NaN();
              const Complex data(
                g[0]({x[0], x[1], x[2], n, n, n, k.real(), id}),
                g[1]({x[0], x[1], x[2], n, n, n, k.real(), id}));
              for (unsigned int i = 0; i < 6; ++i)
                sum[face->nodes[i]] += data * on_face[q].values[i] *
                                       face_rule.weight(q) * area.norm();
            }
        return sum;
      }

      SparseVector
      weights_at(const Point<3> &point) const
      {
        for (const Element *const cell : cells)
          {
            const auto node = [&](const unsigned int i) {
              return internal::to_point<3>(mesh.nodes[cell->nodes[i]]);
            };
            if (point.distance_square(node(0)) >
                1.5 * std::max({node(1).distance_square(node(0)),
                                node(2).distance_square(node(0)),
                                node(3).distance_square(node(0))}))
              continue;
            Point<3> unit(0.25, 0.25, 0.25);
            for (unsigned int step = 0; step < 6 && unit.norm() < 1.5; ++step)
              {
                const auto [x, edges] =
                  UnitShapes<3>(fe, unit).map(mesh, *cell);
                unit += (point - x) * invert(edges);
              }
            if (!ReferenceCells::Tetrahedron.contains_point(unit, 1e-9))
              continue;
            SparseVector weights;
            for (const double value : UnitShapes<3>(fe, unit).values)
              weights.emplace_back(cell->nodes[weights.size()], value);
            return weights;
          }
        throw std::runtime_error("A probe is outside the mesh.");
      }

      ElementSystem system;

    private:
      /** Returns the place of its first entry. */
      std::size_t
      add_element(const Element &element)
      {
        require(element.type.order == 2,
                "This peer needs elements of order 2.");
        if (is_host())
          system.add_element(element.nodes);
        const std::size_t first = mass.size();
        const std::size_t n = element.nodes.size();
        stiffness.resize(first + n * (n + 1) / 2);
        damping.resize(stiffness.size());
        mass.resize(stiffness.size());
        return first;
      }

      void
      add_cell(const Element &cell)
      {
        const std::size_t first = add_element(cell);
        cells.push_back(&cell);
        for (unsigned int q = 0; q < volume_rule.size(); ++q)
          {
            const UnitShapes<3> &shapes = in_volume[q];
            const Tensor<2, 3> edges = shapes.map(mesh, cell).second;
            const Tensor<2, 3> inverse = invert(edges);
            const double weight = volume_rule.weight(q) * determinant(edges);
            std::array<Tensor<1, 3>, 10> gradients;
            for (unsigned int i = 0; i < 10; ++i)
              gradients[i] = inverse * shapes.slopes[i];
            for (std::size_t j = 0, next = first; j < 10; ++j)
              for (std::size_t i = j; i < 10; ++i, ++next)
                {
                  stiffness[next] += weight * (gradients[i] * gradients[j]);
                  mass[next] += weight * shapes.values[i] * shapes.values[j];
                }
          }
      }

      void
      add_face(const Element &face)
      {
        const internal::Group &group = mesh.groups[face.groups.at(0)];
        const auto &walls = settings.boundary.walls;
        const auto wall =
          std::find_if(walls.begin(), walls.end(), [&](const auto &listed) {
            const auto labels = internal::labels_in(listed.label);
            return std::count(labels.begin(), labels.end(), group.name) > 0;
          });
        require(wall != walls.end() && wall->kind != wall->sound_soft,
                "This peer needs a hard or an impedance wall on each boundary, "
                "by its name.");
        if (wall->kind == wall->sound_hard)
          return;
        const std::size_t first = add_element(face);
        lossy_faces.push_back(&face);
        for (unsigned int q = 0; q < face_rule.size(); ++q)
          {
            const UnitShapes<2> &shapes = on_face[q];
            const Tensor<2, 3> edges = shapes.map(mesh, face).second;
            const Complex weight = wall->admittance * face_rule.weight(q) *
                                   cross_product_3d(edges[0], edges[1]).norm();
            for (std::size_t j = 0, next = first; j < 6; ++j)
              for (std::size_t i = j; i < 6; ++i)
                damping[next++] += weight * shapes.values[i] * shapes.values[j];
          }
      }

      const internal::Settings &settings;
      const internal::ElementMesh mesh;
      const FE_SimplexP<3> fe{2};
      const QWitherdenVincentSimplex<3> volume_rule{3};
      const QWitherdenVincentSimplex<2> face_rule{3};
      std::vector<UnitShapes<3>> in_volume;
      std::vector<UnitShapes<2>> on_face;
      std::vector<const Element *> cells;
      std::vector<const Element *> lossy_faces;
      std::vector<double> stiffness;
      std::vector<Complex> damping;
      std::vector<double> mass;
    };
  } // namespace


  Report
  sweep_with_tetrahedra(const ParameterFile &file)
  {
    const internal::Settings &settings = *file.settings;
    const internal::Settings::Medium &medium = settings.medium;
    require(!medium.has_varying_formula() && !medium.has_files() &&
              medium.random_speeds.empty() &&
              settings.medium.materials.empty() && !settings.at_frequency &&
              settings.mesh.scale == 1 && settings.point_sources.empty() &&
              settings.incident_directions.empty(),
            "This peer needs a uniform medium that impedance data drives.");
    TetrahedralForm form(settings);
    std::vector<SparseVector> probes;
    probes.reserve(settings.output.probes.size());
    for (const internal::Position &probe : settings.output.probes)
      probes.push_back(form.weights_at(internal::to_point<3>(probe)));

    Report report;
    report.time("analysis", [&] { form.system.analyze(); });
    std::vector<Complex> values;
    for (const double angular_frequency : settings.angular_frequencies)
      {
        const Complex k =
          internal::substance_of({medium.speed[0]({}), medium.speed[1]({})},
                                 1,
                                 medium.absorption({}))
            .at(angular_frequency)
            .wave_number;
        std::vector<Complex> entries = form.entries(k);
        std::vector<Complex> vector = form.load(k);
        report.time("factorization",
                    [&] { form.system.solve(entries, vector); });
        report.set("unknowns", static_cast<double>(vector.size()));
        for (const SparseVector &weights : probes)
          {
            Complex &sum = values.emplace_back();
            for (const auto &[index, weight] : weights)
              sum += weight * vector[index];
          }
      }
    report.set_peak_memory();
    report.set("probes", values);
    return report;
  }
} // namespace dealpw::peers
