// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/blas.h"
#include "geometry/surfaces/cut_cell.h"
#include "methods/plane_waves/element/wave_space.h"

// On the fluid of a cut cell, the waves are nearly dependent. A basis that is
// orthonormal there keeps the system as well conditioned as on whole cells.

namespace dealpw::internal
{
  template <int dim>
  struct WaveSpace<dim>::CutWaves
  {
    CutCell<dim> cut;
    WaveBasis<dim> basis;
  };


  template <int dim>
  void
  WaveSpace<dim>::add_bodies(const typename Medium<dim>::Cell &cell,
                             CellWaves<dim> &waves) const
  {
    const Complex wave_number = waves.material.wave_number;
    std::array<double, dim + 3> key{
      {waves.longest_side, wave_number.real(), wave_number.imag()}};
    for (unsigned int a = 0; a < dim; ++a)
      key[3 + a] = waves.center[a];
    const auto take = [&](const CutWaves &own) {
      waves.cut = &own.cut;
      waves.basis = &own.basis;
    };
    {
      const std::shared_lock lock(mutex);
      if (const auto entry = cut_cells.find(key); entry != cut_cells.end())
        return take(*entry->second);
    }

    const unsigned int n_gauss =
      n_gauss_points(waves.phase_rate() * waves.longest_side);
    CutCell<dim> cut(medium.bodies()->geometry(),
                     cell,
                     dim == 2 ? 2 * n_gauss : n_gauss + 1);
    waves.is_solid = cut.is_solid;
    if (cut.walls.empty())
      return;

    // Unlike that of a whole cell, this shape must not be rounded.
    const double modulus = std::abs(wave_number);
    RoundedShape<dim> shape;
    for (const unsigned int v : cell->vertex_indices())
      shape.vertices[v] = modulus * (cell->vertex(v) - waves.center);
    for (unsigned int a = 0; a < dim; ++a)
      shape.factors[a] = waves.stretch[a] * wave_number / modulus;
    shape.n_gauss_points = n_gauss;

    BoundarySamples<dim> samples;
    const FacePoints<dim> outline = cut.outline();
    samples.normals = outline.normals;
    for (std::size_t q = 0; q < outline.points.size(); ++q)
      {
        samples.points.push_back(modulus * (outline.points[q] - waves.center));
        samples.weights.push_back(std::pow(outline.root_weights[q], 2) /
                                  cut.area);
      }

    const SerialBlas serial_blas; // Threads would change the rounding.
    const auto [family, kind] = family_for(shape);
    const auto made = std::make_shared<CutWaves>(
      CutWaves{std::move(cut),
               {*family, kind, directions.size(), shape, &samples}});
    const std::lock_guard lock(mutex);
    take(*cut_cells.emplace(key, made).first->second);
  }


  template void
  WaveSpace<2>::add_bodies(const Medium<2>::Cell &, CellWaves<2> &) const;
  template void
  WaveSpace<3>::add_bodies(const Medium<3>::Cell &, CellWaves<3> &) const;
} // namespace dealpw::internal
