if not awc_mpi_dep.found() or not mpiexec.found()
  subdir_done()
endif

# Check runs each test in a process of its own, which MPI does not allow.
mpi_support = static_library(
  'mpi-support',
  files('ranks.c', 'watch.c', '../support/random.c'),
  include_directories: test_include,
  dependencies: awc_mpi_dep,
)
mpi_tests = {'maxwell': {}, 'mesh': {'long': true}, 'failures': {'long': true}, 'random': {'long': true}}
if awc_io_dep.found()
  mpi_tests += {'files': {'dependencies': io_support}}
endif
foreach name, program : mpi_tests
  exe = executable(
    'test-mpi-' + name,
    'test_' + name + '.c',
    include_directories: test_include,
    link_whole: mpi_support,
    dependencies: [awc_mpi_dep, m_dep, program.get('dependencies', [])],
  )
  test('mpi-' + name, mpiexec, args: ['-n', '4', exe], suite: ['slow', 'mpi'] + (program.get('long', false) ? ['long'] : []),
       env: test_env + local_mpi_env, timeout: 300, is_parallel: false)
endforeach

exe = executable('test-mpi-single', 'test_single.c', dependencies: [awc_mpi_dep, dependency('threads')])
test('mpi-single', mpiexec, args: ['-n', '1', exe], suite: ['slow', 'mpi'], env: test_env + local_mpi_env)

if is_variable('examples') and 'pulse_mpi' in examples
  test('mpi-example', find_program('same-field'), args: [mpiexec.full_path(), examples['pulse_mpi'], examples['pulse']],
       suite: ['slow', 'mpi'], env: test_env + local_mpi_env, timeout: 300)
endif
