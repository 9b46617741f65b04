# SPDX-License-Identifier: LGPL-2.1-or-later

# Find deal.II, and stop with the names of the features that it lacks.

if(NOT DEAL_II_DIR)
  set(DEAL_II_DIR "$ENV{DEAL_II_DIR}")
endif()
if(DEAL_II_DIR)
  # A misspelt folder must not quietly give the system's deal.II.
  find_package(deal.II 9.4 QUIET PATHS "${DEAL_II_DIR}" NO_DEFAULT_PATH)
  if(NOT deal.II_FOUND)
    message(FATAL_ERROR
      "There is no deal.II 9.4 or later at DEAL_II_DIR=${DEAL_II_DIR}")
  endif()
else()
  find_package(deal.II 9.4 QUIET)
endif()
if(NOT deal.II_FOUND)
  message(FATAL_ERROR
    "dealpw needs deal.II 9.4 or later. Install it (on Debian: libdeal.ii-dev), "
    "or name your own with -DDEAL_II_DIR=/path/to/deal.II.")
endif()
message(STATUS "Using deal.II ${DEAL_II_VERSION} at ${DEAL_II_PATH}")

set(missing_features "")
foreach(feature WITH_LAPACK WITH_METIS WITH_MPI WITH_P4EST)
  if(NOT DEAL_II_${feature})
    list(APPEND missing_features DEAL_II_${feature})
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features ", " missing_features)
  message(FATAL_ERROR
    "The deal.II at ${DEAL_II_PATH} lacks what dealpw needs: "
    "${missing_features}. Rebuild it with these, or name another with "
    "-DDEAL_II_DIR=/path/to/deal.II in an empty build folder.")
endif()

# Only copy_to() uses Trilinos. Before 9.8 it always includes Epetra.
set(DEALPW_WITHOUT_EPETRA OFF)
if(NOT DEAL_II_WITH_TRILINOS OR (DEAL_II_VERSION VERSION_GREATER_EQUAL 9.8
    AND NOT DEAL_II_TRILINOS_WITH_EPETRA))
  set(DEALPW_WITHOUT_EPETRA ON)
  message(STATUS "deal.II has no Trilinos with Epetra: FaceBlockMatrix has "
    "no copy_to()")
endif()
