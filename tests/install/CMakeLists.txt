# SPDX-License-Identifier: LGPL-2.1-or-later

# What users do with the package: install it, move it, and build against it.

# These two kinds of target are for clang-tidy and for work on a tutorial. The
# tests below build the same sources as projects of their own.
add_executable(consumer EXCLUDE_FROM_ALL consumer/consumer.cc)
dealpw_setup_target(consumer)
target_link_libraries(consumer dealpw)
include(consumer/readme_example.cmake)
add_readme_example(consumer)

file(GLOB tutorials CONFIGURE_DEPENDS
  RELATIVE ${PROJECT_SOURCE_DIR}/examples ${PROJECT_SOURCE_DIR}/examples/step-*)
foreach(step IN LISTS tutorials)
  add_executable(${step} EXCLUDE_FROM_ALL
    ${PROJECT_SOURCE_DIR}/examples/${step}/${step}.cc)
  dealpw_setup_target(${step})
  target_link_libraries(${step} dealpw)
endforeach()

if(dealpw_flavor STREQUAL "DEBUG")
  return()
endif()

set(user_flags "${DEALPW_CXX_FLAGS} ${ignore_gcc_flags}")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Undoes the -g that deal.II's macro adds later, and saves compile time.
  string(APPEND user_flags " -gtoggle")
endif()
configure_file(check.cmake.in check.cmake @ONLY)

function(add_package_test name)
  add_test(NAME install/${name}
    COMMAND ${CMAKE_COMMAND} -Dcheck=${name} -P check.cmake)
  set_tests_properties(install/${name} PROPERTIES LABELS install ${ARGN})
endfunction()

add_package_test(relocate FIXTURES_SETUP installed RESOURCE_LOCK build_tree)
foreach(name IN ITEMS consumer refusals ${tutorials})
  add_package_test(${name} FIXTURES_REQUIRED installed)
endforeach()
add_package_test(fetch_content)
add_package_test(missing_feature)
add_package_test(optional_features)
add_package_test(build_type)
