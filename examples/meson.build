# Each entry is {'name'}, built from NAME.c, and optionally:
#   'sources'        further files
#   'toolbox': true  it needs libawc alone, without libawc-io
example_programs = [
  {'name': 'pulse'},
  {'name': 'compress', 'toolbox': true},
  {'name': 'burgers', 'toolbox': true, 'sources': files('support/example.c', 'support/options.c')},
  {'name': 'advect'},
  {'name': 'acoustic'},
  {'name': 'pulse_study', 'sources': files('study/costs.c', 'study/history.c', 'study/plots.c')},
  {'name': 'ring'},
  {'name': 'microring'},
  {'name': 'long_guide'},
  {'name': 'bands'},
  {'name': 'grating'},
  {'name': 'sparams', 'sources': files('layout/layout.c')},
  {'name': 'antenna'},
]

if awc_io_dep.found()
  example_support = static_library(
    'example-support',
    files('support/exact.c', 'support/example.c', 'support/gaussian.c', 'support/options.c', 'support/plot.c',
          'support/pulse_request.c'),
    c_args: '-D_XOPEN_SOURCE=700',
    dependencies: [awc_dep, m_dep],
  )
  example_dep = declare_dependency(
    link_with: example_support,
    include_directories: '.',
    dependencies: [awc_io_dep, m_dep],
  )
endif

# `#pragma omp simd` alone, which needs no OpenMP library.
simd_pragmas = cc.get_supported_arguments('-fopenmp-simd', '-Wno-pass-failed')

# The programs that were built, by name, for tests and benchmarks.
examples = {}
foreach program : example_programs
  toolbox = program.get('toolbox', false)
  if toolbox or awc_io_dep.found()
    examples += {
      program['name']: executable(
        program['name'],
        program['name'] + '.c',
        program.get('sources', []),
        c_args: simd_pragmas,
        dependencies: toolbox ? [awc_dep, m_dep] : example_dep,
      ),
    }
  endif
endforeach

if awc_io_dep.found() and awc_mpi_dep.found()
  examples += {'pulse_mpi': executable('pulse_mpi', 'pulse_mpi.c', dependencies: [example_dep, awc_mpi_dep])}
endif

if 'sparams' in examples
  executable(
    'awc-sparams',
    objects: examples['sparams'].extract_all_objects(recursive: false),
    dependencies: example_dep,
    install: true,
    install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
  )
endif
