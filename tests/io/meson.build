if not awc_io_dep.found()
  subdir_done()
endif

io_support = declare_dependency(
  link_with: static_library(
    'test-io-support',
    files('design_readers.c', 'readers.c', 'scratch.c'),
    include_directories: test_include,
    dependencies: [awc_io_dep, m_dep],
  ),
  dependencies: [awc_io_dep, m_dep],
)

test_programs += [
  {'name': 'io-tables', 'sources': files('test_tables.c'), 'dependencies': io_support},
  {'name': 'io-maps', 'sources': files('test_maps.c'), 'dependencies': io_support},
  {'name': 'io-checkpoint', 'sources': files('test_checkpoint.c'), 'dependencies': io_support},
  {'name': 'io-damage', 'sources': files('test_damage.c'), 'dependencies': io_support},
]
if png_dep.found()
  test_programs += {'name': 'io-picture', 'sources': files('test_picture.c'), 'dependencies': [io_support, png_dep]}
endif

# The linker reroutes calloc only in objects that it is given, not in a shared library.
if cc.has_link_argument('-Wl,--wrap=calloc')
  test_programs += {
    'name': 'io-memory',
    'sources': files('design_readers.c', 'readers.c', 'scratch.c', 'test_memory.c'),
    'dependencies': declare_dependency(
      link_with: static_library('awc-io-internal', objects: awc_io_lib.extract_all_objects(recursive: true)),
      link_args: '-Wl,--wrap=calloc',
      dependencies: [awc_dep, awc_io_deps],
    ),
  }
endif

# For libFuzzer; see docs/file-formats.md.
if cc.get_id() == 'clang' and get_option('c_args').contains('-fsanitize=fuzzer-no-link')
  foreach reader : ['npy', 'npz', 'table', 'series', 'checkpoint', 'gds', 'index']
    executable('fuzz-' + reader, 'fuzz.c', c_args: '-DREADER=' + reader + '_reader',
               link_args: '-fsanitize=fuzzer', dependencies: io_support)
  endforeach
endif

# Debian's modules belong to Debian's Python, which need not be the first on the path.
numpy_python = disabler()
foreach name : meson.is_cross_build() ? [] : ['/usr/bin/python3', 'python3']
  python = find_program(name, required: false)
  if python.found() and run_command(python, '-c', 'import numpy', check: false).returncode() == 0
    numpy_python = python
    break
  endif
endforeach

io_driver = executable('io-driver', 'driver.c', dependencies: [awc_io_dep, m_dep])
python_env = test_env + {'PYTHONDONTWRITEBYTECODE': '1', 'OMP_NUM_THREADS': '1'}
foreach name : ['rasters', 'text', 'images']
  test('io-' + name, numpy_python, args: [files('test_' + name + '.py'), io_driver], suite: 'quick', env: python_env, timeout: 300)
endforeach
layout_driver = executable('layout-driver', 'layout_driver.c', dependencies: [awc_io_dep, m_dep])
foreach name : ['gds', 'touchstone']
  test('io-' + name, numpy_python, args: [files('test_' + name + '.py'), layout_driver], suite: 'quick', env: python_env, timeout: 300)
endforeach
material_driver = executable('material-driver', 'material_driver.c', dependencies: [awc_io_dep, m_dep])
test('io-index', numpy_python, args: [files('test_index.py'), material_driver], suite: 'quick', env: python_env, timeout: 300)
if hdf5_dep.found()
  test('io-snapshots', numpy_python, args: [files('test_snapshots.py'), io_driver], suite: ['slow', 'long'], env: python_env, timeout: 300)
endif
if is_variable('examples')
  test('sparams-command', numpy_python, args: [files('test_sparams.py'), examples['sparams']], suite: 'slow', env: python_env, timeout: 300)
  test('pulse', numpy_python, args: [files('test_pulse.py'), examples['pulse']], suite: ['slow', 'long'], env: python_env, timeout: 300)
  if png_dep.found() and find_program('gnuplot', required: false).found()
    test('pulse-study', numpy_python, args: [files('test_study.py'), examples['pulse_study']], suite: ['slow', 'long'], env: python_env, timeout: 300)
  endif
endif
