add_custom_target(programs)

# lnet_tool(NAME ROOM...) builds the folder NAME into bin/lnet-NAME.
function(lnet_tool name)
  file(GLOB sources CONFIGURE_DEPENDS "${name}/*.cpp")
  add_executable(lnet-${name} ${sources})
  target_include_directories(lnet-${name} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  list(TRANSFORM ARGN PREPEND lnet_)
  target_link_libraries(lnet-${name} PRIVATE lnet_cli ${ARGN})
  set_target_properties(lnet-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  add_dependencies(programs lnet-${name})
  install(TARGETS lnet-${name})
endfunction()

lnet_tool(build gis inputs)
lnet_tool(export gis)
lnet_tool(kfunc inputs methods_kfunc)
lnet_tool(density inputs methods_density)
