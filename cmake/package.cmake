# `cpack` in the build folder makes a Debian package for Debian's own deal.II.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dealpw authors")
set(CPACK_PACKAGE_DESCRIPTION
  "The library, its headers and CMake package, the dealpw program, the manual
and the tutorials.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libdeal.ii-dev (>= ${DEAL_II_VERSION}), libopenblas-dev, libpng-dev, openmpi-bin")
include(CPack)
