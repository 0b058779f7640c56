cmake_minimum_required(VERSION 3.13)
project(cantus C)

# Use add_subdirectory, and link to cantus. To leave parts out: target_compile_definitions(cantus PUBLIC CANTUS_MINIMAL).
add_library(cantus STATIC
  src/binding.c src/bytes.c src/calls.c src/cycle.c src/events.c src/fragments.c src/identity.c
  src/join.c src/node.c src/notice.c src/periodic.c src/request.c src/timing.c src/transmit.c)
target_include_directories(cantus PUBLIC include)
target_compile_features(cantus PUBLIC c_std_99)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  add_executable(tank example/tank.c ports/step.c ports/socketcan.c)
  target_include_directories(tank PRIVATE ports)
  target_link_libraries(tank cantus)
endif()
