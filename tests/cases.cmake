# SPDX-License-Identifier: LGPL-2.1-or-later

# dealpw_add_cases(NAME [RANKS N ...]) builds NAME.cc, which defines its cases
# with TEST_CASE() of cases.h, and adds these tests:
#
#   FOLDER/NAME.CASE       one case on one rank
#   FOLDER/NAME.mpirun=N   all cases on N ranks; its last line names those that
#                          failed. One run serves them all because each process
#                          takes about half a second to start.
#   FOLDER/NAME.build      compiles the program; ctest runs it before the others
function(dealpw_add_cases name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" RANKS)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  set(target ${folder}.${name})
  set(prefix ${folder}/${name})

  add_executable(${target} EXCLUDE_FROM_ALL ${name}.cc)
  dealpw_setup_target(${target})
  target_link_libraries(${target} dealpw)
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/source)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(test_programs ${target})

  add_test(NAME ${prefix}.build
    COMMAND ${CMAKE_COMMAND} --build ${CMAKE_BINARY_DIR} --target ${target})
  set_tests_properties(${prefix}.build PROPERTIES
    FIXTURES_SETUP ${target} RESOURCE_LOCK build_tree)
  set(properties FIXTURES_REQUIRED ${target} TIMEOUT 600)

  # Configure again when the file changes, so that a new case is not missed.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${name}.cc)
  file(STRINGS ${name}.cc lines REGEX "^ *TEST_CASE\\(" ENCODING UTF-8)
  if(NOT lines)
    message(FATAL_ERROR "${prefix}.cc has no TEST_CASE().")
  endif()
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "^ *TEST_CASE\\(([^)]*)\\).*" "\\1" case "${line}")
    add_test(NAME ${prefix}.${case} COMMAND ${target} ${case})
    set_tests_properties(${prefix}.${case} PROPERTIES ${properties})
  endforeach()

  foreach(n IN LISTS arg_RANKS)
    math(EXPR slots "(${n} + 1) / 2") # Ranks spend much of their time waiting.
    add_test(NAME ${prefix}.mpirun=${n}
      COMMAND ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} ${n}
        ${DEAL_II_MPIEXEC_PREFLAGS} $<TARGET_FILE:${target}>
        ${DEAL_II_MPIEXEC_POSTFLAGS})
    set_tests_properties(${prefix}.mpirun=${n} PROPERTIES
      ${properties} PROCESSORS ${slots})
  endforeach()
endfunction()
