# SPDX-License-Identifier: LGPL-2.1-or-later

if(NOT TARGET dealpw_driver OR NOT dealpw_flavor STREQUAL "RELEASE")
  return()
endif()

set(scripts ${PROJECT_SOURCE_DIR}/examples/trust)

add_executable(by_hand ${scripts}/by_hand.cc)
dealpw_setup_target(by_hand)
target_link_libraries(by_hand dealpw nlohmann_json::nlohmann_json)
set_target_properties(by_hand PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:dealpw_driver>)

# Quick ones that cover each family, route and method, in 3D and on two ranks too.
set(seeds 1,8,9,12,48,51,125,477,32,35,52,63,66,96,99,102,124,127,128,129,243,282,316,375,383,387,421,484,495)
add_test(NAME trust/quick
  COMMAND ${scripts}/trust --strict --jobs 1 --seeds ${seeds}
    --program $<TARGET_FILE:dealpw_driver> --mpiexec ${DEAL_II_MPIEXEC})
