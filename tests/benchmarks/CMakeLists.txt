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
      random mumps fe-q)
endif()
