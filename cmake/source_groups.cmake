# SPDX-License-Identifier: LGPL-2.1-or-later

# How the files under source/ are compiled.

# The files that see no deal.II mesh compile faster without the precompiled
# header. The numerical ones among them need -O3 to vectorize their loops.
set(kernels "algebra/|parallel/|problem/waves/(bessel_k|green_sums)"
  "solvers/(bddc/[^hp]|blocks/[^bp]|krylov/|direct/(cond|flux|merge|mumps)|system/block)"
  "methods/(face_modes/local/|polynomials/shapes)"
  ".*/element/(.*_(waves|series|family)|directions)")
set(plain_data "base/|problem/waves/green" "io/(models|tables)/"
  "io/output/(canvas|output_file|plot)|io/parameters/(expression|parameter_file)")
list(JOIN kernels "|" kernels)
list(JOIN plain_data "|" plain_data)

# With DEALPW_UNITY, the other files of each folder form one translation unit,
# which instantiates deal.II's templates once. For clang-tidy, all of them do.
function(dealpw_group_sources target)
  # Both tools take an included file for a header, and warn accordingly.
  set(before_include "#ifndef __clang__
#pragma GCC diagnostic ignored \"-Wsubobject-linkage\"
#endif
// NOLINTNEXTLINE(bugprone-suspicious-include)")
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${DEALPW_UNITY} UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "${before_include}")
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    if(DEALPW_FOR_CLANG_TIDY OR NOT
        (source MATCHES "/source/(${kernels})" OR source MATCHES "/source/(${plain_data})"))
      string(REGEX REPLACE ".*/source/(.*)/[^/]*$" "\\1" folder ${source})
      string(MAKE_C_IDENTIFIER ${folder} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
      continue()
    endif()
    set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
    if(source MATCHES "/source/(${kernels})")
      set_source_files_properties(${source} PROPERTIES
        COMPILE_OPTIONS "-fopenmp-simd;$<$<STREQUAL:${dealpw_flavor},RELEASE>:-O3>")
    endif()
  endforeach()
endfunction()
