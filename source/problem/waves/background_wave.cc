// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <sstream>

#include "parallel/messages.h"
#include "problem/materials.h"
#include "problem/waves/background_wave.h"
#include "problem/waves/layered_wave.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** Finite differences are no more exact than this. */
    constexpr double negligible_misfit = 1e-5;

    constexpr double greatest_misfit = 0.05;

    /** The residual of a wave at a checkpoint, and the size of its terms. */
    template <int dim>
    std::pair<double, double>
    residual_at(const Checkpoint<dim> &point, const Wave<dim> &wave)
    {
      const Complex k = point.materials[0].wave_number;
      const double step =
        std::min(1e-3 / std::abs(k),
                 1e-3 * point.corners[0].distance(point.corners[1]));
      if (point.kind == point.entrance)
        {
          const Point<dim> x = point.center - 2 * step * point.normal;
          Complex sum = k * k * wave(x).value;
          double size = std::abs(sum);
          for (unsigned int a = 0; a < dim; ++a)
            {
              const Tensor<1, dim> shift = step * Point<dim>::unit_vector(a);
              const Complex second =
                (wave(x + shift).gradient[a] - wave(x - shift).gradient[a]) /
                (2 * step);
              sum += second;
              size += std::abs(second);
            }
          return {std::abs(sum) / std::norm(k), size / std::norm(k) / 2};
        }

      const auto on_side = [&](const double sign) {
        const WaveSample<dim> u =
          wave(point.center + sign * 1e-4 * step * point.normal);
        return std::pair(u.value, u.gradient * point.normal / k);
      };
      const auto [value, slope] = on_side(-1);
      if (point.kind == point.jump)
        {
          const auto [other_value, other_slope] = on_side(1);
          const Complex own = point.materials[0].complex_density();
          const Complex other = point.materials[1].complex_density();
          return {std::abs(value - other_value) +
                    std::abs(other * slope - own * other_slope) /
                      std::abs(own + other),
                  0};
        }
      // The slope is already divided by κ.
      return {std::abs(point.law.data_of(1, value, slope)) /
                std::max(1., std::abs(point.law.a(1))),
              0};
    }


    template <int dim>
    struct Misfit
    {
      Misfit(const std::vector<Checkpoint<dim>> &points, const Wave<dim> &wave)
      {
        double greatest_size = 0;
        for (const Checkpoint<dim> &point : points)
          {
            const auto [residual, size] = residual_at(point, wave);
            greatest_size = std::max(greatest_size, size);
            if (residual > value)
              std::tie(value, worst) = std::pair(residual, point);
          }
        value = greatest_size > 0 ? value / greatest_size : 0;
      }

      double value = 0;
      Checkpoint<dim> worst;
    };


    /** The k of A exp(-ik·x), if the wave has that form. */
    template <int dim>
    std::optional<Tensor<1, dim, Complex>>
    wave_vector_of(const Wave<dim> &wave,
                   const std::vector<Checkpoint<dim>> &points)
    {
      std::optional<Tensor<1, dim, Complex>> first;
      for (const Checkpoint<dim> &point : points)
        {
          const WaveSample<dim> u = wave(point.center);
          const Tensor<1, dim, Complex> k =
            Complex(0, 1) / u.value * u.gradient;
          if (!first)
            first = k;
          if (!((k - *first).norm() < 1e-9 * k.norm()))
            return {};
        }
      return first;
    }


    /** The layers that a wave meets as it runs along `sign` times an axis. */
    template <int dim>
    std::vector<LayerProfile::Layer>
    layers_along(const std::vector<Checkpoint<dim>> &points,
                 const unsigned int axis,
                 const double sign)
    {
      std::multimap<double, LayerProfile::Layer> by_center;
      for (const Checkpoint<dim> &point : points)
        if (point.kind == point.entrance)
          by_center.insert({sign * point.center[axis],
                            {sign * point.corners[sign > 0 ? 0 : 1][axis],
                             point.materials[0]}});
      std::vector<LayerProfile::Layer> layers;
      for (const auto &[center, layer] : by_center)
        if (layers.empty() || (layer.start > layers.back().start &&
                               differ(layer.material, layers.back().material)))
          layers.push_back(layer);
      return layers;
    }


    /** The product of a LayerProfile for each axis. Only one has layers. */
    template <int dim>
    Wave<dim>
    separable_wave(const std::vector<Checkpoint<dim>> &points,
                   const Wave<dim> &plane,
                   const Tensor<1, dim, Complex> &k,
                   const unsigned int layered_axis)
    {
      std::array<double, dim> signs{};
      for (unsigned int a = 0; a < dim; ++a)
        signs[a] = k[a].real() < 0 ? -1 : 1;
      const auto layers =
        layers_along(points, layered_axis, signs[layered_axis]);

      std::vector<LayerProfile> profiles;
      Point<dim> start;
      for (unsigned int a = 0; a < dim; ++a)
        {
          auto own = layers;
          if (a != layered_axis)
            own = {
              {layers_along(points, a, signs[a])[0].start, layers[0].material}};
          start[a] = signs[a] * own[0].start;

          // A wave that runs along a wall or a layer is not reflected by it.
          std::optional<LayerProfile::Wall> wall;
          if (std::abs(k[a]) < 1e-9 * k.norm())
            own.resize(1);
          else
            for (const Checkpoint<dim> &point : points)
              if (point.kind == point.wall && signs[a] * point.normal[a] > 0.99)
                wall = {signs[a] * point.center[a], point.law};
          profiles.emplace_back(signs[a] * k[a], own, wall);
        }

      return
        [profiles, signs, amplitude = plane(start).value](const Point<dim> &x) {
          WaveSample<dim> product{amplitude, {}};
          for (unsigned int a = 0; a < dim; ++a)
            {
              const auto [factor, slope] = profiles[a](signs[a] * x[a]);
              product.gradient *= factor;
              product.gradient[a] = product.value * signs[a] * slope;
              product.value *= factor;
            }
          return product;
        };
    }


    /** The wave itself if it fits, and otherwise the best separable one. */
    template <int dim>
    std::pair<Wave<dim>, Misfit<dim>>
    best_fit(const std::vector<Checkpoint<dim>> &points, const Wave<dim> &given)
    {
      std::pair best(given, Misfit<dim>(points, given));
      if (best.second.value > negligible_misfit)
        if (const auto k = wave_vector_of(given, points))
          for (unsigned int axis = 0; axis < dim; ++axis)
            {
              const Wave<dim> wave = separable_wave(points, given, *k, axis);
              if (const Misfit<dim> misfit(points, wave);
                  misfit.value > 0 && misfit.value < best.second.value / 2)
                best = {wave, misfit};
            }
      return best;
    }


    template <int dim>
    std::string
    explain(const Checkpoint<dim> &point)
    {
      std::ostringstream message;
      message << "The incident wave does not fit the "
              << (point.kind == point.wall ? "wall" : "medium") << " at ("
              << point.center << "), which runs on beyond the mesh. ";
      if (point.kind == point.wall)
        message << "Only a plane wave gets its reflection, and only if it runs "
                   "towards the wall, and no second wall faces that one.";
      else
        message << "There, the medium must be one material, or flat layers "
                   "along an axis. A plane wave must cross such layers, and "
                   "have the wave number of the first.";
      return message.str();
    }
  } // namespace


  template <int dim>
  BackgroundWave<dim>
  fit_background(std::vector<Checkpoint<dim>> points,
                 const Wave<dim> &incident_wave,
                 const bool has_layer)
  {
    auto best = best_fit(points, incident_wave);
    if (best.second.value > greatest_misfit && !has_layer)
      {
        // A plain open boundary may be meant as an inlet, behind which the
        // walls end. If not, the estimate of its reflection will tell.
        points.erase(std::remove_if(points.begin(),
                                    points.end(),
                                    [](const Checkpoint<dim> &point) {
                                      return point.kind == point.wall;
                                    }),
                     points.end());
        best = best_fit(points, incident_wave);
      }
    if (best.second.value > greatest_misfit)
      throw Error(explain(best.second.worst));
    return {best.first,
            best.second.value > negligible_misfit ? best.second.value : 0};
  }


  template <int dim>
  BackgroundWave<dim>
  fit_background(const MPI_Comm communicator,
                 const std::vector<Checkpoint<dim>> &own_points,
                 const Wave<dim> &incident_wave,
                 const bool has_layer)
  {
    const auto points = concatenate(communicator, own_points);
    BackgroundWave<dim> background;
    fail_together(communicator, [&] {
      background = fit_background(points, incident_wave, has_layer);
    });
    return background;
  }


  template BackgroundWave<2>
  fit_background(std::vector<Checkpoint<2>>, const Wave<2> &, bool);
  template BackgroundWave<3>
  fit_background(std::vector<Checkpoint<3>>, const Wave<3> &, bool);
  template BackgroundWave<2>
  fit_background(MPI_Comm,
                 const std::vector<Checkpoint<2>> &,
                 const Wave<2> &,
                 bool);
  template BackgroundWave<3>
  fit_background(MPI_Comm,
                 const std::vector<Checkpoint<3>> &,
                 const Wave<3> &,
                 bool);
} // namespace dealpw::internal
