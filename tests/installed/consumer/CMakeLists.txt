cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

find_package(hullfit 0.1 REQUIRED) # the first release, which every later one must stand in for
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE hullfit::hullfit)
