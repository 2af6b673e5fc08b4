cmake_minimum_required(VERSION 3.21)
project(hfctab LANGUAGES C)

option(HFC_WERROR "Treat compiler warnings as errors" OFF)
option(HFC_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module NumPy)

if(MSVC)
  set(CMAKE_C_STANDARD 11)
else()
  set(CMAKE_C_STANDARD 99)
endif()
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(MSVC)
  add_compile_options(/fp:precise /Zc:preprocessor)
else()
  # Unlike -ffast-math, the two -fno flags change no result: they let loops with selections vectorise.
  add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno -fno-trapping-math)
  if(HFC_WERROR)
    add_compile_options(-Werror)
  endif()
  if(HFC_SANITIZE)
    add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -g -O1)
    add_link_options(-fsanitize=address,undefined)
  endif()
endif()

set(kernel ${CMAKE_CURRENT_SOURCE_DIR}/hfctab/kernel)

# The Python extension and the C library are two clients of the same objects, which are compiled once.
set(binding arrays bind building compositions definitions engine function guides module point requests text)
list(TRANSFORM binding REPLACE ".+" "${kernel}/python/\\0.c")
python_add_library(_kernel MODULE WITH_SOABI ${binding})
target_link_libraries(_kernel PRIVATE Python::NumPy)
add_library(hfctab SHARED ${kernel}/setup/library_fluids.c ${kernel}/setup/library_functions.c)

function(add_shared_object name source)
  add_library(${name} OBJECT ${source})
  target_compile_options(${name} PRIVATE ${ARGN} $<$<NOT:$<BOOL:${MSVC}>>:-pedantic>)
  foreach(client _kernel hfctab)
    target_link_libraries(${client} PRIVATE ${name} $<$<NOT:$<PLATFORM_ID:Windows>>:m>)
  endforeach()
endfunction()

# The catalogue is written from the data files. A list that is too long for its struct must not merely warn.
file(GLOB_RECURSE catalog_inputs CONFIGURE_DEPENDS hfctab/data/*.json hfctab/_eos/*.py hfctab/_base/*.py)
add_custom_command(
  OUTPUT catalog.c
  COMMAND Python::Interpreter -I -S -B ${CMAKE_CURRENT_SOURCE_DIR}/tools/write_catalog.py catalog.c
  DEPENDS ${catalog_inputs} tools/write_catalog.py)
add_shared_object(catalog ${CMAKE_CURRENT_BINARY_DIR}/catalog.c $<$<NOT:$<BOOL:${MSVC}>>:-pedantic-errors>)
target_include_directories(catalog PRIVATE ${kernel})

# The kernel is compiled once for each instruction set and block size, and setup/paths.c chooses at run time. The
# set-up includes the portable kernel for points.
function(add_kernel name block)
  add_shared_object(${name} ${kernel}/kernel.c ${ARGN})
  target_compile_definitions(${name} PRIVATE HFC_KERNEL=hfc_${name} HFC_BLOCK=${block})
endfunction()

add_shared_object(setup ${kernel}/setup/setup.c)
add_kernel(portable_arrays 64)

# The compiler is asked for its target, since a build for ARM may run on x86-64. A universal build for macOS has no
# single target, and so gets only the portable paths.
include(CheckCSourceCompiles)
check_c_source_compiles("
  #if !(defined(__x86_64__) || defined(_M_X64)) || defined(_M_ARM64EC)
  #error
  #endif
  int main(void) { return 0; }" HFC_IS_X86_64)
if(HFC_IS_X86_64)
  target_compile_definitions(setup PRIVATE HFC_X86_PATHS)
  if(MSVC)
    set(avx2 /arch:AVX2)
    set(avx512 /arch:AVX512)
  else()
    set(avx2 -mavx2 -mfma -mtune=skylake)
    set(avx512 ${avx2} -mavx512f -mavx512dq -mavx512vl -mprefer-vector-width=512)
  endif()
  add_kernel(avx2_points 1 ${avx2})
  add_kernel(avx2_arrays 64 ${avx2})
  add_kernel(avx512_arrays 64 ${avx512})
endif()

install(TARGETS _kernel DESTINATION hfctab)

# `hfctab library` copies this folder.
install(TARGETS hfctab LIBRARY DESTINATION hfctab/prebuilt/lib ARCHIVE DESTINATION hfctab/prebuilt/lib
  RUNTIME DESTINATION hfctab/prebuilt/bin)
