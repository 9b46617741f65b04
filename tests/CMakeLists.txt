# SPDX-License-Identifier: LGPL-2.1-or-later

# ctest reads this file first, and every test inherits what it sets.
set_property(DIRECTORY APPEND PROPERTY
  TEST_INCLUDE_FILES ${CMAKE_CURRENT_SOURCE_DIR}/environment.cmake)

# Builds all test programs in parallel; ctest would build them one by one.
add_custom_target(test_programs)

# Make a test of each name[.mpirun=N].output beside a name.cc in this folder.
# The programs link dealpw and the arguments, and see tests/ and source/.
function(dealpw_pickup_tests)
  file(GLOB rerun_cmake_if_changed CONFIGURE_DEPENDS *.output)
  set(TEST_LIBRARIES dealpw ${ARGN})
  set(ARGN "") # The macro would take it for the category.
  deal_ii_pickup_tests()

  get_directory_property(targets BUILDSYSTEM_TARGETS)
  list(FILTER targets INCLUDE REGEX "\\.(debug|release)$")
  foreach(target IN LISTS targets)
    target_include_directories(${target} PRIVATE
      ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/source)
    target_precompile_headers(${target} REUSE_FROM dealpw_precompiled)
    get_target_property(guard ${target} SOURCES)
    list(FILTER guard INCLUDE REGEX "interrupt_guard")
    set_source_files_properties(${guard} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
    add_dependencies(test_programs ${target})
  endforeach()

  # These tests call the build tool, of which only one may run at a time.
  get_directory_property(tests TESTS)
  list(FILTER tests INCLUDE REGEX "\\.(debug|release)$|^test_dependency/")
  if(tests)
    set_tests_properties(${tests} PROPERTIES RESOURCE_LOCK build_tree)
  endif()
endfunction()

include(${CMAKE_CURRENT_SOURCE_DIR}/cases.cmake)

file(GLOB entries CONFIGURE_DEPENDS */CMakeLists.txt */*.output)
list(TRANSFORM entries REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  if(NOT EXISTS ${folder}/CMakeLists.txt)
    message(FATAL_ERROR
      "${folder} needs a CMakeLists.txt with the line dealpw_pickup_tests()")
  endif()
  add_subdirectory(${folder})
endforeach()
