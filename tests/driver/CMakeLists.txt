# SPDX-License-Identifier: LGPL-2.1-or-later

if(NOT TARGET dealpw_driver)
  return()
endif()

dealpw_pickup_tests()
dealpw_add_cases(same_from_cpp)
dealpw_add_cases(formula_bounds)

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

# Each suite is a module or class of unittest that runs the built program.
set(suites test_quick)
if(dealpw_flavor STREQUAL "RELEASE")
  list(APPEND suites
    test_arrays test_auto test_conditions test_data_files test_defaults
    test_examples test_face_modes test_faults test_figures test_gallery
    test_jumps test_media test_meshes test_models test_outputs test_parameters
    test_porous test_results test_search test_simplices test_surfaces)
endif()

foreach(suite IN LISTS suites)
  string(REPLACE "test_" "driver/" name ${suite})
  add_test(NAME ${name}
    COMMAND Python3::Interpreter -B -m unittest ${suite}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200 ENVIRONMENT
    "DEALPW=$<TARGET_FILE:dealpw_driver>;MPIEXEC=${DEAL_II_MPIEXEC}")
endforeach()
