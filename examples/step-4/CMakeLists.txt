# SPDX-License-Identifier: LGPL-2.1-or-later

cmake_minimum_required(VERSION 3.18)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
project(step-4 CXX)

find_package(dealpw 2.0 REQUIRED)
add_executable(step-4 step-4.cc)
deal_ii_setup_target(step-4)
target_link_libraries(step-4 dealpw::dealpw)
