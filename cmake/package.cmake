# SPDX-License-Identifier: LGPL-2.1-or-later

# `cpack` in the build folder makes a Debian package for Debian's own deal.II.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dealpw authors")
set(CPACK_PACKAGE_DESCRIPTION
  "The library, its headers and CMake package, the dealpw program, the manual
and the tutorials.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# This adds the libraries that are needed at run time: libpng and muparser too.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# libpng-dev is for copies of the tutorials of 1.0, whose CMake files ask for it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libdeal.ii-dev (>= ${DEAL_II_VERSION}), libopenblas-dev, libpng-dev, openmpi-bin")
include(CPack)
