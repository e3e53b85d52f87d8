# The relocatable package for find_package(sonclust), and its .deb and tarball.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/sonclust)
list(TRANSFORM sonclust_parts PREPEND sonclust_ OUTPUT_VARIABLE targets)
list(APPEND targets sonclust_cone_solver)

if(SONCLUST_BUILD_C_LIBRARY)
  list(APPEND targets sonclust_c)
  if(SONCLUST_BUILD_PROGRAM)
    add_dependencies(sonclust_program sonclust_c) # Building the program is enough to install.
  endif()
  install(DIRECTORY capi/include/sonclust TYPE INCLUDE)
  # Its paths are relative, so that the prefix may be moved.
  file(RELATIVE_PATH includes_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
       ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/sonclust.pc.in package/sonclust.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/package/sonclust.pc
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()

if(BUILD_SHARED_LIBS)
  set_target_properties(${targets} PROPERTIES INSTALL_RPATH "$ORIGIN" VERSION ${PROJECT_VERSION}
                                              SOVERSION ${PROJECT_VERSION_MAJOR})
endif()

if(SONCLUST_BUILD_PROGRAM)
  list(APPEND targets sonclust_program)
  set_target_properties(sonclust_program PROPERTIES EXPORT_NAME program)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(sonclust_program PROPERTIES INSTALL_RPATH "$ORIGIN/${libraries}")
  endif()
endif()

install(TARGETS ${targets} EXPORT sonclust)
install(EXPORT sonclust NAMESPACE sonclust:: FILE sonclustTargets.cmake DESTINATION ${package_dir})
foreach(part IN LISTS sonclust_parts ITEMS table report output)
  install(DIRECTORY ${part}/include/sonclust TYPE INCLUDE)
endforeach()
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)

configure_file(cmake/sonclustConfig.cmake.in package/sonclustConfig.cmake @ONLY)
write_basic_package_version_file(package/sonclustConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/sonclustConfig.cmake
              ${PROJECT_BINARY_DIR}/package/sonclustConfigVersion.cmake cmake/PlainLibraries.cmake
        DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_VENDOR "The sonclust project")
  set(CPACK_PACKAGE_CONTACT "The sonclust project")
  set(CPACK_PACKAGE_DESCRIPTION "The sonclust program, C and C++ libraries, headers and CMake package.")
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git" "/build(-[^/]*)?/")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # What sonclustConfig.cmake looks for.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "libeigen3-dev, libfmt-dev, libhwy-dev, libopenblas-dev, libqd-dev, libsuitesparse-dev, zlib1g-dev"
  )
  include(CPack)
endif()
