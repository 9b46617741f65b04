# SPDX-License-Identifier: LGPL-2.1-or-later

# Let a target include the C++ block of the README as "readme_example.inc".
function(add_readme_example target)
  file(READ ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../../README.md readme)
  if(NOT readme MATCHES "```cpp\n([^`]*)```")
    message(FATAL_ERROR "The README has no C++ example.")
  endif()
  file(CONFIGURE OUTPUT readme_example.inc CONTENT "${CMAKE_MATCH_1}" @ONLY)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
