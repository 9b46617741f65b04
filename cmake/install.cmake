# A relocatable installation. Debug and Release can share one prefix.

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dealpw)

# A deal.II outside the system's folders is found without LD_LIBRARY_PATH.
set_target_properties(dealpw PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS dealpw EXPORT dealpw_${dealpw_flavor}
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT dealpw_${dealpw_flavor} NAMESPACE dealpw::
  DESTINATION ${config_folder})
install(DIRECTORY include/dealpw ${PROJECT_BINARY_DIR}/include/dealpw
  TYPE INCLUDE)

configure_file(cmake/dealpwConfig.cmake.in dealpwConfig.cmake @ONLY)
write_basic_package_version_file(dealpwConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/dealpwConfig.cmake
  ${PROJECT_BINARY_DIR}/dealpwConfigVersion.cmake
  DESTINATION ${config_folder})

# A Debug driver is slow, and must not replace the one that users run.
if(TARGET dealpw_driver AND dealpw_flavor STREQUAL "RELEASE")
  file(RELATIVE_PATH bin_to_lib
    ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(dealpw_driver PROPERTIES
    INSTALL_RPATH "$ORIGIN/${bin_to_lib}"
    INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS dealpw_driver)
endif()

install(FILES LICENSE README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs examples TYPE DOC OPTIONAL
  REGEX "/examples/(.*/)?(benchmarks|build|results)$" EXCLUDE)
