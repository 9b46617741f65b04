// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "methods/plane_waves/load/source_patch.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** In sizes of the cell. On cells beyond, its waves converge to a pole's
     * field at least as 2⁻ᵐ in their degree m. */
    constexpr double patch_reach = 0.8;

    template <int dim>
    using Cell = typename CellBlocks<dim>::Cell;

    /** Each face of a cell, from its finer side, and the cell beyond it. */
    template <int dim>
    std::vector<Face<dim>>
    faces_around(const Cell<dim> &cell)
    {
      std::vector<Face<dim>> faces;
      const auto add = [&](const Cell<dim> &first,
                           const unsigned int number,
                           const Cell<dim> &second) {
        Face<dim> &face = faces.emplace_back();
        face.cells = {{first, second}};
        face.face_numbers[0] = number;
        face.n_cells = first == second ? 1 : 2;
      };
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f))
          add(cell, f, cell);
        else if (!cell->face(f)->has_children())
          add(cell, f, cell->neighbor(f));
        else
          for (unsigned int part = 0; part < cell->face(f)->n_children();
               ++part)
            add(cell->neighbor_child_on_subface(f, part),
                cell->neighbor_face_no(f),
                cell);
      return faces;
    }


    template <int dim>
    bool
    reflects(const Form<dim> &form,
             const Face<dim> &face,
             const bool boundary_reflects)
    {
      return face.n_cells == 1 ? boundary_reflects : form.is_jump(face);
    }


    /** The far field is an integral over the layer's inner side, so the source
     * must be clearly inside that too. */
    template <int dim>
    bool
    touches_layer(const Medium<dim> &medium,
                  const Point<dim> &source,
                  const CellWaves<dim> &cell)
    {
      bool touches = false;
      for (unsigned int a = 0; a < dim; ++a)
        touches |= cell.stretch[a] != 1. &&
                   std::min(source[a] - medium.layer()->interior.lower_bound(a),
                            medium.layer()->interior.upper_bound(a) -
                              source[a]) < 1e-4 * cell.longest_side;
      return touches;
    }


    /** This rank's cells that may belong to the patch. */
    template <int dim>
    std::vector<Cell<dim>>
    cells_near(const Form<dim> &form, const Point<dim> &source)
    {
      const double reach = patch_reach + 0.6 * std::sqrt(dim);
      std::vector<Cell<dim>> cells;
      for (const Cell<dim> &cell : form.cells.owned)
        if (const CellWaves<dim> &waves = form.waves(cell);
            waves.cut == nullptr && !waves.is_solid &&
            waves.center.distance_square(source) <
              std::pow(reach * waves.longest_side, 2))
          cells.push_back(cell);
      return cells;
    }


    /** At most the distance of a point from a face. */
    template <int dim>
    double
    least_distance(const Form<dim> &form,
                   const Face<dim> &face,
                   const Point<dim> &point)
    {
      if (!form.is_straight(face.accessor()))
        return 0;
      const auto [lower, upper] =
        face.accessor()->bounding_box().get_boundary_points();
      Tensor<1, dim> offset;
      for (unsigned int a = 0; a < dim; ++a)
        offset[a] = point[a] - std::clamp(point[a], lower[a], upper[a]);
      return offset.norm();
    }


    /** The site that a source would have in one cell. The least score wins. */
    template <int dim>
    struct Claim : SourceSite<dim>
    {
      std::array<double, 2> score{};
    };


    template <int dim>
    Claim<dim>
    claim_of(const Form<dim> &form,
             const CellOutline<dim> &outline,
             const Point<dim> &source)
    {
      const double rounding =
        std::numeric_limits<double>::epsilon() * source.norm() / outline.size;

      const CellWaves<dim> &waves = form.waves(outline.cell);
      Claim<dim> claim{{source, form.cells(outline.cell), outline.size},
                       {{0, sort_key(waves.center)}}};
      const double outside = outline.signed_distance(source) / outline.size;
      bool is_on_a_side = false;
      for (const auto &side : outline.sides)
        {
          // A point of a curve misses the mapped face by the mapping's error.
          const double tolerance = !side.is_curved ? 1e-10 + 8 * rounding :
                                   dim == 2        ? 1e-6 :
                                                     1e-4;
          const auto foot = side.nearest(source);
          const double distance = foot.position.distance(source) / outline.size;
          if (distance > std::max(tolerance, 1.001 * outside))
            continue;
          is_on_a_side |= distance <= tolerance;
          claim.score[0] += std::max(0., foot.normal * upwards<dim>());
          claim.is_on_soft_wall |= side.is_sound_soft;
        }
      if (outside > 0 && !is_on_a_side)
        claim.score[0] = 100 + outside;

      // Each halving of the step adds a ring of quadrature points, and rounding
      // blurs distances that are much shorter.
      claim.relative_step =
        std::max(dim == 2 ? 1e-8 : 1e-6, std::sqrt(rounding));
      const double step = claim.relative_step * outline.size;
      for (unsigned int round = 0;
           round < 200 && claim.score[0] < 100.01 &&
           outline.signed_distance(claim.position) > -step;
           ++round)
        for (const auto &side : outline.sides)
          if (const auto foot = side.nearest(claim.position);
              foot.position.distance(claim.position) <
              step + std::max(0., outline.signed_distance(claim.position)))
            claim.position = foot.position - 2 * step * foot.normal;
      claim.step_phase =
        (std::abs(waves.material.wave_number) + 1 / outline.size) *
        claim.position.distance(source);
      return claim;
    }


    /** Keep the nearest point of each plane or gentle curve. */
    template <int dim>
    std::vector<Reflector<dim>>
    one_for_each_piece(std::vector<Reflector<dim>> all)
    {
      const auto key = [](const Reflector<dim> &reflector) {
        return std::tuple(reflector.distance,
                          sort_key(reflector.position),
                          sort_key(Point<dim>(reflector.normal)));
      };
      std::sort(all.begin(), all.end(), [&](const auto &a, const auto &b) {
        return key(a) < key(b);
      });
      std::vector<Reflector<dim>> kept;
      for (const Reflector<dim> &next : all)
        if (std::none_of(kept.begin(), kept.end(), [&](const auto &old) {
              const Tensor<1, dim> between = next.position - old.position;
              return std::abs(old.normal * next.normal) > 0.9 &&
                     std::abs(between * old.normal) <=
                       0.3 * between.norm() + 1e-3 * old.distance;
            }))
          kept.push_back(next);
      return kept;
    }
  } // namespace


  template <int dim>
  typename FaceMap<dim>::Sample
  CellOutline<dim>::Side::nearest(const Point<dim> &point) const
  {
    auto foot = map.nearest(point);
    if (is_seen_from_outside)
      foot.normal *= -1;
    return foot;
  }


  template <int dim>
  CellOutline<dim>::CellOutline(const Form<dim> &form,
                                const Cell<dim> &cell,
                                const bool boundary_reflects)
    : cell(cell)
    , size(form.waves(cell).longest_side)
  {
    for (const Face<dim> &face : faces_around<dim>(cell))
      sides.push_back(
        {FaceMap<dim>(form, face),
         face.cells[0] != cell,
         !form.is_straight(face.accessor()),
         face.n_cells == 1 && boundary_reflects && form.law(face).is_dirichlet,
         internal::reflects(form, face, boundary_reflects)});
  }


  template <int dim>
  double
  CellOutline<dim>::signed_distance(const Point<dim> &point) const
  {
    std::vector<std::pair<double, double>> distances_and_heights;
    for (const Side &side : sides)
      {
        const auto foot = side.nearest(point);
        distances_and_heights.emplace_back(foot.position.distance(point),
                                           (point - foot.position) *
                                             foot.normal);
      }
    const double least = std::min_element(distances_and_heights.begin(),
                                          distances_and_heights.end())
                           ->first;

    // Beyond a sharp corner, the point may be below one of the nearest faces.
    for (const auto &[distance, height] : distances_and_heights)
      if (distance <= 1.001 * least && height > 0)
        return least;
    return -least;
  }


  template <int dim>
  SourcePatch<dim>::SourcePatch(const Form<dim> &form,
                                const Point<dim> &given,
                                const bool boundary_reflects)
    : site{given, {}}
  {
    const MPI_Comm communicator = form.cells.communicator;
    std::vector<Claim<dim>> claims;
    for (const Cell<dim> &cell : cells_near(form, given))
      if (CellOutline<dim> outline(form, cell, boundary_reflects);
          outline.signed_distance(given) < patch_reach * outline.size)
        {
          if (!form.space.medium.in_layer(cell))
            claims.push_back(claim_of(form, outline, given));
          cells.push_back(std::move(outline));
        }
    claims = concatenate(communicator, claims);
    if (claims.empty())
      return;
    site = *std::min_element(claims.begin(),
                             claims.end(),
                             [](const auto &a, const auto &b) {
                               return a.score < b.score;
                             });
    const Point<dim> &source = site.position;

    for (const CellOutline<dim> &outline : cells)
      for (const auto &side : outline.sides)
        if (side.reflects)
          {
            const auto foot = side.nearest(source);
            const Tensor<1, dim> towards = foot.position - source;
            if (towards.norm() < patch_reach * outline.size)
              reflectors.push_back(
                {foot.position,
                 towards * foot.normal < 0 ? -foot.normal : foot.normal,
                 towards.norm()});
          }
    reflectors = one_for_each_piece(concatenate(communicator, reflectors));
  }


  template <int dim>
  SourceNeed
  need_of_source(const Form<dim> &form,
                 const Point<dim> &source,
                 const MirrorImages<dim> &images,
                 const bool boundary_reflects,
                 const double clearance)
  {
    auto need = SourceNeed::nothing;
    for (const Cell<dim> &cell : cells_near(form, source))
      {
        const double size = form.waves(cell).longest_side;
        if (touches_layer(form.space.medium, source, form.waves(cell)))
          need = std::max(need, SourceNeed::step);
        for (const Face<dim> &face : faces_around<dim>(cell))
          if (need != SourceNeed::fit &&
              reflects(form, face, boundary_reflects))
            if (const double gap = least_distance(form, face, source) / size;
                gap < clearance)
              {
                const FaceGeometry<dim> geometry(form, face);
                if (!images.is_exact_on(geometry) ||
                    (geometry.sign < 0 && gap < 1e-4))
                  need = SourceNeed::fit;
              }
      }
    return static_cast<SourceNeed>(
      reduced(form.cells.communicator, MPI_MAX, static_cast<int>(need)));
  }


  template SourceNeed
  need_of_source(
    const Form<2> &, const Point<2> &, const MirrorImages<2> &, bool, double);
  template SourceNeed
  need_of_source(
    const Form<3> &, const Point<3> &, const MirrorImages<3> &, bool, double);
  template struct CellOutline<2>;
  template struct CellOutline<3>;
  template struct SourcePatch<2>;
  template struct SourcePatch<3>;
} // namespace dealpw::internal
