# SPDX-License-Identifier: LGPL-2.1-or-later

dealpw_add_cases(simulation RANKS 2)
target_compile_definitions(solve.simulation
  PRIVATE PROJECT_DIR="${PROJECT_SOURCE_DIR}")

dealpw_add_cases(linked_programs RANKS 2)
target_compile_definitions(solve.linked_programs
  PRIVATE PROJECT_DIR="${PROJECT_SOURCE_DIR}")
dealpw_add_cases(random_scenes RANKS 2)
