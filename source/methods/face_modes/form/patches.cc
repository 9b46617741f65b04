// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <map>

#include "methods/face_modes/form/patches.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    /** The weighted sums of f against the rows of the tables. */
    RealMatrix
    integrate(const std::vector<ConstRealView> &tables,
              std::vector<Complex> &f,
              const std::vector<double> &weights)
    {
      for (std::size_t q = 0; q < f.size(); ++q)
        f[q] *= weights[q];
      return contract(tables, reinterpret_cast<const double *>(f.data()), 2);
    }


    template <int dim>
    class PatchMaker
    {
    public:
      PatchMaker(const LocalCell<dim> &cell,
                 const PatchSettings<dim> &settings,
                 const std::function<void(const Patch<dim> &)> &work)
        : cell(cell)
        , settings(settings)
        , work(work)
      {
      }

      void
      add_tile(const Triple &tile)
      {
        Region box;
        for (unsigned int a = 0; a < dim; ++a)
          {
            const TileAxis &axis = cell.tiling.axes[a];
            box.lower[a] =
              std::max(settings.region.lower[a], axis.edge(tile[a]));
            box.upper[a] =
              std::min(settings.region.upper[a], axis.edge(tile[a] + 1));
            if (is_flat(a) ? box.upper[a] < box.lower[a] :
                             box.upper[a] < box.lower[a] + 1e-12)
              return;
          }
        patch.tile = tile;
        Terms all;
        for (const auto &term : settings.terms)
          all.push_back(&term);
        if (all.empty() ||
            (settings.needs_shrinking && !part(box, all).first.empty() &&
             !settings.needs_shrinking(fill(box, all))))
          follow_data(box, all);
        else
          cover(box, all);
      }

    private:
      using Terms = std::vector<const typename PatchSettings<dim>::Term *>;

      bool
      is_flat(const unsigned int a) const
      {
        return settings.region.lower[a] == settings.region.upper[a];
      }

      Tensor<1, dim>
      sides_of(const Region &box) const
      {
        Tensor<1, dim> sides;
        for (unsigned int a = 0; a < dim; ++a)
          sides[a] = (box.upper[a] - box.lower[a]) * cell.shape.lengths[a];
        return sides;
      }

      /** The terms that have a focus near the box, and the others. */
      std::pair<Terms, Terms>
      part(const Region &box, const Terms &terms) const
      {
        const double size = sides_of(box).norm();
        if (size < settings.least_size)
          return {{}, terms};
        Point<dim> middle;
        for (unsigned int a = 0; a < dim; ++a)
          middle[a] = (box.lower[a] + box.upper[a]) / 2;
        const Point<dim> center = cell.shape.to_real(middle);
        const auto is_near = [&](const Point<dim> &focus) {
          return center.distance_square(focus) < 0.81 * size * size;
        };
        std::pair<Terms, Terms> parts;
        for (const auto *const term : terms)
          (std::any_of(term->foci.begin(), term->foci.end(), is_near) ?
             parts.first :
             parts.second)
            .push_back(term);
        return parts;
      }

      void
      cover(const Region &box, const Terms &terms)
      {
        const auto [close, distant] = part(box, terms);
        if (!distant.empty())
          follow_data(box, distant);
        if (close.empty())
          return;

        const Tensor<1, dim> sides = sides_of(box);
        unsigned int longest = 0;
        for (unsigned int a = 1; a < dim; ++a)
          longest = sides[a] > sides[longest] ? a : longest;
        for (const Region &half : halves_of(box, longest))
          cover(half, close);
      }

      static std::array<Region, 2>
      halves_of(const Region &box, const unsigned int a)
      {
        std::array<Region, 2> halves{{box, box}};
        halves[0].upper[a] = halves[1].lower[a] =
          (box.lower[a] + box.upper[a]) / 2;
        return halves;
      }

      /** Halve a box along the axis on which the integral of the data depends
       * most on the rule. */
      void
      follow_data(const Region &box, const Terms &terms, double allowed = 0)
      {
        if (!settings.data)
          return work(fill(box, terms));
        std::array<Complex, dim + 1> integrals{};
        unsigned int worst = dim;
        for (unsigned int a = dim + 1; a-- > 0;)
          if (a == dim || box.upper[a] - box.lower[a] > 1e-9)
            {
              const std::vector<Complex> values =
                settings.data(fill(box, terms, a));
              double size = 0;
              for (std::size_t q = 0; q < values.size(); ++q)
                {
                  integrals[a] += patch.weights[q] * values[q];
                  size += patch.weights[q] * (std::abs(values[q].real()) +
                                              std::abs(values[q].imag()));
                }
              allowed = std::max(allowed, settings.tolerance * size);
              if (std::abs(integrals[a] - integrals[dim]) >
                  std::abs(integrals[worst] - integrals[dim]))
                worst = a;
            }
        if (!(std::abs(integrals[worst] - integrals[dim]) > allowed + 1e-200))
          return work(fill(box, terms));
        for (const Region &half : halves_of(box, worst))
          follow_data(half, terms, allowed);
      }

      /** Its ends lie just inside, so that it sees a jump close to them, but
       * none on them. */
      LineRule
      lobatto_rule(const double lower, const double upper)
      {
        if (!lobatto)
          lobatto.emplace(cell.tiling.degree + settings.extra_points + 1);
        LineRule rule;
        for (unsigned int q = 0; q < lobatto->size(); ++q)
          {
            rule.points.push_back(
              lower + (upper - lower) *
                        std::clamp(lobatto->point(q)[0], 1e-9, 1 - 1e-9));
            rule.weights.push_back((upper - lower) * lobatto->weight(q));
          }
        return rule;
      }

      LineRule
      rule_along(const unsigned int a,
                 const double lower,
                 const double upper) const
      {
        if (is_flat(a))
          return {{lower}, {1}};
        const TileAxis &axis = cell.tiling.axes[a];
        const double share = (upper - lower) / (settings.region.upper[a] -
                                                settings.region.lower[a]);
        const double count =
          cell.tiling.degree + settings.extra_points +
          settings.region_degree * std::min(0.5, std::sqrt(share));
        LineRule rule;
        for (unsigned int piece = axis.first_pieces[patch.tile[a]];
             piece < axis.first_pieces[patch.tile[a] + 1];
             ++piece)
          {
            const double start = std::max(lower, axis.cuts[piece]);
            const double end = std::min(upper, axis.cuts[piece + 1]);
            if (end > start)
              rule.append(start,
                          end,
                          static_cast<unsigned int>(std::min(
                            count,
                            2 + count * (end - start) / (upper - lower))));
          }
        return rule;
      }

      const Patch<dim> &
      fill(const Region &box,
           const Terms &terms,
           const unsigned int lobatto_axis = dim)
      {
        patch.terms.clear();
        for (const auto *const term : terms)
          patch.terms.push_back(term->number);

        std::array<const double *, dim> weights{};
        Triple counts{{1, 1, 1}};
        for (unsigned int a = 0; a < dim; ++a)
          {
            const auto [entry, is_new] = lines[a].try_emplace(
              {patch.tile[a], box.lower[a], box.upper[a], a == lobatto_axis});
            Line &line = entry->second;
            if (is_new)
              line.rule = a == lobatto_axis ?
                            lobatto_rule(box.lower[a], box.upper[a]) :
                            rule_along(a, box.lower[a], box.upper[a]);
            counts[a] = line.rule.points.size();
            weights[a] = line.rule.weights.data();
            patch.coordinates[a] = line.rule.points;
            patch.tables[a] = &line.tables;
          }
        patch.grid = cell.shape.map(patch.coordinates);
        patch.weights.resize(product_of(counts));
        double *weight = patch.weights.data();
        for_each_index(counts, [&](const Triple &i) {
          *weight++ = weights[0][i[0]] * weights[1][i[1]] *
                      (dim == 3 ? weights[dim - 1][i[2]] : 1);
        });
        return patch;
      }

      const LocalCell<dim> &cell;
      const PatchSettings<dim> &settings;
      const std::function<void(const Patch<dim> &)> &work;
      Patch<dim> patch;
      std::optional<QGaussLobatto<1>> lobatto;

      /** What the patches of a tile's interval on an axis share. */
      struct Line
      {
        LineRule rule;
        std::array<RealMatrix, 2> tables;
      };
      std::array<std::map<std::tuple<unsigned int, double, double, bool>, Line>,
                 dim>
        lines;
    };
  } // namespace


  Region
  Region::of_face(const unsigned int face)
  {
    Region region;
    region.lower[face / 2] = region.upper[face / 2] = face % 2;
    return region;
  }


  Region
  Region::of_mortar(const Mortar &mortar)
  {
    Region region = of_face(mortar.face);
    for (unsigned int c = 0; c < mortar.n_coordinates; ++c)
      std::tie(region.lower[mortar.axes[c]], region.upper[mortar.axes[c]]) =
        std::minmax(mortar.from[c], mortar.to[c]);
    return region;
  }


  template <int dim>
  void
  Patch<dim>::add_to_nodes(const Tiling &tiling,
                           std::vector<Complex> f,
                           std::vector<Complex> &nodes,
                           const std::optional<unsigned int> slope_axis) const
  {
    if (std::all_of(f.begin(), f.end(), [](const Complex &value) {
          return value == 0.;
        }))
      return;
    std::vector<ConstRealView> shapes(dim);
    for (unsigned int a = 0; a < dim; ++a)
      {
        RealMatrix &table = (*tables[a])[slope_axis == a ? 1 : 0];
        if (table.rows == 0 && coordinates[a].size() > 1)
          table = tiling.shapes(a, tile[a], coordinates[a], slope_axis == a);
        else if (table.rows == 0)
          {
            // The zeros must be exact, as the load of a soft wall is huge.
            table = zeros<double>(tiling.degree + 1, 1);
            table(coordinates[a][0] == 0 ? 0 : tiling.degree, 0) = 1;
          }
        shapes[a] = table;
      }
    const RealMatrix sums = integrate(shapes, f, weights);
    std::size_t shape = 0;
    for (const unsigned int node : tiling.nodes_of(tile))
      {
        nodes[node] += Complex(sums(shape, 0), sums(shape, 1));
        ++shape;
      }
  }


  template <int dim>
  void
  Patch<dim>::add_to_moments(const Mortar &mortar,
                             std::vector<Complex> f,
                             std::vector<Complex> &moments) const
  {
    // The points have the lower axis first, and the mortar may not.
    const unsigned int first =
      dim == 3 && mortar.axes[1] < mortar.axes[0] ? 1 : 0;
    std::array<RealMatrix, dim - 1> legendre;
    double area = 1;
    for (unsigned int c = 0; c < dim - 1; ++c)
      {
        legendre[c ^ first] = mortar.legendre(c, coordinates[mortar.axes[c]]);
        area *= std::abs(mortar.to[c] - mortar.from[c]);
      }
    const RealMatrix sums =
      integrate({legendre.begin(), legendre.end()}, f, weights);
    const Triple counts = mortar.n_moments();
    moments.resize(product_of(counts));
    for_each_index(counts, [&](const Triple &degrees) {
      const std::size_t row =
        degrees[first] + counts[first] * degrees[1 - first];
      moments[flat_index(degrees, counts)] +=
        Complex(sums(row, 0), sums(row, 1)) / area;
    });
  }


  template <int dim>
  void
  for_each_patch(const LocalCell<dim> &cell,
                 const PatchSettings<dim> &settings,
                 const std::function<void(const Patch<dim> &)> &work)
  {
    PatchMaker<dim> cover(cell, settings, work);
    for_each_index(cell.tiling.n_tiles(),
                   [&](const Triple &tile) { cover.add_tile(tile); });
  }


  template struct Patch<2>;
  template struct Patch<3>;
  template void
  for_each_patch(const LocalCell<2> &,
                 const PatchSettings<2> &,
                 const std::function<void(const Patch<2> &)> &);
  template void
  for_each_patch(const LocalCell<3> &,
                 const PatchSettings<3> &,
                 const std::function<void(const Patch<3> &)> &);
} // namespace dealpw::internal::face_modes
