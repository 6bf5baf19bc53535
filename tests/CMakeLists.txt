# Every test is found by the name of its file:
#   tests/MODULE/test_NAME.c                 a cmocka program
#   tests/MODULE/test_NAME.py                a script, with the program's path in $KAD
#   tests/MODULE/NAME.t, README.md, docs/    run by tests/transcript
#   tests/cases/, programs/                  run by tests/expect
# All run from the project's root. `cmake --build build --target tests` builds what they need.
set(test_environment "")
set(test_seconds 600)
if(KAD_SANITIZE)
  set(test_environment KAD_SANITIZED=1)
  set(test_seconds 1800)
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC EXCLUDE_FROM_ALL ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC libkad cmocka)

add_custom_target(tests)
add_dependencies(tests kad)
if(KAD_PLAYGROUND)
  add_dependencies(tests kad-serve)
endif()
file(GLOB suites CONFIGURE_DEPENDS */test_*.c)
foreach(suite ${suites})
  string(REGEX REPLACE ".*/([^/]+)/test_([^/]+)\\.c$" "\\1/\\2" name ${suite})
  string(REPLACE "/" "_" target test_${name})
  add_executable(${target} EXCLUDE_FROM_ALL ${suite})
  target_link_libraries(${target} PRIVATE test_support)
  add_dependencies(tests ${target})
  add_test(NAME ${name} COMMAND ${target} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${test_seconds}
    ENVIRONMENT "KAD_CACHE=${CMAKE_CURRENT_BINARY_DIR}/cache.db;${test_environment}")
endforeach()

target_sources(test_lsp_message PRIVATE ../src/lsp/message.c) # part of the program, not the library

# fuzz/run builds these for libFuzzer. Here they get the compiler's warnings and clang-tidy's.
file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.c)
add_library(fuzz_targets OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
target_link_libraries(fuzz_targets PRIVATE test_support)
add_dependencies(tests fuzz_targets)

configure_file(discover.cmake.in discover.cmake @ONLY)
set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/discover.cmake)
