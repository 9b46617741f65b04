# SPDX-License-Identifier: LGPL-2.1-or-later

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
add_test(NAME layout/folders
  COMMAND Python3::Interpreter -B -m unittest test_folders
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
