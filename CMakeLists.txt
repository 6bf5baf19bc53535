cmake_minimum_required(VERSION 3.20)
file(STRINGS include/kad/kad.h version REGEX "^#define KAD_VERSION ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(kad VERSION ${version} LANGUAGES C
  DESCRIPTION "Hoare logic verifier based on Kleene algebra with domain")

option(KAD_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(KAD_WERROR "Treat the compiler's warnings as errors" OFF)
option(KAD_STATIC "Link the program statically where possible, so that it starts sooner" ON)
option(KAD_PLAYGROUND "Build the server that `kad serve` starts" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2") # assertions stay on
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -ffunction-sections $<$<BOOL:${KAD_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE)
if(KAD_SANITIZE)
  add_compile_definitions(KAD_SANITIZED)
  add_compile_options(-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

include(src/build/dependencies.cmake)

# The library. Its objects keep their internal names for the program and the tests.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
bison_target(parser lang/kad.y ${generated}/parser.c DEFINES_FILE ${generated}/parser.h)
flex_target(scanner lang/kad.l ${generated}/scanner.c DEFINES_FILE ${generated}/scanner.h)
add_flex_bison_dependency(scanner parser)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|web|lsp)/")
add_library(libkad STATIC ${library_sources} ${BISON_parser_OUTPUTS} ${FLEX_scanner_OUTPUTS})
set_target_properties(libkad PROPERTIES OUTPUT_NAME kad)
target_include_directories(libkad PUBLIC include src ${generated})
target_link_libraries(libkad PUBLIC dependencies)

# The program. Each file of src/cli/commands is a command.
file(GLOB command_sources CONFIGURE_DEPENDS src/cli/commands/*.c)
set(command_list "")
foreach(source ${command_sources})
  get_filename_component(command ${source} NAME_WE)
  string(APPEND command_list "COMMAND(${command})\n")
endforeach()
file(CONFIGURE OUTPUT ${generated}/commands.inc CONTENT "${command_list}")
file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.c src/lsp/*.c)
add_executable(kad ${program_sources} ${command_sources})
# The whole archive, so that a name defined twice is an error and never a silent choice.
target_link_libraries(kad PRIVATE -Wl,--whole-archive $<TARGET_FILE:libkad> -Wl,--no-whole-archive
  libkad -Wl,--gc-sections)
link_for_quick_start(kad)

include(src/build/playground.cmake)
include(src/build/install.cmake)

enable_testing()
add_subdirectory(tests)
