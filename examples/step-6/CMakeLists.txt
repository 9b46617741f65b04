# SPDX-License-Identifier: LGPL-2.1-or-later

cmake_minimum_required(VERSION 3.18)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
project(step-6 CXX)

find_package(dealpw 2.0 REQUIRED)
add_executable(step-6 step-6.cc)
deal_ii_setup_target(step-6)
target_link_libraries(step-6 dealpw::dealpw)
