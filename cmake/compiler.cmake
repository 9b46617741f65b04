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
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Otherwise each complex product checks for NaN, and loops do not vectorize.
  string(APPEND DEAL_II_CXX_FLAGS " -fcx-limited-range")
endif()
string(APPEND DEAL_II_CXX_FLAGS_${dealpw_flavor} " ${DEALPW_CXX_FLAGS}")
string(APPEND DEAL_II_LINKER_FLAGS_${dealpw_flavor} " ${DEALPW_CXX_FLAGS}")

# Without these settings, ccache ignores files that use a precompiled header.
if(CMAKE_CXX_COMPILER_LAUNCHER MATCHES "(^|/)ccache$")
  list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_DEPEND=1
    CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime)
endif()

# Parsing deal.II is half of the compile time of most files, so do it once.
# -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON turns this off.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cc CONTENT "")
add_library(dealpw_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cc)
deal_ii_setup_target(dealpw_precompiled ${dealpw_flavor})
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
  target_precompile_headers(${target} REUSE_FROM dealpw_precompiled)
  # Our warnings and optimization are not for those who link the target.
  set_target_properties(${target} PROPERTIES INTERFACE_COMPILE_OPTIONS "")
endfunction()
