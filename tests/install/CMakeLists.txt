# A user's project, which tests/install/check builds against an installed kad.
cmake_minimum_required(VERSION 3.20)
project(client LANGUAGES C)
find_package(kad REQUIRED)
add_executable(client client.c)
target_link_libraries(client PRIVATE kad::kad)
