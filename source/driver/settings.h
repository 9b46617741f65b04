#ifndef dealpw_driver_settings_h
#define dealpw_driver_settings_h

#include <dealpw/bddc_settings.h>

#include <complex>

#include "expression.h"
#include "text.h"

namespace dealpw::driver
{
  class Parameters;

  /** A number of cells, samples or subdomains for each axis. */
  using Counts = std::vector<unsigned int>;

  /** The medium at one point, whatever the frequency. */
  struct Substance
  {
    double speed = 1;
    double density = 1;
    double absorption = 0;

    bool
    operator==(const Substance &other) const
    {
      return speed == other.speed && density == other.density &&
             absorption == other.absorption;
    }

    std::complex<double>
    wave_number(const double angular_frequency) const
    {
      return angular_frequency / speed * std::complex<double>(1, -absorption);
    }
  };

  struct Sphere
  {
    Position center{};
    double radius = 0;
  };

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

  enum class ExactSolution
  {
    none,
    duct,
    plane_wave,
    point_source
  };

  enum class SampleFormat
  {
    automatic,
    text,
    little_endian,
    big_endian
  };


  /**
   * The parameters as checked values. declarations.cc explains each of them.
   * An empty optional or an empty Counts stands for `auto`.
   */
  struct Settings
  {
    unsigned int dimension = 2;
    std::vector<double> angular_frequencies;
    std::optional<unsigned int> directions;
    double accuracy = 0;
    double max_unknowns = 0;
    ExactSolution exact_solution = ExactSolution::none;

    struct Mesh
    {
      Box box;
      Counts cells;
      std::filesystem::path file;
      std::string generator;
      std::string generator_arguments;
      std::vector<Sphere> spheres;
      std::optional<unsigned int> mapping_degree;
      unsigned int refinements = 0;
      unsigned int adaptive_refinements = 0;
      double refined_fraction = 0;

      bool
      is_box() const
      {
        return file.empty() && generator.empty();
      }
    } mesh;

    struct Medium
    {
      Expression speed;
      Expression density;
      Expression absorption;
      std::map<std::string, Substance> materials;
      std::filesystem::path file;
      Counts samples;
      SampleFormat format = SampleFormat::automatic;
      std::vector<double> random_speeds;
      unsigned int seed = 0;
    } medium;

    struct Boundary
    {
      std::vector<Wall> walls;
      ComplexExpression impedance_data;
      ComplexExpression sound_soft_data;
      ComplexExpression sound_hard_data;
      bool has_data = false;
      unsigned int layer_cells = 0;
      double layer_strength = 0;
    } boundary;

    std::vector<Position> point_sources;
    std::vector<Position> incident_directions;

    struct Solver
    {
      bool direct = false;
      Counts subdomains;
      bool geometric_interface = false;
      BDDCSettings bddc;
      double tolerance = 0;
      unsigned int max_iterations = 0;
    } solver;

    struct Output
    {
      std::filesystem::path directory;
      bool vtu = false;
      bool png = false;
      double samples_per_wavelength = 0;
      unsigned int slice_axis = 2;
      std::optional<double> slice_position;
      std::vector<Position> probes;
      unsigned int far_field_angles = 0;
    } output;

    /** Whether the run has to find a space that meets the accuracy. */
    bool
    is_automatic() const
    {
      return !directions || (mesh.is_box() && mesh.cells.empty());
    }
  };

  /** Convert the parameters, and refuse bad values and contradictions. */
  Settings
  make_settings(const Parameters &parameters);
} // namespace dealpw::driver

#endif
