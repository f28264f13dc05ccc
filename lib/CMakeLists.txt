include(modules.cmake)

# Five groups. Each uses only itself and those before it.
lnet_module(base IN core LIBRARIES Boost::headers simdjson::simdjson Threads::Threads ${UTF8PROC_LIBRARY})
lnet_module(network IN core USES base LIBRARIES Boost::headers)
lnet_module(document IN core USES network LIBRARIES nlohmann_json::nlohmann_json simdjson::simdjson)
lnet_module(montecarlo IN core USES base)
lnet_module(context IN core USES document montecarlo)
lnet_module(cli IN core USES context LIBRARIES CLI11::CLI11 ARCHIVE none)
target_include_directories(lnet_cli SYSTEM PRIVATE "${TOML_INCLUDE_DIR}")
target_compile_definitions(lnet_cli PRIVATE LNET_VERSION="${PROJECT_VERSION}")

lnet_module(paths IN spatial USES network)
lnet_module(simulate IN spatial USES paths)
lnet_module(sparse IN spatial USES network LIBRARIES Eigen3::Eigen)
lnet_module(metrics IN spatial USES paths sparse)
lnet_module(formula IN spatial USES base)
lnet_module(regression IN spatial USES network LIBRARIES Eigen3::Eigen Boost::headers)
lnet_module(streets IN spatial USES paths)
lnet_module(markov IN spatial USES simulate streets)
lnet_module(columns IN spatial USES document formula metrics streets)
lnet_module(nulls IN spatial USES columns simulate regression markov)
target_compile_options(lnet_metrics PRIVATE -fno-trapping-math)  # so that roots go four at a time

lnet_module(methods/kfunc IN . USES metrics)
lnet_module(methods/density IN . USES paths sparse LIBRARIES Eigen3::Eigen)
lnet_module(methods/voronoi IN . USES paths)
lnet_module(methods/clutter IN . USES paths)
lnet_module(methods/excite IN . USES paths LIBRARIES Boost::headers)
lnet_module(methods/orient IN . USES paths)
lnet_module(methods/lisna IN . USES network)
lnet_module(methods/fit IN . USES metrics simulate regression sparse LIBRARIES Eigen3::Eigen Boost::headers)
lnet_module(methods/risk IN . USES streets regression LIBRARIES Boost::headers)
lnet_module(methods/hotspots IN . USES methods/risk simulate LIBRARIES Boost::headers)
lnet_module(methods/rho IN . USES base)
lnet_module(methods/corridors IN . USES network)
lnet_module(methods/effect IN . USES regression)
lnet_module(methods/spacing IN . USES paths)

lnet_module(ingest IN files USES network LIBRARIES ${CCTZ_LIBRARY} ${CSV_LIBRARY} EXPAT::EXPAT LibArchive::LibArchive PkgConfig::GLIB simdjson::simdjson ZLIB::ZLIB ARCHIVE files)
lnet_module(conditions IN files USES ingest LIBRARIES SQLite::SQLite3 ARCHIVE files)
lnet_module(gis IN files USES ingest LIBRARIES GDAL::GDAL ${PROJ_LIBRARY} Threads::Threads ZLIB::ZLIB ARCHIVE files)
lnet_module(positions IN files USES gis paths ARCHIVE files)
# libosmium is all headers, and slow to compile.
set_source_files_properties(files/gis/osm_pbf.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

lnet_module(safety IN . USES context columns conditions gis methods/hotspots ARCHIVE files)

target_compile_features(lnet INTERFACE cxx_std_20)
target_link_libraries(files INTERFACE lnet gdal proj sqlite3 cctz csv expat glib-2.0 archive z)
target_link_libraries(lnet INTERFACE fmt::fmt simdjson::simdjson nlohmann_json::nlohmann_json Threads::Threads
                      utf8proc)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/lnet")
install(TARGETS lnet files EXPORT lnet-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/lnet")
install(EXPORT lnet-targets NAMESPACE lnet:: DESTINATION "${package_folder}")
include(CMakePackageConfigHelpers)
write_basic_package_version_file(lnet-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES lnet-config.cmake "${CMAKE_CURRENT_BINARY_DIR}/lnet-config-version.cmake"
        DESTINATION "${package_folder}")
