# What is installed beside the tools, and the Debian package. No installed file names the place where it lies.

install(DIRECTORY data/ DESTINATION ${CMAKE_INSTALL_DATADIR}/mldpm)
install(FILES workflows/Makefile workflows/Snakefile DESTINATION ${CMAKE_INSTALL_DATADIR}/mldpm/workflows)
install(PROGRAMS workflows/benchmark.py DESTINATION ${CMAKE_INSTALL_DATADIR}/mldpm/workflows)
install(DIRECTORY workflows/benchmark workflows/slurm workflows/study
        DESTINATION ${CMAKE_INSTALL_DATADIR}/mldpm/workflows
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

# Each man page is made from the tool's own --help, so the two cannot drift apart.
find_program(HELP2MAN help2man)
if(HELP2MAN)
  get_directory_property(tools DIRECTORY tools BUILDSYSTEM_TARGETS)
  list(FILTER tools INCLUDE REGEX "^mldpm-")
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/man)
  foreach(tool IN LISTS tools ITEMS mldpm-fit mldpm-report mldpm-study)
    set(executable ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${tool})
    set(page ${PROJECT_BINARY_DIR}/man/${tool}.1)
    add_custom_command(
      OUTPUT ${page}.gz
      COMMAND ${CMAKE_COMMAND} -DHELP2MAN=${HELP2MAN} -DTOOL=${executable} -DPAGE=${page}
              -DVERSION=${PROJECT_VERSION} -P ${CMAKE_CURRENT_LIST_DIR}/man_page.cmake
      DEPENDS ${tool} ${executable} ${CMAKE_CURRENT_LIST_DIR}/man_page.cmake
              ${CMAKE_CURRENT_LIST_DIR}/man_page.h2m ${${tool}_USAGE}
      VERBATIM)
    list(APPEND man_pages ${page}.gz)
  endforeach()
  add_custom_target(man_pages ALL DEPENDS ${man_pages})
  install(FILES ${man_pages} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
else()
  message(WARNING "help2man was not found, so there will be no man pages.")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mldpm contributors")
set(CPACK_PACKAGE_DESCRIPTION
    "The Multiphysics Lattice Discrete Particle Model: tools that mesh a rock
specimen, crack it while fluid flows through it, and extrapolate its
permeability to a laboratory core.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# The dependencies are read from the executables. Any BLAS will do, but the reference one is slow.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3 (>= 3.11), python3-charset-normalizer, python3-h5py, python3-matplotlib, \
python3-numpy, python3-openpyxl, python3-pil, python3-scipy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas0-serial)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "make, snakemake")
include(CPack)
