// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_wide_vectors_h
#define dealpw_algebra_wide_vectors_h

#include <cstdlib>

// Distributions compile for the oldest x86-64, whose SIMD registers hold only
// one complex number. A function with this attribute is compiled for AVX2 as
// well, and the version is chosen at run time. The second has AVX-512 too.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#  define DEALPW_WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#  define DEALPW_WIDEST_VECTORS                                                \
    __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#  define DEALPW_WIDE_VECTORS
#  define DEALPW_WIDEST_VECTORS
#endif

#endif
