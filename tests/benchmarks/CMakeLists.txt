# SPDX-License-Identifier: LGPL-2.1-or-later

set(scripts ${PROJECT_SOURCE_DIR}/examples/benchmarks)

if(TARGET dealpw_driver)
  add_test(NAME benchmarks/paper_tables
    COMMAND ${scripts}/tables --quick --build ${PROJECT_BINARY_DIR})
endif()

# These rows check each peer's answer: by its residual, or by its error.
if(TARGET mesh_peer)
  add_test(NAME benchmarks/peers
    COMMAND ${scripts}/run --quick --build ${PROJECT_BINARY_DIR}
      random mumps fe-q pac-man)

  find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
  add_test(NAME benchmarks/peers_against_driver
    COMMAND Python3::Interpreter -B -m unittest discover ${CMAKE_CURRENT_SOURCE_DIR}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests/driver)
  set_tests_properties(benchmarks/peers_against_driver PROPERTIES ENVIRONMENT
    "DEALPW=$<TARGET_FILE:dealpw_driver>;MESH_PEER=$<TARGET_FILE:mesh_peer>")

  # A build folder's stored results have one writer at a time.
  add_test(NAME benchmarks/varying_media
    COMMAND ${scripts}/run --quick --build ${PROJECT_BINARY_DIR}
      random-samples lens 3d-random square-200 room)
  set_tests_properties(benchmarks/peers benchmarks/varying_media PROPERTIES
    RESOURCE_LOCK bench.json)
endif()
