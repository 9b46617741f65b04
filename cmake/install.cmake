# SPDX-License-Identifier: LGPL-2.1-or-later

# A relocatable installation. Debug and Release can share one prefix.

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dealpw)
set(data_folder ${CMAKE_INSTALL_DATADIR}/dealpw)

# A deal.II outside the system's folders is found without LD_LIBRARY_PATH.
set_target_properties(dealpw PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS dealpw EXPORT dealpw_${dealpw_flavor}
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT dealpw_${dealpw_flavor} NAMESPACE dealpw::
  DESTINATION ${config_folder})
install(DIRECTORY include/dealpw ${PROJECT_BINARY_DIR}/include/dealpw
  TYPE INCLUDE)

configure_package_config_file(cmake/dealpwConfig.cmake.in dealpwConfig.cmake
  INSTALL_DESTINATION ${config_folder}
  PATH_VARS data_folder
  NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(dealpwConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/dealpwConfig.cmake
  ${PROJECT_BINARY_DIR}/dealpwConfigVersion.cmake
  DESTINATION ${config_folder})

# A Debug driver is slow, and must not replace the one that users run.
if(TARGET dealpw_driver AND dealpw_flavor STREQUAL "RELEASE")
  file(RELATIVE_PATH bin_to_lib
    ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(own_folder "$ORIGIN")
  if(APPLE)
    set(own_folder "@loader_path")
  endif()
  set_target_properties(dealpw_driver PROPERTIES
    INSTALL_RPATH "${own_folder}/${bin_to_lib}"
    INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS dealpw_driver)
endif()

# Side by side as in the repository, so that the links between them work.
install(FILES CHANGELOG.md LICENSE README.md DESTINATION ${data_folder})
install(DIRECTORY docs examples DESTINATION ${data_folder}
  PATTERN benchmarks EXCLUDE PATTERN trust EXCLUDE
  PATTERN build EXCLUDE PATTERN results EXCLUDE)
