if add_languages('cpp', required: false, native: false)
  test_programs += {
    'name': 'cpp',
    'sources': files('test_cpp.cpp'),
    'dependencies': declare_dependency(compile_args: ['-std=c++17', '-Wshadow'], dependencies: awc_dep),
  }
endif
