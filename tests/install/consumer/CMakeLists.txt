# SPDX-License-Identifier: LGPL-2.1-or-later

# A user's project. `fetch` makes it take dealpw from that git URL.
cmake_minimum_required(VERSION 3.18)
project(consumer CXX)

if(fetch)
  include(FetchContent)
  FetchContent_Declare(dealpw GIT_REPOSITORY ${fetch} GIT_TAG main)
  FetchContent_MakeAvailable(dealpw)
  if(TARGET dealpw_driver OR TARGET test_programs)
    message(FATAL_ERROR "A fetched dealpw must bring only the library.")
  endif()
else()
  find_package(dealpw ${version} REQUIRED)
endif()

# The target alone is enough, without any macro of deal.II's.
add_executable(consumer consumer.cc)
target_link_libraries(consumer PRIVATE dealpw::dealpw)
include(readme_example.cmake)
add_readme_example(consumer)

# This must not compile against a Release dealpw.
if(COMMAND deal_ii_setup_target AND DEAL_II_BUILD_TYPE MATCHES Debug)
  file(WRITE ${PROJECT_BINARY_DIR}/mixed.cc "#include <dealpw/exceptions.h>\n")
  add_library(mixed OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/mixed.cc)
  deal_ii_setup_target(mixed DEBUG)
  target_link_libraries(mixed dealpw::dealpw)
endif()
