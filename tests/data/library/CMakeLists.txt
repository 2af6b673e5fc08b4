# A project that uses hfctab from three languages. It takes the library's source if it is given that folder.
cmake_minimum_required(VERSION 3.15)
project(answers LANGUAGES C CXX Fortran)

if(HFCTAB_SOURCE)
  add_subdirectory(${HFCTAB_SOURCE} hfctab)
  set(hfctab_FORTRAN_SOURCE ${HFCTAB_SOURCE}/include/hfctab.f90)
else()
  find_package(hfctab 0.3 REQUIRED)
endif()

link_libraries(hfctab::hfctab)
add_compile_options(-Wall -Wextra -Werror -pedantic)

add_executable(c answers.c)
target_compile_options(c PRIVATE -std=c99)
add_executable(cpp answers.cpp)
target_compile_options(cpp PRIVATE -std=c++11)

add_library(module OBJECT ${hfctab_FORTRAN_SOURCE})
target_compile_options(module PRIVATE -std=f2008)
add_executable(fortran answers.f90)
add_executable(facts facts.f90)
target_link_libraries(fortran module)
target_link_libraries(facts module)
