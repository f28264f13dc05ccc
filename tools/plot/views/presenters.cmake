# Each KIND_view.cpp shows one kind of result; this makes the table that finds it.
file(GLOB view_files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_LIST_DIR}" "${CMAKE_CURRENT_LIST_DIR}/*_view.cpp")
foreach(file IN LISTS view_files)
  string(REPLACE "_view.cpp" "" kind "${file}")
  string(APPEND VIEW_DECLARATIONS "void ${kind}_view(Presentation& shown);\n")
  string(APPEND VIEW_ENTRIES "{\"${kind}\", ${kind}_view},")
endforeach()
configure_file(views/presenters.cpp.in presenters.cpp @ONLY)
target_sources(lnet_views PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/presenters.cpp")
