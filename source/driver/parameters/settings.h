// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_parameters_settings_h
#define dealpw_driver_parameters_settings_h

#include <complex>
#include <memory>
#include <tuple>

#include "driver/parameters/expression.h"
#include "model/medium_model.h"
#include "resolution/request.h"

namespace dealpw::internal
{
  template <int dim>
  struct NamedBodies;
}

namespace dealpw::driver
{
  class Parameters;

  /** A boundary that is not open. Its label is an id or a Gmsh name. */
  struct Wall
  {
    enum Kind
    {
      sound_soft,
      sound_hard,
      impedance
    };

    std::string label;
    Kind kind = sound_soft;
    std::complex<double> admittance = 1;
  };

  /** The real and the imaginary part. */
  using ComplexExpression = std::array<Expression, 2>;

  /** Null, or the bodies in one of the dimensions. */
  using AnyBodies = std::tuple<std::shared_ptr<const NamedBodies<2>>,
                               std::shared_ptr<const NamedBodies<3>>>;

  /** A member of Sources/Array. */
  struct Monopole
  {
    Position position{};
    std::complex<double> amplitude;
  };

  enum class ExactSolution
  {
    none,
    duct,
    plane_wave,
    point_source
  };


  /**
   * The parameters as checked values. declarations.cc explains each of them.
   * An empty optional or an empty Counts stands for `auto`.
   */
  struct Settings
  {
    unsigned int dimension = 2;
    std::vector<double> angular_frequencies;

    /** If parameters depend on the frequency, these settings hold at the first
     * one, and this makes those for any one alone, by its index. */
    std::function<Settings(std::size_t)> at_frequency;

    Request request;
    ExactSolution exact_solution = ExactSolution::none;

    struct Mesh
    {
      Box box;
      Counts cells;
      std::filesystem::path file;
      double scale = 1;
      AnyBodies bodies;
      std::string generator;
      std::string generator_arguments;
      std::vector<Sphere> spheres;
      std::optional<unsigned int> mapping_degree;
      unsigned int refinements = 0;

      bool
      is_box() const
      {
        return file.empty() && generator.empty();
      }
    } mesh;

    struct Medium
    {
      MediumDescription description;
      std::map<std::string, Substance> materials;
      bool absorbs = false;
    } medium;

    struct Boundary
    {
      std::vector<Wall> walls;
      ComplexExpression impedance_data;
      ComplexExpression sound_soft_data;
      ComplexExpression sound_hard_data;
      bool has_data = false;
    } boundary;

    std::vector<Position> point_sources;
    std::vector<Position> incident_directions;
    std::vector<Monopole> array;
    std::optional<ComplexExpression> volume_source;

    struct Output
    {
      std::filesystem::path directory;
      bool vtu = false;
      bool png = false;
      bool npy = false;
      double samples_per_wavelength = 0;
      unsigned int slice_axis = 2;
      std::optional<double> slice_position;
      std::vector<Position> probes;
      double reference_pressure = 1;
      std::vector<std::string> boundaries;
      unsigned int far_field_angles = 0;
    } output;
  };

  /** Convert the parameters, and refuse bad values and contradictions. */
  Settings
  make_settings(const Parameters &parameters);
} // namespace dealpw::driver

#endif
