// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_settings_h
#define dealpw_io_parameters_settings_h

#include <dealpw/options.h>

#include <algorithm>
#include <complex>
#include <functional>
#include <memory>
#include <tuple>

#include "io/models/sample_grid.h"
#include "io/parameters/expression.h"

namespace dealpw::internal
{
  template <int dim>
  struct NamedBodies;
}

namespace dealpw::internal
{
  class Parameters;

  /** Boundaries that are not open. The label lists their ids or names, as
   * labels_in() reads them. */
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

  /** The quantities that files may give, in the order of Substance. */
  inline constexpr std::array<const char *, 3> sampled_quantities{
    {"speed", "density", "absorption"}};


  /** A member of Sources/Array. */
  struct Monopole
  {
    Position position{};
    std::complex<double> amplitude;

    /** If the table has such a column. */
    std::optional<double> shot = {};
  };

  /** An entry of Medium/Materials. What it leaves out comes from the other
   * parameters. */
  struct ListedMaterial
  {
    std::complex<double> speed;
    std::optional<std::complex<double>> density = {};
    std::optional<double> absorption = {};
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
    /** All that may name a boundary. A list counts both whole and by its items.
     */
    std::vector<std::string>
    boundary_labels() const;

    unsigned int dimension = 2;
    std::vector<double> angular_frequencies;
    bool states_frequency = false;

    /** If parameters depend on the frequency, these settings hold at the first
     * one, and this makes those for any one alone, by its index. */
    std::function<Settings(std::size_t)> at_frequency;

    /** Its layer is left to Boundary. */
    Options options;
    ExactSolution exact_solution = ExactSolution::none;

    struct Mesh
    {
      Box box;

      std::filesystem::path file;
      std::shared_ptr<const std::string> bytes_of_file;
      double scale = 1;
      AnyBodies bodies;
      std::string generator;
      std::string generator_arguments;
      std::vector<Sphere> spheres;


      bool
      is_box() const
      {
        return file.empty() && generator.empty();
      }
    } mesh;

    struct Medium
    {
      bool
      has_files() const
      {
        return files[0] || files[1] || files[2];
      }

      bool
      has_varying_formula() const
      {
        return !(speed[0].is_constant() && speed[1].is_constant() &&
                 density[0].is_constant() && density[1].is_constant() &&
                 absorption.is_constant());
      }

      ComplexExpression speed;
      ComplexExpression density;
      Expression absorption;

      /** These three are in the order of sampled_quantities. A quantity's
       * `source` describes the parameter that states it, and is empty if none
       * does. */
      std::array<std::shared_ptr<const Samples>, 3> files;
      std::array<std::string, 3> sources;
      std::array<bool, 3> is_changed{};

      Placement placement;
      std::vector<double> random_speeds;
      unsigned int seed = 0;
      std::map<std::string, ListedMaterial> materials;

    } medium;

    struct Boundary
    {
      bool
      has(const Wall::Kind kind) const
      {
        return std::any_of(walls.begin(), walls.end(), [&](const Wall &wall) {
          return wall.kind == kind && !wall.label.empty();
        });
      }

      std::vector<Wall> walls;
      std::string open;
      /** If the layer is stated: its cells, zero for none, or empty for `auto`.
       */
      bool states_layer = false;
      std::optional<unsigned int> layer_cells = 0;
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
      bool overwrites = false;
      bool vtu = false;
      bool png = false;
      bool npy = false;
      double samples_per_wavelength = 0;
      unsigned int slice_axis = 2;
      std::optional<double> slice_position;
      std::vector<Position> probes;
      double reference_pressure = 1;
      std::string boundaries;
      unsigned int far_field_angles = 0;
    } output;

    /** All files that the run reads. */
    std::vector<std::filesystem::path> input_files;

    /** Doubts about the input, and remarks on what cannot change a result. */
    std::vector<std::string> warnings;
    std::vector<std::string> notes;
  };

  /** Convert the parameters, and refuse bad values and contradictions. */
  Settings
  make_settings(const Parameters &parameters);
} // namespace dealpw::internal

#endif
