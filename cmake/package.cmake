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
# This adds the libraries that are needed at run time.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# OpenBLAS's serial build would hold dealpw at one thread. Cairo labels the
# pictures with the system's font.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev (>= ${DEAL_II_VERSION}), \
libopenblas-pthread-dev | libopenblas-openmp-dev, openmpi-bin, fonts-dejavu-core")
# Debian 13's deal.II links programs with mold, but does not depend on it.
if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=mold")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", mold")
endif()
include(CPack)
