# The Python package under share/, and a launcher in bin/ for each of its tools, in the build tree as in the
# installed one.

# The first python3 on the PATH often lacks the system's modules, so each candidate is asked. That of the
# environment which gives the libraries comes first.
if(NOT MLDPM_PYTHON)
  string(REPLACE ":" ";" prefixes "$ENV{CMAKE_PREFIX_PATH}")
  list(TRANSFORM prefixes APPEND /bin)
  string(REPLACE ":" ";" folders "$ENV{PATH}")
  foreach(folder ${prefixes} /usr/bin ${folders})
    execute_process(COMMAND ${folder}/python3 -c "import h5py, matplotlib, scipy, tomllib"
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status EQUAL 0)
      set(MLDPM_PYTHON ${folder}/python3 CACHE FILEPATH "The interpreter of the Python tools" FORCE)
      break()
    endif()
  endforeach()
endif()
if(MLDPM_PYTHON)
  set(INTERPRETER ${MLDPM_PYTHON})
else()
  set(INTERPRETER "/usr/bin/env python3")
  message(WARNING "Found no Python 3.11 or later with h5py, matplotlib and scipy, so the Python tools will use "
                  "the python3 on the PATH when they run. -DMLDPM_PYTHON=FILE names one.")
endif()

set(home ${CMAKE_INSTALL_DATADIR}/mldpm-python)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     mldpm/*.py mldpm/*.css mldpm/py.typed)
foreach(source IN LISTS sources)
  set(copy ${PROJECT_BINARY_DIR}/share/mldpm-python/${source})
  add_custom_command(OUTPUT ${copy} DEPENDS ${source} VERBATIM
                     COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${copy})
  list(APPEND copies ${copy})
  cmake_path(GET source PARENT_PATH folder)
  install(FILES ${source} DESTINATION ${home}/${folder})
endforeach()
# The package learns the units from the tools, so that the two cannot differ.
set(units ${PROJECT_BINARY_DIR}/share/mldpm-python/mldpm/units.json)
cmake_path(GET units PARENT_PATH folder)
file(MAKE_DIRECTORY ${folder})
add_custom_command(OUTPUT ${units} DEPENDS mldpm-gen COMMAND mldpm-gen --units > ${units})
install(FILES ${units} DESTINATION ${home}/mldpm)
add_custom_target(python_package ALL DEPENDS ${copies} ${units})
configure_file(link_package.cmake.in link_package.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/link_package.cmake)

foreach(tool fit report study)
  set(offset ../share/mldpm-python)
  configure_file(launcher.in ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/mldpm-${tool} @ONLY)
  file(RELATIVE_PATH offset ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/mldpm-python)
  configure_file(launcher.in installed/mldpm-${tool} @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/mldpm-${tool} TYPE BIN)
  add_custom_target(mldpm-${tool} ALL DEPENDS python_package)
  # The man page is made from the usage text in this file.
  set(mldpm-${tool}_USAGE ${CMAKE_CURRENT_SOURCE_DIR}/mldpm/${tool}/arguments.py PARENT_SCOPE)
endforeach()
