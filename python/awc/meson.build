# The build directory holds the whole package, so PYTHONPATH=BUILD/python imports it.
python_path = meson.project_build_root() / 'python'
wanted = get_option('python').disable_auto_if(
  meson.is_subproject() or meson.is_cross_build() or not awc_io_dep.found(),
)
package_python = import('python').find_installation(modules: ['cffi'], required: wanted)
if not package_python.found()
  subdir_done()
endif
if not awc_io_dep.found()
  error('The Python package needs libawc-io; leave out -Dio=disabled.')
endif
package_dir = package_python.get_install_dir(pure: false, subdir: 'awc')

modules = [
  '__init__.py',
  '_binding.py',
  '_progress.py',
  'bands.py',
  'context.py',
  'convergence.py',
  'design.py',
  'errors.py',
  'geometry.py',
  'layout.py',
  'mask.py',
  'material.py',
  'mesh.py',
  'monitors.py',
  'plot.py',
  'py.typed',
  'simulation.py',
  'sources.py',
  'sparams.py',
  'wavelet.py',
]
foreach module : modules
  configure_file(input: module, output: module, copy: true)
endforeach
if wheel
  package_python.install_sources(modules, pure: false, subdir: 'awc')
endif

# The package's own copy of libawc and libawc-io, under a name that no installed one has.
bundled_lib = shared_library(
  'awc-bundled',
  objects: [
    awc_lib.extract_all_objects(recursive: true),
    awc_io_lib.extract_all_objects(recursive: true),
  ],
  dependencies: [awc_deps, awc_io_deps],
  name_suffix: 'so',
  install: wheel,
  install_dir: package_dir,
)

# Apart, so that MPI is loaded only for a communicator.
if awc_mpi_dep.found()
  shared_library(
    'awc-bundled-mpi',
    objects: awc_mpi_lib.extract_all_objects(recursive: true),
    link_with: bundled_lib,
    dependencies: mpi_dep,
    name_suffix: 'so',
    install: wheel,
    install_dir: package_dir,
  )
endif

custom_target(
  '_declarations.py',
  output: '_declarations.py',
  command: [package_python, files('../declare.py'), meson.project_source_root() / 'include', '@OUTPUT@'],
  # Whatever changes in a header also changes the library.
  depends: bundled_lib,
  build_by_default: true,
  install: wheel,
  install_dir: package_dir,
)
