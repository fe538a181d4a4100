check_dep = dependency('check', version: '>=0.15', required: get_option('tests'), allow_fallback: true)
if not check_dep.found()
  subdir_done()
endif

test_include = include_directories('.', '../examples/support')
test_support = static_library(
  'test-support',
  files('support/main.c', 'support/random.c', 'support/reading.c', 'support/testing.c', '../examples/support/exact.c'),
  c_args: '-D_XOPEN_SOURCE=700',
  include_directories: [public_include, test_include],
  dependencies: [check_dep],
)

test_env = {
  'TEST_DATA': meson.current_source_dir() / 'data',
  'OMP_WAIT_POLICY': 'passive',
  'PYTHONDONTWRITEBYTECODE': '1',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions="@0@"'.format(meson.current_source_dir() / 'lsan.supp'),
}

# Each folder adds entries {'name', 'sources'} to this list, and optionally:
#   'dependencies'  what to link in place of the library's own objects
#   'isa': true     run once for each instruction set
#   'slow': true    too slow for the sanitizers and for emulation
#   'long': true    longer still: CI runs it, and tools/run-tests only on request
test_programs = []
subdir('core')
subdir('wavelet')
subdir('mask')
subdir('derivative')
subdir('geometry')
subdir('analysis')
subdir('points')
subdir('maxwell')
subdir('stability')
subdir('robustness')
subdir('devices')
subdir('sparams')
subdir('adjoint')
subdir('io')
subdir('mesh')
subdir('cpp')
subdir('mpi')
subdir('python')
subdir('hunts')

# These take about 4 s of processor time or more, and so are in the suite long as well as in their own.
also_long = [
  'adjoint', 'bands', 'blocking', 'conductors', 'fresnel', 'frontier', 'gratings', 'guide', 'interfaces',
  'local-steps', 'long_runs', 'materials', 'media', 'mixtures', 'paper', 'plane_wave', 'points-devices',
  'points-study', 'promise', 'quiet', 'ringdown', 'single', 'subgrid-runs', 'warnings',
]

foreach program : test_programs
  exe = executable(
    'test-' + program['name'],
    program['sources'],
    include_directories: test_include,
    link_with: test_support,
    dependencies: [check_dep, m_dep, program.get('dependencies', awc_internal_dep)],
  )
  suite = program.get('slow', false) ? 'slow' : 'quick'
  suite = program.get('long', false) ? 'long' : suite
  suites = program['name'] in also_long ? [suite, 'long'] : [suite]
  # The slow ones start first, so that none runs alone at the end.
  priority = suite == 'quick' ? 0 : 1
  timeout = 'long' in suites ? 1200 : 300
  if program.get('isa', false)
    foreach isa : kernel_variants.keys()
      test(program['name'] + '-' + isa, exe, suite: suites + isa, env: test_env + {'AWC_ISA': isa}, timeout: timeout, priority: priority)
    endforeach
  else
    test(program['name'], exe, suite: suites, env: test_env, timeout: timeout, priority: priority)
  endif
endforeach
