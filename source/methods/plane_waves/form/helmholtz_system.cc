// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/helmholtz_system.h>

#include <map>
#include <numeric>

#include "algebra/blas.h"
#include "methods/plane_waves/load/load.h"
#include "parallel/threads.h"
#include "solvers/system/matrix_data.h"

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  namespace
  {
    /** Inside a body, a term couples nothing. It sets the unknowns of a solid
     * cell to zero, and keeps those of a cut one definite. */
    template <int dim>
    SharedHermitian
    hidden_term(const Form<dim> &form, const Face<dim> &face)
    {
      const std::size_t p = form.cells.size;
      const double weight =
        std::pow(form.residuals(face).root_alpha, 2) *
        std::pow(form.waves(face.cells[0]).longest_side, dim - 1);
      const RealMatrix lower =
        zeros<double>(face.n_cells * p, face.n_cells * p);
      for (std::size_t i = 0; i < lower.rows; ++i)
        lower(i, i) =
          form.waves(face.cells[i / p]).is_solid ? weight : 1e-14 * weight;
      return std::make_shared<HermitianMatrix>(lower);
    }


    /** The bits of the axes whose reflection leaves a straight face and its
     * cells as they are, if their bases have classes. */
    template <int dim>
    unsigned int
    mirrored_axes_of(const Form<dim> &form, const Face<dim> &face)
    {
      for (unsigned int side = 0; side < face.n_cells; ++side)
        if (const CellWaves<dim> &waves = form.waves(face.cells[side]);
            !waves.is_box || waves.basis->n_classes() == 1)
          return 0;
      if (face.subface != numbers::invalid_unsigned_int)
        return 0;

      unsigned int axes = 0;
      for (unsigned int a = 0; a < dim; ++a)
        axes |= std::abs(outer_normal(face)[a]) < 0.5 ? 1U << a : 0;
      return axes;
    }


    /** Of a rule that is symmetric along some axes, one half along each. */
    template <int dim>
    FacePoints<dim>
    folded(const FacePoints<dim> &rule,
           const CellWaves<dim> &cell,
           const unsigned int axes,
           const double size)
    {
      FacePoints<dim> kept;
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        {
          double copies = 1;
          for (unsigned int a = 0; a < dim; ++a)
            if (const double offset = rule.points[q][a] - cell.center[a];
                (axes >> a & 1) == 1 && std::abs(offset) > 1e-4 * size)
              copies *= offset > 0 ? 2 : 0;
          if (copies == 0)
            continue;
          kept.points.push_back(rule.points[q]);
          kept.normals.push_back(rule.normals[q]);
          kept.root_weights.push_back(std::sqrt(copies) * rule.root_weights[q]);
        }
      return kept;
    }


    template <int dim>
    SharedHermitian
    matrix_of_term(const Form<dim> &form, const Face<dim> &face)
    {
      if (const FacePoints<dim> *const fluid = form.fluid_points(face))
        return fluid->points.empty() ?
                 hidden_term(form, face) :
                 FaceRule<dim>(form, face, *fluid).normal_matrix();

      // Both cells' waves are taken at the first cell's points. The second
      // cell's own would differ at a hanging node that lies on a manifold.
      FacePoints<dim> points = FaceMap<dim>(form, face).gauss_points();
      const unsigned int axes =
        form.is_straight(face.accessor()) ? mirrored_axes_of(form, face) : 0;
      if (axes != 0)
        points = folded(points,
                        form.waves(face.cells[0]),
                        axes,
                        face.cells[0]->minimum_vertex_distance());
      return FaceRule<dim>(form, face, std::move(points)).normal_matrix(axes);
    }


    /** For each term, the first one with the same matrix. */
    template <int dim>
    std::vector<std::size_t>
    first_equal_faces(const Form<dim> &form)
    {
      std::vector<std::size_t> firsts(form.n_terms());
      std::iota(firsts.begin(), firsts.end(), 0);
      std::map<std::array<long, 5 + dim>, std::size_t> seen;
      for (std::size_t i = 0; i < form.faces.size(); ++i)
        if (const Face<dim> &face = form.faces[i]; form.is_hidden(face))
          {
            const CellWaves<dim> &waves = form.waves(face.cells[0]);
            const std::array<long, 5 + dim> key{
              {-face.n_cells,
               waves.is_solid,
               form.waves(face.cells[face.n_cells - 1]).is_solid,
               std::ilogb(waves.longest_side)}};
            firsts[i] = seen.try_emplace(key, i).first->second;
          }
        else if (form.is_straight(face.accessor()))
          {
            const auto &other = face.cells[face.n_cells - 1];
            std::array<long, 5 + dim> key{
              {form.translation_class(face.cells[0]),
               form.translation_class(other),
               face.face_numbers[0],
               face.face_numbers[1],
               face.accessor()->boundary_id()}};
            // This tells the parts of a hanging face apart, in any orientation.
            const CellWaves<dim> &waves = form.waves(face.cells[0]);
            if (face.subface != numbers::invalid_unsigned_int)
              for (unsigned int a = 0; a < dim; ++a)
                key[5 + a] = std::lround(
                  1e10 * (form.waves(other).center[a] - waves.center[a]) /
                  waves.longest_side);
            firsts[i] = seen.try_emplace(key, i).first->second;
          }
      return firsts;
    }


    template <int dim>
    std::vector<Term>
    assemble_terms(const Form<dim> &form)
    {
      const std::vector<std::size_t> firsts = first_equal_faces(form);
      std::vector<std::size_t> distinct;
      for (std::size_t i = 0; i < firsts.size(); ++i)
        if (firsts[i] == i)
          distinct.push_back(i);

      std::vector<Term> terms(firsts.size());
      parallel_for(distinct.size(), [&](const std::size_t i) {
        terms[distinct[i]].matrix =
          matrix_of_term(form, form.face_of_term(distinct[i]));
      });
      for (std::size_t i = 0; i < terms.size(); ++i)
        terms[i] = {terms[firsts[i]].matrix,
                    form.blocks_of(form.face_of_term(i))};
      return terms;
    }
  } // namespace


  template <int dim>
  HelmholtzSystem<dim>::HelmholtzSystem(const DoFHandler<dim> &dof_handler,
                                        const BoundaryConditions &conditions)
    : HelmholtzSystem(ReferenceCells::get_hypercube<dim>()
                        .template get_default_linear_mapping<dim>(),
                      dof_handler,
                      conditions)
  {
  }


  template <int dim>
  HelmholtzSystem<dim>::HelmholtzSystem(const Mapping<dim> &mapping,
                                        const DoFHandler<dim> &dof_handler,
                                        const BoundaryConditions &conditions)
    : shared_form(std::make_shared<Form<dim>>(mapping, dof_handler, conditions))
    , system_matrix(dof_handler)
  {
    fail_together(form().cells.communicator, [&] {
      system_matrix.data_for_writing().terms = assemble_terms(form());
    });
    if (form().space.is_symmetric)
      system_matrix.data_for_writing().n_segments = 1U << dim;
    system_matrix.compress();
  }


  template <int dim>
  const FaceBlockMatrix &
  HelmholtzSystem<dim>::matrix() const
  {
    return system_matrix;
  }


  template <int dim>
  const Form<dim> &
  HelmholtzSystem<dim>::form() const
  {
    return *shared_form;
  }


  template <int dim>
  VectorType
  HelmholtzSystem<dim>::rhs(const Excitation<dim> &excitation) const
  {
    const Load<dim> load(form(), excitation);
    std::vector<const Face<dim> *> faces;
    std::vector<std::vector<Block>> panels;
    for (std::size_t term = 0; term < form().n_terms(); ++term)
      if (const Face<dim> &face = form().face_of_term(term);
          load.has_data(face))
        {
          faces.push_back(&face);
          panels.push_back(form().blocks_of(face));
        }

    const MatrixData &data = system_matrix.data();
    const BlockExchange exchange(form().cells.communicator,
                                 form().cells.owned.size(),
                                 panels);
    const Matrix face_vectors = exchange.make_panels(1);
    fail_together(form().cells.communicator, [&] {
      parallel_for(faces.size(), [&](const std::size_t i) {
        const LoadedFace<dim> loaded = load.on(*faces[i]);
        loaded.rule.apply_adjoint(loaded.data,
                                  exchange.run(face_vectors, i, 1));
      });
    });

    const Matrix all_cells = zeros(data.dofs->n_owned(), 1);
    copy_common_blocks(exchange.layout(),
                       exchange.sum(face_vectors),
                       data.exchange.layout(),
                       all_cells);

    VectorType result;
    system_matrix.initialize_dof_vector(result);
    data.dofs->write(all_cells, owned_entries(result));
    return result;
  }


  template class HelmholtzSystem<2>;
  template class HelmholtzSystem<3>;
} // namespace dealpw
