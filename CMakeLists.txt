cmake_minimum_required(VERSION 3.20)
project(hydrocore VERSION ${SKBUILD_PROJECT_VERSION} LANGUAGES CXX)

option(HYDROCORE_WERROR "Treat compiler warnings as errors" OFF)
option(HYDROCORE_DISPATCH "Also compile the kernels for AVX2 and AVX-512, on x86-64" ON)
set(HYDROCORE_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Link-time optimisation could move instructions from one SIMD level into another.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)
include(cmake/headers.cmake)

add_library(settings INTERFACE)
target_include_directories(settings INTERFACE cpp)
target_include_directories(settings SYSTEM INTERFACE ${HYDROCORE_XSIMD_DIR})
if(MSVC)
  target_compile_options(settings INTERFACE /W3 /bigobj $<$<BOOL:${HYDROCORE_WERROR}>:/WX>)
else()
  # Without contraction every copy of a formula rounds alike, so that a series gets the same bits
  # on whichever branch its neighbours send it. Fused operations are written out.
  target_compile_options(settings INTERFACE -ffp-contract=off -fno-math-errno)
  add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${HYDROCORE_WERROR}>:-Werror>)
endif()

if(HYDROCORE_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  # The checks that are left out act on every use of a Vec, and would keep them all in memory.
  add_compile_options(-fsanitize=${HYDROCORE_SANITIZE} -fno-sanitize-recover=all
    -fno-sanitize-address-use-after-scope -fno-sanitize=alignment,null,vptr,object-size,pointer-overflow)
  add_link_options(-fsanitize=${HYDROCORE_SANITIZE})
endif()

# A `.simd.cpp` file is compiled once for each instruction set; any other file just once.
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS cpp/*.simd.cpp)
file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS cpp/*.cpp)
list(REMOVE_ITEM plain_sources ${kernel_sources})

add_library(plain OBJECT ${plain_sources})
target_link_libraries(plain PRIVATE settings pybind11::module)
target_include_directories(plain SYSTEM PRIVATE ${HYDROCORE_BOOST_DIR} ${HYDROCORE_POCKETFFT_DIR})
# Bindings, Boost and pocketfft gain nothing from -O3, and take far longer to compile with it.
if(NOT MSVC AND NOT HYDROCORE_SANITIZE)
  target_compile_options(plain PRIVATE $<$<CONFIG:Release>:-O2>)
endif()
target_compile_definitions(plain PRIVATE HC_VERSION="${PROJECT_VERSION}")

# Most of the compiler's time goes on headers, so the bindings make one unit, and so do the kernels
# of each folder. Private names must therefore differ within a folder.
file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
foreach(source ${binding_sources} ${kernel_sources})
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(folder ${folder} NAME)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set_target_properties(plain PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

pybind11_add_module(_core NO_EXTRAS $<TARGET_OBJECTS:plain>)
set_target_properties(_core PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(_core PRIVATE Threads::Threads)

# Levels are linked from the oldest up: of inline code that they share, the linker keeps the first
# copy, and every processor must be able to run it.
function(add_simd_level level)
  add_library(${level} OBJECT ${kernel_sources})
  target_link_libraries(${level} PRIVATE settings)
  target_compile_definitions(${level} PRIVATE HC_LEVEL=${level})
  target_compile_options(${level} PRIVATE ${ARGN})
  set_target_properties(${level} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_precompile_headers(${level} PRIVATE cpp/simd/register.hpp)
  target_sources(_core PRIVATE $<TARGET_OBJECTS:${level}>)
endfunction()

add_simd_level(baseline)
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !defined(__x86_64__) && !defined(_M_X64)
  #error
  #endif
  int main() {}" HYDROCORE_X86_64)
if(HYDROCORE_X86_64 AND HYDROCORE_DISPATCH)
  target_compile_definitions(plain PRIVATE HC_X86_LEVELS)
  if(MSVC)
    add_simd_level(avx2 /arch:AVX2)
    add_simd_level(avx512 /arch:AVX512)
  else()
    add_simd_level(avx2 -mavx2 -mfma)
    add_simd_level(avx512 -mavx2 -mfma -mavx512f -mavx512cd -mavx512dq)
    # GCC 12 warns inside its own AVX-512 header. The other levels check the same code.
    target_compile_options(avx512 PRIVATE
      $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized -Wno-maybe-uninitialized>)
  endif()
endif()

install(TARGETS _core DESTINATION hydrocore)
