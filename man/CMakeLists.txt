# NAME.SECTION.md becomes a man page. A line "<!-- common -->" brings in the shared options.
find_program(LOWDOWN lowdown)
add_custom_target(manual ALL)
if(NOT LOWDOWN)
  message(WARNING "lowdown is not installed, so the man pages will not be built")
  return()
endif()

file(GLOB pages CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "*.[157].md")
foreach(page IN LISTS pages)
  string(REGEX MATCH "^(.*)\\.([157])\\.md$" parts "${page}")
  set(name "${CMAKE_MATCH_1}")
  set(section "${CMAKE_MATCH_2}")
  set(built "${CMAKE_CURRENT_BINARY_DIR}/man${section}/${name}.${section}")
  add_custom_command(
    OUTPUT "${built}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${CMAKE_CURRENT_BINARY_DIR}/man${section}"
    COMMAND sed -e "/^<!-- common -->$/r common-options.md" "${page}" |
            "${LOWDOWN}" -s -Tman --out-no-smarty -M "title=${name}" -M "section=${section}"
            -M "source=lnet ${PROJECT_VERSION}" -o "${built}"
    DEPENDS "${page}" common-options.md
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    VERBATIM)
  target_sources(manual PRIVATE "${built}")
  install(FILES "${built}" DESTINATION "${CMAKE_INSTALL_MANDIR}/man${section}")
endforeach()
