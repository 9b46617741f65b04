#include <sstream>

#include "assembly/green_function.h"
#include "assembly/load.h"
#include "assembly/locate_points.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** Beyond this many half diagonals, a cell's waves converge fast to a
     * source's field. */
    constexpr double singular_reach = 4.1;

    template <int dim>
    bool
    is_near(const CellWaves<dim> &waves, const Point<dim> &source)
    {
      const double reach = singular_reach * waves.longest_side / 2;
      return waves.center.distance_square(source) < dim * reach * reach;
    }


    template <int dim>
    Complex
    residual_of(const FaceSamples<dim> &samples,
                const unsigned int residual,
                const unsigned int side,
                const std::size_t q,
                const WaveSample<dim> &wave)
    {
      return samples.residuals.value[residual][side] * wave.value +
             samples.residuals.flux[residual][side] *
               (wave.gradient * samples.normals[q]);
    }


    template <int dim>
    WaveSample<dim>
    green_sample(const Complex wave_number,
                 const Tensor<1, dim, Complex> &offset)
    {
      Complex r_squared = 0;
      for (unsigned int a = 0; a < dim; ++a)
        r_squared += offset[a] * offset[a];
      const GreenFunction green(dim, wave_number, r_squared);
      return {green.value, green.slope * offset};
    }


    /** Of a straight face, out of its first cell. */
    template <int dim>
    Tensor<1, dim>
    outer_normal(const Face<dim> &face)
    {
      const auto accessor = face.accessor();
      Tensor<1, dim> normal;
      if constexpr (dim == 2)
        normal = cross_product_2d(accessor->vertex(1) - accessor->vertex(0));
      else
        normal = cross_product_3d(accessor->vertex(3) - accessor->vertex(0),
                                  accessor->vertex(2) - accessor->vertex(1));
      return normal / std::copysign(normal.norm(),
                                    normal * (accessor->center() -
                                              face.cells[0]->center()));
    }
  } // namespace


  template <int dim>
  Load<dim>::Load(const Form<dim> &form, Excitation<dim> given)
    : excitation(std::move(given))
    , form(form)
  {
    std::vector<Point<dim>> positions;
    for (const PointSource<dim> &source : excitation.point_sources)
      positions.push_back(source.position);
    locate_points(*form.mapping,
                  form.dof_handler().get_triangulation(),
                  positions,
                  "point source");

    const auto &layer = form.space.medium.layer();
    for (const Point<dim> &position : positions)
      {
        if (layer && !layer->interior.point_inside(position, 1e-9))
          {
            std::ostringstream message;
            message << "The point source at (" << position
                    << ") is in the absorbing layer.";
            throw Error(message.str());
          }
        mirrors.push_back(find_mirrors(position));
      }
  }


  template <int dim>
  std::vector<typename Load<dim>::Mirror>
  Load<dim>::find_mirrors(const Point<dim> &source) const
  {
    // The traces of an exact solution cancel the reflection.
    if (excitation.boundary_wave)
      return {};

    std::vector<double> found;
    for (const Face<dim> &face : form.faces)
      if (const CellWaves<dim> &waves = form.waves(face.cells[0]);
          face.n_cells == 1 &&
          waves.center.distance(source) < 1.5 * waves.longest_side &&
          form.is_straight(face.accessor()) &&
          !form.space.medium.in_layer(face.cells[0]))
        {
          const Tensor<1, dim> normal = outer_normal(face);
          const double distance = (face.accessor()->center() - source) * normal;
          if (distance < -1e-9 * waves.longest_side)
            continue;
          found.insert(
            found.end(),
            {distance,
             form.condition(face).kind == BoundaryCondition::sound_soft ? -1. :
                                                                          1.});
          for (unsigned int a = 0; a < dim; ++a)
            found.push_back(normal[a]);
        }

    std::vector<std::array<double, dim + 2>> walls;
    for (const auto &list :
         Utilities::MPI::all_gather(form.cells.communicator, found))
      for (auto next = list.begin(); next != list.end(); next += dim + 2)
        std::copy_n(next, dim + 2, walls.emplace_back().begin());
    std::sort(walls.begin(), walls.end());

    // Images of images are exact only in a right-angled corner.
    std::vector<Mirror> result;
    for (const auto &wall : walls)
      {
        Mirror mirror{source, {}, wall[1]};
        for (unsigned int a = 0; a < dim; ++a)
          mirror.normal[a] = wall[2 + a];
        mirror.point += wall[0] * mirror.normal;
        if (std::all_of(result.begin(), result.end(), [&](const Mirror &other) {
              return std::abs(other.normal * mirror.normal) < 1e-6;
            }))
          result.push_back(mirror);
      }
    return result;
  }


  template <int dim>
  std::vector<PointSource<dim>>
  Load<dim>::singularities(const typename Medium<dim>::Cell &cell) const
  {
    const CellWaves<dim> &waves = form.waves(cell);
    std::vector<PointSource<dim>> result;
    for (std::size_t s = 0; s < mirrors.size(); ++s)
      if (is_near(waves, excitation.point_sources[s].position))
        {
          const std::size_t first = result.size();
          result.push_back(excitation.point_sources[s]);
          for (const Mirror &mirror : mirrors[s])
            {
              // Behind a re-entrant wall, the image could lie in the cell.
              bool is_in_front = true;
              for (const unsigned int v : cell->vertex_indices())
                is_in_front &=
                  (cell->vertex(v) - mirror.point) * mirror.normal <
                  1e-9 * waves.longest_side;
              for (std::size_t i = first, end = result.size();
                   i < end && is_in_front;
                   ++i)
                {
                  const auto [position, amplitude] = result[i];
                  result.push_back(
                    {position + 2 *
                                  ((mirror.point - position) * mirror.normal) *
                                  mirror.normal,
                     mirror.sign * amplitude});
                }
            }
        }
    return result;
  }


  template <int dim>
  WaveSample<dim>
  Load<dim>::singular_part(const CellWaves<dim> &waves,
                           const std::vector<PointSource<dim>> &sources,
                           const Point<dim> &point) const
  {
    Tensor<1, dim, Complex> stretched;
    for (unsigned int a = 0; a < dim; ++a)
      {
        stretched[a] = point[a];
        if (waves.stretch[a] != 1.)
          {
            const BoundingBox<dim> &box = form.space.medium.layer()->interior;
            const double side = std::clamp(waves.center[a],
                                           box.lower_bound(a),
                                           box.upper_bound(a));
            stretched[a] = side + waves.stretch[a] * (point[a] - side);
          }
      }

    WaveSample<dim> sum;
    for (const auto &[position, amplitude] : sources)
      {
        const WaveSample<dim> sample =
          green_sample<dim>(waves.material.wave_number, stretched - position);
        sum.value += amplitude * sample.value;
        sum.gradient += amplitude * sample.gradient;
      }
    return sum;
  }


  template <int dim>
  bool
  Load<dim>::splits_incident_wave(const Face<dim> &face,
                                  const unsigned int side) const
  {
    const Medium<dim> &medium = form.space.medium;
    return excitation.incident_wave && face.n_cells == 2 &&
           medium.in_layer(face.cells[side]) &&
           !medium.in_layer(face.cells[1 - side]);
  }


  template <int dim>
  bool
  Load<dim>::has_boundary_data(const Face<dim> &face) const
  {
    return face.n_cells == 1 && !form.space.medium.in_layer(face.cells[0]) &&
           (excitation.boundary_data || excitation.boundary_wave ||
            excitation.incident_wave);
  }


  template <int dim>
  bool
  Load<dim>::has_data(const Face<dim> &face) const
  {
    for (unsigned int c = 0; c < face.n_cells; ++c)
      if (splits_incident_wave(face, c) ||
          (!mirrors.empty() && !singularities(face.cells[c]).empty()))
        return true;
    return has_boundary_data(face);
  }


  template <int dim>
  Complex
  Load<dim>::boundary_value(const Face<dim> &face,
                            const FaceSamples<dim> &samples,
                            const std::size_t q) const
  {
    const Point<dim> &point = samples.points[q];
    Complex value = 0;
    if (excitation.boundary_data)
      value += samples.residuals.data *
               excitation.boundary_data(
                 {point,
                  samples.normals[q],
                  form.waves(face.cells[0]).material.wave_number,
                  face.accessor()->boundary_id()});
    if (excitation.boundary_wave)
      value += residual_of(samples, 0, 0, q, excitation.boundary_wave(point));
    if (excitation.incident_wave &&
        form.condition(face).kind == BoundaryCondition::open)
      value += residual_of(samples, 0, 0, q, excitation.incident_wave(point));
    return value;
  }


  template <int dim>
  Matrix
  Load<dim>::data(const Face<dim> &face, const FaceSamples<dim> &samples) const
  {
    const std::size_t n = samples.points.size();
    Matrix result = zeros(samples.matrix.rows, 1);
    if (has_boundary_data(face))
      for (std::size_t q = 0; q < n; ++q)
        result(q, 0) =
          samples.root_weights[q] * boundary_value(face, samples, q);

    for (unsigned int c = 0; c < face.n_cells; ++c)
      {
        const std::vector<PointSource<dim>> sources =
          singularities(face.cells[c]);
        const bool has_incident = splits_incident_wave(face, c);
        for (std::size_t q = 0; q < n; ++q)
          {
            const auto subtract = [&](const WaveSample<dim> &wave) {
              for (unsigned int r = 0; r < samples.residuals.count; ++r)
                result(r * n + q, 0) -=
                  samples.root_weights[q] * residual_of(samples, r, c, q, wave);
            };
            subtract(singular_part(form.waves(face.cells[c]),
                                   sources,
                                   samples.points[q]));
            if (has_incident)
              subtract(excitation.incident_wave(samples.points[q]));
          }
      }

    if (!std::isfinite(real_dot(result, result)))
      {
        std::ostringstream message;
        message
          << "The boundary data or a source is not finite on the face at ("
          << face.accessor()->center() << ").";
        throw Error(message.str());
      }
    return result;
  }


  template class Load<2>;
  template class Load<3>;
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  Wave<dim>
  plane_wave(const Complex wave_number, const dealii::Tensor<1, dim> &direction)
  {
    if (!(direction.norm() > 0 && std::isfinite(direction.norm())))
      throw Error("The direction of a plane wave must be finite and not zero.");
    const dealii::Tensor<1, dim, Complex> rate =
      Complex(0, -1) * wave_number / direction.norm() * direction;
    return [rate](const dealii::Point<dim> &point) {
      const Complex value = std::exp(rate * point);
      return WaveSample<dim>{value, value * rate};
    };
  }


  template <int dim>
  Wave<dim>
  point_source_wave(const Complex wave_number,
                    const dealii::Point<dim> &position)
  {
    return [=](const dealii::Point<dim> &point) {
      return internal::green_sample<dim>(wave_number, point - position);
    };
  }


  template Wave<2>
  plane_wave(Complex, const dealii::Tensor<1, 2> &);
  template Wave<3>
  plane_wave(Complex, const dealii::Tensor<1, 3> &);
  template Wave<2>
  point_source_wave(Complex, const dealii::Point<2> &);
  template Wave<3>
  point_source_wave(Complex, const dealii::Point<3> &);
} // namespace dealpw
