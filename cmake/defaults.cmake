# SPDX-License-Identifier: LGPL-2.1-or-later

# The build type and the compiler of a top-level build. This precedes project().

set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug")

# deal.II's macros know only Debug and Release, and turn the rest into Debug.
# The cache keeps what the user asked for.
string(TOUPPER "${CMAKE_BUILD_TYPE}" requested_build_type)
if(requested_build_type STREQUAL "DEBUG")
  set(CMAKE_BUILD_TYPE Debug)
else()
  set(CMAKE_BUILD_TYPE Release)
endif()

# The macro chooses deal.II's compiler, even if the environment names another.
set(compiler_from_environment OFF)
if(NOT CMAKE_CXX_COMPILER AND NOT "$ENV{CXX}" STREQUAL "")
  set(compiler_from_environment ON)
endif()
deal_ii_initialize_cached_variables()
if(compiler_from_environment)
  unset(CMAKE_CXX_COMPILER CACHE)
endif()
