# SPDX-License-Identifier: LGPL-2.1-or-later

# The peers of ./run. They alone link CHOLMOD, complex MUMPS and FFTW.
if(NOT TARGET dealpw_driver)
  message(FATAL_ERROR "The benchmarks need DEALPW_DRIVER.")
endif()

find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_path(ZMUMPS_INCLUDE_DIR zmumps_c.h REQUIRED)
find_library(ZMUMPS_LIBRARY zmumps REQUIRED)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
foreach(name fftw3_threads fftw3 fftw3f_threads fftw3f)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND fftw_libraries ${${name}_LIBRARY})
endforeach()
find_package(BLAS REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

# With these, CMake names the standard even if it is the compiler's default,
# and clang-tidy, whose default is older, sees it too.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

# Without deal.II, whose libraries would count in the direct solvers' memory.
add_library(peer_parts STATIC
  peers/block_file.cc peers/mumps.cc peers/report.cc)
target_compile_features(peer_parts PUBLIC cxx_std_17)
target_include_directories(peer_parts SYSTEM PUBLIC ${ZMUMPS_INCLUDE_DIR})
target_link_libraries(peer_parts PRIVATE ${ZMUMPS_LIBRARY} MPI::MPI_CXX)

add_executable(direct_peer peers/cholesky.cc peers/direct_peer.cc)
target_include_directories(direct_peer SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(direct_peer
  PRIVATE peer_parts ${CHOLMOD_LIBRARY} BLAS::BLAS MPI::MPI_CXX)

# deal.II empties CMake's own flags, and its macros set them for each target.
foreach(target peer_parts direct_peer)
  separate_arguments(flags NATIVE_COMMAND "-O2 -Wall -Wextra ${DEALPW_CXX_FLAGS}")
  target_compile_options(${target} PRIVATE ${flags})
  target_link_options(${target} PRIVATE ${flags})
endforeach()

add_executable(mesh_peer peers/born_series.cc peers/mesh_peer.cc
  peers/lagrange_quadrilaterals.cc peers/lagrange_tetrahedra.cc
  peers/plane_wave_system.cc peers/tensor_integrals.cc)
dealpw_setup_target(mesh_peer)
target_include_directories(mesh_peer PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_sources(mesh_peer PRIVATE ${PROJECT_SOURCE_DIR}/source/driver/command_line.cc)
target_include_directories(mesh_peer SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
target_link_libraries(mesh_peer dealpw peer_parts ${fftw_libraries})

# These need -O3 to vectorize their loops, as the library's kernels do.
set_source_files_properties(peers/born_series.cc peers/tensor_integrals.cc PROPERTIES
  COMPILE_OPTIONS "$<$<STREQUAL:${dealpw_flavor},RELEASE>:-O3>")
