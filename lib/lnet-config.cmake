include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)  # whose <fmt/core.h> declares fmt::format only if asked
  set_property(TARGET fmt::fmt APPEND PROPERTY INTERFACE_COMPILE_DEFINITIONS FMT_DEPRECATED_HEAVY_CORE)
endif()
find_dependency(nlohmann_json)
find_dependency(simdjson)
include("${CMAKE_CURRENT_LIST_DIR}/lnet-targets.cmake")
