// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/blas.h"
#include "base/text.h"
#include "methods/polynomials/load.h"
#include "methods/polynomials/prisms.h"
#include "parallel/threads.h"
#include "problem/waves/green_function.h"

namespace dealpw::internal::polynomials
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    WaveSample<dim>
    sample_or_zero(const Wave<dim> &wave, const Point<dim> &point)
    {
      return wave ? wave(point) : WaveSample<dim>{};
    }


    template <int dim>
    class FaceLoader
    {
    public:
      FaceLoader(const Space<dim> &space, const std::vector<Load<dim>> &loads)
        : space(space)
        , scene(*space.scene)
        , loads(loads)
        , prisms(space)
      {
      }

      /** A row for each unknown of the face or its prism, and a column for each
       * load. */
      Matrix
      integrate(const std::size_t f) const
      {
        const Simplex<dim> &face = scene.mesh->faces[f];
        const LocalUnknowns local = space.on(face);
        const bool has_prism = scene.is_under_layer(f);
        Matrix result =
          zeros(local.shapes.size() * (has_prism ? space.layer.degree + 1 : 1),
                loads.size());
        const Complex factor = scene.data_weight(f);
        const auto add_moments = [&](const std::vector<Complex> &moments,
                                     const std::size_t column) {
          for (std::size_t i = 0; i < local.shapes.size(); ++i)
            result(i, column) += factor * moments[local.shapes[i]];
        };

        bool has_jump = false;
        for (std::size_t i = 0; i < loads.size(); ++i)
          {
            const Load<dim> &load = loads[i];
            if (load.excitation.boundary_data && !has_prism)
              add_moments(moments_of_data(face, local.degree, load), i);
            const bool has_waves =
              load.background.wave || !load.excitation.point_sources.empty();
            has_jump = has_jump || (has_waves && has_prism);
            if (has_waves || load.excitation.boundary_wave)
              add_moments(moments(face,
                                  usual(local.degree),
                                  [&](const BoundaryPoint<dim> &point) {
                                    return data_of_waves(f, load, point);
                                  }),
                          i);
          }
        if (has_jump)
          multiply(1,
                   prisms.matrix(face).column_range(0, local.shapes.size()),
                   Op::plain,
                   jumps_on(face, local),
                   1,
                   result);
        return result;
      }

    private:
      template <typename Function>
      std::vector<Complex>
      moments(const Simplex<dim> &face,
              const Tables &tables,
              const Function &function) const
      {
        std::vector<Complex> sums(tables.shapes.columns);
        for (std::size_t q = 0; q < tables.points.size(); ++q)
          {
            const Location<dim> location = face.locate(tables.geometry, q);
            const Tensor<1, dim> area = face.area_at(location);
            const Complex value =
              tables.weights[q] * area.norm() *
              function({location.position,
                        area / area.norm(),
                        scene.materials[face.element].wave_number,
                        face.boundary_id});
            for (std::size_t s = 0; s < sums.size() && value != 0.; ++s)
              sums[s] += value * tables.shapes(q, s);
          }
        return sums;
      }

      /** Data may jump inside a face. Two rules then disagree. */
      std::vector<Complex>
      moments_of_data(const Simplex<dim> &face,
                      const unsigned int degree,
                      const Load<dim> &load) const
      {
        const auto &data = load.excitation.boundary_data;
        std::vector<Complex> sums = moments(face, usual(degree), data);
        const std::vector<Complex> others = moments(face, check(degree), data);
        double difference = 0;
        double size = 0;
        for (std::size_t s = 0; s < sums.size(); ++s)
          {
            difference += std::norm(sums[s] - others[s]);
            size += std::norm(sums[s]);
          }
        return difference > 1e-10 * size ? moments(face, fine(degree), data) :
                                           sums;
      }

      /** The waves' data g. Under the layer, it is the jump of the slope. */
      Complex
      data_of_waves(const std::size_t f,
                    const Load<dim> &load,
                    const BoundaryPoint<dim> &point) const
      {
        const WallLaw &law = scene.walls[f];
        const bool has_prism = scene.is_under_layer(f);
        const auto data_of = [&](const WaveSample<dim> &u) {
          const Complex slope = u.gradient * point.normal;
          return has_prism ? slope :
                             law.data_of(point.wave_number, u.value, slope);
        };
        const Point<dim> &x = point.position;
        Complex data = -data_of(load.known_part(x));
        if (!has_prism)
          data += data_of(sample_or_zero(load.excitation.boundary_wave, x));
        if (law.is_open)
          data += data_of(sample_or_zero(load.background.wave, x));
        return data;
      }

      /** How much the polynomials in the mesh exceed those in the layer. */
      Matrix
      jumps_on(const Simplex<dim> &face, const LocalUnknowns &local) const
      {
        const RealMatrix fit = fits(local.degree)(
          2 * loads.size(),
          [&](auto /*part*/, const auto &points, const auto &values) {
            const RealMatrix table =
              tabulate(dim - 1, scene.mesh->degree, points);
            for (std::size_t q = 0; q < points.size(); ++q)
              {
                const Point<dim> x = face.locate(table, q).position;
                for (std::size_t i = 0; i < loads.size(); ++i)
                  {
                    const Complex jump =
                      sample_or_zero(loads[i].background.wave, x).value -
                      loads[i].known_part(x).value;
                    values(q, 2 * i) = jump.real();
                    values(q, 2 * i + 1) = jump.imag();
                  }
              }
            return true;
          });
        Matrix jumps(local.shapes.size(), loads.size());
        for (std::size_t i = 0; i < loads.size(); ++i)
          for (std::size_t s = 0; s < jumps.rows; ++s)
            jumps(s, i) = {fit(local.shapes[s], 2 * i),
                           fit(local.shapes[s], 2 * i + 1)};
        return jumps;
      }

      const Space<dim> &space;
      const Scene<dim> &scene;
      const std::vector<Load<dim>> &loads;
      const Prisms<dim> prisms;
      const ByDegree<Tables> usual =
        tables_by_degree(dim - 1, 5, scene.mesh->degree);
      const ByDegree<Tables> check =
        tables_by_degree(dim - 1, 4, scene.mesh->degree);
      const ByDegree<Tables> fine =
        tables_by_degree(dim - 1, dim == 2 ? 1000 : 100, scene.mesh->degree);
      const ByDegree<PartwiseFit> fits{
        [](const unsigned int degree) { return PartwiseFit(dim - 1, degree); }};
    };
  } // namespace


  template <int dim>
  Load<dim>::Load(const Scene<dim> &scene, Excitation<dim> given)
    : excitation(std::move(given))
    , wave_number(scene.materials[0].wave_number)
  {
    // With the traces of an exact solution as their data, walls reflect
    // nothing.
    if (excitation.incident_wave)
      background = fit_background(scene.checkpoints(!excitation.boundary_wave),
                                  excitation.incident_wave,
                                  !scene.directions.empty());
  }


  template <int dim>
  WaveSample<dim>
  Load<dim>::known_part(const Point<dim> &point) const
  {
    WaveSample<dim> sum{};
    for (const auto &[position, amplitude] : excitation.point_sources)
      {
        const WaveSample<dim> own =
          green_sample<dim>(wave_number,
                            Tensor<1, dim, Complex>(point - position));
        sum.value += amplitude * own.value;
        sum.gradient += amplitude * own.gradient;
      }
    return sum;
  }


  template <int dim>
  bool
  Load<dim>::drives_open_boundary(const Scene<dim> &scene) const
  {
    for (const unsigned int f : scene.open_faces)
      if (excitation.boundary_data &&
          excitation.boundary_data(scene.point_on(f)) != 0.)
        return true;
    return static_cast<bool>(excitation.boundary_wave);
  }


  template <int dim>
  Matrix
  right_sides(const Space<dim> &space, const std::vector<Load<dim>> &loads)
  {
    const std::vector<Simplex<dim>> &faces = space.scene->mesh->faces;
    const FaceLoader<dim> loader(space, loads);
    std::vector<Matrix> by_face(faces.size());
    parallel_for(faces.size(), [&](const std::size_t f) {
      by_face[f] = loader.integrate(f);
    });

    Matrix sum = zeros(space.size(), loads.size());
    for (std::size_t f = 0; f < faces.size(); ++f)
      {
        if (!(real_dot(by_face[f], by_face[f]) < 1e300))
          refuse("the boundary data is not finite everywhere");
        const LocalUnknowns local = space.scene->is_under_layer(f) ?
                                      space.on_prism(faces[f]) :
                                      space.on(faces[f]);
        for (std::size_t j = 0; j < sum.columns; ++j)
          for (std::size_t i = 0; i < local.unknowns.size(); ++i)
            sum(local.unknowns[i], j) += by_face[f](i, j);
      }
    return sum;
  }


  template struct Load<2>;
  template struct Load<3>;
  template Matrix
  right_sides(const Space<2> &, const std::vector<Load<2>> &);
  template Matrix
  right_sides(const Space<3> &, const std::vector<Load<3>> &);
} // namespace dealpw::internal::polynomials
