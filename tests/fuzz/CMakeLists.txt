# The libFuzzer targets, a project of their own because they need clang. See ./run.
#
# Only the code that reads input is compiled again, with coverage and sanitizers. The engines come
# from the ordinary build in KAD_BUILD, whose other objects the linker then has no need of.
cmake_minimum_required(VERSION 3.20)
project(kad_fuzz LANGUAGES C)
set(KAD_BUILD "" CACHE PATH "A finished build of kad")
get_filename_component(root ../.. ABSOLUTE)

set(CMAKE_C_STANDARD 11)
add_compile_definitions(_GNU_SOURCE KAD_SANITIZED)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
  -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)
include_directories(${root}/include ${root}/src ${root}/tests ${KAD_BUILD}/generated)
include(${root}/src/build/dependencies.cmake)

set(patterns base/*.c syntax/*.c syntax/*/*.c term/*.c checker/*.c law/algebra/*.c lsp/*.c
  api/algebra.c api/check.c api/editor.c api/load.c api/term.c
  report/algebra.c report/diagnostics.c report/json.c)
list(TRANSFORM patterns PREPEND ${root}/src/)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})
add_library(readers OBJECT fuzz.c ${sources} ${KAD_BUILD}/generated/parser.c
  ${KAD_BUILD}/generated/scanner.c)
target_link_libraries(readers PUBLIC ${KAD_BUILD}/libkad.a dependencies)

foreach(target program derivation algebra lsp)
  add_executable(${target} ${target}.c)
  target_link_libraries(${target} PRIVATE readers)
endforeach()
