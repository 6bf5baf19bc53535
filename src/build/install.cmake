# What `cmake --install` installs, and the Debian package of it. Everything finds the rest by
# relative paths, so an installation can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(staged ${PROJECT_BINARY_DIR}/staged)
file(MAKE_DIRECTORY ${staged})

# The installed library is one object in which only the names of the API are global, so that ours,
# such as arena_new, cannot clash with a user's.
add_custom_command(OUTPUT ${staged}/libkad.a DEPENDS libkad WORKING_DIRECTORY ${staged}
  COMMAND ${CMAKE_LINKER} -r --whole-archive $<TARGET_FILE:libkad> -o kad.o
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=!kad_yy* --keep-global-symbol=kad_* kad.o
  COMMAND ${CMAKE_AR} rcs libkad.a kad.o
  COMMENT "Hiding the library's internal names" VERBATIM)
install(FILES ${staged}/libkad.a TYPE LIB)
install(DIRECTORY include/kad TYPE INCLUDE)

file(RELATIVE_PATH libraries_to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN dependency_flags " " dependency_line)
configure_file(src/build/kad.pc.in ${staged}/kad.pc @ONLY)
configure_file(src/build/kad-config.cmake.in ${staged}/kad-config.cmake @ONLY)
write_basic_package_version_file(${staged}/kad-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${staged}/kad.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${staged}/kad-config.cmake ${staged}/kad-config-version.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/kad)

# The program writes its own manual and completions, from the tables that it reads options by.
set(help_files "")
function(install_help format file folder)
  add_custom_command(OUTPUT ${staged}/${format} DEPENDS kad
    COMMAND kad help --format ${format} > ${staged}/${format} COMMENT "Writing ${file}")
  install(FILES ${staged}/${format} DESTINATION ${folder} RENAME ${file})
  set(help_files ${help_files} ${staged}/${format} PARENT_SCOPE)
endfunction()
install_help(man kad.1 ${CMAKE_INSTALL_MANDIR}/man1)
install_help(bash kad ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install_help(fish kad.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
install_help(zsh _kad ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
add_custom_target(installed_files ALL DEPENDS ${staged}/libkad.a ${help_files})

install(TARGETS kad)
install(DIRECTORY programs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/kad/examples USE_SOURCE_PERMISSIONS)
install(DIRECTORY src/editors DESTINATION ${CMAKE_INSTALL_DATADIR}/kad)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The kad project")
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/src/build/debian.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "kad verifies while-programs over finite state, computes weakest preconditions
and decides laws. This package holds the program, the C library and examples.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
list(JOIN dependency_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS) # libkad.a needs them
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++, graphviz, z3")
include(CPack)
