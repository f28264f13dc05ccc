add_custom_target(programs)

# lnet_program(MODULE...) builds this folder's main.cpp and tables.txt into bin/lnet-FOLDER.
function(lnet_program)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  add_executable(lnet-${name} main.cpp)
  file(GLOB tables CONFIGURE_DEPENDS tables.txt)
  lnet_embed(lnet-${name} lnet::cli declared_tables ${tables})
  list(TRANSFORM ARGN REPLACE "/" "_")
  list(TRANSFORM ARGN PREPEND lnet_)
  target_link_libraries(lnet-${name} PRIVATE lnet_cli ${ARGN})
  set_target_properties(lnet-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  add_dependencies(programs lnet-${name})
  install(TARGETS lnet-${name})
  install(FILES ../completion/lnet.bash RENAME lnet-${name}
          DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
endfunction()

# lnet_tool(NAME USES ...) makes this folder's other files the module analyses/NAME, and its program.
function(lnet_tool name)
  lnet_module(analyses/${name} FOLDER "${CMAKE_CURRENT_SOURCE_DIR}" ${ARGN})
  lnet_program(analyses/${name})
endfunction()

file(GLOB mains CONFIGURE_DEPENDS "*/main.cpp")
foreach(main IN LISTS mains)
  cmake_path(GET main PARENT_PATH folder)
  add_subdirectory("${folder}")
endforeach()
install(DIRECTORY python/lnet DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
# As source, since only R can install it, and lnet builds without R.
install(DIRECTORY r DESTINATION "${CMAKE_INSTALL_DATADIR}/lnet")
install(FILES completion/_lnet DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions")
