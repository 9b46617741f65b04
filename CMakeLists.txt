cmake_minimum_required(VERSION 3.18)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(dealpw VERSION 1.0.0 LANGUAGES CXX)

file(GLOB library_sources CONFIGURE_DEPENDS
  source/algebra/*.cc source/assembly/*.cc source/bddc/*.cc
  source/element/*.cc source/field/*.cc source/parallel/*.cc
  source/partition/*.cc source/solver/*.cc)
add_library(dealpw SHARED ${library_sources})
add_library(dealpw::dealpw ALIAS dealpw)
deal_ii_setup_target(dealpw)
target_compile_features(dealpw PUBLIC cxx_std_17)
target_include_directories(dealpw PUBLIC include PRIVATE source)
target_compile_options(dealpw PRIVATE -g0 -fcx-limited-range)

file(GLOB driver_sources CONFIGURE_DEPENDS source/driver/*.cc)
if(driver_sources)
  add_executable(dealpw_driver ${driver_sources})
  set_target_properties(dealpw_driver PROPERTIES OUTPUT_NAME dealpw)
  deal_ii_setup_target(dealpw_driver)
  target_link_libraries(dealpw_driver dealpw)
  target_compile_options(dealpw_driver PRIVATE -g0)
endif()
