// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/options.h>

#include "io/parameters/parameter_file.h"

namespace dealpw::internal
{
  namespace
  {
    std::string
    choices_of_discretization()
    {
      std::string choices = "auto";
      for (const std::string &name : discretizations())
        choices += '|' + name;
      return choices;
    }


    const std::vector<Declaration> table{
      {"Dimension", "2", "The number of space dimensions.", "2|3"},
      {"Constants",
       "",
       "Names for use in every number and formula: `a = 2; b = a*pi`. "
       "`f` and `omega` are the frequency in Hz and rad/s, unless they are "
       "defined here."},
      {"Angular frequency",
       "",
       "Omega in rad/s. A list `a, b, c` of numbers and of ranges "
       "`first:step:last` is a sweep. Time runs as `exp(+i omega t)`. It is "
       "needed once a speed, a mesh file or a surface is given, and is "
       "otherwise `20*pi`.",
       "",
       "20*pi"},
      {"Frequency", "", "The same in Hz, in place of `Angular frequency`."},
      {"Frequency tables",
       "",
       "`a, b: file; ...`: names for use like `Constants`. Each row of the "
       "file holds a frequency in Hz and their values, which are linear "
       "between the rows."},
      {"Discretization",
       "auto",
       "`plane waves` solve the equation in a medium that is constant on each "
       "cell. `face modes` compute each cell's solutions, for a medium that "
       "varies inside the cells and for volume sources. `polynomials` need "
       "triangles or tetrahedra. `auto` takes the one that is predicted to be "
       "fastest. A number of `Directions` means plane waves.",
       choices_of_discretization()},
      {"Directions",
       "auto",
       "The number of plane waves on each cell, from 3 (in 3D 4) to 1024. "
       "`auto` raises it until `Accuracy` is met. In 2D without absorption, "
       "an even number saves about a third of the time and memory."},
      {"Direction set",
       "spread",
       "For a number of `Directions`. `symmetric` ones are several times as "
       "fast on large cells. In 2D their number must be a multiple of 4, and "
       "in 3D the square of an odd number less one: 24, 48, 80, 120, 168, 224 "
       "and so on.",
       "spread|symmetric"},
      {"Accuracy",
       "1e-3",
       "The relative error that a search must reach for the exit status 0: in "
       "the "
       "L2 norm, at the probes and in the far field. "
       "Without a search, an estimated error above this is a warning."},
      {"Maximum unknowns",
       "auto",
       "A search gives up rather than go beyond this many complex unknowns, "
       "and a larger fixed space is refused. `auto` is what fits into the "
       "memory.",
       "",
       "2000000"},
      {"Exact solution",
       "none",
       "A field in a uniform medium that gives the error, and the boundary "
       "data unless you set some. `duct` is Example 1 of Peng, Wang and Shu. "
       "`plane wave` travels along `Sources/Incident directions`, or else in a "
       "direction that is in no basis. `point source` lies at "
       "`Sources/Points`, or else outside the mesh.",
       "none|duct|plane wave|point source"},

      {"Mesh/Lower corner",
       "",
       "The box's lower corner: `x, y` or `x, y, z`, or one number for all. "
       "Without corners, the box is that of the model or around the "
       "`Surfaces`, or else reaches from 0 to 1.",
       "",
       "0"},
      {"Mesh/Upper corner",
       "",
       "The box's upper corner, in the same form.",
       "",
       "1"},
      {"Mesh/Cells",
       "auto",
       "The box's cells along each axis, or one number for all. `auto` takes "
       "them as large as the medium and `Accuracy` allow. If the medium varies "
       "inside given cells, `Discretization = auto` takes face modes."},
      {"Mesh/File",
       "",
       "A mesh in place of the box: Gmsh (.msh), .inp, .ucd, .avs, .unv, .vtk "
       "or .vtu. Its cells may have any of Gmsh's shapes, and be curved."},
      {"Mesh/Surfaces",
       "",
       "Bodies to put into the box, as `name: file` between semicolons. A file "
       "is STL, or the surface or curves of a mesh file. "
       "The name serves as a boundary id, and `name.group` as that of a group "
       "in the file. Walls are sound hard by default. "
       "If no corner is set, the box is made to hold the bodies, sources and "
       "probes."},
      {"Mesh/Fluid",
       "outside",
       "The side of the `Surfaces` on which the waves are: `inside` makes a "
       "room.",
       "outside|inside"},
      {"Mesh/Fill holes",
       "false",
       "Whether to fill small and flat openings in the `Surfaces`. Otherwise "
       "they are refused, as sound would pass through them.",
       "true|false"},
      {"Mesh/Facets",
       "auto",
       "`auto` recovers the curves of a Gmsh file of order 1 in `File` or "
       "`Surfaces`. With `flat`, flat faces are the true shape, and draw no "
       "warning.",
       "auto|flat"},
      {"Mesh/Scale",
       "1",
       "The factor on the coordinates in `File` and `Surfaces`: 0.001 turns "
       "millimeters into "
       "meters. All other lengths, `Spheres` too, are those after scaling."},
      {"Mesh/Generator",
       "",
       "A function of deal.II's `GridGenerator` in place of the box, such as "
       "`hyper_shell`."},
      {"Mesh/Generator arguments",
       "",
       "All its arguments after the triangulation, between colons: "
       "`0, 0 : 1 : 2 : 8 : true`."},
      {"Mesh/Spheres",
       "",
       "Circles `x, y, radius; ...` or spheres `x, y, z, radius; ...`. "
       "Boundary faces and faces between materials follow one of these if all "
       "their vertices lie on it."},
      {"Mesh/Mapping degree",
       "auto",
       "The polynomial degree of curved cells, from 1 to 10. `auto` is 1 on a "
       "mesh without curves, and the order of a file's curved elements. With "
       "circles, spheres or other manifolds, it is at least 6 in 2D and 4 in "
       "3D."},
      {"Mesh/Refinements", "0", "How often every cell is halved."},
      {"Mesh/Adaptive refinements",
       "0",
       "How often to solve, and halve the cells with the largest error "
       "indicators, before the final solve."},
      {"Mesh/Refined fraction",
       "0.2",
       "The share of the cells that each adaptive refinement halves."},

      {"Medium/Wave speed",
       "",
       "The speed c, or `Re c; Im c`, as formulas in `x, y, z`. With plane "
       "waves, each cell takes the medium at its center. If no speed is given "
       "anywhere, it is 1.",
       "",
       "1"},
      {"Medium/Density",
       "",
       "The density rho, or `Re rho; Im rho`, as formulas in `x, y, z`. If "
       "none is given anywhere, it is uniform, and a run with a given speed "
       "reports no power.",
       "",
       "1"},
      {"Medium/Absorption",
       "0",
       "The loss factor a = 1/(2Q) in the wave number `(1 - i a) omega/c`, as "
       "a formula in `x, y, z`."},
      {"Medium/Materials",
       "",
       "`id: speed, density, absorption; ...` for the cells with these "
       "material ids or Gmsh names. A speed or a density may be `(Re, Im)`. "
       "What a material leaves out, and all that other cells need, comes from "
       "the other parameters."},
      {"Medium/File",
       "",
       "Speeds on a grid, in place of `Wave speed`: SEG-Y, .npy, raw numbers, "
       "Fortran records, text, or a table of coordinates and values, such as a "
       "profile by depth."},
      {"Medium/Density file", "", "The same in place of `Density`."},
      {"Medium/Absorption file", "", "The same in place of `Absorption`."},
      {"Medium/Samples",
       "",
       "The number of samples along each axis, for files that do not tell it."},
      {"Medium/Axes",
       "",
       "The order of a model's axes, for a file that does not tell it: `z, x` "
       "for an array of the shape (nz, nx). Without it, the order is x, y, z. "
       "The model is constant along an axis that is left out."},
      {"Medium/Extent",
       "auto",
       "Where the model lies: at the coordinates in its `file`, stretched over "
       "the `mesh`, or between two corners `x, y; x, y`. `auto` is the first "
       "if the file has coordinates, and otherwise the second."},
      {"Medium/File format",
       "auto",
       "How text and raw files store their numbers. `text` runs column by "
       "column, and `text rows` like a picture.",
       "auto|text|text rows|float32 little endian|float32 big endian|float64 "
       "little endian|float64 big endian"},
      {"Medium/Interpolation",
       "auto",
       "With `none`, each sample fills a tile of the grid. With `linear`, it "
       "is the value at the center of that tile. `auto` is `linear` for a "
       "profile by depth, and otherwise `none`.",
       "auto|none|linear",
       "none"},
      {"Medium/Random speeds",
       "",
       "`least, greatest`: in place of `Wave speed`, each cell draws its speed "
       "uniformly from this range."},
      {"Medium/Seed",
       "1",
       "The random speeds depend only on this and on the cell's center."},

      {"Face modes/Tiles",
       "auto",
       "The tiles along each side of a cell. If the cells are `auto` and the "
       "medium has samples, each sample is one tile."},
      {"Face modes/Degree",
       "auto",
       "The degree of the polynomials on a tile, from 1 to 30. If this or "
       "`Modes` "
       "is a number, there is one solve and no search for `Accuracy`."},
      {"Face modes/Modes",
       "auto",
       "The modes along each side of a face. Fewer than tiles times degree are "
       "used."},

      {"Boundary/Open",
       "",
       "Boundary ids or Gmsh names beyond which the fluid goes on. A box has 0 "
       "to 5: x low, x high, y low, y high, z low, z high. Its sides are open "
       "unless they are listed as walls. In a mesh file, an unlisted hole is "
       "sound hard, and unlisted outer faces are open only if a layer, their "
       "data or an incident wave says so."},
      {"Boundary/Sound soft", "", "Boundary ids or names with `u = g`."},
      {"Boundary/Sound hard", "", "Boundary ids or names with `du/dn = g`."},
      {"Boundary/Impedance",
       "",
       "`id: Re eta, Im eta; ...` for walls with `du/dn + i k eta u = g`. The "
       "admittance eta is density times speed over the wall's impedance."},
      {"Boundary/Impedance data",
       "0; 0",
       "`Re g; Im g` on impedance walls, as formulas in `x, y, z`, the outer "
       "normal `nx, ny, nz`, the real part `k` of the wave number, and the "
       "boundary `id`. If it is not zero on the open faces, they get `du/dn + "
       "i k u = g` and no absorbing layer."},
      {"Boundary/Sound soft data",
       "0; 0",
       "The Dirichlet data, in the same form."},
      {"Boundary/Sound hard data",
       "0; 0",
       "The Neumann data, in the same form."},
      {"Boundary/Absorbing layer cells",
       "",
       "The depth of the perfectly matched layer that makes open faces free "
       "space, in cells after `Refinements`. They must lie on the mesh's "
       "bounding box, or be convex like a circle. `auto` picks the depth that "
       "meets `Accuracy`, grazing waves included. With 0 they get `du/dn + i k "
       "u = g`, which reflects oblique waves. Without a value it is `auto`, or "
       "0 if `Impedance data` or an `Exact solution` gives them data.",
       "",
       "0"},
      {"Boundary/Absorbing layer strength",
       "auto",
       "Sigma: a wave loses the factor `exp(-sigma k d)` over the depth d. "
       "`auto` is 1 if the cells are given, and otherwise suits the cells.",
       "",
       "1"},

      {"Sources/Points",
       "",
       "Unit point sources `x, y; x, y`, with one solution each. A source "
       "exactly on a density jump belongs to the material above it."},
      {"Sources/Point file", "", "A table of more such points."},
      {"Sources/Array",
       "",
       "A table of monopoles that sound together, in one solution. Each row "
       "holds a point, and the real and the imaginary part of its amplitude. A "
       "column named `shot` makes one solution for each of its numbers."},
      {"Sources/Incident directions",
       "",
       "Plane waves `exp(-i k d.x)` that come in along the directions "
       "`dx, dy; dx, dy`, with one solution each. Flat walls and layers that "
       "reach the open boundary are taken to run on for ever, and reflect "
       "them."},
      {"Sources/Volume source",
       "0; 0",
       "`Re f; Im f` in `-div grad u - k^2 u = f`, as formulas in `x, y, z`. "
       "It "
       "acts in every solution, and needs face modes."},

      {"Solver/Method",
       "auto",
       "Conjugate gradients with adaptive BDDC or with the matrix's diagonal "
       "`blocks`, or MUMPS as a `direct` reference. `auto` takes the fastest "
       "by a model of their costs, and lets BDDC take over if another stalls. "
       "Any setting of BDDC means BDDC. Polynomials need `auto`.",
       "auto|bddc|blocks|direct"},
      {"Solver/Subdomains",
       "auto",
       "One number for parts from a graph partitioner, or one for each axis "
       "for boxes. `auto` takes the size that solves fastest."},
      {"Solver/Interface",
       "shared",
       "`geometric` is that of Peng, Wang and Shu. It needs N boxes and "
       "N(n+1) - 1 cells along each axis.",
       "shared|geometric"},
      {"Solver/Scaling",
       "deluxe",
       "How the subdomains' values are averaged.",
       "deluxe|multiplicity"},
      {"Solver/Threshold",
       "auto",
       "Theta, at least 1: eigenvectors above it become constraints. `auto` is "
       "1 + ln(n) for subdomains that are n cells across, and four times that "
       "in 3D."},
      {"Solver/Minimum constraints",
       "0",
       "The least number of constraints on an edge (in 3D, a face)."},
      {"Solver/Maximum constraints",
       "none",
       "The most. A limit that bites voids the bound on the spectrum."},
      {"Solver/Levels",
       "auto",
       "The number of levels, at least 2. `auto` adds levels until the "
       "coarsest problem is cheap."},
      {"Solver/Inner tolerance",
       "none",
       "If set, the middle levels iterate to this relative residual. Otherwise "
       "each is applied once."},
      {"Solver/Tolerance",
       "auto",
       "Where CG stops: for BDDC the relative residual of the interface "
       "system, and for the blocks the relative error. `auto` is 1e-8 and 1e-7 "
       "for given `Directions`, and otherwise suits `Accuracy`. A search "
       "lowers it if `Accuracy` calls for that.",
       "",
       "1e-8"},
      {"Solver/Maximum iterations",
       "auto",
       "The solve fails after this many steps. `auto` is 200 for BDDC, and "
       "10000 "
       "for the blocks.",
       "",
       "200"},

      {"Output/Directory",
       "results",
       "Where the results go, relative to the working directory."},
      {"Output/Overwrite",
       "false",
       "Whether to remove an earlier run's results from the directory. "
       "Otherwise they move to a numbered folder in it.",
       "true|false"},
      {"Output/Formats",
       "vtu, png",
       "How the field is written: some of `vtu`, `png` and `npy`, or `none`. "
       "`png` also plots sweeps, far fields and media from files."},
      {"Output/Samples per wavelength",
       "10",
       "How finely these files sample the field, up to 10000."},
      {"Output/Slice",
       "z",
       "The plane of the picture in 3D: `y = 0.3`, or an axis alone for the "
       "middle of the mesh."},
      {"Output/Probes",
       "",
       "Points `x, y; x, y` whose values go to probes.csv and the summary."},
      {"Output/Probe file", "", "A table of more such points."},
      {"Output/Probe line",
       "",
       "`x, y; x, y; n`: n more, evenly spaced from the first point to the "
       "second."},
      {"Output/Probe grid",
       "",
       "`x, y; x, y; nx, ny`: more on a grid from the first corner to the "
       "second. The last axis runs fastest."},
      {"Output/Reference pressure",
       "2e-5",
       "The root-mean-square pressure that has the level 0 dB. Under water it "
       "is usually 1e-6 Pa."},
      {"Output/Boundaries",
       "",
       "Boundary ids or names whose mean pressure and power go to "
       "boundaries.csv and the summary. The first counts as the inlet for the "
       "transmission loss."},
      {"Output/Far field angles",
       "0",
       "The number n of equally spaced azimuths in far-field.csv. In 3D each "
       "has n/2 + 1 polar angles."}};
  } // namespace


  const std::vector<Declaration> &
  declarations()
  {
    return table;
  }
} // namespace dealpw::internal
