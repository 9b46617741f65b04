# SPDX-License-Identifier: LGPL-2.1-or-later

# The flags and the precompiled header of all targets of this project.

# deal.II has two flavors whose classes differ, so everything must use the same.
string(TOUPPER "${CMAKE_BUILD_TYPE}" dealpw_flavor)
if(NOT dealpw_flavor STREQUAL "DEBUG")
  set(dealpw_flavor RELEASE)
endif()
if(NOT dealpw_flavor IN_LIST DEAL_II_BUILD_TYPES)
  message(FATAL_ERROR
    "The deal.II at ${DEAL_II_PATH} has only a ${DEAL_II_BUILD_TYPE} library. "
    "Configure with -DCMAKE_BUILD_TYPE=${DEAL_II_BUILD_TYPE}.")
endif()

# deal.II's macros read these variables; the changes stay in this directory.
# Debug information and unrolling cost compile time, and the work is in BLAS.
string(REPLACE " -g " " " DEAL_II_CXX_FLAGS " ${DEAL_II_CXX_FLAGS} ")
string(REGEX REPLACE "-funroll(-all)?-loops" ""
  DEAL_II_CXX_FLAGS_RELEASE "${DEAL_II_CXX_FLAGS_RELEASE}")
if(is_top_level AND requested_build_type STREQUAL "RELWITHDEBINFO")
  string(APPEND DEAL_II_CXX_FLAGS " -g")
endif()

# The library and the programs share a precompiled header, which is valid only
# if they agree on this. deal.II no longer passes it on from 9.5.
string(APPEND DEAL_II_CXX_FLAGS " ${CMAKE_CXX_COMPILE_OPTIONS_PIC}")

# Otherwise each complex product checks for NaN, and loops do not vectorize.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-fcx-limited-range DEALPW_HAVE_CX_LIMITED_RANGE)
if(DEALPW_HAVE_CX_LIMITED_RANGE)
  string(APPEND DEAL_II_CXX_FLAGS " -fcx-limited-range")
endif()

# A deal.II that was built with GCC passes on flags that Clang does not know.
set(ignore_gcc_flags "")
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  set(ignore_gcc_flags
    "-Wno-unknown-warning-option -Wno-ignored-optimization-argument")
  string(APPEND DEAL_II_CXX_FLAGS " ${ignore_gcc_flags}")
endif()

string(APPEND DEAL_II_CXX_FLAGS_${dealpw_flavor} " ${DEALPW_CXX_FLAGS}")
string(APPEND DEAL_II_LINKER_FLAGS_${dealpw_flavor} " ${DEALPW_CXX_FLAGS}")

# Without these settings, ccache ignores files that use a precompiled header.
if(CMAKE_CXX_COMPILER_LAUNCHER MATCHES "(^|/)ccache$")
  list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_DEPEND=1
    CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime)
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    add_compile_options("SHELL:-Xclang -fno-pch-timestamp")
  endif()
endif()

# Parsing deal.II is half of the compile time of most files, so do it once.
# -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON turns this off.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cc CONTENT "")
add_library(dealpw_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cc)
deal_ii_setup_target(dealpw_precompiled ${dealpw_flavor})
target_compile_features(dealpw_precompiled PRIVATE cxx_std_17)
target_precompile_headers(dealpw_precompiled PRIVATE
  <deal.II/base/function.h>
  <deal.II/base/quadrature_lib.h>
  <deal.II/distributed/tria.h>
  <deal.II/dofs/dof_handler.h>
  <deal.II/fe/fe_interface_values.h>
  <deal.II/fe/mapping_q.h>
  <deal.II/grid/grid_generator.h>
  <deal.II/lac/la_parallel_vector.h>
  <deal.II/lac/solver_cg.h>
  <filesystem>
  <fstream>
  <random>)

function(dealpw_setup_target target)
  deal_ii_setup_target(${target} ${dealpw_flavor})
  target_compile_features(${target} PRIVATE cxx_std_17)
  target_precompile_headers(${target} REUSE_FROM dealpw_precompiled)
  # Our warnings and optimization are not for those who link the target.
  set_target_properties(${target} PROPERTIES INTERFACE_COMPILE_OPTIONS "")
endfunction()
