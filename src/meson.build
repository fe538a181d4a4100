awc_sources = []
awc_args = ['-DAWC_VERSION_STRING="@0@"'.format(meson.project_version())]
if lapack_dep.found()
  awc_args += '-DAWC_HAVE_LAPACK'
endif

subdir('core')
subdir('kernels')
subdir('wavelet')
subdir('mask')
subdir('derivative')
subdir('forest')
subdir('mesh')
subdir('geometry')
subdir('analysis')
subdir('maxwell')
subdir('sparams')
subdir('adjoint')

awc_deps = [m_dep, openmp_dep, lapack_dep]
version_script = meson.current_source_dir() / 'awc.map'
awc_link_args = cc.get_supported_link_arguments('-Wl,--version-script=' + version_script)

awc_lib = library(
  'awc',
  awc_sources,
  objects: kernel_objects,
  c_args: awc_args,
  include_directories: [public_include, private_include],
  dependencies: awc_deps,
  gnu_symbol_visibility: 'hidden',
  link_args: awc_link_args,
  link_depends: version_script,
  version: meson.project_version(),
  soversion: 0,
  install: not wheel,
)

awc_dep = declare_dependency(link_with: awc_lib, include_directories: public_include)
meson.override_dependency('awc', awc_dep)

# Tests of internal parts link the objects, whose hidden symbols the shared library withholds.
awc_internal_lib = static_library(
  'awc-internal',
  objects: awc_lib.extract_all_objects(recursive: true),
  build_by_default: false,
)
awc_internal_dep = declare_dependency(
  link_with: awc_internal_lib,
  compile_args: awc_args,
  include_directories: [public_include, private_include],
  dependencies: awc_deps,
)
