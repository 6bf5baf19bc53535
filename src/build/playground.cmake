# kad-serve, the program that `kad serve` starts, with the page and the examples built in.
include(GNUInstallDirs)
file(RELATIVE_PATH libexec_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/kad)
set_source_files_properties(src/cli/commands/serve.c PROPERTIES
  COMPILE_DEFINITIONS KAD_LIBEXEC_FROM_BIN="${libexec_from_bin}")
if(NOT KAD_PLAYGROUND)
  return()
endif()

find_path(KAD_microhttpd_HEADERS microhttpd.h)
find_library(KAD_microhttpd_LIBRARY microhttpd)
find_path(KAD_CODEMIRROR lib/codemirror.js PATHS /usr/share/javascript/codemirror
  DOC "The folder of CodeMirror 5")
if(NOT KAD_microhttpd_HEADERS OR NOT KAD_microhttpd_LIBRARY OR NOT KAD_CODEMIRROR)
  message(FATAL_ERROR "The playground needs these Debian packages, or their like:\n"
                      "  apt-get install libmicrohttpd-dev libjs-codemirror\n"
                      "-DKAD_PLAYGROUND=OFF builds kad without it.\n")
endif()

set(asset_pairs "")
set(asset_files "")
macro(add_asset path file)
  list(APPEND asset_pairs /${path} ${file})
  list(APPEND asset_files ${file})
endmacro()

set(page ${PROJECT_SOURCE_DIR}/src/web/page)
file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${page}
  ${page}/*.html ${page}/*.css ${page}/*.js ${page}/*.svg)
foreach(file ${page_files})
  add_asset(${file} ${page}/${file})
endforeach()

foreach(file lib/codemirror.js lib/codemirror.css addon/mode/simple.js addon/comment/comment.js
        addon/edit/matchbrackets.js)
  get_filename_component(name ${file} NAME)
  add_asset(codemirror/${name} ${KAD_CODEMIRROR}/${file})
endforeach()

# Only the numbered folders: programs/course has the answers to a sheet.
set(programs ${PROJECT_SOURCE_DIR}/programs)
file(GLOB examples CONFIGURE_DEPENDS RELATIVE ${programs} ${programs}/[0-9]*/*.kad)
foreach(file ${examples})
  add_asset(examples/${file} ${programs}/${file})
endforeach()
list(JOIN examples "\", \"" example_list)
file(CONFIGURE OUTPUT ${generated}/examples.json CONTENT "[\"${example_list}\"]\n")
add_asset(examples.json ${generated}/examples.json)

add_custom_command(OUTPUT ${generated}/assets.c
  DEPENDS ${asset_files} ${CMAKE_CURRENT_LIST_DIR}/embed.cmake
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${generated}/assets.c "-DFILES=${asset_pairs}"
          -P ${CMAKE_CURRENT_LIST_DIR}/embed.cmake
  COMMENT "Embedding the playground's files" VERBATIM)

file(GLOB server_sources CONFIGURE_DEPENDS src/web/*.c)
add_executable(kad-serve ${server_sources} ${generated}/assets.c)
target_include_directories(kad-serve SYSTEM PRIVATE ${KAD_microhttpd_HEADERS})
target_link_libraries(kad-serve PRIVATE libkad ${KAD_microhttpd_LIBRARY} -Wl,--gc-sections)
install(TARGETS kad-serve DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/kad)
install(FILES /usr/share/doc/libjs-codemirror/copyright TYPE DOC RENAME codemirror-copyright OPTIONAL)
