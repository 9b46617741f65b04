#ifndef dealpw_algebra_wide_vectors_h
#define dealpw_algebra_wide_vectors_h

#include <cstdlib>

// Debian builds for the oldest x86-64, whose vectors hold one complex number.
// A function with this mark gets a second version for AVX2.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#  define DEALPW_WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#  define DEALPW_WIDE_VECTORS
#endif

#endif
