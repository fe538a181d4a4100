cmake_minimum_required(VERSION 3.16)
project(consumer C)

find_package(awc 0.1 REQUIRED COMPONENTS io)
add_executable(pulse ../pulse.c)
target_link_libraries(pulse PRIVATE awc::awc m)
add_executable(files ../files.c)
target_link_libraries(files PRIVATE awc::io)
