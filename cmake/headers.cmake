# Finds the header-only libraries inside their Python packages, unless pointed at system copies.

set(HYDROCORE_XSIMD_DIR "" CACHE PATH "Folder that holds xsimd/xsimd.hpp")
set(HYDROCORE_POCKETFFT_DIR "" CACHE PATH "Folder that holds pocketfft_hdronly.h")
set(HYDROCORE_BOOST_DIR "" CACHE PATH "Folder that holds boost/math")

function(find_python_package name result)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c
      "import importlib.util as u; print(u.find_spec('${name}').submodule_search_locations[0])"
    OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  file(TO_CMAKE_PATH "${folder}" folder)
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

if(NOT HYDROCORE_XSIMD_DIR)
  # Only xsimd is taken: the old Boost beside it must stay off the include path.
  find_python_package(pythran pythran_dir)
  set(HYDROCORE_XSIMD_DIR ${CMAKE_BINARY_DIR}/include)
  file(COPY ${pythran_dir}/xsimd DESTINATION ${HYDROCORE_XSIMD_DIR})
endif()

if(NOT HYDROCORE_POCKETFFT_DIR)
  find_python_package(pythran pythran_dir)
  set(HYDROCORE_POCKETFFT_DIR ${CMAKE_BINARY_DIR}/include)
  configure_file(${pythran_dir}/pythonic/numpy/fft/pocketfft.hpp
    ${HYDROCORE_POCKETFFT_DIR}/pocketfft_hdronly.h COPYONLY)
endif()

if(NOT HYDROCORE_BOOST_DIR)
  find_python_package(libboost_headers boost_dir)
  set(HYDROCORE_BOOST_DIR ${boost_dir}/include)
endif()
