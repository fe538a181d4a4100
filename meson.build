project(
  'awc',
  'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=0.63.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3', 'default_library=both'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_POSIX_C_SOURCE=200809L',
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla'),
  language: 'c',
)

m_dep = cc.find_library('m', required: false)
openmp_dep = dependency('openmp', required: get_option('openmp'))
lapack_dep = dependency('lapack', required: get_option('lapack'))

public_include = include_directories('include')
private_include = include_directories('src')

# A wheel holds the Python package alone, with the libraries inside it.
wheel = get_option('wheel')

subdir('src')
subdir('src/io')
subdir('src/mpi')
subdir('python/awc')
if not wheel
  subdir('include')
  subdir('pkgconfig')
  subdir('cmake')
endif

# A parent project gets the libraries alone unless it asks for more.
standalone = not meson.is_subproject()
if get_option('examples').disable_auto_if(not standalone).allowed()
  subdir('examples')
endif
if get_option('tests').disable_auto_if(not standalone).allowed()
  subdir('tests')
endif
if get_option('bench').disable_auto_if(not standalone).allowed()
  subdir('bench')
  subdir('bench/mpi')
endif
