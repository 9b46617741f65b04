# SPDX-License-Identifier: LGPL-2.1-or-later

# Define the target dealpw_muparser, for the formulas of the program.

# deal.II does not install the headers of its bundled muparser. They are in its
# source, which a build folder refers to and which candi keeps.
set(bundled_headers "")
if(DEAL_II_FEATURE_MUPARSER_BUNDLED_CONFIGURED)
  file(GLOB bundled_headers
    "${DEAL_II_PATH}/../tmp/unpack/deal.II*/bundled/muparser*/include")
  get_target_property(deal_ii_headers
    ${DEAL_II_TARGET_${dealpw_flavor}} INTERFACE_INCLUDE_DIRECTORIES)
  list(PREPEND bundled_headers ${deal_ii_headers})
endif()
find_path(MUPARSER_INCLUDE_DIR muParser.h HINTS ${bundled_headers})

set(is_bundled "")
if(EXISTS "${MUPARSER_INCLUDE_DIR}/muParser.h")
  file(STRINGS "${MUPARSER_INCLUDE_DIR}/muParser.h" is_bundled
    REGEX "^namespace dealii")
endif()

add_library(dealpw_muparser INTERFACE)
target_include_directories(dealpw_muparser SYSTEM
  INTERFACE "${MUPARSER_INCLUDE_DIR}")
if(is_bundled)
  # The code is in deal.II's library.
  target_compile_definitions(dealpw_muparser INTERFACE DEALPW_BUNDLED_MUPARSER)
else()
  find_library(MUPARSER_LIBRARY muparser HINTS "${MUPARSER_INCLUDE_DIR}/../lib")
  if(NOT MUPARSER_INCLUDE_DIR OR NOT MUPARSER_LIBRARY)
    message(FATAL_ERROR
      "The dealpw program needs muparser. Install it (on Debian: "
      "libmuparser-dev). If deal.II uses its bundled one, you may instead set "
      "-DMUPARSER_INCLUDE_DIR to bundled/muparser_*/include in deal.II's "
      "source. -DDEALPW_DRIVER=OFF builds just the library.")
  endif()
  target_link_libraries(dealpw_muparser INTERFACE ${MUPARSER_LIBRARY})
endif()
