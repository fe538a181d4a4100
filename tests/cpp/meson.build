if add_languages('cpp', required: false, native: false)
  cpp_dep = declare_dependency(compile_args: ['-std=c++17', '-Wshadow'], dependencies: awc_dep)
  test_programs += [
    {'name': 'cpp', 'sources': files('test_cpp.cpp'), 'dependencies': cpp_dep},
    {'name': 'cpp-design', 'sources': files('test_design.cpp'), 'dependencies': cpp_dep},
    {'name': 'cpp-mesh', 'sources': files('test_mesh.cpp'), 'dependencies': cpp_dep},
  ]
endif
