cmake_minimum_required(VERSION 3.22)
project(lnet VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Unix filters for the statistics of events on linear networks")

option(LNET_WERROR "Treat compiler warnings as errors" OFF)
option(LNET_TESTS "Build the tests and the benchmark" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion
                    -ffp-contract=off -fno-math-errno)
if(LNET_WERROR)
  add_compile_options(-Werror)
endif()
add_link_options(-Wl,--as-needed)

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(GDAL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(simdjson REQUIRED)
find_package(ZLIB REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_library(PROJ_LIBRARY proj REQUIRED)
find_library(ZIP_LIBRARY zip REQUIRED)

add_subdirectory(lib)
add_subdirectory(tools)
