# SPDX-License-Identifier: LGPL-2.1-or-later

cmake_minimum_required(VERSION 3.18)

# Inside another project, dealpw is just the library and leaves the cache alone.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}"
  is_top_level)

include(cmake/find_deal_ii.cmake)
if(is_top_level)
  include(cmake/defaults.cmake)
endif()

project(dealpw VERSION 2.0.0 LANGUAGES CXX
  DESCRIPTION "Plane-wave Helmholtz solver with adaptive BDDC for deal.II")

find_program(NUMDIFF_EXECUTABLE numdiff)
set(can_test OFF)
if(is_top_level AND NUMDIFF_EXECUTABLE AND NOT DEALPW_WITHOUT_EPETRA)
  set(can_test ON)
endif()

option(DEALPW_DRIVER "Build the dealpw program (needs Cairo, libpng, muparser, nlohmann-json)"
  ${is_top_level})
option(DEALPW_TESTS "Set up the tests (needs numdiff)" ${can_test})
option(DEALPW_BENCHMARKS "Build the benchmarks (needs CHOLMOD, MUMPS, FFTW)" OFF)
option(DEALPW_UNITY "Compile the files of a folder together, which is faster from scratch" ON)
set(DEALPW_CXX_FLAGS "" CACHE STRING
  "Flags for compiling and linking that come after deal.II's, and so win")

if(DEALPW_WITHOUT_EPETRA AND (DEALPW_TESTS OR DEALPW_BENCHMARKS))
  message(FATAL_ERROR "The tests and the benchmarks copy matrices to "
    "Trilinos, so they need a deal.II with Trilinos and Epetra.")
endif()

include(GNUInstallDirs)
include(cmake/compiler.cmake)

configure_file(cmake/config.h.in include/dealpw/config.h)
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS source/*.cc)
file(GLOB driver_sources CONFIGURE_DEPENDS source/driver/*.cc)
list(REMOVE_ITEM library_sources ${driver_sources})
if(NOT DEALPW_DRIVER)
  list(FILTER library_sources EXCLUDE REGEX "/source/io/(parameters|results)/")
endif()

# In one translation unit, a class must be instantiated before those of its
# members that other files define.
list(PREPEND library_sources ${PROJECT_SOURCE_DIR}/source/field/wave_field.cc
  ${PROJECT_SOURCE_DIR}/source/methods/face_modes/field/field.cc
  ${PROJECT_SOURCE_DIR}/source/methods/plane_waves/field/field.cc
  ${PROJECT_SOURCE_DIR}/source/methods/plane_waves/element/wave_space.cc)
list(REMOVE_DUPLICATES library_sources)

add_library(dealpw SHARED ${library_sources})
add_library(dealpw::dealpw ALIAS dealpw)
dealpw_setup_target(dealpw)
target_compile_features(dealpw PUBLIC cxx_std_17)
target_compile_definitions(dealpw PUBLIC DEALPW_${dealpw_flavor}_LIBRARY)
target_include_directories(dealpw
  PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
  PRIVATE source)
target_include_directories(dealpw SYSTEM
  INTERFACE "$<BUILD_INTERFACE:${DEAL_II_INCLUDE_DIRS}>")
set_target_properties(dealpw PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  DEBUG_POSTFIX .g)

# Those who link dealpw need not find these libraries. The property says so, as
# deal.II's macro rules out target_link_libraries(PRIVATE).
find_package(ICU QUIET COMPONENTS i18n uc)
if(NOT ICU_FOUND)
  message(FATAL_ERROR "dealpw needs ICU to read text files. Install it (on "
    "Debian: libicu-dev), or name your own with -DICU_ROOT=/path/to/icu.")
endif()
set_property(TARGET dealpw APPEND PROPERTY
  LINK_LIBRARIES ${CMAKE_DL_LIBS} ICU::i18n ICU::uc)
find_package(PNG QUIET)
find_path(CAIRO_INCLUDE_DIR cairo/cairo.h)
find_library(CAIRO_LIBRARY cairo)
if(PNG_FOUND AND CAIRO_INCLUDE_DIR AND CAIRO_LIBRARY)
  set_property(TARGET dealpw APPEND PROPERTY
    LINK_LIBRARIES PNG::PNG ${CAIRO_LIBRARY})
  target_include_directories(dealpw SYSTEM PRIVATE ${CAIRO_INCLUDE_DIR})
  set_source_files_properties(source/io/output/canvas.cc
    PROPERTIES COMPILE_DEFINITIONS DEALPW_WITH_CAIRO)
elseif(DEALPW_DRIVER OR DEALPW_TESTS)
  message(FATAL_ERROR "The dealpw program and the tests need libpng and Cairo. "
    "Install them (on Debian: libpng-dev libcairo2-dev), or build just the "
    "library with -DDEALPW_DRIVER=OFF -DDEALPW_TESTS=OFF.")
else()
  message(STATUS
    "Cairo or libpng was not found: dealpw::write_picture() will throw")
endif()

find_path(SEGYIO_INCLUDE_DIR segyio/segy.h)
find_library(SEGYIO_LIBRARY segyio)
if(SEGYIO_INCLUDE_DIR AND SEGYIO_LIBRARY)
  set_property(TARGET dealpw APPEND PROPERTY LINK_LIBRARIES ${SEGYIO_LIBRARY})
  target_include_directories(dealpw SYSTEM PRIVATE ${SEGYIO_INCLUDE_DIR})
  set_source_files_properties(source/io/models/samples_segy.cc
    PROPERTIES COMPILE_DEFINITIONS DEALPW_WITH_SEGYIO)
else()
  message(STATUS "segyio was not found: SEG-Y files will be refused")
endif()

find_path(ZMUMPS_INCLUDE_DIR zmumps_c.h PATH_SUFFIXES MUMPS mumps)
find_library(ZMUMPS_LIBRARY zmumps)
find_library(DMUMPS_LIBRARY dmumps)
if(ZMUMPS_INCLUDE_DIR AND ZMUMPS_LIBRARY AND DMUMPS_LIBRARY)
  set_property(TARGET dealpw APPEND PROPERTY
    LINK_LIBRARIES ${ZMUMPS_LIBRARY} ${DMUMPS_LIBRARY})
  target_include_directories(dealpw SYSTEM PRIVATE ${ZMUMPS_INCLUDE_DIR})
  set_source_files_properties(source/solvers/direct/mumps.cc
    PROPERTIES COMPILE_DEFINITIONS DEALPW_WITH_MUMPS)
else()
  message(STATUS "MUMPS was not found: there are no polynomials, and one rank "
    "solves directly and solves BDDC's coarsest problem")
endif()

include(cmake/source_groups.cmake)
dealpw_group_sources(dealpw)

if(DEALPW_DRIVER)
  include(cmake/find_muparser.cmake)
  find_package(nlohmann_json 3.9 QUIET)
  if(NOT nlohmann_json_FOUND)
    message(FATAL_ERROR "The dealpw program needs nlohmann-json. Install it (on "
      "Debian: nlohmann-json3-dev), or build just the library with "
      "-DDEALPW_DRIVER=OFF.")
  endif()

  set_property(TARGET dealpw APPEND PROPERTY
    LINK_LIBRARIES dealpw_muparser nlohmann_json::nlohmann_json)

  # It sees only the public headers.
  add_executable(dealpw_driver ${driver_sources})
  dealpw_setup_target(dealpw_driver)
  dealpw_group_sources(dealpw_driver)
  target_link_libraries(dealpw_driver dealpw)
  set_target_properties(dealpw_driver PROPERTIES OUTPUT_NAME dealpw)
endif()

if(DEALPW_BENCHMARKS)
  add_subdirectory(examples/benchmarks)
endif()

if(DEALPW_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/install.cmake)
if(is_top_level)
  include(cmake/package.cmake)
endif()
